//! Whether a name is wanted.

/// What the globs say of a name. Of two verdicts the later in this list holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum GlobMatch {
    Neutral,
    Included,
    /// There are globs for what to include, and none matches.
    Unlisted,
    Excluded,
}

impl GlobMatch {
    /// Whether a file of this name is read for its own text.
    pub fn is_wanted(self) -> bool {
        self < GlobMatch::Unlisted
    }
}
