//! Blocks of a pipe or a decoded file, which threads read in turn.

use std::io::Read;

use super::bounds::{Extent, Fault, Rules};
use super::records::TRIED_SINGLY;
use super::window::Window;

pub struct Stream {
    reader: Box<dyn Read + Send>,
    /// Whether a read may wait for a writer. A block then ends as soon as it has a subject.
    live: bool,
    /// The unfinished subject that the last block left over.
    carried: Vec<u8>,
    next: Start,
}

/// Where a block starts in its input.
#[derive(Clone, Copy)]
pub struct Start {
    pub index: u64,
    pub offset: u64,
    pub line: u64,
}

impl Default for Start {
    fn default() -> Start {
        Start { index: 0, offset: 0, line: 1 }
    }
}

impl Stream {
    pub fn new(reader: Box<dyn Read + Send>, live: bool, next: Start) -> Stream {
        Stream { reader, live, carried: Vec::new(), next }
    }

    pub fn next(&self) -> Start {
        self.next
    }

    pub fn reader(&mut self) -> &mut impl Read {
        &mut self.reader
    }

    /// Reads the next block. With an error comes all that was read before it.
    pub fn read(&mut self, window: &mut Window, rules: &mut Rules) -> (Extent, Option<Fault>) {
        let result = self.fill(window, rules);
        let end = result.as_ref().ok().copied().flatten();
        let length = if let Err(Fault::TooLong) = result { 0 } else { end.unwrap_or(window.len()) };
        let extent = Extent { range: 0..length, offset: self.next.offset, last: end.is_none() };
        let lines = if extent.last { 0 } else { rules.separator.count(&window.text()[..length]) };
        let Start { index, offset, line } = self.next;
        self.next = Start { index: index + 1, offset: offset + length as u64, line: line + lines as u64 };
        self.carried.clear();
        self.carried.extend_from_slice(&window.text()[end.unwrap_or(window.len())..]);
        (extent, result.err())
    }

    /// Reads until the block can end, and says where. `None` is for the end of the input, or a line that is too long.
    fn fill(&mut self, window: &mut Window, rules: &mut Rules) -> Result<Option<usize>, Fault> {
        window.reset(&self.carried, self.next.offset, rules.block_size)?;
        // No line end has been missed before `searched`, and no record start before `open_line`.
        let (mut searched, mut open_line) = (0, 0);
        loop {
            let full = window.len() + rules.block_size;
            loop {
                window.read(full - window.len(), |room| self.reader.read(room))?;
                if window.at_end {
                    return Ok(None);
                }
                if self.live || window.len() == full {
                    break;
                }
            }
            if let Some(lines_end) = window.last_line_start(rules.separator, searched) {
                if let Some(end) = last_subject_start(&window.text()[..lines_end], open_line, rules) {
                    return Ok(Some(end));
                }
                open_line = lines_end;
            }
            if open_line > rules.longest_unfinished() {
                // All of these lines are one record, and need not be matched again to show it.
                return Err(Fault::TooLong);
            }
            if window.len() - open_line > rules.longest_unfinished() {
                return Ok(None);
            }
            searched = window.len() - 1;
        }
    }
}

/// The last place above 0, and not before `from`, at which a subject is known to start. `lines` are whole lines.
fn last_subject_start(lines: &[u8], mut from: usize, rules: &mut Rules) -> Option<usize> {
    if rules.record_starts.is_none() {
        return Some(lines.len());
    }
    let (mut end, mut tried) = (lines.len(), 0);
    while end > from {
        let start = rules.separator.subject_at(lines, end - 1).start;
        if start > 0 && rules.may_start_block(&lines[start..end]) {
            return Some(start);
        }
        (end, tried) = (start, tried + 1);
        if tried == TRIED_SINGLY && end > from {
            if from == 0 {
                // The first line starts this block, and so cannot end it.
                from = rules.separator.subject_at(lines, 0).next;
            }
            from += rules.within_record(&lines[from..end]);
        }
    }
    None
}
