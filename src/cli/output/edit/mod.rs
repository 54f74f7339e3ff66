//! The two ends of an edit: a file that is replaced as a whole (`draft`), or a patch that says how (`patch`).
//!
//! Both deal in a file's own bytes. Nothing here knows of patterns or encodings.

mod attributes;
mod draft;
mod hunks;
mod patch;
mod temporary;

pub use self::draft::{Draft, Durability};
pub use self::patch::Patch;
#[cfg(unix)]
pub use self::temporary::remove_temporary_files;
