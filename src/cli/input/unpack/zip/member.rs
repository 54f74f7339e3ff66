//! Decompresses one member of a zip, and checks it against its stated size and checksum.

use std::fmt::Display;
use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::Arc;

use deflate64::Deflate64Decoder;
use flate2::Crc;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, RangeReader};

use super::header::{ENCRYPTED, Header, LZMA_HAS_END_MARK};
use super::store::Store;
use crate::input::stream::Stream;
use crate::input::unpack::compressed::Decompressor;
use crate::input::unpack::limits::Expansion;
use crate::input::unpack::magic::Compression;
use crate::input::unpack::source::Source;

/// The number that zstd had before version 6.3.8 of the format.
const EARLY_ZSTD: CompressionMethod = CompressionMethod::new(20);

/// A member as a listing describes it.
pub struct Record {
    pub name: Vec<u8>,
    /// The offset of its local header.
    pub header: u64,
    pub packed_size: u64,
    /// Unknown for the last member of a zip that is cut off.
    pub check: Option<Check>,
    pub is_link: bool,
}

/// What a member's bytes must come to.
#[derive(Clone, Copy)]
pub struct Check {
    pub crc: u32,
    pub size: u64,
}

impl Record {
    /// One that has text is read, whatever its name says.
    pub fn is_directory(&self) -> bool {
        self.name.ends_with(b"/") && self.check.is_none_or(|check| check.size == 0)
    }
}

pub fn open(store: &Arc<Store>, record: &Record, expansion: &Arc<Expansion>) -> io::Result<Stream> {
    let header = Header::at(store, record.header)?;
    if header.flags & ENCRYPTED != 0 {
        return Err(io::Error::other("it is encrypted; pipe it in from `unzip -p`, which asks for the password"));
    }
    // The stated size is enforced, so a zip that is over the limit is refused before it is expanded.
    expansion.add_unpacked(record.check.map_or(0, |check| check.size));
    expansion.check("zip", "unzip -p")?;
    let end = header.data.saturating_add(record.packed_size);
    Ok(Box::new(Checked {
        bytes: Some(decompress(Box::new(RangeReader::new(Arc::clone(store), header.data..end)), &header, record)?),
        crc: Crc::new(),
        size: 0,
        check: record.check,
        is_cut_off: record.check.is_none() || end > store.length,
        expansion: Arc::clone(expansion),
    }))
}

fn decompress(mut packed: Stream, header: &Header, record: &Record) -> io::Result<Stream> {
    let source = |packed| Source::of_at_most(packed, record.packed_size);
    // A member may be several streams, as those that compress in parallel write it. `Checked` counts its expansion.
    let streams = |format, packed| -> io::Result<Stream> {
        Ok(Box::new(Decompressor::new(format, source(packed), Arc::new(Expansion::free_until(u64::MAX))).started()?))
    };
    Ok(match CompressionMethod::new(header.method) {
        // Some writers leave an empty file without data, whatever method they state.
        _ if record.packed_size == 0 => packed,
        CompressionMethod::STORE => packed,
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(source(packed))),
        CompressionMethod::DEFLATE64 => Box::new(Deflate64Decoder::with_buffer(source(packed))),
        CompressionMethod::BZIP2 => streams(Compression::Bzip2, packed)?,
        CompressionMethod::ZSTD | EARLY_ZSTD => streams(Compression::Zstd, packed)?,
        CompressionMethod::XZ => streams(Compression::Xz, packed)?,
        CompressionMethod::LZMA => {
            // A version and a length come before the settings, and the size that `.lzma` has after them is left out.
            let mut start = [0; 9];
            packed.read_exact(&mut start).map_err(|_| io::Error::other("the zip data is cut off"))?;
            let size = record.check.filter(|_| header.flags & LZMA_HAS_END_MARK == 0).map_or(u64::MAX, |it| it.size);
            streams(
                Compression::Lzma,
                Box::new(Cursor::new([&start[4..], &size.to_le_bytes()].concat()).chain(packed)),
            )?
        }
        other => {
            return Err(io::Error::other(format!(
                "pyre does not read the zip method {other}; pipe it in from `7z e -so`"
            )));
        }
    })
}

/// A member's bytes, which end in an error unless they are those that were packed.
struct Checked {
    /// `None` after an error, or the end.
    bytes: Option<Stream>,
    crc: Crc,
    size: u64,
    check: Option<Check>,
    is_cut_off: bool,
    expansion: Arc<Expansion>,
}

impl Read for Checked {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let Some(mut bytes) = self.bytes.take_if(|_| !room.is_empty()) else { return Ok(0) };
        let damage = |cause: &dyn Display| match self.is_cut_off {
            true => io::Error::other("the zip data is cut off"),
            false => io::Error::other(format!("the zip data is damaged ({cause})")),
        };
        let count = bytes.read(room).map_err(|error| match error.kind() {
            ErrorKind::FileTooLarge | ErrorKind::OutOfMemory => error,
            _ => damage(&error),
        })?;
        self.crc.update(&room[..count]);
        self.size += count as u64;
        match self.check {
            Some(check) if self.size > check.size => return Err(damage(&"it is longer than its stated size")),
            Some(check) if count == 0 && (self.size, self.crc.sum()) == (check.size, check.crc) => return Ok(0),
            Some(check) if count == 0 && self.size < check.size => {
                return Err(damage(&"it is shorter than its stated size"));
            }
            _ if count == 0 => return Err(damage(&"wrong checksum")),
            Some(_) => {}
            None => {
                self.expansion.add_unpacked(count as u64);
                self.expansion.check("zip", "unzip -p")?;
            }
        }
        self.bytes = Some(bytes);
        Ok(count)
    }
}
