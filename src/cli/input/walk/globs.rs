//! The globs of `-g`, which are ripgrep's: shaped like the lines of a `.gitignore`, with `{a,b}` too.

use std::path::Path;

use anyhow::{Result, anyhow};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::glob_match::GlobMatch;

pub struct Globs {
    set: GlobSet,
    /// One for each glob of the set.
    effects: Vec<Effect>,
}

struct Effect {
    excludes: bool,
    is_for_directories: bool,
}

impl Globs {
    pub fn new(globs: impl Iterator<Item = String>) -> Result<Globs> {
        let (mut set, mut effects) = (GlobSetBuilder::new(), Vec::new());
        for text in globs {
            let Some((glob, effect)) = parse(&text) else { continue };
            let glob = GlobBuilder::new(&glob).literal_separator(true).backslash_escape(true).build();
            set.add(glob.map_err(|error| anyhow!("-g: error parsing glob '{text}': {}", error.kind()))?);
            effects.push(effect);
        }
        Ok(Globs { set: set.build()?, effects })
    }

    /// What the last glob that matches says, if one does.
    pub fn of_path(&self, path: &Path, is_directory: bool) -> Option<GlobMatch> {
        let matching = self.set.matches(path.strip_prefix(".").unwrap_or(path)).into_iter();
        let last = matching.map(|index| &self.effects[index]).rfind(|it| is_directory || !it.is_for_directories)?;
        Some(if last.excludes { GlobMatch::Excluded } else { GlobMatch::Included })
    }

    /// Whether any glob says what to include, so that a file which none matches is left out.
    pub fn includes_any(&self) -> bool {
        self.effects.iter().any(|effect| !effect.excludes)
    }
}

/// The glob for a whole path. `None` is for one that says nothing.
fn parse(text: &str) -> Option<(String, Effect)> {
    // Spaces at the end are dropped, but for one that is escaped.
    let trimmed = text.trim_end_matches(' ');
    let is_escaped = (trimmed.len() - trimmed.trim_end_matches('\\').len()) % 2 == 1;
    let text = &text[..text.len().min(trimmed.len() + usize::from(is_escaped))];
    let positive = text.strip_prefix('!').unwrap_or(text);
    let relative = text.strip_prefix("./").or(positive.strip_prefix('/')).unwrap_or(positive);
    let path = relative.strip_suffix('/').map_or(relative, |path| path.strip_suffix('\\').unwrap_or(path));
    let effect = Effect { excludes: positive.len() < text.len(), is_for_directories: path.len() < relative.len() };
    // A name alone matches at any depth, and `folder/**` matches what is in the folder but not the folder.
    let is_anchored = relative.len() < positive.len() || path.contains('/') || path == "**";
    let (before, after) = (if is_anchored { "" } else { "**/" }, if path.ends_with("/**") { "/*" } else { "" });
    (!relative.is_empty()).then(|| (format!("{before}{path}{after}"), effect))
}
