//! The inputs of a run, in order.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, slice};

use super::walk::{Unlisted, Walk};
use super::{Unopened, targets};
use crate::edit::Target;
use crate::job::Run;

/// An input that is yet to be opened.
pub enum Entry {
    StandardInput,
    File {
        path: PathBuf,
        walked: bool,
        target: Option<Box<Target>>,
    },
    /// A pipe or a device.
    Special(PathBuf),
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
    /// The entries that were looked at before their time.
    ready: VecDeque<Entry>,
    walk: Option<Walk<'a>>,
    several: bool,
    skipped_ignored: bool,
}

impl<'a> Entries<'a> {
    pub fn new(run: &'a Run) -> Entries<'a> {
        let operands = run.paths.iter();
        let mut entries =
            Entries { run, operands, ready: VecDeque::new(), walk: None, several: false, skipped_ignored: false };
        match entries.operands.next() {
            Some(operand) => entries.ready = entries.look_at(operand.as_ref()).into_iter().collect(),
            None if run.selection.recursive => entries.start_walk(PathBuf::new()),
            None => entries.ready.push_back(Entry::StandardInput),
        }
        entries.several = run.paths.len() > 1 || entries.walk.is_some();
        if let Some(editing) = &run.editing {
            entries.ready = targets::settle(&mut entries, editing).into();
        }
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
        self.walk = Some(Walk::new(root, &self.run.selection, self.run.editing.is_none()));
    }

    /// The entry for an operand, unless it is excluded or starts a walk.
    fn look_at(&mut self, path: &Path) -> Option<Entry> {
        if path.as_os_str() == "-" {
            return Some(Entry::StandardInput);
        }
        match fs::metadata(path) {
            Err(error) => Some(Entry::Failed(Unopened::unreadable(path, &error))),
            Ok(metadata) if !self.run.selection.admits_name(path, metadata.is_dir()) => None,
            Ok(metadata) if metadata.is_file() => {
                Some(Entry::File { path: path.to_owned(), walked: false, target: None })
            }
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
        let mut entry = self.ready.pop_front();
        while entry.is_none() {
            entry = match self.walk.as_mut().and_then(Walk::next) {
                Some(Ok(path)) => Some(Entry::File { path, walked: true, target: None }),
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
