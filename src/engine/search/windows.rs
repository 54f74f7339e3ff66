//! Cuts the text into windows.

use std::ops::Range;

use super::Task;
use crate::analysis::{LoosePattern, Separator};
use crate::prefilter::WindowEnd;
use crate::unicode::{Unit, utf8};

/// Where a window lies in the text.
pub(super) struct Cut {
    pub range: Range<usize>,
    pub starts_subject: bool,
    pub end: WindowEnd,
}

impl Cut {
    /// A window for the starts from `at` up to about `target`. To end at a barrier, it may go `slack` bytes further.
    pub fn new(task: &Task, loose: &LoosePattern, at: usize, target: usize, slack: usize) -> Cut {
        let text = task.text;
        let boundary = |at: usize| if loose.unit == Unit::Utf8 { utf8::char_start(text, at) } else { at };
        let starts_subject =
            |at: usize| at == 0 || task.separator.bytes().is_some_and(|bytes| bytes.contains(&text[at - 1]));
        let start = if starts_subject(at) { at } else { boundary(at.saturating_sub(context_bytes(loose))) };
        let (end, kind) = match barrier_after(text, loose.barrier, target, slack) {
            Some(end) if end < text.len() || end == task.separator.end_of_starts(text) => (end, WindowEnd::Barrier),
            Some(_) => (text.len(), WindowEnd::Text),
            // Far enough to hold the character at `target`, and to see some of what follows it.
            None => (boundary(text.len().min(target + 4 + slack.min(252))), WindowEnd::Open),
        };
        Cut { range: start..end, starts_subject: starts_subject(start), end: kind }
    }

    /// The position after the last start that the window decides.
    pub fn end_of_starts(&self) -> usize {
        self.range.end + usize::from(self.end == WindowEnd::Text)
    }
}

/// The most bytes before a start that the loose pattern looks at.
pub(super) fn context_bytes(loose: &LoosePattern) -> usize {
    4 * loose.reach
}

/// The position after the first barrier that ends at or after `target`, or the text's end, unless that is over `slack` bytes further.
pub(super) fn barrier_after(text: &[u8], barrier: Separator, target: usize, slack: usize) -> Option<usize> {
    let limit = text.len().min(target.saturating_add(slack));
    match barrier.find(&text[..limit], target.saturating_sub(1)) {
        Some(stop) => Some(barrier.subject_until(text, stop, Some(stop)).next),
        None => (limit == text.len()).then_some(limit),
    }
}
