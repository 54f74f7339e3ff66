//! Where a job's subjects come from, and what is said of them.

use crate::input::{self, Observations, decode};
use crate::matching::{RuleNames, Units};
use crate::system::Doubt;
use crate::system::exit_status::Meaning;

#[derive(Default)]
pub struct Run {
    pub input: input::Options,
    /// Whether invalid UTF-8 could change the answer, and so deserves a warning.
    pub checks_utf8: bool,
    /// Whether a NUL in the text is a reason to doubt that it is text.
    pub checks_nuls: bool,
    /// Whether an input that looks like a web server's reply is a reason to doubt that it is a log.
    pub expects_logs: bool,
    pub hides_unreadable: bool,
    pub status: Meaning,
    /// Whether a doubt is an error, which is worth a closer look at the input.
    pub is_strict: bool,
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

/// A doubt that is recorded at the end of a run that has observed all of `when`, and none of `unless`.
pub struct Advice {
    pub when: Observations,
    pub unless: Observations,
    pub doubt: Doubt,
}

impl Advice {
    pub fn applies(&self, observed: Observations) -> bool {
        observed.contains(self.when) && !observed.intersects(self.unless)
    }
}
