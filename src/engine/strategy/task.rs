//! The search of one text: what every stage needs to know of it.

use std::ops::Range;

use super::matchers::{Accelerators, Matchers};
use crate::analysis::Separator;
use crate::prefilter::StreamProgram;
use crate::simd::Instructions;

/// In a subject of up to this many bytes, the cost of starting a filter matters more than its speed.
pub(crate) const SHORT_SUBJECT: usize = 256;
/// Starting on a text counts as searching so many bytes, so that time passes in calls that read little.
const BYTES_PER_CALL: u64 = 32;

/// The work on fewer bytes than this says little about the rest of a text.
const MIN_SAMPLE: u64 = 4 << 10;
/// The work is expected to grow by at most this factor, since the caller may want only the first match.
const MAX_FACTOR: u64 = 16;

/// Counts the bytes that one thread has searched. It never runs backwards, wherever in a text a search begins.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clock {
    /// The time and the position at which the search of this text began.
    time: u64,
    position: usize,
}

impl Clock {
    /// For a search that begins at `position`, after one that came `progress` bytes.
    #[inline(always)]
    pub fn next_text(self, progress: usize, position: usize) -> Clock {
        Clock { position, ..self.later(BYTES_PER_CALL + progress as u64) }
    }

    #[inline(always)]
    pub fn later(self, bytes: u64) -> Clock {
        Clock { time: self.time + bytes, ..self }
    }

    #[inline(always)]
    fn at(self, position: usize) -> u64 {
        self.time + position.saturating_sub(self.position) as u64
    }
}

/// What a search gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The slots of each match.
    Matches,
    /// The start, end and next of each subject that has a match.
    Subjects,
}

/// What the positions that a filter has marked are known to be. With `is_narrow`, each character of their text is one byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marked {
    /// A match may start at each.
    PossibleStarts,
    /// A match does start at each.
    Starts { is_narrow: bool },
    /// They are all the bytes of the matches of a [`Shape::Run`](crate::analysis::Shape::Run).
    Runs { is_narrow: bool },
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub matchers: &'a Matchers,
    /// `None` if the pattern allows none, or the thread has met too little text to build them.
    pub accelerators: Option<&'a Accelerators>,
    pub separator: Separator,
    pub goal: Goal,
    pub text: &'a [u8],
    clock: Clock,
}

impl<'a> Task<'a> {
    #[inline(always)]
    pub fn new(matchers: &'a Matchers, separator: Separator, goal: Goal, text: &'a [u8], clock: Clock) -> Task<'a> {
        let accelerators = matchers.accelerators(separator, clock.at(text.len()));
        Task { matchers, accelerators, separator, goal, text, clock }
    }

    #[inline(always)]
    pub fn instructions(&self) -> Instructions {
        self.matchers.instructions()
    }

    /// The time at a position of the text, in bytes searched by this thread.
    #[inline(always)]
    pub fn time_at(&self, position: usize) -> u64 {
        self.clock.at(position)
    }

    /// The bytes that this thread will have searched at the end of the text, divided by those up to `position`.
    pub fn growth_after(&self, position: usize) -> u64 {
        (self.time_at(self.text.len()) / self.time_at(position).max(MIN_SAMPLE)).clamp(1, MAX_FACTOR)
    }

    /// The program of bit streams for this goal, if there is one.
    pub fn streams(&self) -> Option<&'a StreamProgram> {
        self.accelerators?.streams(self.matchers, self.goal == Goal::Subjects)
    }

    /// A position before which none of `starts` in a lone subject has a match. It is after the first of them only if every
    /// match ends at the subject's end.
    #[inline(always)]
    pub fn earliest_start_before_end(&self, starts: &Range<usize>) -> usize {
        let Some(Accelerators { before_end: Some(lead), .. }) = self.accelerators else { return starts.start };
        // `$` also holds before a final line feed.
        let end = self.text.strip_suffix(b"\n").unwrap_or(self.text).len();
        if end.saturating_sub(lead.max_bytes) >= starts.end {
            return starts.end;
        }
        lead.earliest_start(self.instructions(), self.text, starts.start, end)
    }

    /// Whether the text from `at` on is long enough for a match.
    #[inline(always)]
    pub fn has_room_at(&self, at: usize) -> bool {
        self.text.len() - at >= self.matchers.plan.min_chars
    }

    /// Whether the text is one short subject, as in a call for each line.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.separator == Separator::None && self.text.len() <= SHORT_SUBJECT
    }

    /// Whether all that is wanted of a match is where it starts and ends.
    #[inline(always)]
    pub fn wants_only_spans(&self) -> bool {
        self.goal == Goal::Subjects || self.matchers.plan.reports_only_span()
    }

    /// Whether the text is one subject, and a match can start only where the search does.
    #[inline(always)]
    pub fn has_one_start(&self) -> bool {
        self.separator == Separator::None && self.matchers.is_anchored()
    }

    /// Whether the text has several subjects, and matches start only where those do.
    #[inline(always)]
    pub fn is_line_anchored(&self) -> bool {
        self.separator != Separator::None
            && self.accelerators.map_or(self.matchers.is_anchored(), |parts| parts.loose.is_start_anchored)
    }
}
