//! The stage of input that makes of each line what a terminal, or a CI service's page, shows of it.
//!
//! A thread's [`Renderer`] takes whole lines, and needs nothing from those before them. It takes off a service's
//! `prefix`, and acts on `escapes` and control characters as a `terminal` does, skipping the clean text between them
//! (`scan`). On the way it notes each [`Header`] of a section. It never adds or drops a line.

mod escapes;
mod headers;
mod options;
mod prefix;
mod renderer;
mod scan;
mod terminal;

pub use escapes::has_terminal_codes;
pub use headers::{Header, Placed};
pub use options::{Escapes, Options};
pub use prefix::{Time, has_prefix};
pub use renderer::{Rendered, Renderer};

#[cfg(test)]
mod tests;
