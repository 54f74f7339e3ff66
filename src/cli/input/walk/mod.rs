//! The first stage of input: which files a run reads, in order.
//!
//! [`Entries`] gives an [`Entry`] for each operand, or for each file under it (`directories`) that the [`Selection`]
//! and git's rules (`ignores`) admit. For an edit, it finds the real file behind each (`targets`). Nothing here reads an input.

mod directories;
mod entries;
mod entry;
mod glob_match;
mod globs;
mod ignores;
mod listing;
mod member_path;
mod selection;
mod targets;

pub use entries::Entries;
pub use entry::{Backup, Entry, Failure, Original};
pub use glob_match::GlobMatch;
pub use member_path::{MemberPath, Place};
pub use selection::{Archives, Binaries, NameRule, Selection};
pub use targets::Editing;
