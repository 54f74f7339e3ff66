//! What kind of thing an open file is, and what tells one file from another.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// A file system, and a file's number on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity {
    volume: u64,
    number: u64,
}

/// What is the same under all of a file's names.
#[derive(Clone, Copy)]
pub struct Inode {
    pub identity: Identity,
    /// How many names it has.
    pub links: u64,
}

/// The metadata of `file`, unless it is a pipe, a terminal or another device.
pub fn regular_metadata(file: &File) -> io::Result<Option<Metadata>> {
    // Windows gives a pipe the metadata of a regular file, and a console none.
    #[cfg(windows)]
    if !super::windows::is_on_disk(file) {
        return Ok(None);
    }
    Ok(Some(file.metadata()?).filter(Metadata::is_file))
}

#[cfg(unix)]
impl Inode {
    /// That of an open file, where the system tells.
    pub fn of(_file: &File, metadata: &Metadata) -> Option<Inode> {
        Inode::at(Path::new(""), metadata)
    }

    pub fn at(_path: &Path, metadata: &Metadata) -> Option<Inode> {
        use std::os::unix::fs::MetadataExt;

        Some(Inode { identity: Identity { volume: metadata.dev(), number: metadata.ino() }, links: metadata.nlink() })
    }
}

#[cfg(windows)]
impl Inode {
    /// That of an open file, where the system tells. Some network shares give every file the number 0.
    pub fn of(file: &File, _metadata: &Metadata) -> Option<Inode> {
        let facts = super::windows::information(file)?;
        let number = u64::from(facts.nFileIndexHigh) << 32 | u64::from(facts.nFileIndexLow);
        let identity = Identity { volume: facts.dwVolumeSerialNumber.into(), number };
        (number != 0).then_some(Inode { identity, links: facts.nNumberOfLinks.into() })
    }

    pub fn at(path: &Path, metadata: &Metadata) -> Option<Inode> {
        Inode::of(&super::windows::open_without_access(path).ok()?, metadata)
    }
}
