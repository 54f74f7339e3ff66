//! Cuts the text into windows.
//!
//! A window ends after a *barrier* if one is near: a separator, or a line feed that no match can hold. No attempt looks across
//! a barrier, so the marks of an exact filter are then exact too. Any other window is *open*, and has false marks near its end.

use std::ops::Range;

use crate::analysis::{LoosePattern, Separator};
use crate::prefilter::WindowEnd;
use crate::strategy::Task;
use crate::unicode::{Unit, utf8};

/// The most bytes that an open window holds after its target, so that few of its candidates depend on what it cannot see.
const MAX_LOOKAHEAD: usize = 256;

/// Where a window lies in the text.
pub(super) struct Cut {
    pub range: Range<usize>,
    pub starts_subject: bool,
    pub end: WindowEnd,
}

/// Finds barriers in one text, and searches no stretch that has none twice.
#[derive(Default)]
pub(super) struct Barriers {
    /// The text that is known to have none.
    none_in: Range<usize>,
    searched: usize,
}

impl Cut {
    /// A window for the starts in about `starts`. To end at a barrier, it may go `growth` bytes further.
    pub fn new(task: &Task, loose: &LoosePattern, barriers: &mut Barriers, starts: Range<usize>, growth: usize) -> Cut {
        let (text, at) = (task.text, starts.start);
        let boundary = |at: usize| if loose.unit == Unit::Utf8 { utf8::char_start(text, at) } else { at };
        let starts_subject =
            |at: usize| at == 0 || task.separator.bytes().is_some_and(|bytes| bytes.contains(&text[at - 1]));
        let start = if starts_subject(at) { at } else { boundary(at.saturating_sub(loose.reach_in_bytes())) };
        let (end, kind) = match barriers.after(text, loose.barrier, starts.end, growth) {
            Some(end) if end < text.len() || end == task.separator.end_of_starts(text) => (end, WindowEnd::Barrier),
            Some(_) => (text.len(), WindowEnd::Text),
            // At least far enough to hold the character at the target.
            None => (boundary(text.len().min(starts.end + MAX_LOOKAHEAD.min(4 + growth))), WindowEnd::Open),
        };
        Cut { range: start..end, starts_subject: starts_subject(start), end: kind }
    }

    /// The position after the last start that the window decides.
    pub fn end_of_starts(&self) -> usize {
        self.range.end + usize::from(self.end == WindowEnd::Text)
    }
}

impl Barriers {
    #[inline(always)]
    pub fn begin_text(&mut self) {
        self.none_in = 0..0;
    }

    /// The bytes searched since this was last called.
    pub fn take_searched(&mut self) -> usize {
        std::mem::take(&mut self.searched)
    }

    /// The position after the first barrier that ends at or after `target`, or the text's end, unless that is over `growth`
    /// bytes further.
    fn after(&mut self, text: &[u8], barrier: Separator, target: usize, growth: usize) -> Option<usize> {
        let (from, limit) = (target.saturating_sub(1), text.len().min(target.saturating_add(growth)));
        if !self.none_in.contains(&from) {
            self.none_in = from..from;
        }
        let stop = barrier.find(&text[..limit], self.none_in.end);
        let reached = stop.unwrap_or(limit).max(self.none_in.end);
        if barrier != Separator::None {
            self.searched += reached - self.none_in.end;
        }
        self.none_in.end = reached;
        match stop {
            Some(stop) => Some(barrier.subject_until(text, stop, Some(stop)).next),
            None => (limit == text.len()).then_some(limit),
        }
    }
}
