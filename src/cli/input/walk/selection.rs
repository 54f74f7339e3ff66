//! Which files are read, by their names.

use std::path::Path;

use anyhow::{Result, anyhow};
use globset::{GlobBuilder, GlobMatcher};
use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

#[derive(Default)]
pub struct Selection {
    /// Whether no path means the current directory, not standard input.
    pub recursive: bool,
    pub hidden: bool,
    pub ignored: bool,
    pub binaries: Binaries,
    /// `--include` and `--exclude`, in the order given.
    pub files: Vec<NameRule>,
    pub directories: Vec<NameRule>,
    /// `-g`, in the syntax of `.gitignore` but with the opposite sense.
    pub globs: Option<Gitignore>,
}

/// What becomes of a file with a NUL byte near its start.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Binaries {
    #[default]
    #[value(name = "binary")]
    ReadIfNamed,
    Text,
    #[value(name = "without-match")]
    Skipped,
}

pub struct NameRule {
    glob: GlobMatcher,
    includes: bool,
}

impl NameRule {
    pub fn new(glob: &str, includes: bool) -> Result<NameRule> {
        let glob = GlobBuilder::new(glob).backslash_escape(true).allow_unclosed_class(true).build()?;
        Ok(NameRule { glob: glob.compile_matcher(), includes })
    }

    /// As in grep, any tail of the path that starts at a name may match.
    fn matches(&self, path: &Path) -> bool {
        let mut rest = path.components();
        while !self.glob.is_match(rest.as_path()) {
            if rest.next().is_none() {
                return false;
            }
        }
        true
    }
}

impl Selection {
    pub fn compile_globs(globs: &[String]) -> Result<Option<Gitignore>> {
        if globs.is_empty() {
            return Ok(None);
        }
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for glob in globs {
            let line = glob.strip_prefix("./").map_or_else(|| glob.clone(), |rest| format!("/{rest}"));
            // To git, a leading `#` starts a comment.
            let line = if line.starts_with('#') { format!("\\{line}") } else { line };
            builder.add_line(None, &line).map_err(|error| anyhow!("-g: {error}"))?;
        }
        Ok(Some(builder.build()?))
    }

    /// By grep's rule: the last option to match decides and, if none does, the opposite of the first.
    pub(super) fn admits_name(&self, name: &Path, is_directory: bool) -> bool {
        let rules = if is_directory { &self.directories } else { &self.files };
        match rules.iter().rfind(|rule| rule.matches(name)) {
            Some(rule) => rule.includes,
            None => rules.first().is_none_or(|first| !first.includes),
        }
    }

    /// A glob with a slash may describe the path as it is printed, or from the directory `root` on.
    pub(super) fn admits_path(&self, path: &Path, root: &Path, is_directory: bool) -> bool {
        let Some(globs) = &self.globs else { return true };
        let below_root = path.strip_prefix(root).unwrap_or(path);
        match globs.matched(path, is_directory).or(globs.matched(below_root, is_directory)) {
            Match::Ignore(_) => true,
            Match::Whitelist(_) => false,
            Match::None => is_directory || globs.num_ignores() == 0,
        }
    }
}
