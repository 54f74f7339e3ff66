//! Where a block may end, and what its reading comes to.

use std::io;
use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::{GaveUp, Scanner, Separator, Subject};

use super::records;
use crate::input::render::{Rendered, Renderer, continuation};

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
    /// Whether the input is one subject. If it is live, it then gives a block before each wait for its writer, even an empty one.
    pub is_whole: bool,
    /// Whether such a block, and one before a fault, has the line that is unfinished.
    pub may_cut_lines: bool,
    /// gh's columns on the line before the block, or nothing.
    pub columns: Vec<u8>,
}

impl Boundaries<'_, '_> {
    /// Any more text without the end of a subject is sure to be over the limit. It allows for a CRLF.
    pub fn longest_unfinished(&self) -> usize {
        self.most_subject.saturating_add(2)
    }

    /// Whether the input is read as a CI log, whose lines may depend on the line before.
    pub fn is_ci(&self) -> bool {
        self.renderer.as_ref().is_some_and(|renderer| renderer.options().is_ci())
    }

    /// For a line that depends on no other.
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
        let Rendered { text, gave_up, .. } = renderer.render(lines, separator, b"");
        let (start, role) = first_in(text).or(gave_up.map(|_| (text.len(), LineRole::Unknown)))?;
        separator.subjects(lines).nth(separator.count(&text[..start])).map(|line| (line.start, role))
    }

    /// Where the first record of `lines` starts that is over the limit before it is rendered.
    pub fn first_long_record(&mut self, lines: &[u8]) -> Option<usize> {
        if lines.len() <= self.most_subject {
            return None;
        }
        let (mut start, mut first, most) = (0, None, self.most_subject);
        self.each_role(lines, &self.columns.clone(), |line, role| {
            start = if role == LineRole::ContinuesRecord { start } else { line.start };
            first = first.or((line.end - start > most).then_some(start));
        });
        first
    }

    /// Renders `lines` together, after a line with gh's `columns`, and calls `each` with every one and its role.
    /// Under `--ci`, a line comes with the pieces that continue it.
    pub fn each_role(&mut self, lines: &[u8], columns: &[u8], mut each: impl FnMut(Subject, LineRole)) {
        let (separator, is_ci) = (self.separator, self.is_ci());
        let (Some(pattern), Some(renderer)) = (&mut self.record_starts, &mut self.renderer) else { return };
        let (Rendered { text, gave_up, .. }, mut starts) = (renderer.render(lines, separator, columns), Vec::new());
        let stuck = records::each_start(pattern, separator, text, |start| {
            starts.push(start);
            Continue(())
        });
        let unknown_from = stuck.err().map(|stuck| stuck.line_start).or(gave_up.map(|_| text.len()));
        let (mut rendered, mut starts) = (separator.subjects(text), starts.into_iter().peekable());
        let visit = |line: Subject| {
            let at = rendered.next().map_or(text.len(), |rendered| rendered.start);
            let is_unknown = line.end - line.start > self.most_subject || unknown_from.is_some_and(|from| at >= from);
            let role = match starts.next_if_eq(&at) {
                _ if is_unknown => LineRole::Unknown,
                Some(_) => LineRole::StartsRecord,
                None => LineRole::ContinuesRecord,
            };
            each(line, role);
        };
        match is_ci {
            true => continuation::joined_lines(lines, separator).for_each(visit),
            false => separator.subjects(lines).for_each(visit),
        }
    }
}
