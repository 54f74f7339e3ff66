//! Finds and opens the inputs of a run.
//!
//! [`Entries`] lists them in order, going through directories (`walk`) by the rules of a [`Selection`] and of git
//! (`ignores`). Any thread can then open an [`Entry`] (`open`), which gives a source of blocks.

mod entries;
mod ignores;
mod open;
mod selection;
mod walk;

pub use entries::{Entries, Entry};
pub use open::{Opened, Unopened};
pub use selection::{Binaries, NameRule, Selection};
