//! The files that git ignores.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The rules that hold in one directory.
#[derive(Clone, Default)]
pub struct Ignores {
    /// The weakest first. Each has the way from the directory that it is written for to this one.
    layers: Vec<(Arc<Gitignore>, PathBuf)>,
}

impl Ignores {
    /// The rules that `directory` inherits from the repository around it.
    pub fn around(directory: &Path) -> Ignores {
        let mut ignores = Ignores::default();
        let Ok(directory) = directory.canonicalize() else { return ignores };
        let Some(top) = directory.ancestors().find(|ancestor| ancestor.join(".git").exists()) else { return ignores };
        let mut place = top.to_owned();
        for name in directory.strip_prefix(top).into_iter().flatten() {
            if place == top {
                ignores.start_repository(top);
            }
            ignores.add_file(&place.join(".gitignore"));
            ignores = ignores.below(name.as_ref());
            place.push(name);
        }
        ignores
    }

    /// The same rules, seen from the subdirectory `name`.
    pub fn below(&self, name: &Path) -> Ignores {
        Ignores { layers: self.layers.iter().map(|(rules, way)| (Arc::clone(rules), way.join(name))).collect() }
    }

    /// Rules from outside a repository do not hold in it, but the user's own and its `info/exclude` do.
    pub fn start_repository(&mut self, top: &Path) {
        static USERS_OWN: OnceLock<Arc<Gitignore>> = OnceLock::new();
        self.layers.clear();
        self.add(Arc::clone(USERS_OWN.get_or_init(|| Arc::new(GitignoreBuilder::new(".").build_global().0))));
        self.add_file(&git_directory(top).join("info/exclude"));
    }

    /// As in git, a file that cannot be read and a line that is no glob ignore nothing.
    pub fn add_file(&mut self, path: &Path) {
        if path.is_file() {
            let mut builder = GitignoreBuilder::new(".");
            builder.add(path);
            self.add(Arc::new(builder.build().unwrap_or_else(|_| Gitignore::empty())));
        }
    }

    fn add(&mut self, rules: Arc<Gitignore>) {
        if !rules.is_empty() {
            self.layers.push((rules, PathBuf::new()));
        }
    }

    pub fn cover(&self, name: &Path, is_directory: bool) -> bool {
        let mut verdicts = self.layers.iter().rev().map(|(rules, way)| rules.matched(way.join(name), is_directory));
        matches!(verdicts.find(|verdict| !verdict.is_none()), Some(Match::Ignore(_)))
    }
}

/// In a submodule or a linked work tree, `.git` is a file that says where the real one is.
fn git_directory(top: &Path) -> PathBuf {
    let follow = |from: &Path, file: &str, prefix: &str| {
        let path = from.join(file);
        let text = path.is_file().then(|| fs::read_to_string(path).ok())??;
        Some(from.join(text.strip_prefix(prefix)?.trim()))
    };
    match follow(top, ".git", "gitdir:") {
        Some(own) => follow(&own, "commondir", "").unwrap_or(own),
        None => top.join(".git"),
    }
}
