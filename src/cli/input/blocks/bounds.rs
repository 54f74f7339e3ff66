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

/// What a line is to the record before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineRole {
    StartsRecord,
    ContinuesRecord,
    /// The line is too long, or a pattern gave up on it. The input ends there, and the record before it may be cut off.
    Unknown,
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

    pub fn role_of(&mut self, line: &[u8]) -> LineRole {
        if self.separator.subject_at(line, 0).end > self.most_subject {
            return LineRole::Unknown;
        }
        self.first_record_start(line).map_or(LineRole::ContinuesRecord, |(_, role)| role)
    }

    /// How many bytes of `lines`, which are whole, are sure to continue a record.
    pub fn within_record(&mut self, lines: &[u8]) -> usize {
        let limit = lines.len().min(self.most_subject);
        let end = if limit < lines.len() { self.separator.subject_at(lines, limit).start } else { limit };
        self.first_record_start(&lines[..end]).map_or(end, |(start, _)| start)
    }

    /// The start and the role of the first of `lines` that may not continue a record.
    fn first_record_start(&mut self, lines: &[u8]) -> Option<(usize, LineRole)> {
        let separator = self.separator;
        let Some(starts) = &mut self.record_starts else { return Some((0, LineRole::StartsRecord)) };
        let mut first_in = |lines: &[u8]| match records::first_start(starts, separator, lines) {
            Ok(start) => start.map(|start| (start, LineRole::StartsRecord)),
            Err(stuck) => Some((stuck.line_start, LineRole::Unknown)),
        };
        let Some(renderer) = &mut self.renderer else { return first_in(lines) };
        let Rendered { text, gave_up, .. } = renderer.render(lines, separator);
        let (start, role) = first_in(text).or(gave_up.map(|_| (text.len(), LineRole::Unknown)))?;
        separator.subjects(lines).nth(separator.count(&text[..start])).map(|line| (line.start, role))
    }

    /// Where the first record of `lines` starts that is over the limit before it is rendered.
    pub fn first_long_record(&mut self, lines: &[u8]) -> Option<usize> {
        if lines.len() <= self.most_subject {
            return None;
        }
        let mut start = 0;
        self.separator.subjects(lines).find_map(|line| {
            if self.role_of(&lines[line.start..line.next]) != LineRole::ContinuesRecord {
                start = line.start;
            }
            (line.end - start > self.most_subject).then_some(start)
        })
    }
}
