//! The text of a subject that spans blocks, as far as it is still needed.

use super::annotations::Annotations;
use super::block::{Block, Layout, LineCounter, Origin};

/// A copy of some text with all that a [`Block`] knows of it. It grows at its end, and shrinks at its start.
#[derive(Default)]
pub struct HeldText {
    text: Vec<u8>,
    offset: u64,
    line: u64,
    /// Whether text has gone since `line` was set. The next block tells it again, so that text is never counted.
    has_stale_line: bool,
    annotations: Annotations,
    doubled_returns: bool,
}

impl HeldText {
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Adds the text that follows what is held. Its first line may have begun there.
    pub fn push(&mut self, block: &Block) {
        if self.text.is_empty() {
            (self.offset, self.line, self.doubled_returns) = (block.offset, block.line, false);
            self.annotations = Annotations { base: block.offset, ..Annotations::default() };
        } else if self.has_stale_line {
            let held = Block { line: 0, ..self.as_block(block.origin) };
            self.line = block.line.saturating_sub(LineCounter::new(&held).line_at(self.text.len()));
        }
        self.has_stale_line = false;
        self.annotations.append(
            block.annotations,
            block.offset..block.offset + block.text.len() as u64,
            self.text.len(),
        );
        self.doubled_returns |= block.doubled_returns;
        self.text.extend_from_slice(block.text);
    }

    /// Lets go of the first `count` bytes if they are at least half, so that moving the rest takes linear time in all.
    /// Says how many have gone. A [`push`](Self::push) must come before the next look at the text as a block.
    pub fn release(&mut self, count: usize) -> usize {
        if count == 0 || count < self.text.len() - count {
            return 0;
        }
        let end = self.offset + self.text.len() as u64;
        self.text.drain(..count);
        (self.offset, self.has_stale_line) = (self.offset + count as u64, true);
        let mut annotations = Annotations { base: self.offset, ..Annotations::default() };
        annotations.append(&self.annotations, self.offset..end, 0);
        self.annotations = annotations;
        count
    }

    pub fn clear(&mut self) {
        self.text.clear();
    }

    /// Marks all of it as text that does not count.
    pub fn put_out_of_scope(&mut self) {
        self.annotations.scope = Some(Vec::new());
    }

    /// The text as one subject.
    pub fn as_block<'a>(&'a self, origin: &'a Origin) -> Block<'a> {
        let HeldText { ref text, offset, line, ref annotations, doubled_returns, .. } = *self;
        Block { origin, text, layout: Layout::Whole, offset, line, last: false, annotations, doubled_returns }
    }
}
