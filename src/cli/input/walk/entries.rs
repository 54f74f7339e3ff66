//! The inputs of a run, in order.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, slice};

use super::directories::{Skipped, Walk};
use super::entry::{Entry, Failure};
use super::glob_match::GlobMatch;
use super::selection::Selection;
use super::targets::{self, Editing};

pub struct Entries<'a> {
    selection: &'a Selection,
    is_edit: bool,
    operands: slice::Iter<'a, OsString>,
    /// The entries that were looked at before their time.
    ready: VecDeque<Entry>,
    walk: Option<Walk<'a>>,
    several: bool,
    skipped: Skipped,
}

impl<'a> Entries<'a> {
    pub fn new(paths: &'a [OsString], selection: &'a Selection, editing: Option<&Editing>) -> Entries<'a> {
        let operands = paths.iter();
        let mut entries = Entries {
            selection,
            is_edit: editing.is_some(),
            operands,
            ready: VecDeque::new(),
            walk: None,
            several: false,
            skipped: Skipped::default(),
        };
        match entries.operands.next() {
            Some(operand) => entries.ready = entries.look_at(operand.as_ref()).into_iter().collect(),
            None if selection.recursive => entries.start_walk(PathBuf::new()),
            None => entries.ready.push_back(Entry::StandardInput),
        }
        entries.several = paths.len() > 1 || entries.walk.is_some();
        if let Some(editing) = editing {
            entries.ready = targets::settle(&mut entries, editing).into();
        }
        entries
    }

    /// Whether there may be more than one.
    pub fn several(&self) -> bool {
        self.several
    }

    /// What the finished walks have left out.
    pub fn skipped(&self) -> Skipped {
        self.skipped
    }

    fn start_walk(&mut self, root: PathBuf) {
        let walk = self.walk.insert(Walk::new(root, self.selection, !self.is_edit));
        walk.skipped = self.skipped;
    }

    /// The entry for an operand, unless it is excluded or starts a walk.
    fn look_at(&mut self, path: &Path) -> Option<Entry> {
        if path.as_os_str() == "-" {
            return Some(Entry::StandardInput);
        }
        let metadata = match fs::metadata(path) {
            Ok(metadata) => metadata,
            Err(error) => return Some(Entry::Failed(Failure::unreadable(path, &error))),
        };
        let glob_match = self.selection.of_name(path, metadata.is_dir());
        if metadata.is_file() {
            let entry = || Entry::File { path: path.to_owned(), walked: false, glob_match, target: None };
            return self.selection.opens(glob_match).then(entry);
        }
        if glob_match < GlobMatch::Unlisted && metadata.is_dir() {
            self.start_walk(path.to_owned());
        }
        (glob_match < GlobMatch::Unlisted && !metadata.is_dir()).then(|| Entry::Special(path.to_owned()))
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        let mut entry = self.ready.pop_front();
        while entry.is_none() {
            entry = match self.walk.as_mut().and_then(Walk::next) {
                Some(entry) => Some(entry),
                None => {
                    self.skipped = self.walk.take().map_or(self.skipped, |walk| walk.skipped);
                    let operand = self.operands.next()?;
                    self.look_at(operand.as_ref())
                }
            };
        }
        entry
    }
}
