//! Where a block may end, and what its reading comes to.

use std::io;
use std::ops::Range;

use pyre_engine::block::{GaveUp, Scanner, Separator};

use super::records;
use crate::input::render::{Rendered, Renderer};

/// What is wrong right after a block.
pub enum Fault {
    Unreadable(io::Error),
    /// A subject is over the size limit.
    TooLong,
    /// The pattern of an option such as `--record-start` took too much work.
    GaveUp(GaveUp),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        Fault::Unreadable(error)
    }
}

/// Where a block is in the buffer that it was read into.
pub(super) struct BlockRange {
    pub range: Range<usize>,
    /// The bytes of the input before it.
    pub offset: u64,
    /// Whether no block follows: the input has ended, or the last subject is too long to finish.
    pub last: bool,
}

/// Where a block may end.
pub(super) struct Boundaries<'a, 'o> {
    pub separator: Separator,
    pub record_starts: Option<&'a mut Scanner>,
    /// A record starts where a rendered line says so.
    pub renderer: Option<&'a mut Renderer<'o>>,
    pub block_size: usize,
    pub most_subject: usize,
}

impl Boundaries<'_, '_> {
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
        let (Some(starts), separator) = (&mut self.record_starts, self.separator) else { return Some(0) };
        let Some(renderer) = &mut self.renderer else { return records::first_start(starts, separator, lines) };
        let Rendered { text, gave_up, .. } = renderer.render(lines, separator);
        let start = records::first_start(starts, separator, text).or(gave_up.map(|_| text.len()))?;
        separator.subjects(lines).nth(separator.count(&text[..start])).map(|line| line.start)
    }

    /// Where the first record of `lines` starts that is over the limit before it is rendered.
    pub fn first_long_record(&mut self, lines: &[u8]) -> Option<usize> {
        if lines.len() <= self.most_subject {
            return None;
        }
        let mut start = 0;
        self.separator.subjects(lines).find_map(|line| {
            if self.may_start_block(&lines[line.start..line.next]) {
                start = line.start;
            }
            (line.end - start > self.most_subject).then_some(start)
        })
    }
}
