//! One try for a match at one position: where it runs, and what comes of it.

use std::ops::Range;

use crate::analysis::Subject;

/// Where an attempt runs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    /// `start` may be too low, if the plan does not look at it.
    pub subject: Subject,
    /// Where this search began.
    pub search_start: usize,
    /// A match may not end at `search_start`.
    pub must_advance: bool,
}

/// What one attempt is given.
pub(crate) struct Input<'a> {
    pub text: &'a [u8],
    pub bounds: &'a Bounds,
    pub start: usize,
    /// As many as [`Programs::slots`](super::Programs::slots) says. A match is written to them as
    /// [`Layout`](super::Layout) describes it, but for its end.
    pub slots: &'a mut [usize],
}

#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    /// The match ends here, and the rest of it is in the slots.
    Matched(usize),
    Failed,
    /// No match starts before this position, by `(*SKIP)`.
    SkipTo(usize),
    /// It is taking long. The same attempt, made again, will memoize.
    /// In a stream it may instead be [suspended](super::Backtracker::is_suspended), and then goes on where it stopped.
    Postponed,
}

/// The furthest that any attempt got in a traced program.
#[derive(Clone, Default)]
pub(crate) struct Attempt {
    pub start: usize,
    pub reached: usize,
    /// The part of the pattern that it tried there.
    pub stuck_at: Range<u32>,
    /// How many parts of the pattern come before that one, and 1.
    pub(super) rank: u32,
}
