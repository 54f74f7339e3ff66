//! The search of one text: what every stage needs to know of it.

use super::matchers::{Accelerators, Matchers};
use crate::analysis::Separator;

/// Up to this many bytes, the cost of starting a prefilter matters more than its speed.
pub(crate) const SHORT_SUBJECT: usize = 256;

/// What a search gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The slots of each match.
    Matches,
    /// The start, end and next of each subject that has a match.
    Subjects,
}

/// What a prefilter has established about a candidate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proof {
    None,
    /// A match starts there.
    Start,
    /// A match starts there, and each of its characters is one byte.
    NarrowStart,
    /// The match is this many bytes long, and nothing else of it is reported.
    Length(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub matchers: &'a Matchers,
    pub accelerators: Option<&'a Accelerators>,
    pub separator: Separator,
    pub goal: Goal,
    pub text: &'a [u8],
    /// The bytes that this thread searched before this text: the clock by which prefilters are paused.
    clock: u64,
}

impl<'a> Task<'a> {
    #[inline(always)]
    pub fn new(matchers: &'a Matchers, separator: Separator, goal: Goal, text: &'a [u8], clock: u64) -> Task<'a> {
        let accelerators = matchers.accelerators(separator, clock + text.len() as u64);
        Task { matchers, accelerators, separator, goal, text, clock }
    }

    /// One for a rule of a set that has not yet done enough work to pay for more than the backtracker.
    #[inline(always)]
    pub fn without_accelerators(matchers: &'a Matchers, goal: Goal, text: &'a [u8]) -> Task<'a> {
        Task { matchers, accelerators: None, separator: Separator::None, goal, text, clock: 0 }
    }

    #[inline(always)]
    pub fn time_at(&self, position: usize) -> u64 {
        self.clock + position as u64
    }

    /// Whether the text is one short subject, as in a call for each line.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.separator == Separator::None && self.text.len() <= SHORT_SUBJECT
    }

    /// Whether the text has several subjects, and matches start only where those do.
    #[inline(always)]
    pub fn is_line_anchored(&self) -> bool {
        let Matchers { plan, options, .. } = self.matchers;
        self.separator != Separator::None
            && self
                .accelerators
                .map_or(options.is_anchored() || plan.is_start_anchored, |parts| parts.loose.is_start_anchored)
    }
}
