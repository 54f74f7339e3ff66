//! Lists the files under a directory, in sorted order.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::entry::{Entry, Failure};
use super::glob_match::GlobMatch;
use super::ignores::Ignores;
use super::listing::{Child, Kind, list};
use super::selection::Selection;
use crate::system::{Doubt, Identity, Inode, long_paths};

pub struct Walk<'a> {
    selection: &'a Selection,
    enters_git: bool,
    root: PathBuf,
    started: bool,
    /// The directories from the root down to the current one.
    open: Vec<Directory>,
    has_given_any: bool,
    pub skipped: Skipped,
}

/// What kinds of entries were left out, of those that get a warning if nothing matched.
#[derive(Clone, Copy, Default)]
pub struct Skipped {
    pub ignored: bool,
    pub links: bool,
}

/// What a walk does with one name in a directory.
enum Choice {
    Read(PathBuf, GlobMatch),
    Enter(PathBuf),
    /// The globs leave it out, or it is `.git`.
    Unwanted,
    Hidden(PathBuf),
    Ignored,
    Link,
    Special(PathBuf),
}

struct Directory {
    path: PathBuf,
    children: Vec<Child>,
    /// How many of them the walk has dealt with.
    done: usize,
    ignores: Ignores,
    /// Known only in a walk that follows links, which may come back to it.
    identity: Option<Identity>,
}

impl<'a> Walk<'a> {
    /// An empty `root` is the current directory, whose files are named without `./`.
    pub fn new(root: PathBuf, selection: &'a Selection, may_enter_git: bool) -> Walk<'a> {
        let enters_git = may_enter_git && selection.ignored;
        Walk {
            selection,
            enters_git,
            root,
            started: false,
            open: Vec::new(),
            has_given_any: false,
            skipped: Skipped::default(),
        }
    }

    fn enter(&mut self, path: PathBuf, mut ignores: Ignores) -> Result<(), Failure> {
        let place = or_current(&path);
        let identity = self
            .selection
            .follows_links
            .then(|| Some(Inode::at(place, &long_paths::metadata(place).ok()?)?.identity))
            .flatten();
        if let Some(outer) = self.open.iter().find(|outer| identity.is_some() && outer.identity == identity) {
            let (link, outer) = (path.display(), or_current(&outer.path).display());
            return Err(Failure::Loop(format!("{link}: this is a loop back to {outer}, and is not followed")));
        }
        let children = list(place).map_err(|error| Failure::unreadable(place, &error))?;
        if !self.selection.ignored {
            // The listing says if there are rules to read. Git follows no link to them.
            let kind_of = |name: &str| {
                let found = children.binary_search_by(|child| child.name.as_os_str().cmp(name.as_ref()));
                found.ok().map(|index| children[index].kind)
            };
            if kind_of(".git").is_some() {
                ignores.start_repository(&path);
            }
            if kind_of(".gitignore") == Some(Kind::File) {
                ignores.add_file(&path.join(".gitignore"));
            }
        }
        self.open.push(Directory { path, children, done: 0, ignores, identity });
        Ok(())
    }

    fn next_file(&mut self) -> Result<Option<Entry>, Failure> {
        let selection = self.selection;
        if !std::mem::replace(&mut self.started, true) {
            let ignores = if selection.ignored { Ignores::default() } else { Ignores::around(or_current(&self.root)) };
            self.enter(self.root.clone(), ignores)?;
        }
        while let Some(directory) = self.open.last_mut() {
            directory.done += 1;
            let directory = &self.open[self.open.len() - 1];
            let Some(child) = directory.children.get(directory.done - 1) else {
                self.open.pop();
                continue;
            };
            match self.choose(directory, child) {
                Choice::Read(path, glob_match) => {
                    return Ok(Some(Entry::File { path, walked: true, glob_match, target: None }));
                }
                Choice::Enter(path) => {
                    let ignores = directory.ignores.below(child.name.as_ref());
                    self.enter(path, ignores)?;
                }
                Choice::Unwanted => {}
                Choice::Hidden(path) => doubt_skipped(&path, "it is hidden; --hidden reads it"),
                Choice::Ignored => self.skipped.ignored = true,
                Choice::Link => self.skipped.links = true,
                Choice::Special(path) => doubt_skipped(&path, "it is a pipe or a device; name it to read it"),
            }
        }
        Ok(None)
    }

    fn choose(&self, directory: &Directory, child: &Child) -> Choice {
        let (selection, path) = (self.selection, directory.path.join(&child.name));
        let kind = match child.kind {
            // One that leads nowhere is taken for a file, so that opening it gives the reason.
            Kind::Link if selection.follows_links => {
                long_paths::metadata(&path).map_or(Kind::File, |target| Kind::of(target.file_type()))
            }
            kind => kind,
        };
        let glob_match = selection.of_path(&path, &self.root, kind == Kind::Directory);
        match kind {
            _ if !selection.opens(glob_match) => Choice::Unwanted,
            _ if child.name == ".git" && !(selection.hidden && self.enters_git) => Choice::Unwanted,
            _ if child.name.as_encoded_bytes().starts_with(b".") && !selection.hidden => Choice::Hidden(path),
            _ if directory.ignores.cover(child.name.as_ref(), kind == Kind::Directory) => Choice::Ignored,
            Kind::Link => Choice::Link,
            Kind::Special => Choice::Special(path),
            Kind::File => Choice::Read(path, glob_match),
            Kind::Directory => Choice::Enter(path),
        }
    }

    /// Whether it reads a file of this name, in the directory of the last file that it gave.
    pub fn reads_sibling(&self, name: &OsStr) -> bool {
        let Some(directory) = self.open.last() else { return false };
        let found = directory.children.binary_search_by(|child| child.name.as_os_str().cmp(name));
        found.is_ok_and(|index| matches!(self.choose(directory, &directory.children[index]), Choice::Read(..)))
    }
}

impl Iterator for Walk<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        let entry = self.next_file().unwrap_or_else(|failure| Some(Entry::Failed(failure)));
        if !(std::mem::replace(&mut self.has_given_any, true) || entry.is_some() || self.selection.has_globs()) {
            let root = or_current(&self.root).display();
            Doubt::about_input(format_args!("{root}: the directory has no file to read")).only_if_strict().record();
        }
        entry
    }
}

fn doubt_skipped(path: &Path, reason: &str) {
    Doubt::about_input(format_args!("{}: skipped, since {reason}", path.display())).only_if_strict().record();
}

pub fn or_current(directory: &Path) -> &Path {
    if directory.as_os_str().is_empty() { Path::new(".") } else { directory }
}
