//! The commands: each takes a block in, and gives rows or edits.
//!
//! All but `explain` are a [`Command`](crate::pipeline::Command) for the pipeline to run. They see a block through
//! `common`, which hides what a subject is.

mod common;
mod escape;
mod explain;
mod find;
mod sections;
mod split;
mod sub;

pub use self::escape::Escaper;
pub use self::explain::explain;
pub use self::find::Finder;
pub use self::sections::SectionLister;
pub use self::split::Splitter;
pub use self::sub::{Differ, Editor, Redactor, Stats, Substituter};
