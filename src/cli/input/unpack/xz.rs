//! The container of one xz stream, by version 1.2 of "The .xz File Format": blocks of LZMA2, and then their index.
//!
//! `lzma_rust2` reads it too, but computes the check byte by byte, which takes up to 40% of its time.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::Crc;
use lzma_rust2::{FilterConfig, FilterType, Lzma2Stream};
use sha2::{Digest, Sha256};

use super::lzma;
use super::source::Source;

const MAGIC_LENGTH: usize = 6;
const FOOTER_MAGIC: &[u8] = b"YZ";
/// Every part is padded to a multiple of this many bytes.
const ALIGNMENT: u64 = 4;

pub struct XzDecoder {
    source: Source,
    state: State,
    /// Those of the stream's header, which name the kind of check.
    flags: [u8; 2],
    index: Index,
}

enum State {
    Start,
    InBlock(Box<Block>),
    BetweenBlocks,
    Ended,
}

struct Block {
    decoder: Lzma2Stream,
    check: Check,
    header_length: u64,
    /// Its sizes, packed and unpacked, where the header states them.
    sizes: [Option<u64>; 2],
}

enum Check {
    None,
    Crc32(Crc),
    Crc64(crc64fast::Digest),
    Sha256(Sha256),
}

/// What the index must hold, given the blocks so far. Its records are kept only as their checksum.
#[derive(Default)]
struct Index {
    count: u64,
    length: u64,
    records: Crc,
}

impl XzDecoder {
    pub fn new(source: Source) -> XzDecoder {
        XzDecoder { source, state: State::Start, flags: [0; 2], index: Index::default() }
    }

    pub fn into_inner(self) -> Source {
        self.source
    }

    fn read_stream_header(&mut self) -> io::Result<()> {
        self.source.read_exact(&mut [0; MAGIC_LENGTH])?;
        self.source.read_exact(&mut self.flags)?;
        expect(&mut self.source, &crc32(&self.flags), "the stream's header")
    }

    fn read_block_or_index(&mut self) -> io::Result<State> {
        let first = byte(&mut self.source)?;
        if first == 0 {
            return self.index.read(&mut self.source, self.flags).map(|()| State::Ended);
        }
        let mut header = vec![first; 4 * usize::from(first)];
        self.source.read_exact(&mut header[1..])?;
        expect(&mut self.source, &crc32(&header), "a block's header")?;
        Ok(State::InBlock(Box::new(Block::new(&header, Check::new(self.flags)?)?)))
    }
}

impl Read for XzDecoder {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            self.state = match &mut self.state {
                State::Start => self.read_stream_header().map(|()| State::BetweenBlocks)?,
                State::BetweenBlocks => self.read_block_or_index()?,
                State::InBlock(block) => match block.read(&mut self.source, room)? {
                    0 => block.finish(&mut self.source, &mut self.index).map(|()| State::BetweenBlocks)?,
                    count => return Ok(count),
                },
                State::Ended => break,
            };
        }
        Ok(0)
    }
}

impl Block {
    /// `header` lacks its checksum.
    fn new(header: &[u8], check: Check) -> io::Result<Block> {
        let (flags, fields) = (header[1], &mut &header[2..]);
        let mut size = |bit: u8| (flags & bit != 0).then(|| read_number(fields)).transpose();
        let sizes = [size(0x40)?, size(0x80)?];
        let mut filters: Vec<_> = (0..=flags & 3).map(|_| read_filter(fields)).collect::<io::Result<_>>()?;
        let is_known = flags & 0x3C == 0 && fields.iter().all(|&byte| byte == 0);
        let last = filters.pop().filter(|last| is_known && last.filter_type == FilterType::Lzma2);
        let window = last.ok_or_else(|| unsupported("an unknown kind of block"))?.property;
        let mut decoder = Lzma2Stream::new_mem_limit(window, lzma::MOST_MEMORY);
        decoder.set_filters(&filters).map_err(|_| unsupported("more than one filter before LZMA2"))?;
        Ok(Block { decoder, check, header_length: header.len() as u64 + 4, sizes })
    }

    fn read(&mut self, source: &mut Source, room: &mut [u8]) -> io::Result<usize> {
        let count = lzma::read(source, room, |input, room, action| self.decoder.process(input, room, action))?;
        self.check.update(&room[..count]);
        Ok(count)
    }

    /// Reads what follows its data, and adds it to the index.
    fn finish(&mut self, source: &mut Source, index: &mut Index) -> io::Result<()> {
        let (packed, unpacked) = (self.decoder.total_in(), self.decoder.total_out());
        if self.sizes.iter().zip([packed, unpacked]).any(|(stated, size)| stated.is_some_and(|stated| stated != size)) {
            return Err(wrong("a block's size"));
        }
        let check = std::mem::replace(&mut self.check, Check::None).finish();
        expect(source, &[padding(packed), &check].concat(), "a block's checksum")?;
        let record = [self.header_length + packed + check.len() as u64, unpacked].map(number).concat();
        index.records.update(&record);
        (index.count, index.length) = (index.count + 1, index.length + record.len() as u64);
        Ok(())
    }
}

impl Check {
    fn new(flags: [u8; 2]) -> io::Result<Check> {
        Ok(match flags {
            [0, 0] => Check::None,
            [0, 1] => Check::Crc32(Crc::new()),
            [0, 4] => Check::Crc64(crc64fast::Digest::new()),
            [0, 10] => Check::Sha256(Sha256::new()),
            _ => return Err(unsupported("an unknown kind of checksum")),
        })
    }

    fn update(&mut self, text: &[u8]) {
        match self {
            Check::None => {}
            Check::Crc32(crc) => crc.update(text),
            Check::Crc64(digest) => digest.write(text),
            Check::Sha256(digest) => digest.update(text),
        }
    }

    fn finish(self) -> Vec<u8> {
        match self {
            Check::None => Vec::new(),
            Check::Crc32(crc) => crc.sum().to_le_bytes().to_vec(),
            Check::Crc64(digest) => digest.sum64().to_le_bytes().to_vec(),
            Check::Sha256(digest) => digest.finalize().to_vec(),
        }
    }
}

impl Index {
    /// Reads from after the index's first byte to the end of the stream. The blocks have settled every one of those bytes.
    fn read(&self, source: &mut Source, flags: [u8; 2]) -> io::Result<()> {
        let count = number(self.count);
        expect(source, &count, "the index")?;
        let mut records = flate2::CrcReader::new(source.by_ref().take(self.length));
        if io::copy(&mut records, &mut io::sink())? < self.length || records.crc().sum() != self.records.sum() {
            return Err(wrong("the index"));
        }
        let (unpadded, mut all) = (1 + count.len() as u64 + self.length, Crc::new());
        all.update(&[&[0], &count[..]].concat());
        all.combine(&self.records);
        all.update(padding(unpadded));
        expect(source, &[padding(unpadded), &all.sum().to_le_bytes()].concat(), "the index")?;
        let footer = [&(unpadded.div_ceil(ALIGNMENT) as u32).to_le_bytes()[..], &flags].concat();
        expect(source, &[&crc32(&footer), &footer[..], FOOTER_MAGIC].concat(), "the stream's footer")
    }
}

fn read_filter(fields: &mut &[u8]) -> io::Result<FilterConfig> {
    let filter_type = FilterType::try_from(read_number(fields)?).map_err(|()| unsupported("an unknown filter"))?;
    let length = usize::try_from(read_number(fields)?).unwrap_or(usize::MAX);
    let property = match (filter_type, fields.split_off(..length)) {
        (FilterType::Lzma2, Some([40])) => u32::MAX,
        (FilterType::Lzma2, Some(&[bits @ ..40])) => u32::from(2 | bits & 1) << (bits / 2 + 11),
        (FilterType::Delta, Some(&[distance])) => u32::from(distance) + 1,
        (FilterType::Lzma2 | FilterType::Delta, _) => return Err(wrong("a filter's setting")),
        // The others convert branches in machine code, which may have a start other than 0.
        (_, Some([])) => 0,
        (_, start) => u32::from_le_bytes(
            start.and_then(|start| start.try_into().ok()).ok_or_else(|| wrong("a filter's setting"))?,
        ),
    };
    Ok(FilterConfig { filter_type, property })
}

/// Seven bits a byte, the lowest first. The top bit says that more follow.
fn number(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn read_number(fields: &mut &[u8]) -> io::Result<u64> {
    const MOST_BYTES: usize = 9;
    let last = fields.iter().take(MOST_BYTES).position(|&byte| byte < 0x80);
    let bytes = last.and_then(|last| fields.split_off(..=last)).ok_or_else(|| wrong("a block's header"))?;
    Ok(bytes.iter().rfold(0, |value, &byte| value << 7 | u64::from(byte & 0x7F)))
}

fn byte(source: &mut Source) -> io::Result<u8> {
    let &byte = source.fill_buf()?.first().ok_or(ErrorKind::UnexpectedEof)?;
    source.consume(1);
    Ok(byte)
}

/// Reads a `part` that must be just these bytes.
fn expect(source: &mut Source, expected: &[u8], part: &str) -> io::Result<()> {
    expected.iter().try_for_each(|&expected| if byte(source)? == expected { Ok(()) } else { Err(wrong(part)) })
}

fn padding(length: u64) -> &'static [u8] {
    &[0; ALIGNMENT as usize][..(length.wrapping_neg() % ALIGNMENT) as usize]
}

fn crc32(bytes: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn wrong(part: &str) -> io::Error {
    io::Error::other(format!("{part} is wrong"))
}

fn unsupported(feature: &str) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, format!("has {feature}"))
}
