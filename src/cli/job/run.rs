//! Where a job's subjects come from, and what is said of them.

use std::borrow::Cow;

use crate::input::{self, Observations, decode};
use crate::matching::{RuleNames, Units};

#[derive(Default)]
pub struct Run {
    pub input: input::Options,
    /// Whether invalid UTF-8 could change the answer, and so deserves a warning.
    pub checks_utf8: bool,
    pub hides_unreadable: bool,
    /// Whether the exit status tells if anything matched.
    pub fails_without_match: bool,
    pub advice: Vec<Advice>,
    /// Whether the inputs go to the output one after another, each in its own encoding.
    pub joins_encodings: bool,
    /// For naming a rule that gives up.
    pub rule_names: Option<RuleNames>,
}

impl Run {
    /// A filter on the lines of standard input.
    pub fn on_standard_input(units: Units) -> Run {
        let decoding = decode::Options { bytes: units == Units::Bytes, ..decode::Options::default() };
        Run { input: input::Options { decoding, ..input::Options::default() }, ..Run::default() }
    }
}

/// A warning for the end of a run that has shown all the signs `when`, and none of those `unless`.
pub struct Advice {
    pub when: Observations,
    pub unless: Observations,
    pub message: Cow<'static, str>,
}

impl Advice {
    pub fn applies(&self, seen: Observations) -> bool {
        seen.contains(self.when) && !seen.intersects(self.unless)
    }
}
