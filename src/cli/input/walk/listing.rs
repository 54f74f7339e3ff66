//! What one directory holds, in sorted order.
//!
//! A directory's own listing says what each entry is, so a file costs no system call.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

pub struct Child {
    pub name: OsString,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File,
    Directory,
    Link,
    /// A pipe, a socket or a device.
    Special,
}

impl Kind {
    pub fn of(kind: fs::FileType) -> Kind {
        let kinds = [(kind.is_file(), Kind::File), (kind.is_dir(), Kind::Directory), (kind.is_symlink(), Kind::Link)];
        kinds.into_iter().find_map(|(holds, kind)| holds.then_some(kind)).unwrap_or(Kind::Special)
    }
}

/// An entry whose kind cannot be told is a file, so that opening it gives the reason.
pub fn list(directory: &Path) -> io::Result<Vec<Child>> {
    let mut children = Vec::new();
    match fs::read_dir(directory) {
        #[cfg(unix)]
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => list_deep(directory, &mut children)?,
        entries => {
            for entry in entries? {
                let entry = entry?;
                let kind = entry.file_type().map_or(Kind::File, Kind::of);
                children.push(Child { name: entry.file_name(), kind });
            }
        }
    }
    children.sort_unstable_by(|one, other| one.name.cmp(&other.name));
    Ok(children)
}

/// For a path that is too long for the system, and so for the standard library.
#[cfg(unix)]
fn list_deep(directory: &Path, children: &mut Vec<Child>) -> io::Result<()> {
    use std::os::unix::ffi::OsStringExt;

    use rustix::fs::{AtFlags, Dir, FileType, statat};

    let directory = crate::system::long_paths::open(directory)?;
    for entry in Dir::read_from(&directory)? {
        let entry = entry?;
        let name = entry.file_name();
        let kind = match statat(&directory, name, AtFlags::SYMLINK_NOFOLLOW)
            .map(|status| FileType::from_raw_mode(status.st_mode))
        {
            _ if name == c"." || name == c".." => continue,
            Ok(FileType::RegularFile) | Err(_) => Kind::File,
            Ok(FileType::Directory) => Kind::Directory,
            Ok(FileType::Symlink) => Kind::Link,
            Ok(_) => Kind::Special,
        };
        children.push(Child { name: OsString::from_vec(name.to_bytes().to_vec()), kind });
    }
    Ok(())
}
