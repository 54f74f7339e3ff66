//! Lists the files under a directory, in sorted order.
//!
//! A directory's own listing says what each entry is and whether there are rules to read, so a file costs no system call.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io, vec};

use super::Selection;
use super::ignores::Ignores;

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
}

struct Child {
    name: OsString,
    is_directory: bool,
}

pub struct Unlisted {
    pub directory: PathBuf,
    pub error: io::Error,
}

impl<'a> Walk<'a> {
    /// An empty `root` is the current directory, whose files are named without `./`.
    pub fn new(root: PathBuf, selection: &'a Selection, may_enter_git: bool) -> Walk<'a> {
        let enters_git = may_enter_git && selection.ignored;
        Walk { selection, enters_git, root, started: false, open: Vec::new(), skipped: Skipped::default() }
    }

    fn enter(&mut self, path: PathBuf, mut ignores: Ignores) -> Result<(), Unlisted> {
        let children =
            list(or_current(&path)).map_err(|error| Unlisted { directory: or_current(&path).into(), error })?;
        if !self.selection.ignored {
            let has = |name: &str| children.binary_search_by(|child| child.name.as_os_str().cmp(name.as_ref())).is_ok();
            if has(".git") {
                ignores.start_repository(&path);
            }
            if has(".gitignore") {
                ignores.add_file(&path.join(".gitignore"));
            }
        }
        self.open.push(Directory { path, children: children.into_iter(), ignores });
        Ok(())
    }

    fn next_file(&mut self) -> Result<Option<PathBuf>, Unlisted> {
        let selection = self.selection;
        if !std::mem::replace(&mut self.started, true) {
            let ignores = if selection.ignored { Ignores::default() } else { Ignores::around(or_current(&self.root)) };
            self.enter(self.root.clone(), ignores)?;
        }
        while let Some(directory) = self.open.last_mut() {
            let Some(Child { name, is_directory }) = directory.children.next() else {
                self.open.pop();
                continue;
            };
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            if is_hidden && !(selection.hidden && (self.enters_git || name != ".git")) {
                continue;
            }
            let (name, path) = (Path::new(&name), directory.path.join(&name));
            if !(selection.admits_name(name, is_directory) && selection.admits_path(&path, &self.root, is_directory)) {
                continue;
            }
            if directory.ignores.cover(name, is_directory) {
                self.skipped.ignored = true;
            } else if is_directory {
                let ignores = directory.ignores.below(name);
                self.enter(path, ignores)?;
            } else {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }
}

impl Iterator for Walk<'_> {
    type Item = Result<PathBuf, Unlisted>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_file().transpose()
    }
}

/// The regular files and the directories in `directory`. Links, pipes and devices are left out.
fn list(directory: &Path) -> io::Result<Vec<Child>> {
    let mut children = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        // One whose kind cannot be told is taken for a file, so that opening it gives the reason.
        let (is_directory, is_file) = entry.file_type().map_or((false, true), |kind| (kind.is_dir(), kind.is_file()));
        if is_directory || is_file {
            children.push(Child { name: entry.file_name(), is_directory });
        }
    }
    children.sort_unstable_by(|one, other| one.name.cmp(&other.name));
    Ok(children)
}

pub fn or_current(directory: &Path) -> &Path {
    if directory.as_os_str().is_empty() { Path::new(".") } else { directory }
}
