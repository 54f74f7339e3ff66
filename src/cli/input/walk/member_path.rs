//! An operand of the form `ARCHIVE/MEMBER`, as pyre prints it.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::system::controls;

pub struct MemberPath {
    pub archive: PathBuf,
    /// It may lead through archives inside the archive.
    member: Vec<u8>,
}

/// Where a member is, seen from a [`MemberPath`].
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// On the way to it: if this is an archive, the path leads into it.
    Above,
    Same,
    Below,
    Elsewhere,
}

impl MemberPath {
    /// Splits a path that does not exist after the regular file that it starts with, if there is one.
    pub fn of(path: &Path) -> Option<MemberPath> {
        let bytes = path.as_os_str().as_encoded_bytes();
        let mut slashes = (0..bytes.len()).filter(|&at| std::path::is_separator(char::from(bytes[at])));
        slashes.find_map(|at| {
            let (archive, member) = (bytes[..at].to_path().ok()?, &bytes[at + 1..]);
            let is_member = names(member).next().is_some() && archive.is_file();
            is_member.then(|| MemberPath { archive: archive.to_owned(), member: member.to_vec() })
        })
    }

    /// A name is the same in its own spelling and in the one that is printed, with control characters escaped.
    pub fn place_of(&self, member: &[u8]) -> Place {
        let (mut wanted, mut found) = (names(&self.member), names(member));
        loop {
            match (wanted.next(), found.next()) {
                (Some(wanted), Some(found)) if wanted == found || *wanted == *controls::escaped(found) => {}
                (Some(_), Some(_)) => return Place::Elsewhere,
                (Some(_), None) => return Place::Above,
                (None, Some(_)) => return Place::Below,
                (None, None) => return Place::Same,
            }
        }
    }
}

impl std::fmt::Display for MemberPath {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.archive.display(), self.member.as_bstr())
    }
}

/// The names in a member's path. `a/./b` and `a//b` are `a/b`.
pub fn names(member: &[u8]) -> impl Iterator<Item = &[u8]> {
    member.split_str("/").filter(|name| !matches!(*name, b"" | b"."))
}
