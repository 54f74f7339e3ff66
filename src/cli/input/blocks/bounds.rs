//! Where a block may end, and what its reading comes to.

use std::io;
use std::ops::Range;

use pyre_engine::block::{GaveUp, Scanner, Separator};

use super::records;

/// What is wrong right after a block.
pub enum Fault {
    Unreadable(io::Error),
    /// A subject is over the size limit.
    TooLong,
    /// The pattern of `--record-start` took too much work.
    GaveUp(GaveUp),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        Fault::Unreadable(error)
    }
}

/// Where a block is in the window that it was read into.
pub(super) struct Extent {
    pub range: Range<usize>,
    /// The bytes of the input before it.
    pub offset: u64,
    /// Whether no block follows: the input has ended, or the last subject is too long to finish.
    pub last: bool,
}

/// Where a block may end.
pub(super) struct Rules<'a> {
    pub separator: Separator,
    pub record_starts: Option<&'a mut Scanner>,
    pub block_size: usize,
    pub most_subject: usize,
}

impl Rules<'_> {
    /// Any more text without the end of a subject is sure to be over the limit. It allows for a CRLF.
    pub fn longest_unfinished(&self) -> usize {
        self.most_subject.saturating_add(2)
    }

    /// Whether a block of records may begin with `line`. One that is too long ends the record before it.
    pub fn may_start_block(&mut self, line: &[u8]) -> bool {
        self.separator.subject_at(line, 0).end > self.most_subject || self.first_record_start(line).is_some()
    }

    /// How many bytes of `lines`, which are whole, are sure to have no line with which a block may begin.
    pub fn within_record(&mut self, lines: &[u8]) -> usize {
        let limit = lines.len().min(self.most_subject);
        let end = if limit < lines.len() { self.separator.subject_at(lines, limit).start } else { limit };
        self.first_record_start(&lines[..end]).unwrap_or(end)
    }

    fn first_record_start(&mut self, lines: &[u8]) -> Option<usize> {
        self.record_starts.as_mut().map_or(Some(0), |starts| records::first_start(starts, self.separator, lines))
    }
}
