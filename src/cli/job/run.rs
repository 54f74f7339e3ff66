//! Where a job's subjects come from, and what is said of them.

use crate::input::{self, decode};
use crate::matching::Units;

#[derive(Default)]
pub struct Run {
    pub input: input::Options,
    /// Whether invalid UTF-8 could change the answer, and so deserves a warning.
    pub checks_utf8: bool,
    pub hides_unreadable: bool,
    /// Whether to say so if nothing matched in a walk that skipped ignored files.
    pub explains_empty_walk: bool,
    /// Whether the exit status tells if anything matched.
    pub fails_without_match: bool,
    /// A likely reason, should nothing match.
    pub warning_without_match: Option<&'static str>,
}

impl Run {
    /// A filter on the lines of standard input.
    pub fn on_standard_input(units: Units) -> Run {
        let decoding = decode::Options { bytes: units == Units::Bytes, ..decode::Options::default() };
        Run { input: input::Options { decoding, ..input::Options::default() }, ..Run::default() }
    }
}
