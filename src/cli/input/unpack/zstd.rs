//! The bytes of one zstd frame, by the layout of RFC 8878.
//!
//! The decoder would go on to whatever follows the frame, and take a window of any size. So it is given just these.

use std::io::{self, ErrorKind, Read};

use super::limits::MOST_WINDOW;
use super::source::Source;
use crate::input::stream::Sample;

const MAGIC_LENGTH: usize = 4;
const BLOCK_HEADER_LENGTH: usize = 3;
const CHECKSUM_LENGTH: u64 = 4;

/// The kind of block that has one byte, whatever its size.
const REPEATED_BYTE: u32 = 1;

pub struct Frame {
    pub source: Source,
    next: Part,
    /// What is left of the current part.
    remaining: u64,
    has_checksum: bool,
}

enum Part {
    Header,
    Block,
    End,
}

struct Header {
    length: usize,
    window: u64,
    has_checksum: bool,
}

impl Frame {
    pub fn new(source: Source) -> Frame {
        Frame { source, next: Part::Header, remaining: 0, has_checksum: false }
    }

    /// Of a part that is cut off, all that there is goes to the decoder, which then finds it too short.
    fn start_part(&mut self) -> io::Result<()> {
        self.remaining = u64::MAX;
        if let Part::Header = self.next {
            let Some(header) = self.source.decide(|sample| header(sample.bytes).map(Some).or(or_cut_off(sample)))?
            else {
                return Ok(());
            };
            if header.window > MOST_WINDOW.into() {
                return Err(ErrorKind::OutOfMemory.into());
            }
            (self.remaining, self.has_checksum, self.next) = (header.length as u64, header.has_checksum, Part::Block);
            return Ok(());
        }
        let peek = |sample: Sample| {
            sample.bytes.first_chunk::<BLOCK_HEADER_LENGTH>().copied().map(Some).or(or_cut_off(sample))
        };
        let Some([low, middle, high]) = self.source.decide(peek)? else { return Ok(()) };
        let bits = u32::from_le_bytes([low, middle, high, 0]);
        let (is_last, kind, size) = (bits & 1 == 1, bits >> 1 & 3, bits >> 3);
        self.remaining = BLOCK_HEADER_LENGTH as u64 + if kind == REPEATED_BYTE { 1 } else { size.into() };
        if is_last {
            self.remaining += if self.has_checksum { CHECKSUM_LENGTH } else { 0 };
            self.next = Part::End;
        }
        Ok(())
    }
}

/// The verdict on a sample that is too short: nothing, if there is no more to come.
fn or_cut_off<T>(sample: Sample) -> Option<Option<T>> {
    sample.is_final.then_some(None)
}

/// None, if `bytes` stop short of the header's end.
fn header(bytes: &[u8]) -> Option<Header> {
    let (&flags, fields) = bytes.get(MAGIC_LENGTH..)?.split_first()?;
    // A frame of one segment has its size in place of a window.
    let is_one_segment = flags & 0x20 != 0;
    let size_start = usize::from(!is_one_segment) + [0, 1, 2, 4][usize::from(flags & 3)];
    let size = fields.get(size_start..)?.get(..[usize::from(is_one_segment), 2, 4, 8][usize::from(flags >> 6)])?;
    let window = match is_one_segment {
        true => size.iter().rev().fold(0, |size, &byte| size << 8 | u64::from(byte)),
        false => (8 + u64::from(fields[0] & 7)) << (7 + (fields[0] >> 3)),
    };
    Some(Header { length: MAGIC_LENGTH + 1 + size_start + size.len(), window, has_checksum: flags & 4 != 0 })
}

impl Read for Frame {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.remaining == 0 {
            if let Part::End = self.next {
                return Ok(0);
            }
            self.start_part()?;
        }
        let count = self.source.by_ref().take(self.remaining).read(room)?;
        self.remaining -= count as u64;
        Ok(count)
    }
}
