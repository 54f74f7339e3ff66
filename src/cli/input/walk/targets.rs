//! Finds the real file behind each input of an edit.
//!
//! No file may be edited twice, no backup may replace an input, and a walk must never meet our own temporary files or
//! backups. A walk lists a directory before it gives any file in it, and gives each file once, so its files are resolved
//! as they come. Named files are resolved before the first edit, and remembered. So are all files, if walks follow
//! links or the operands overlap.

use std::collections::hash_map;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::directories::{Walk, or_current};
use super::entry::{Backup, Entry, Failure, Target};
use crate::system::{Identity, Inode};

/// What `sub` does with a file's new text, if it does not print it.
pub enum Editing {
    InPlace { backup: Option<OsString> },
    Diff,
}

/// Whether a walk could meet what another operand names, or have its ignore rules edited under it.
pub fn operands_overlap(paths: &[OsString]) -> bool {
    let (mut roots, mut places) = (HashSet::default(), Vec::new());
    for path in paths.iter().map(Path::new).filter(|path| paths.len() > 1 && path.is_dir()) {
        if !path.canonicalize().is_ok_and(|root| roots.insert(root)) {
            return true;
        }
    }
    for path in paths.iter().map(Path::new).filter(|_| !roots.is_empty()) {
        if path.ends_with(".gitignore") {
            return true;
        }
        places.extend(path.canonicalize().ok().and_then(|real| real.parent().map(Path::to_owned)));
        if path.is_symlink() && !path.is_dir() {
            places.extend(path.parent().and_then(|parent| or_current(parent).canonicalize().ok()));
        }
    }
    places.iter().flat_map(|place| place.ancestors()).any(|directory| roots.contains(directory))
}

pub struct Resolver<'a> {
    editing: &'a Editing,
    /// The real paths of the files that were resolved early, and of the symbolic links by which they were named.
    early: HashSet<PathBuf>,
    /// The last directory, as it was named and as it really is.
    directory: Option<(PathBuf, PathBuf)>,
    /// The files with several hard links, of which some are still to come. An edit lowers the count that the rest show.
    linked: HashMap<Identity, LinkCount>,
}

struct LinkCount {
    at_first: u64,
    unseen: u64,
}

impl<'a> Resolver<'a> {
    pub fn new(editing: &'a Editing) -> Resolver<'a> {
        Resolver { editing, early: HashSet::default(), directory: None, linked: HashMap::default() }
    }

    /// Gives the entry its target, or makes it a refusal. Says false for a file that has come before.
    pub fn resolve_early(&mut self, entry: &mut Entry) -> bool {
        self.resolve(entry).is_none_or(|real| self.early.insert(real))
    }

    /// To be called once all early entries have been resolved.
    pub fn choose_early_backup(&self, entry: &mut Entry) {
        self.choose_backup(entry, |path| self.early.contains(path));
    }

    /// `entry` is the last that the `walk` has given.
    pub fn resolve_in_walk(&mut self, entry: &mut Entry, walk: &Walk) {
        let Some(real) = self.resolve(entry) else { return };
        self.choose_backup(entry, |path| {
            path.parent() == real.parent() && path.file_name().is_some_and(|name| walk.reads_sibling(name))
        });
    }

    /// Gives the real path of a file.
    fn resolve(&mut self, entry: &mut Entry) -> Option<PathBuf> {
        let refusal = |name: &Path, reason| Failure::Refused(format!("{}: not edited: {reason}", name.display()));
        let in_place = matches!(self.editing, Editing::InPlace { .. });
        let (failure, real) = match entry {
            Entry::StandardInput if in_place => (refusal("(standard input)".as_ref(), "it is not a file"), None),
            Entry::Special(path) if in_place => (refusal(path, "it is not a regular file"), None),
            Entry::Member(path) => (refusal(path.to_string().as_ref(), "it is inside another file"), None),
            Entry::File { path, target, .. } => match self.target(path) {
                Err(error) => (Failure::unreadable(path, &error), None),
                Ok(found) if found.path.iter().any(|name| name == ".git") => {
                    (refusal(path, "what is in .git belongs to git"), Some(found.path))
                }
                Ok(found) => return Some(target.insert(Box::new(found)).path.clone()),
            },
            _ => return None,
        };
        *entry = Entry::Failed(failure);
        real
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
            self.early.insert(std::mem::replace(&mut path, real));
        }
        let links = Inode::at(&path, &metadata).map_or(1, |inode| self.first_link_count(inode));
        Ok(Target { path, links, backup: Backup::None })
    }

    fn first_link_count(&mut self, Inode { identity, links, .. }: Inode) -> u64 {
        match self.linked.entry(identity) {
            hash_map::Entry::Occupied(count) if count.get().unseen == 1 => count.remove().at_first,
            hash_map::Entry::Occupied(mut count) => {
                count.get_mut().unseen -= 1;
                count.get().at_first
            }
            hash_map::Entry::Vacant(count) if links > 1 => {
                count.insert(LinkCount { at_first: links, unseen: links - 1 }).at_first
            }
            hash_map::Entry::Vacant(_) => links,
        }
    }

    fn choose_backup(&self, entry: &mut Entry, is_input: impl Fn(&Path) -> bool) {
        let (Editing::InPlace { backup: Some(suffix) }, Entry::File { target: Some(target), .. }) =
            (self.editing, entry)
        else {
            return;
        };
        let mut backup = target.path.clone();
        backup.as_mut_os_string().push(suffix);
        // The real spelling counts too, on a file system that ignores case.
        let clashes = is_input(&backup) || backup.canonicalize().is_ok_and(|real| is_input(&real));
        target.backup = if clashes { Backup::Clashing(backup) } else { Backup::At(backup) };
    }
}
