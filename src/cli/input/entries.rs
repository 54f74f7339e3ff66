//! The inputs of a run, in order.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, slice};

use super::Unopened;
use super::walk::{Unlisted, Walk};
use crate::job::Run;

/// An input that is yet to be opened.
pub enum Entry {
    StandardInput,
    /// A regular file that the command line names.
    Named(PathBuf),
    /// A pipe or a device.
    Special(PathBuf),
    Walked(PathBuf),
    Failed(Unopened),
}

impl Entry {
    /// Whether opening or reading it may wait for a writer, or use it up.
    pub fn may_wait(&self) -> bool {
        matches!(self, Entry::StandardInput | Entry::Special(_))
    }
}

pub struct Entries<'a> {
    run: &'a Run,
    operands: slice::Iter<'a, OsString>,
    /// An entry that was looked at before its time.
    first: Option<Entry>,
    walk: Option<Walk<'a>>,
    several: bool,
    skipped_ignored: bool,
}

impl<'a> Entries<'a> {
    pub fn new(run: &'a Run) -> Entries<'a> {
        let operands = run.paths.iter();
        let mut entries = Entries { run, operands, first: None, walk: None, several: false, skipped_ignored: false };
        match entries.operands.next() {
            Some(operand) => entries.first = entries.look_at(operand.as_ref()),
            None if run.selection.recursive => entries.start_walk(PathBuf::new()),
            None => entries.first = Some(Entry::StandardInput),
        }
        entries.several = run.paths.len() > 1 || entries.walk.is_some();
        entries
    }

    /// Whether there may be more than one.
    pub fn several(&self) -> bool {
        self.several
    }

    /// Whether a finished walk has left out something that git ignores.
    pub fn skipped_ignored(&self) -> bool {
        self.skipped_ignored
    }

    fn start_walk(&mut self, root: PathBuf) {
        self.walk = Some(Walk::new(root, &self.run.selection, true));
    }

    /// The entry for an operand, unless it is excluded or starts a walk.
    fn look_at(&mut self, path: &Path) -> Option<Entry> {
        if path.as_os_str() == "-" {
            return Some(Entry::StandardInput);
        }
        match fs::metadata(path) {
            Err(error) => Some(Entry::Failed(Unopened::unreadable(path, &error))),
            Ok(metadata) if !self.run.selection.admits_name(path, metadata.is_dir()) => None,
            Ok(metadata) if metadata.is_file() => Some(Entry::Named(path.to_owned())),
            Ok(metadata) if metadata.is_dir() => {
                self.start_walk(path.to_owned());
                None
            }
            Ok(_) => Some(Entry::Special(path.to_owned())),
        }
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        let mut entry = self.first.take();
        while entry.is_none() {
            entry = match self.walk.as_mut().and_then(Walk::next) {
                Some(Ok(path)) => Some(Entry::Walked(path)),
                Some(Err(Unlisted { directory, error })) => {
                    Some(Entry::Failed(Unopened::unreadable(&directory, &error)))
                }
                None => {
                    self.skipped_ignored |= self.walk.take().is_some_and(|walk| walk.skipped_ignored);
                    let operand = self.operands.next()?;
                    self.look_at(operand.as_ref())
                }
            };
        }
        entry
    }
}
