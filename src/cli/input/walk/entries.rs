//! The inputs of a run, in order.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, vec};

use super::directories::{Skipped, Walk};
use super::entry::{Entry, Failure};
use super::glob_match::GlobMatch;
use super::member_path::MemberPath;
use super::selection::Selection;
use super::targets::{self, Editing, Resolver};

pub struct Entries<'a> {
    selection: &'a Selection,
    operands: vec::IntoIter<Operand<'a>>,
    walk: Option<Walk<'a>>,
    /// Finds the targets of an edit among the files of a walk.
    resolver: Option<Resolver<'a>>,
    is_edit: bool,
    several: bool,
    skipped: Skipped,
}

enum Operand<'a> {
    /// It has not been looked at yet.
    Path(&'a Path),
    Entry(Box<Entry>),
    Directory(PathBuf),
    Excluded,
}

impl<'a> Entries<'a> {
    pub fn new(paths: &'a [OsString], selection: &'a Selection, editing: Option<&'a Editing>) -> Entries<'a> {
        let mut operands: Vec<_> = paths.iter().map(|path| Operand::Path(path.as_ref())).collect();
        match operands.first_mut() {
            Some(first) => first.look_up(selection),
            None if selection.recursive => operands.push(Operand::Directory(PathBuf::new())),
            None => operands.push(Operand::Entry(Box::new(Entry::StandardInput))),
        }
        let several = !matches!(operands[..], [Operand::Entry(_) | Operand::Excluded]);
        let (operands, is_edit) = (operands.into_iter(), editing.is_some());
        let mut entries =
            Entries { selection, operands, walk: None, resolver: None, is_edit, several, skipped: Skipped::default() };
        if let Some(editing) = editing {
            entries.resolve_targets(paths, editing);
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

    /// Resolves now the files that an edit of another could affect. Usually those are only the named ones.
    fn resolve_targets(&mut self, paths: &[OsString], editing: &'a Editing) {
        let mut operands: Vec<_> = match self.selection.follows_links || targets::operands_overlap(paths) {
            true => self.by_ref().map(|entry| Operand::Entry(Box::new(entry))).collect(),
            false => self.operands.by_ref().collect(),
        };
        let mut resolver = Resolver::new(editing);
        for operand in &mut operands {
            operand.look_up(self.selection);
            if let Operand::Entry(entry) = operand
                && !resolver.resolve_early(entry)
            {
                *operand = Operand::Excluded;
            }
        }
        for operand in &mut operands {
            if let Operand::Entry(entry) = operand {
                resolver.choose_early_backup(entry);
            }
        }
        (self.operands, self.resolver) = (operands.into_iter(), Some(resolver));
    }

    fn next_of_walk(&mut self) -> Option<Entry> {
        let walk = self.walk.as_mut()?;
        let Some(mut entry) = walk.next() else {
            self.skipped = self.walk.take()?.skipped;
            return None;
        };
        if let Some(resolver) = &mut self.resolver {
            resolver.resolve_in_walk(&mut entry, walk);
        }
        Some(entry)
    }
}

impl Operand<'_> {
    /// Finds out what a path is.
    fn look_up(&mut self, selection: &Selection) {
        let Operand::Path(path) = *self else { return };
        let entry = |entry| Operand::Entry(Box::new(entry));
        if path.as_os_str() == "-" {
            return *self = entry(Entry::StandardInput);
        }
        let metadata = match fs::metadata(path) {
            Ok(metadata) => metadata,
            Err(error) => {
                return *self = match MemberPath::of(path) {
                    Some(_) if selection.of_name(path, false) == GlobMatch::Excluded => Operand::Excluded,
                    Some(member) => entry(Entry::Member(member)),
                    None => entry(Entry::Failed(Failure::unreadable(path, &error))),
                };
            }
        };
        let (glob_match, path) = (selection.of_name(path, metadata.is_dir()), path.to_owned());
        *self = match () {
            () if metadata.is_file() && selection.opens(glob_match) => {
                entry(Entry::File { path, walked: false, glob_match, target: None })
            }
            () if glob_match >= GlobMatch::Unlisted => Operand::Excluded,
            () if metadata.is_dir() => Operand::Directory(path),
            () => entry(Entry::Special(path)),
        };
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = self.next_of_walk() {
                return Some(entry);
            }
            let mut operand = self.operands.next()?;
            operand.look_up(self.selection);
            match operand {
                Operand::Entry(entry) => return Some(*entry),
                Operand::Directory(root) => {
                    let may_enter_git = !(self.is_edit || self.selection.spares_git);
                    self.walk.insert(Walk::new(root, self.selection, may_enter_git)).skipped = self.skipped;
                }
                Operand::Path(_) | Operand::Excluded => {}
            }
        }
    }
}
