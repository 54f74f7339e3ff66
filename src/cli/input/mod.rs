//! Finds and opens the inputs of a run.
//!
//! [`Entries`] lists them in order, going through directories (`walk`) by the rules of a [`Selection`] and of git
//! (`ignores`); for an edit, it settles them all first (`targets`). Any thread can then open an [`Entry`] (`open`).
//! That gives a source of blocks: the file itself if it is plain UTF-8, and otherwise what `decode` makes of it.

pub mod decode;
mod entries;
mod ignores;
mod open;
mod patience;
mod selection;
mod targets;
mod walk;

pub use entries::{Entries, Entry};
pub use open::{Opened, Unopened, identity};
pub use selection::{Binaries, NameRule, Selection};
