//! Doubts: the reasons to think that "no match" may be wrong.
//!
//! Every warning that something was not read, not decoded, never matched or could not match is a [`Doubt`], and goes
//! through [`Doubt::record`]. At the end of a run, [`settle`] shows those that waited for it, and says whether
//! `--strict` makes the run fail. So a new doubt needs no other code to count under `--strict` or to obey `-s`.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::report;

/// The most messages that wait for the end of a run. A walk may have a doubt about each of a million files.
const MOST_WAITING: usize = 20;

#[derive(Clone)]
#[must_use = "a doubt counts only once it is recorded"]
pub struct Doubt {
    message: String,
    /// Whether it is about the input, and not about the command line. `-s` hides those.
    is_about_input: bool,
    shown: Shown,
}

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    AtOnce,
    WithoutMatch,
    IfStrict,
}

/// What the options say of doubts.
#[derive(Clone, Copy)]
pub struct Policy {
    /// `--strict`.
    pub is_strict: bool,
    /// `-s`.
    pub hides_input: bool,
}

struct Record {
    policy: Policy,
    has_any: bool,
    /// The distinct doubts that have not been shown yet.
    waiting: Vec<Doubt>,
    /// How many more there were.
    dropped: u64,
}

static RECORD: Mutex<Record> = Mutex::new(Record {
    policy: Policy { is_strict: false, hides_input: false },
    has_any: false,
    waiting: Vec::new(),
    dropped: 0,
});

fn record() -> MutexGuard<'static, Record> {
    RECORD.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Doubt {
    /// A pattern or an option may not mean what it seems to. It is a warning, shown at once.
    pub fn about_pattern(message: impl Display) -> Doubt {
        Doubt { message: message.to_string(), is_about_input: false, shown: Shown::AtOnce }
    }

    /// Some input was not read, or may have been misread. It is a warning, shown at once unless `-s` is given.
    pub fn about_input(message: impl Display) -> Doubt {
        Doubt { is_about_input: true, ..Doubt::about_pattern(message) }
    }

    /// The same, shown only at the end of a run in which nothing matched.
    pub fn only_without_match(self) -> Doubt {
        Doubt { shown: Shown::WithoutMatch, ..self }
    }

    /// The same, for what is too common to warn of: it is shown only as the error of `--strict`.
    pub fn only_if_strict(self) -> Doubt {
        Doubt { shown: Shown::IfStrict, ..self }
    }

    pub fn is_shown_at_once(&self) -> bool {
        self.shown == Shown::AtOnce
    }

    pub fn record(self) {
        let mut record = record();
        record.has_any = true;
        let Policy { is_strict, hides_input } = record.policy;
        let is_hidden = self.shown == Shown::IfStrict || (self.is_about_input && hides_input);
        if self.shown == Shown::AtOnce && !is_hidden {
            drop(record);
            return report::remark(self.message);
        }
        if (is_hidden && !is_strict) || record.waiting.iter().any(|other| other.message == self.message) {
            return;
        }
        if record.waiting.len() < MOST_WAITING {
            record.waiting.push(self);
        } else {
            record.dropped += 1;
        }
    }
}

/// To be called before any doubt is recorded.
pub fn set_policy(policy: Policy) {
    record().policy = policy;
}

/// Ends a run that has selected nothing: shows the doubts that have waited, and says whether they are an error.
pub fn settle() -> bool {
    let record = record();
    let is_error = record.policy.is_strict && record.has_any;
    let show = |message: &dyn Display| if is_error { report::error(message) } else { report::remark(message) };
    record.waiting.iter().for_each(|doubt| show(&doubt.message));
    if record.dropped > 0 {
        show(&format_args!("there are {} more doubts like these", record.dropped));
    }
    if is_error {
        show(&"nothing was selected, but that is in doubt, which --strict makes an error");
    }
    is_error
}
