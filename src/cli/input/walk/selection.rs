//! Which files are read, by their names.

use std::path::Path;

use anyhow::Result;
use bstr::ByteSlice;
use globset::{GlobBuilder, GlobMatcher};

use super::glob_match::GlobMatch;
use super::globs::Globs;
use super::member_path::names;

#[derive(Default)]
pub struct Selection {
    /// Whether no path means the current directory, not standard input.
    pub recursive: bool,
    pub hidden: bool,
    pub ignored: bool,
    /// Whether `.git` is left out even where hidden and ignored names are not. An edit never enters it.
    pub spares_git: bool,
    pub follows_links: bool,
    pub binaries: Binaries,
    pub archives: Archives,
    /// `--include` and `--exclude`, in the order given.
    pub files: Vec<NameRule>,
    pub directories: Vec<NameRule>,
    /// `-g`.
    pub globs: Option<Globs>,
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

/// What a zip or a tar archive is taken for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Archives {
    /// Its own bytes.
    #[default]
    Bytes,
    /// One text, that of all its members, if it is named. A walk takes it for a binary file.
    Joined,
    Directories,
    /// An error.
    Refused,
}

pub struct NameRule {
    glob: GlobMatcher,
    includes: bool,
}

impl NameRule {
    pub fn new(glob: &str, includes: bool) -> Result<NameRule> {
        let glob = GlobBuilder::new(&with_slashes(glob)).backslash_escape(true).allow_unclosed_class(true).build()?;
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

/// On Windows a backslash separates names, and so escapes nothing.
fn with_slashes(glob: &str) -> String {
    if cfg!(windows) { glob.replace('\\', "/") } else { glob.to_owned() }
}

impl Selection {
    pub fn compile_globs(globs: &[String]) -> Result<Option<Globs>> {
        (!globs.is_empty()).then(|| Globs::new(globs.iter().map(|glob| with_slashes(glob)))).transpose()
    }

    pub fn has_globs(&self) -> bool {
        self.globs.is_some() || !(self.files.is_empty() && self.directories.is_empty())
    }

    /// What `--include`, `--exclude` and `--exclude-dir` say. By grep's rule, the last option to match decides and, if
    /// none does, the opposite of the first.
    pub(super) fn of_name(&self, name: &Path, is_directory: bool) -> GlobMatch {
        let rules = if is_directory { &self.directories } else { &self.files };
        match rules.iter().rfind(|rule| rule.matches(name)) {
            Some(rule) if rule.includes => GlobMatch::Included,
            Some(_) => GlobMatch::Excluded,
            None if rules.first().is_some_and(|first| first.includes) => GlobMatch::Unlisted,
            None => GlobMatch::Neutral,
        }
    }

    /// What those and `-g` say. A glob with a slash may describe the path as it is printed, or from `root` on.
    pub fn of_path(&self, path: &Path, root: &Path, is_directory: bool) -> GlobMatch {
        let has_rules = !(self.files.is_empty() && self.directories.is_empty());
        let by_name = has_rules
            .then(|| path.file_name())
            .flatten()
            .map_or(GlobMatch::Neutral, |name| self.of_name(name.as_ref(), is_directory));
        let Some(globs) = &self.globs else { return by_name };
        let below_root = path.strip_prefix(root).unwrap_or(path);
        let unmatched = if is_directory || !globs.includes_any() { GlobMatch::Neutral } else { GlobMatch::Unlisted };
        let matched = globs.of_path(path, is_directory).or_else(|| globs.of_path(below_root, is_directory));
        by_name.max(matched.unwrap_or(unmatched))
    }

    /// What they say of the member `name` of an `archive`, which is judged as a directory would be.
    pub fn of_member(&self, archive: &Path, name: &[u8]) -> GlobMatch {
        if !self.has_globs() {
            return GlobMatch::Neutral;
        }
        let mut path = archive.to_owned();
        let mut parts = names(name).peekable();
        while let Some(part) = parts.next() {
            path.push(part.to_path_lossy());
            let glob_match = self.of_path(&path, archive, parts.peek().is_some());
            if glob_match == GlobMatch::Excluded || parts.peek().is_none() {
                return glob_match;
            }
        }
        GlobMatch::Neutral
    }

    /// Whether a file is opened. One that no glob lists may yet be an archive, with members that a glob does.
    pub(super) fn opens(&self, glob_match: GlobMatch) -> bool {
        glob_match < GlobMatch::Unlisted
            || (glob_match == GlobMatch::Unlisted && self.archives == Archives::Directories)
    }
}
