//! Lists the files under a directory, in sorted order.

use std::path::{Path, PathBuf};
use std::vec;

use super::entry::{Entry, Failure};
use super::ignores::Ignores;
use super::listing::{Child, Kind, list};
use super::selection::Selection;
use crate::system::{Identity, Inode, long_paths};

pub struct Walk<'a> {
    selection: &'a Selection,
    enters_git: bool,
    root: PathBuf,
    started: bool,
    /// The directories from the root down to the current one.
    open: Vec<Directory>,
    pub skipped: Skipped,
}

/// What kinds of entries were left out, that an option would have let in.
#[derive(Clone, Copy, Default)]
pub struct Skipped {
    pub ignored: bool,
    pub links: bool,
}

struct Directory {
    path: PathBuf,
    children: vec::IntoIter<Child>,
    ignores: Ignores,
    /// Known only in a walk that follows links, which may come back to it.
    identity: Option<Identity>,
}

impl<'a> Walk<'a> {
    /// An empty `root` is the current directory, whose files are named without `./`.
    pub fn new(root: PathBuf, selection: &'a Selection, may_enter_git: bool) -> Walk<'a> {
        let enters_git = may_enter_git && selection.ignored;
        Walk { selection, enters_git, root, started: false, open: Vec::new(), skipped: Skipped::default() }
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
        self.open.push(Directory { path, children: children.into_iter(), ignores, identity });
        Ok(())
    }

    fn next_file(&mut self) -> Result<Option<Entry>, Failure> {
        let selection = self.selection;
        if !std::mem::replace(&mut self.started, true) {
            let ignores = if selection.ignored { Ignores::default() } else { Ignores::around(or_current(&self.root)) };
            self.enter(self.root.clone(), ignores)?;
        }
        while let Some(directory) = self.open.last_mut() {
            let Some(Child { name, kind }) = directory.children.next() else {
                self.open.pop();
                continue;
            };
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            if is_hidden && !(selection.hidden && (self.enters_git || name != ".git")) {
                continue;
            }
            let (name, path) = (Path::new(&name), directory.path.join(&name));
            let kind = match kind {
                // One that leads nowhere is taken for a file, so that opening it gives the reason.
                Kind::Link if selection.follows_links => {
                    long_paths::metadata(&path).map_or(Some(Kind::File), |target| Kind::of(target.file_type()))
                }
                kind => Some(kind),
            };
            let is_directory = kind == Some(Kind::Directory);
            let glob_match = selection.of_path(&path, &self.root, is_directory);
            match kind.filter(|_| selection.opens(glob_match)) {
                None => {}
                Some(_) if directory.ignores.cover(name, is_directory) => self.skipped.ignored = true,
                Some(Kind::Link) => self.skipped.links = true,
                Some(Kind::File) => return Ok(Some(Entry::File { path, walked: true, glob_match, target: None })),
                Some(Kind::Directory) => {
                    let ignores = directory.ignores.below(name);
                    self.enter(path, ignores)?;
                }
            }
        }
        Ok(None)
    }
}

impl Iterator for Walk<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.next_file().unwrap_or_else(|failure| Some(Entry::Failed(failure)))
    }
}

pub fn or_current(directory: &Path) -> &Path {
    if directory.as_os_str().is_empty() { Path::new(".") } else { directory }
}
