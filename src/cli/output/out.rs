//! The buffer into which commands write.

use std::ops::{Deref, Range};

/// Pieces up to this long are appended by one copy of this fixed size, which costs far less than a call of `memcpy`.
const SHORT: usize = 32;

/// The most that an [`Out`] with a drain holds. It leaves room for a block whose output is a few times its size.
const MOST_HELD: usize = 1 << 20;

/// Takes the output that no longer fits. It may wait until that output's turn has come.
pub type Drain<'a> = &'a mut dyn FnMut(&[u8]);

/// The bytes left unused before a block's output.
///
/// A large allocation starts just after a page does, and so does a block of a file. Output of the same length as its
/// input would then often be written from a few bytes before its place in the page, which some processors are slow at.
const MARGIN: usize = 1024;

/// Finished output, whose room can be used again.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Buffer {
    pub fn copy_of(text: &[u8]) -> Buffer {
        Buffer { bytes: text.to_vec(), start: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.bytes.capacity()
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

/// An append-only buffer. With a drain its size is bounded, however much one block prints.
#[derive(Default)]
pub struct Out<'a> {
    bytes: Vec<u8>,
    start: usize,
    drain: Option<Drain<'a>>,
}

impl<'a> Out<'a> {
    /// Reuses the room of a buffer.
    pub fn reusing(Buffer { mut bytes, .. }: Buffer) -> Out<'a> {
        bytes.clear();
        Out { bytes, start: 0, drain: None }
    }

    /// Reuses the room of a buffer, and hands whatever overflows to `drain`.
    pub fn draining(Buffer { mut bytes, .. }: Buffer, drain: Drain<'a>) -> Out<'a> {
        let start = if bytes.capacity() > MARGIN { MARGIN } else { 0 };
        bytes.resize(start, 0);
        Out { bytes, start, drain: Some(drain) }
    }

    /// What has been appended and not drained.
    #[inline]
    pub fn held(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    pub fn finish(self) -> Buffer {
        Buffer { bytes: self.bytes, start: self.start }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.bytes.truncate(self.start);
    }

    #[inline(always)]
    fn room(&self) -> usize {
        self.bytes.capacity() - self.bytes.len()
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[u8]) {
        if piece.len() <= self.room() { self.bytes.extend_from_slice(piece) } else { self.overflow(piece) }
    }

    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        if self.room() > 0 { self.bytes.push(byte) } else { self.overflow(&[byte]) }
    }

    /// Appends `text[range]`. For a short range this is faster than `push`, since it may read on past the range.
    #[inline(always)]
    pub fn copy(&mut self, text: &[u8], range: Range<usize>) {
        let length = range.end - range.start;
        match text[range.start..].first_chunk::<SHORT>() {
            Some(chunk) if length <= SHORT && self.room() >= SHORT => {
                let end = self.bytes.len() + length;
                self.bytes.extend_from_slice(chunk);
                self.bytes.truncate(end);
            }
            _ => self.push(&text[range]),
        }
    }

    #[inline(always)]
    pub fn snippet(&mut self, snippet: &Snippet) {
        self.copy(&snippet.padded, 0..snippet.length);
    }

    #[inline]
    pub fn number(&mut self, number: u64) {
        match number {
            0..10 => self.byte(b'0' + number as u8),
            10..100 => self.push(&[b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]),
            _ => self.push(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    /// Calls `write` for each item, with `separator` between them.
    #[inline(always)]
    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &[u8],
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            match separator {
                _ if index == 0 => {}
                &[byte] => self.byte(byte),
                _ => self.push(separator),
            }
            write(self, item);
        }
    }

    /// Lets `write` append to the buffer itself.
    #[inline(always)]
    pub fn append_with<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let result = write(&mut self.bytes);
        if self.bytes.len() > MOST_HELD {
            self.overflow(&[]);
        }
        result
    }

    #[cold]
    fn overflow(&mut self, piece: &[u8]) {
        if self.bytes.len() + piece.len() > MOST_HELD
            && let Some(drain) = &mut self.drain
        {
            drain(&self.bytes[self.start..]);
            self.bytes.truncate(self.start);
            if piece.len() > MOST_HELD / 2 {
                return drain(piece);
            }
        }
        let wanted = (self.bytes.len() + piece.len()).next_power_of_two().max(4096);
        self.bytes.reserve_exact(wanted - self.bytes.len());
        self.bytes.extend_from_slice(piece);
    }
}

impl std::io::Write for Out<'_> {
    fn write(&mut self, piece: &[u8]) -> std::io::Result<usize> {
        self.push(piece);
        Ok(piece.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Fixed text that is written often, padded so that [`Out::copy`] can take its fast path.
#[derive(Clone)]
pub struct Snippet {
    padded: Vec<u8>,
    length: usize,
}

impl Snippet {
    pub fn new(text: &[u8]) -> Snippet {
        Snippet { padded: [text, &[0; SHORT]].concat(), length: text.len() }
    }
}
