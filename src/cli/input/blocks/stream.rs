//! Blocks of a pipe or a decoded file, which threads read in turn.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use memchr::memchr;

use super::block::{Origin, newline_separator};
use super::bounds::{BlockRange, Boundaries, Fault, LineRole};
use super::read_buffer::ReadBuffer;
use super::records::TRIED_SINGLY;
use crate::input::decode::has_lone_returns;
use crate::input::render::continuation;
use crate::input::stream::{HEAD, HasPaused, Sample, Timed};

/// How long a line of a live log is held back for a piece that may continue it. The promise is half a second.
const LONGEST_QUIET: Duration = Duration::from_millis(450);

/// How long a block of a whole input waits for more text. A pipe that is being filled then gives full blocks, which are
/// searched faster, and a person does not notice it.
const MOMENT: Duration = Duration::from_millis(3);

pub struct StreamBlocks {
    reader: Timed,
    has_paused: Option<HasPaused>,
    /// Whether a read may wait for a writer. A block then ends as soon as it has a subject.
    live: bool,
    /// The unfinished subject that the last block left over.
    carried: Vec<u8>,
    /// Whether what has been read has a complete line that is held back, since the next may continue it.
    is_holding: bool,
    is_before_wait: bool,
    /// Whether text has been read since the last block that was given before a wait.
    has_news: bool,
    /// gh's columns on the last line of the last block, or nothing.
    columns: Vec<u8>,
    next: BlockStart,
}

/// Where a block starts in its input.
#[derive(Clone, Copy)]
pub struct BlockStart {
    pub index: u64,
    pub offset: u64,
    pub line: u64,
}

impl Default for BlockStart {
    fn default() -> BlockStart {
        BlockStart { index: 0, offset: 0, line: 1 }
    }
}

impl StreamBlocks {
    pub fn new(reader: Box<dyn Read + Send>, live: bool, next: BlockStart) -> StreamBlocks {
        let (carried, columns) = Default::default();
        StreamBlocks {
            reader: Timed::new(reader),
            has_paused: None,
            live,
            carried,
            is_holding: false,
            is_before_wait: false,
            has_news: false,
            columns,
            next,
        }
    }

    pub fn minding_pauses(self, has_paused: Option<HasPaused>) -> StreamBlocks {
        StreamBlocks { has_paused, ..self }
    }

    /// Whether a read would have to wait for longer than `limit`.
    fn stays_quiet(&mut self, limit: Duration) -> bool {
        self.has_paused.as_ref().map_or_else(|| self.reader.stays_quiet(limit), |has_paused| has_paused(limit))
    }

    pub fn next(&self) -> BlockStart {
        self.next
    }

    /// Whether the last block was given because a read would have to wait.
    pub fn is_before_wait(&self) -> bool {
        self.is_before_wait
    }

    /// Reads the next block. With an error come the subjects that were complete before it.
    pub fn read(
        &mut self,
        buffer: &mut ReadBuffer,
        boundaries: &mut Boundaries,
        origin: &Origin,
    ) -> (BlockRange, Option<Fault>) {
        // Another thread may have learnt it while this one waited for its turn.
        boundaries.separator = origin.separator();
        boundaries.columns.clone_from(&self.columns);
        self.is_before_wait = false;
        let result = self.fill(buffer, boundaries, origin);
        self.learn_separator(buffer.text(), !matches!(result, Ok(Some(_))), boundaries, origin);
        let end = result.as_ref().ok().copied().flatten();
        let length = match result {
            Ok(end) => end.unwrap_or(buffer.len()),
            Err(Fault::TooLong) => 0,
            Err(_) if boundaries.may_cut_lines => settled_length(buffer.text()),
            Err(_) => {
                let lines = &buffer.text()[..buffer.last_line_start(boundaries.separator, 0).unwrap_or(0)];
                let complete = &lines[..complete_until(lines, 0, boundaries).unwrap_or(0)];
                last_subject_start(complete, 0, &mut self.columns.clone(), boundaries).unwrap_or(0)
            }
        };
        let place = BlockRange { range: 0..length, offset: self.next.offset, last: end.is_none() };
        let lines = if place.last { 0 } else { boundaries.separator.count(&buffer.text()[..length]) };
        let BlockStart { index, offset, line } = self.next;
        self.next = BlockStart { index: index + 1, offset: offset + length as u64, line: line + lines as u64 };
        if boundaries.is_ci() && !place.last {
            self.columns =
                continuation::columns_after(&buffer.text()[..length], boundaries.separator, &self.columns).into();
        }
        self.carried.clear();
        self.carried.extend_from_slice(&buffer.text()[end.unwrap_or(buffer.len())..]);
        (place, result.err())
    }

    /// Reads until the block can end, and says where. `None` is for the end of the input, or a line that is too long.
    fn fill(
        &mut self,
        buffer: &mut ReadBuffer,
        boundaries: &mut Boundaries,
        origin: &Origin,
    ) -> Result<Option<usize>, Fault> {
        buffer.reset(&self.carried, self.next.offset, boundaries.block_size)?;
        // No line end has been missed before `searched`. The lines end at `lines_end`, and nothing can continue those
        // before `complete`, none of which but the first starts a subject. `columns` are gh's on the last of them.
        let (mut searched, mut lines_end, mut complete, mut columns) = (0, 0, 0, self.columns.clone());
        loop {
            if self.has_news && self.stays_quiet(MOMENT) {
                (self.has_news, self.is_before_wait) = (false, true);
                // Only the text after a CR tells a progress bar from a line that ends in CR.
                let first_return =
                    origin.known_separator.get().is_none().then(|| memchr(b'\r', buffer.text())).flatten();
                let text = &buffer.text()[..first_return.unwrap_or(buffer.len())];
                return Ok(Some(if boundaries.may_cut_lines { settled_length(text) } else { 0 }));
            }
            let is_quiet = self.live && self.is_holding && self.reader.stays_quiet(LONGEST_QUIET);
            if !is_quiet && !self.read_more(buffer, boundaries)? {
                return Ok(None);
            }
            self.has_news = self.live && boundaries.is_whole;
            if self.learn_separator(buffer.text(), false, boundaries, origin) {
                searched = 0;
            }
            let new_end = buffer.last_line_start(boundaries.separator, searched);
            if is_quiet || new_end.is_some() {
                let known = lines_end;
                lines_end = new_end.unwrap_or(known);
                let lines = &buffer.text()[..lines_end];
                let end =
                    if is_quiet { lines_end } else { complete_until(lines, known, boundaries).unwrap_or(complete) };
                self.is_holding = end < lines_end;
                if let Some(end) = last_subject_start(&lines[..end], complete, &mut columns, boundaries) {
                    return Ok(Some(end));
                }
                complete = end;
            }
            if complete > boundaries.longest_unfinished() {
                // All of these lines are one record, and need not be matched again to show it.
                return Err(Fault::TooLong);
            }
            if (lines_end - complete).max(buffer.len() - lines_end) > boundaries.longest_unfinished() {
                return Ok(None);
            }
            searched = buffer.len() - 1;
        }
    }

    /// Tells the `origin` whether a CR alone ends its lines, if it does not know yet, and the block's `text` so far shows it.
    /// The text of earlier blocks then has no CR or LF. Says whether it has learnt that now.
    fn learn_separator(&self, text: &[u8], ends: bool, boundaries: &mut Boundaries, origin: &Origin) -> bool {
        if origin.known_separator.get().is_some() {
            return false;
        }
        let left = (HEAD as u64).saturating_sub(self.next.offset) as usize;
        let sample = Sample::of(&text[..left.min(text.len())], self.live, ends || text.len() >= left);
        let Some(lone_returns) = has_lone_returns(sample) else { return false };
        boundaries.separator = *origin.known_separator.get_or_init(|| newline_separator(lone_returns));
        true
    }

    /// Adds a block's size or, if the input is live, what one read gives, and for a whole input those within a moment.
    /// Says no at the end of the input.
    fn read_more(&mut self, buffer: &mut ReadBuffer, boundaries: &Boundaries) -> io::Result<bool> {
        let (full, is_live, mut deadline) = (buffer.len() + boundaries.block_size, self.live, None);
        loop {
            buffer.read(full - buffer.len(), |room| self.reader.read(room))?;
            let mut is_late = || {
                let left =
                    deadline.get_or_insert_with(|| Instant::now() + MOMENT).checked_duration_since(Instant::now());
                left.is_none_or(|left| self.stays_quiet(left))
            };
            if buffer.at_end || buffer.len() == full || is_live && (!boundaries.is_whole || is_late()) {
                return Ok(!buffer.at_end);
            }
        }
    }
}

/// The length of `text` without what the next bytes may give another meaning: CRs, and the start of a character.
fn settled_length(text: &[u8]) -> usize {
    let last_bytes = text.len().saturating_sub(3)..text.len();
    let is_cut_off = |&at: &usize| str::from_utf8(&text[at..]).is_err_and(|error| error.error_len().is_none());
    let end = last_bytes.rev().find(|&at| text[at] >= 0xC0).filter(is_cut_off).unwrap_or(text.len());
    text[..end].iter().rposition(|&byte| byte != b'\r').map_or(0, |last| last + 1)
}

/// The end of the last of `lines` that no later piece can continue. None, if that is as it was for the first `known` bytes.
fn complete_until(lines: &[u8], known: usize, boundaries: &Boundaries) -> Option<usize> {
    match boundaries.is_ci() {
        true => continuation::unfinished_start(lines, boundaries.separator, known),
        false => Some(lines.len()),
    }
}

/// The last place above 0, and not before `from`, at which a subject is known to start. `lines` are whole lines.
/// `columns` are gh's on the line before `from`, and become those of the last line.
fn last_subject_start(
    lines: &[u8],
    mut from: usize,
    columns: &mut Vec<u8>,
    boundaries: &mut Boundaries,
) -> Option<usize> {
    if boundaries.record_starts.is_none() {
        return (!lines.is_empty()).then_some(lines.len());
    }
    if boundaries.is_ci() {
        let mut last = None;
        boundaries.each_role(&lines[from..], columns, |line, role| match role {
            LineRole::StartsRecord if from + line.start > 0 => last = Some(from + line.start),
            LineRole::Unknown => last = Some(from + line.next),
            _ => {}
        });
        *columns = continuation::columns_after(&lines[from..], boundaries.separator, columns).into();
        return last;
    }
    let (mut end, mut tried) = (lines.len(), 0);
    while end > from {
        let start = boundaries.separator.subject_at(lines, end - 1).start;
        match boundaries.role_of(&lines[start..end]) {
            LineRole::StartsRecord if start > 0 => return Some(start),
            // The block takes the line at fault, so that its reader sees what that does to the record before it.
            LineRole::Unknown => return Some(end),
            _ => {}
        }
        (end, tried) = (start, tried + 1);
        if tried == TRIED_SINGLY && end > from {
            if from == 0 {
                // The first line starts this block, and so cannot end it.
                from = boundaries.separator.subject_at(lines, 0).next;
            }
            from += boundaries.within_record(&lines[from..end]);
        }
    }
    None
}
