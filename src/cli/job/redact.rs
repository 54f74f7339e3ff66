//! A job of `redact`.

use crate::matching::Patterns;

pub struct Redact {
    pub secrets: Secrets,
    pub replacement: Vec<u8>,
    pub stats: bool,
    /// Whether the output is UTF-8 without a mark, whatever the input is.
    pub writes_utf8: bool,
    /// `--max-subject-size`, in bytes.
    pub most_undecided: usize,
}

pub struct Secrets {
    /// Ranked, so that each gives all of its own matches.
    pub patterns: Patterns,
    /// One for each pattern.
    pub roles: Vec<Role>,
}

/// What a match of a pattern means.
pub enum Role {
    Secret {
        /// The group that is hidden if it took part. Otherwise all of the match is.
        group: usize,
        /// The patterns of which one must have matched by the end of this one's match, if there are any.
        keywords: Vec<usize>,
    },
    Keyword,
}
