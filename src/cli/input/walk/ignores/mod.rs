//! The files that git ignores.
//!
//! [`Ignores`] stacks the `rules` of each `.gitignore`, which are `glob`s, on those that the `repository`'s `config` names.

mod config;
mod glob;
mod repository;
mod rules;

use std::path::Path;
use std::sync::Arc;

use self::glob::Case;
use self::repository::Repository;
use self::rules::{Rules, Verdict};

/// The rules that hold in one directory.
#[derive(Clone, Default)]
pub struct Ignores {
    /// The weakest first.
    layers: Vec<Layer>,
    /// The way from the directory of the first layer to this one.
    names: Vec<Arc<[u8]>>,
    case: Case,
}

#[derive(Clone)]
struct Layer {
    rules: Arc<Rules>,
    /// How many of the names lead to the directory that it is written for.
    depth: usize,
}

impl Ignores {
    /// The rules that `directory` inherits from the repository around it.
    pub fn around(directory: &Path) -> Ignores {
        let mut ignores = Ignores::default();
        let Ok(directory) = directory.canonicalize() else { return ignores };
        let Some(top) = directory.ancestors().find(|ancestor| ancestor.join(".git").exists()) else { return ignores };
        // A walk finds the `.git` of its own directory.
        if top != directory {
            ignores.start_repository(top);
        }
        let mut place = top.to_owned();
        for name in directory.strip_prefix(top).into_iter().flatten() {
            // Git follows no link to a `.gitignore`.
            if !place.join(".gitignore").is_symlink() {
                ignores.add_file(&place.join(".gitignore"));
            }
            ignores = ignores.below(name.as_ref());
            place.push(name);
        }
        ignores
    }

    /// The same rules, seen from the subdirectory `name`.
    pub fn below(&self, name: &Path) -> Ignores {
        let mut ignores = self.clone();
        if !ignores.layers.is_empty() {
            ignores.names.push(name.as_os_str().as_encoded_bytes().into());
        }
        ignores
    }

    /// Rules from outside a repository do not hold in it, but the user's own and its `info/exclude` do.
    pub fn start_repository(&mut self, top: &Path) {
        let Repository { exclude_files, case } = Repository::at(top);
        *self = Ignores { case, ..Ignores::default() };
        exclude_files.iter().for_each(|file| self.add_file(file));
    }

    /// Adds rules for this directory, which overrule all so far.
    pub fn add_file(&mut self, path: &Path) {
        let depth = self.names.len();
        self.layers.extend(Rules::read(path, self.case).map(|rules| Layer { rules: Arc::new(rules), depth }));
    }

    pub fn cover(&self, name: &Path, is_directory: bool) -> bool {
        if self.layers.is_empty() {
            return false;
        }
        let names: Vec<_> =
            self.names.iter().map(|name| &**name).chain([name.as_os_str().as_encoded_bytes()]).collect();
        let verdict =
            self.layers.iter().rev().find_map(|layer| layer.rules.verdict(&names[layer.depth..], is_directory));
        verdict == Some(Verdict::Ignored)
    }
}
