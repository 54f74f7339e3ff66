//! The two ends of an edit: a file that is replaced as a whole (`draft`), or a patch that says how (`patch`).
//!
//! Both deal in a file's own bytes. Nothing here knows of patterns or encodings.

mod draft;
mod hunks;
mod patch;
mod temporary;

use std::fs::Metadata;
use std::path::PathBuf;

pub use self::draft::Draft;
pub use self::patch::Patch;
#[cfg(unix)]
pub use self::temporary::remove_temporary_files;

/// A file that a run may edit.
pub struct Target {
    /// Absolute, and without symbolic links.
    pub path: PathBuf,
    /// How many names it had before the run parted any.
    pub links: u64,
    pub backup: Backup,
}

pub enum Backup {
    None,
    At(PathBuf),
    /// It would replace another input.
    Clashing(PathBuf),
}

/// A [`Target`] as it was when it was opened.
pub struct Original {
    pub target: Target,
    pub metadata: Metadata,
}
