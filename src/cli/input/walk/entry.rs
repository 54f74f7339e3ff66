//! An input that has been found, and is yet to be opened.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};

use super::glob_match::GlobMatch;
use super::member_path::MemberPath;
use crate::system::{Identity, report};

pub enum Entry {
    StandardInput,
    File {
        path: PathBuf,
        walked: bool,
        glob_match: GlobMatch,
        target: Option<Box<Target>>,
    },
    /// What a path names inside an archive.
    Member(MemberPath),
    /// A pipe or a device.
    Special(PathBuf),
    Failed(Failure),
}

impl Entry {
    /// Whether opening or reading it may wait for a writer, or use it up.
    pub fn may_wait(&self) -> bool {
        matches!(self, Entry::StandardInput | Entry::Special(_))
    }
}

/// Why an entry cannot be read. Each message starts with its name.
pub enum Failure {
    Unreadable(String),
    Refused(String),
    /// A link to a directory that the walk is already in, which costs the run nothing.
    Loop(String),
}

impl Failure {
    pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
        Failure::Unreadable(format!("{}: {}", path.display(), report::cause(error)))
    }
}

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
    pub identity: Option<Identity>,
}
