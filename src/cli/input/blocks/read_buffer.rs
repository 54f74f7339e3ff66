//! A thread's buffer, and the search for line ends in what it has read so far.

use std::io::{self, ErrorKind};

use memchr::{memchr, memchr2, memrchr, memrchr2};
use pyre_engine::block::Separator;

const PAGE: usize = 4096;

/// A part of an input. The room after it is reused as it is, so a read costs no zeroing.
#[derive(Default)]
pub struct ReadBuffer {
    room: Vec<u8>,
    /// Where the text starts in the room.
    start: usize,
    length: usize,
    /// Whether a read has met the end of the input.
    pub at_end: bool,
}

impl ReadBuffer {
    pub fn text(&self) -> &[u8] {
        &self.room[self.start..][..self.length]
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// Starts afresh with `text`, which is at `offset` in the input.
    pub fn reset(&mut self, text: &[u8], offset: u64, block_size: usize) -> io::Result<()> {
        if self.room.is_empty() {
            // Fresh pages are zero already, so those that a small input does not reach are never touched.
            self.room = vec![0; 2 * PAGE + block_size + block_size / 8];
        }
        // On AMD's Zen, the kernel copies at a quarter of its speed if the target is up to 32 bytes further into its
        // page than the source. That is just where `malloc` would put it, so keep the two half a page apart.
        self.start = (offset as usize).wrapping_add(PAGE / 2).wrapping_sub(self.room.as_ptr().addr()) % PAGE;
        (self.length, self.at_end) = (0, false);
        self.spare(text.len())?.copy_from_slice(text);
        self.length = text.len();
        Ok(())
    }

    /// Adds what one call of `read` gives: at most `most` bytes.
    pub fn read(&mut self, most: usize, mut read: impl FnMut(&mut [u8]) -> io::Result<usize>) -> io::Result<()> {
        let spare = self.spare(most)?;
        let count = loop {
            match read(spare) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.length += count;
        self.at_end = count == 0;
        Ok(())
    }

    fn spare(&mut self, size: usize) -> io::Result<&mut [u8]> {
        let (start, end) = (self.start + self.length, self.start + self.length + size);
        if end > self.room.len() {
            if end > self.room.capacity() {
                // Doubling would ask for 2 GiB to find that a line is just over the limit of 1.
                self.room.try_reserve_exact(end + end / 4 - self.room.len()).map_err(|_| ErrorKind::OutOfMemory)?;
            }
            self.room.resize(end, 0);
        }
        Ok(&mut self.room[start..end])
    }

    /// The position after the first line end at or after `from`, if it has been read in full.
    pub fn next_line_start(&self, separator: Separator, from: usize) -> Option<usize> {
        let text = self.settled(separator);
        let rest = text.get(from..)?;
        let at = from
            + match separator {
                Separator::Nul => memchr(0, rest),
                Separator::AnyNewline => memchr2(b'\n', b'\r', rest),
                _ => memchr(b'\n', rest),
            }?;
        Some(at + if text[at..].starts_with(b"\r\n") { 2 } else { 1 })
    }

    /// The position after the last line end at or after `from` that has been read in full.
    pub fn last_line_start(&self, separator: Separator, from: usize) -> Option<usize> {
        let rest = self.settled(separator).get(from..)?;
        let at = match separator {
            Separator::Nul => memrchr(0, rest),
            Separator::AnyNewline => memrchr2(b'\n', b'\r', rest),
            _ => memrchr(b'\n', rest),
        }?;
        Some(from + at + 1)
    }

    /// The text, less a final CR that may yet prove to be half of a CRLF.
    fn settled(&self, separator: Separator) -> &[u8] {
        match self.text() {
            [text @ .., b'\r'] if separator == Separator::AnyNewline && !self.at_end => text,
            text => text,
        }
    }
}
