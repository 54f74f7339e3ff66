//! The buffer into which commands write.

use std::ops::{Deref, Range};

/// A piece of up to `MAX_STEPPED` bytes is appended by copies of `STEP` bytes, which cost less than a call of `memcpy`.
const STEP: usize = 32;
const MAX_STEPPED: usize = 512;

/// The most that an [`Out`] with a drain holds. It leaves room for a block whose output is a few times its size.
const MOST_HELD: usize = 1 << 20;

/// Output that outgrows the first size gets room for a usual block's at once. Doubling would touch twice as many fresh pages.
const SMALL_OUTPUT: usize = 8 << 10;
pub const BLOCK_OUTPUT: usize = 320 << 10;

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
    room: Vec<u8>,
    start: usize,
    end: usize,
}

impl Buffer {
    pub fn copy_of(text: &[u8]) -> Buffer {
        Buffer { room: text.to_vec(), start: 0, end: text.len() }
    }

    pub fn capacity(&self) -> usize {
        self.room.len()
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.room[self.start..self.end]
    }
}

/// Writes into the room that a buffer has, by copies of a fixed size. It is a local value, and calls no function, so a loop can
/// keep it in registers. It refuses what it cannot copy so, and [`Out`] then does that.
pub struct Cursor<'a> {
    /// What is left of the room.
    room: &'a mut [u8],
}

/// What a piece of text can be appended to. `None` means that it has refused the piece.
pub trait Append {
    /// Appends `text[range]`, and may read on past the range.
    fn append(&mut self, text: &[u8], range: Range<usize>) -> Option<()>;

    fn append_snippet(&mut self, snippet: &Snippet) -> Option<()>;
}

impl Append for Cursor<'_> {
    #[inline(always)]
    fn append(&mut self, text: &[u8], range: Range<usize>) -> Option<()> {
        let (source, length) = (text.get(range.start..)?, range.end - range.start);
        *self.room.first_chunk_mut::<STEP>()? = *source.first_chunk()?;
        if length > STEP {
            (length <= MAX_STEPPED).then_some(())?;
            let mut done = STEP;
            while done < length {
                *self.room.get_mut(done..)?.first_chunk_mut::<STEP>()? = *source.get(done..)?.first_chunk()?;
                done += STEP;
            }
        }
        self.room.split_off_mut(..length).map(drop)
    }

    #[inline(always)]
    fn append_snippet(&mut self, snippet: &Snippet) -> Option<()> {
        if snippet.length > snippet.start.len() {
            return self.append(&snippet.padded, 0..snippet.length);
        }
        *self.room.first_chunk_mut()? = snippet.start;
        self.room.split_off_mut(..snippet.length).map(drop)
    }
}

impl Append for Out<'_> {
    #[inline(always)]
    fn append(&mut self, text: &[u8], range: Range<usize>) -> Option<()> {
        self.copy(text, range);
        Some(())
    }

    #[inline(always)]
    fn append_snippet(&mut self, snippet: &Snippet) -> Option<()> {
        self.snippet(snippet);
        Some(())
    }
}

/// An append-only buffer. With a drain its size is bounded, however much one block prints.
#[derive(Default)]
pub struct Out<'a> {
    buffer: Buffer,
    scratch: Vec<u8>,
    drain: Option<Drain<'a>>,
}

impl<'a> Out<'a> {
    /// Reuses the room of a buffer.
    pub fn reusing(buffer: Buffer) -> Out<'a> {
        Out { buffer: Buffer { start: 0, end: 0, ..buffer }, ..Out::default() }
    }

    /// Reuses the room of a buffer, and hands whatever overflows to `drain`.
    pub fn draining(buffer: Buffer, drain: Drain<'a>) -> Out<'a> {
        let start = if buffer.capacity() > MARGIN { MARGIN } else { 0 };
        Out { buffer: Buffer { start, end: start, ..buffer }, drain: Some(drain), scratch: Vec::new() }
    }

    /// What has been appended and not drained.
    #[inline]
    pub fn held(&self) -> &[u8] {
        &self.buffer
    }

    pub fn finish(self) -> Buffer {
        self.buffer
    }

    #[inline]
    pub fn clear(&mut self) {
        self.buffer.end = self.buffer.start;
    }

    /// Calls `write` until it fails, and keeps what the calls before that wrote.
    #[inline(always)]
    pub fn while_it_fits(&mut self, mut write: impl FnMut(&mut Cursor) -> Option<()>) {
        self.with_cursor(|cursor| {
            let mut left = cursor.room.len();
            while write(cursor).is_some() {
                left = cursor.room.len();
            }
            Some(left)
        });
    }

    /// Lets `write` use the room that there is. If it succeeds, it returns how much of that is left.
    #[inline(always)]
    fn with_cursor(&mut self, write: impl FnOnce(&mut Cursor) -> Option<usize>) -> Option<()> {
        let Buffer { room, end, .. } = &mut self.buffer;
        let left = write(&mut Cursor { room: &mut room[*end..] })?;
        *end = room.len() - left;
        Some(())
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[u8]) {
        let Buffer { room, end, .. } = &mut self.buffer;
        let Some(target) = room.get_mut(*end..*end + piece.len()) else { return self.overflow(piece) };
        *end += piece.len();
        target.copy_from_slice(piece);
    }

    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        self.push(&[byte]);
    }

    /// Appends `text[range]`. For a short range this is faster than `push`, since it may read on past the range.
    #[inline(always)]
    pub fn copy(&mut self, text: &[u8], range: Range<usize>) {
        if self.with_cursor(|cursor| cursor.append(text, range.clone()).map(|()| cursor.room.len())).is_none() {
            self.push(&text[range]);
        }
    }

    #[inline(always)]
    pub fn snippet(&mut self, snippet: &Snippet) {
        if self.with_cursor(|cursor| cursor.append_snippet(snippet).map(|()| cursor.room.len())).is_none() {
            self.push(&snippet.padded[..snippet.length]);
        }
    }

    #[inline]
    pub fn number(&mut self, number: u64) {
        if number >= 100_000_000 {
            return self.push(itoa::Buffer::new().format(number).as_bytes());
        }
        // Each step halves the digits in every part of the word at once, the first digit ending in the lowest byte.
        let fours = (number / 10_000) | ((number % 10_000) << 32);
        let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
        let twos = hundreds | (fours - 100 * hundreds) << 16;
        let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
        let digits = tens | (twos - 10 * tens) << 8;
        let zeros = (digits.trailing_zeros() / 8).min(7);
        let (text, length) = ((digits | 0x3030_3030_3030_3030) >> (8 * zeros), 8 - zeros as usize);
        let Buffer { room, end, .. } = &mut self.buffer;
        let Some(target) = room.get_mut(*end..*end + 8) else { return self.push(&text.to_le_bytes()[..length]) };
        *end += length;
        target.copy_from_slice(&text.to_le_bytes());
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

    /// Appends what `write` puts in a vector.
    pub fn append_with<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.clear();
        let result = write(&mut scratch);
        self.push(&scratch);
        self.scratch = scratch;
        result
    }

    /// Gives what it holds to the drain now, if it has one.
    pub fn hand_over(&mut self) {
        if let Some(drain) = &mut self.drain {
            drain(&self.buffer);
            self.clear();
        }
    }

    #[cold]
    fn overflow(&mut self, piece: &[u8]) {
        let buffer = &mut self.buffer;
        if buffer.end + piece.len() > MOST_HELD
            && let Some(drain) = &mut self.drain
        {
            drain(buffer);
            buffer.end = buffer.start;
            if piece.len() > MOST_HELD / 2 {
                return drain(piece);
            }
        }
        let end = buffer.end + piece.len();
        if end > buffer.room.len() {
            // Fresh pages are zero already, so those that are never reached cost nothing.
            let mut room = vec![0; room_for(end)];
            room[buffer.start..buffer.end].copy_from_slice(buffer);
            buffer.room = room;
        }
        buffer.room[buffer.end..end].copy_from_slice(piece);
        buffer.end = end;
    }
}

/// The size of a buffer that has to hold so many bytes.
fn room_for(bytes: usize) -> usize {
    if bytes > MOST_HELD {
        bytes + bytes / 4
    } else if (SMALL_OUTPUT..=BLOCK_OUTPUT).contains(&bytes) {
        BLOCK_OUTPUT
    } else {
        bytes.next_power_of_two().max(256)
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

/// Fixed text that is written often.
#[derive(Clone)]
pub struct Snippet {
    /// The text, with room after it for a [`Cursor`] to read on.
    padded: Box<[u8]>,
    length: usize,
    /// The first bytes of `padded`, which are all of most snippets.
    start: [u8; 16],
}

impl Snippet {
    pub fn new(text: &[u8]) -> Snippet {
        let padded: Box<[u8]> = [text, &[0; STEP]].concat().into();
        Snippet { start: std::array::from_fn(|at| padded[at]), padded, length: text.len() }
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_any_length_are_appended_whole_wherever_the_text_or_the_room_ends() {
        let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
        let text: Vec<u8> = (0..700).map(|_| rng.u8(..)).collect();
        for _ in 0..200 {
            let (mut out, mut expected) = (Out::default(), Vec::new());
            for _ in 0..20 {
                let start = rng.usize(..=text.len());
                let range = start..start + (rng.usize(..=text.len() - start) >> rng.usize(..6));
                let (snippet, mut turns) = (Snippet::new(&text[range.clone()]), 0..1);
                out.copy(&text, range.clone());
                out.snippet(&snippet);
                let before = out.held().len();
                out.while_it_fits(|cursor| {
                    turns.next()?;
                    cursor.append(&text, range.clone())?;
                    cursor.append_snippet(&snippet)
                });
                let is_accepted = out.held().len() > before;
                accepted += usize::from(is_accepted);
                expected.extend(text[range].repeat(if is_accepted { 4 } else { 2 }));
            }
            assert!(out.held() == expected);
        }
        assert!((2000..3900).contains(&accepted), "{accepted}");
    }

    #[test]
    fn numbers_are_written_in_decimal() {
        let powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        let (mut out, mut expected) = (Out::default(), String::new());
        for number in (0..10_000).flat_map(|digits| [digits, digits * 10_001]).chain(powers) {
            out.number(number);
            expected += &number.to_string();
        }
        assert!(out.held() == expected.as_bytes());
    }
}
