//! Python's `re` for Rust.
