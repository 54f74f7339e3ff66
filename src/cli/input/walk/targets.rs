//! Settles which files an edit is for, before the first is changed.
//!
//! So a walk never meets our own temporary files or backups, no file is edited twice, and no backup replaces an input.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::directories::or_current;
use super::entry::{Backup, Entry, Failure, Target};
use crate::system::Inode;

/// What `sub` does with a file's new text, if it does not print it.
pub enum Editing {
    InPlace { backup: Option<OsString> },
    Diff,
}

pub fn settle(entries: impl Iterator<Item = Entry>, editing: &Editing) -> Vec<Entry> {
    let mut resolver = Resolver::default();
    let mut entries: Vec<_> = entries.filter_map(|entry| resolver.admit(entry, editing)).collect();
    if let Editing::InPlace { backup: Some(suffix) } = editing {
        for entry in &mut entries {
            if let Entry::File { target: Some(target), .. } = entry {
                let mut backup = target.path.clone();
                backup.as_mut_os_string().push(suffix);
                target.backup = if resolver.has(&backup) { Backup::Clashing(backup) } else { Backup::At(backup) };
            }
        }
    }
    entries
}

#[derive(Default)]
struct Resolver {
    /// The real paths of the files so far, and of the symbolic links by which they were named.
    seen: HashSet<PathBuf>,
    /// The last directory, as it was named and as it really is.
    directory: Option<(PathBuf, PathBuf)>,
}

impl Resolver {
    /// The entry with its target, or its refusal. `None` is for a file that has come before.
    fn admit(&mut self, entry: Entry, editing: &Editing) -> Option<Entry> {
        let refuse = |name: &Path, reason| Entry::Failed(Failure::Refused(format!("{}: {reason}", name.display())));
        let in_place = matches!(editing, Editing::InPlace { .. });
        Some(match entry {
            Entry::StandardInput if in_place => refuse("(standard input)".as_ref(), "not edited: it is not a file"),
            Entry::Special(path) if in_place => refuse(&path, "not edited: it is not a regular file"),
            Entry::File { path, walked, glob_match, .. } => match self.target(&path) {
                Err(error) => Entry::Failed(Failure::unreadable(&path, &error)),
                Ok(target) if !self.seen.insert(target.path.clone()) => return None,
                Ok(target) if target.path.iter().any(|name| name == ".git") => {
                    refuse(&path, "not edited: what is in .git belongs to git")
                }
                Ok(target) => Entry::File { path, walked, glob_match, target: Some(Box::new(target)) },
            },
            other => other,
        })
    }

    fn target(&mut self, named: &Path) -> io::Result<Target> {
        let parent = named.parent().unwrap_or(named);
        let directory = match self.directory.take() {
            Some(last) if last.0 == parent => last,
            _ => (parent.to_owned(), or_current(parent).canonicalize()?),
        };
        let mut path = self.directory.insert(directory).1.join(named.file_name().unwrap_or_default());
        let mut metadata = fs::symlink_metadata(&path)?;
        if metadata.is_symlink() {
            let real = path.canonicalize()?;
            metadata = fs::metadata(&real)?;
            self.seen.insert(std::mem::replace(&mut path, real));
        }
        let links = Inode::at(&path, &metadata).map_or(1, |inode| inode.links);
        Ok(Target { path, links, backup: Backup::None })
    }

    /// The real spelling counts too, on a file system that ignores case.
    fn has(&self, path: &Path) -> bool {
        self.seen.contains(path) || path.canonicalize().is_ok_and(|real| self.seen.contains(&real))
    }
}
