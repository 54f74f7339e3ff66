//! One lz4 frame: a current one, or a legacy one, as `lz4 -l` writes.

use std::io::{self, Read};

use lz4_flex::frame::FrameDecoder;

use super::source::Source;

/// A legacy frame's blocks have this much text, except the last.
const LEGACY_BLOCK: usize = 8 << 20;

/// The most that a legacy block can take up, by `LZ4_COMPRESSBOUND`. Every magic number is larger.
const LONGEST_LEGACY_BLOCK: usize = LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16;

/// The header of a current frame without its optional fields, and where it has its flags.
const SHORTEST_HEADER: u64 = 7;
const FLAGS: usize = 4;

/// Bits of the flags, each of which adds a field.
const HAS_DICTIONARY_ID: u8 = 1;
const HAS_CONTENT_CHECKSUM: u8 = 1 << 2;
const HAS_CONTENT_SIZE: u8 = 1 << 3;
const HAS_BLOCK_CHECKSUMS: u8 = 1 << 4;

/// A block follows its length, whose top bit says that it is stored as it is.
const LENGTH_FIELD: usize = 4;
const IS_STORED: u32 = 1 << 31;

pub struct Frame(FrameDecoder<FrameBytes>);

impl Frame {
    pub fn new(mut source: Source) -> io::Result<Frame> {
        let flags = source.decide(|sample| sample.bytes.get(FLAGS).copied().or(sample.is_final.then_some(0)))?;
        let mut bytes = FrameBytes { source, flags, unread: SHORTEST_HEADER, is_at_end_mark: false };
        bytes.unread += bytes.field(HAS_CONTENT_SIZE, 8) + bytes.field(HAS_DICTIONARY_ID, 4);
        Ok(Frame(FrameDecoder::new(bytes)))
    }

    pub fn into_inner(self) -> Source {
        self.0.into_inner().source
    }
}

impl Read for Frame {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            let count = self.0.read(room)?;
            if count > 0 || self.0.get_ref().is_at_end_mark {
                return Ok(count);
            }
        }
        Ok(0)
    }
}

/// Follows the lengths of a frame's blocks. The decoder reports the frame's end, an empty block and a cut alike.
struct FrameBytes {
    source: Source,
    flags: u8,
    /// The bytes before the next block.
    unread: u64,
    is_at_end_mark: bool,
}

impl FrameBytes {
    /// The length of an optional field in this frame.
    fn field(&self, flag: u8, length: u64) -> u64 {
        if self.flags & flag == 0 { 0 } else { length }
    }
}

impl Read for FrameBytes {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0 && !self.is_at_end_mark {
            let length = peek_length(&mut self.source)?;
            self.is_at_end_mark = length == Some(0);
            let checksum = self.field(if self.is_at_end_mark { HAS_CONTENT_CHECKSUM } else { HAS_BLOCK_CHECKSUMS }, 4);
            self.unread = LENGTH_FIELD as u64 + u64::from(length.unwrap_or(0) & !IS_STORED) + checksum;
        }
        let count = self.source.by_ref().take(self.unread).read(room)?;
        if count == 0 && self.unread > 0 && !room.is_empty() {
            // Not `UnexpectedEof`, which the decoder would take for the end.
            return Err(io::Error::other("cut off"));
        }
        self.unread -= count as u64;
        Ok(count)
    }
}

/// The length that precedes a block, unless the input ends first.
fn peek_length(source: &mut Source) -> io::Result<Option<u32>> {
    source.decide(|sample| match sample.bytes.first_chunk() {
        Some(&length) => Some(Some(u32::from_le_bytes(length))),
        None => sample.is_final.then_some(None),
    })
}

/// Blocks that each follow their length. Nothing marks the last: the frame ends with the input, or at a magic number.
pub struct LegacyFrame {
    source: Source,
    packed: Vec<u8>,
    text: Vec<u8>,
    unread: std::ops::Range<usize>,
}

impl LegacyFrame {
    /// `source` is past the magic number.
    pub fn new(source: Source) -> LegacyFrame {
        LegacyFrame { source, packed: Vec::new(), text: vec![0; LEGACY_BLOCK], unread: 0..0 }
    }

    pub fn into_inner(self) -> Source {
        self.source
    }

    /// Whether there was another block.
    fn decode_block(&mut self) -> io::Result<bool> {
        let length = peek_length(&mut self.source)?.unwrap_or(0) as usize;
        if !(1..=LONGEST_LEGACY_BLOCK).contains(&length) {
            return Ok(false);
        }
        self.packed.resize(LENGTH_FIELD + length, 0);
        self.source.read_exact(&mut self.packed)?;
        let block = &self.packed[LENGTH_FIELD..];
        self.unread = 0..lz4_flex::block::decompress_into(block, &mut self.text).map_err(io::Error::other)?;
        Ok(true)
    }
}

impl Read for LegacyFrame {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() && self.decode_block()? {}
        let count = (&self.text[self.unread.clone()]).read(room)?;
        self.unread.start += count;
        Ok(count)
    }
}
