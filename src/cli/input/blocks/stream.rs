//! Blocks of a pipe or a decoded file, which threads read in turn.

use std::io::Read;

use super::bounds::{BlockRange, Boundaries, Fault, LineRole};
use super::read_buffer::ReadBuffer;
use super::records::TRIED_SINGLY;

pub struct StreamBlocks {
    reader: Box<dyn Read + Send>,
    /// Whether a read may wait for a writer. A block then ends as soon as it has a subject.
    live: bool,
    /// The unfinished subject that the last block left over.
    carried: Vec<u8>,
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
        StreamBlocks { reader, live, carried: Vec::new(), next }
    }

    pub fn next(&self) -> BlockStart {
        self.next
    }

    pub fn reader(&mut self) -> &mut impl Read {
        &mut self.reader
    }

    /// Reads the next block. With an error come the subjects that were complete before it.
    pub fn read(&mut self, buffer: &mut ReadBuffer, boundaries: &mut Boundaries) -> (BlockRange, Option<Fault>) {
        let result = self.fill(buffer, boundaries);
        let end = result.as_ref().ok().copied().flatten();
        let length = match result {
            Ok(end) => end.unwrap_or(buffer.len()),
            Err(Fault::TooLong) => 0,
            Err(_) => (buffer.last_line_start(boundaries.separator, 0))
                .and_then(|lines_end| last_subject_start(&buffer.text()[..lines_end], 0, boundaries))
                .unwrap_or(0),
        };
        let place = BlockRange { range: 0..length, offset: self.next.offset, last: end.is_none() };
        let lines = if place.last { 0 } else { boundaries.separator.count(&buffer.text()[..length]) };
        let BlockStart { index, offset, line } = self.next;
        self.next = BlockStart { index: index + 1, offset: offset + length as u64, line: line + lines as u64 };
        self.carried.clear();
        self.carried.extend_from_slice(&buffer.text()[end.unwrap_or(buffer.len())..]);
        (place, result.err())
    }

    /// Reads until the block can end, and says where. `None` is for the end of the input, or a line that is too long.
    fn fill(&mut self, buffer: &mut ReadBuffer, boundaries: &mut Boundaries) -> Result<Option<usize>, Fault> {
        buffer.reset(&self.carried, self.next.offset, boundaries.block_size)?;
        // No line end has been missed before `searched`, and no record start before `open_line`.
        let (mut searched, mut open_line) = (0, 0);
        loop {
            let full = buffer.len() + boundaries.block_size;
            loop {
                buffer.read(full - buffer.len(), |room| self.reader.read(room))?;
                if buffer.at_end {
                    return Ok(None);
                }
                if self.live || buffer.len() == full {
                    break;
                }
            }
            if let Some(lines_end) = buffer.last_line_start(boundaries.separator, searched) {
                if let Some(end) = last_subject_start(&buffer.text()[..lines_end], open_line, boundaries) {
                    return Ok(Some(end));
                }
                open_line = lines_end;
            }
            if open_line > boundaries.longest_unfinished() {
                // All of these lines are one record, and need not be matched again to show it.
                return Err(Fault::TooLong);
            }
            if buffer.len() - open_line > boundaries.longest_unfinished() {
                return Ok(None);
            }
            searched = buffer.len() - 1;
        }
    }
}

/// The last place above 0, and not before `from`, at which a subject is known to start. `lines` are whole lines.
fn last_subject_start(lines: &[u8], mut from: usize, boundaries: &mut Boundaries) -> Option<usize> {
    if boundaries.record_starts.is_none() {
        return Some(lines.len());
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
