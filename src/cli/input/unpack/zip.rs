//! The regular files of a zip, by the layout of PKWARE's APPNOTE.
//!
//! They are listed by the directory at the end. A zip that is cut off has none, and is read from header to header.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use deflate64::Deflate64Decoder;
use flate2::Crc;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, RangeReader, ReaderAt, ZipArchive, ZipLocator};

use super::decoders::{self, Decoder};
use super::limits::Expansion;
use super::magic::Compression;
use super::source::Source;
use super::store::Store;
use crate::input::stream::Stream;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_LENGTH: usize = 30;
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const DESCRIPTOR_LENGTH: usize = 16;

/// Bits of a header's flags.
const ENCRYPTED: u16 = 1;
const LZMA_HAS_END_MARK: u16 = 1 << 1;
const HAS_DESCRIPTOR: u16 = 1 << 3;

/// The tag of the extra field that has the sizes of a large file.
const ZIP64_FIELD: u64 = 1;

/// Room for any one record of the directory, which has three fields of up to 64 KiB.
const DIRECTORY_BUFFER: usize = 200 << 10;

/// The bytes of the listing that are held at once. A longer directory is read again for each such part.
const MOST_LISTED: usize = 4 << 20;

pub struct Zip {
    store: Arc<Store>,
    listing: Listing,
    ready: VecDeque<Record>,
    expansion: Arc<Expansion>,
}

enum Listing {
    /// So many records of the directory have been taken.
    Directory(Box<ZipArchive<Arc<Store>>>, usize),
    /// The next header is at this offset.
    Headers(u64),
    Ended,
}

pub struct Record {
    pub name: Vec<u8>,
    header: u64,
    packed_size: u64,
    /// Unknown for the last member of a zip that is cut off.
    check: Option<Check>,
}

/// What a member's bytes must come to.
#[derive(Clone, Copy)]
struct Check {
    crc: u32,
    size: u64,
}

/// What a writer that cannot seek puts after a member's data.
struct Descriptor {
    place: Range<u64>,
    check: Check,
}

#[derive(Clone, Copy)]
struct Sizes {
    packed: u64,
    unpacked: u64,
}

/// The header before a member's data.
struct Header {
    flags: u16,
    method: u16,
    crc: u32,
    sizes: Sizes,
    name: Range<u64>,
    data: u64,
}

impl Zip {
    pub fn new(store: Store, expansion: Arc<Expansion>) -> Zip {
        let store = Arc::new(store);
        let found = ZipLocator::new().locate_in_reader(Arc::clone(&store), &mut [0; 4096], store.length);
        let listing = found.map_or(Listing::Headers(0), |archive| Listing::Directory(Box::new(archive), 0));
        Zip { store, listing, ready: VecDeque::new(), expansion }
    }

    /// An error is about the archive, and is the last item.
    pub fn next_record(&mut self) -> Option<io::Result<Record>> {
        while self.ready.is_empty() {
            let listed = match std::mem::replace(&mut self.listing, Listing::Ended) {
                Listing::Directory(archive, taken) => self.list_directory(archive, taken),
                Listing::Headers(offset) => self.list_header(offset),
                Listing::Ended => return None,
            };
            match listed {
                Ok(listing) => self.listing = listing,
                Err(error) => return Some(Err(error)),
            }
        }
        self.ready.pop_front().map(Ok)
    }

    fn list_directory(&mut self, archive: Box<ZipArchive<Arc<Store>>>, taken: usize) -> io::Result<Listing> {
        let mut buffer = vec![0; DIRECTORY_BUFFER.min(self.store.length.try_into().unwrap_or(usize::MAX))];
        let mut entries = archive.entries(&mut buffer);
        let (mut seen, mut held, mut starts_the_file) = (0, 0, archive.directory_offset() == 0);
        while held < MOST_LISTED {
            let entry = match entries.next_entry() {
                Ok(Some(entry)) => entry,
                Ok(None) if starts_the_file => return Ok(Listing::Ended),
                Err(error) if taken > 0 => {
                    return Err(io::Error::other(format!("the zip's directory is damaged ({error})")));
                }
                // It is damaged, or is that of another zip, which was stored just before this one was cut off.
                Ok(None) | Err(_) => {
                    self.ready.clear();
                    return Ok(Listing::Headers(0));
                }
            };
            seen += 1;
            starts_the_file |= taken > 0 || entry.local_header_offset() == 0;
            if seen > taken && !entry.is_dir() && !entry.mode().is_symlink() {
                let name = entry.file_path().as_ref().to_vec();
                held += name.len() + size_of::<Record>();
                let check = Some(Check { crc: entry.crc32(), size: entry.uncompressed_size_hint() });
                self.ready.push_back(Record {
                    name,
                    header: entry.local_header_offset(),
                    packed_size: entry.compressed_size_hint(),
                    check,
                });
            }
        }
        Ok(Listing::Directory(archive, seen))
    }

    fn list_header(&mut self, offset: u64) -> io::Result<Listing> {
        let no_directory =
            || io::Error::other("the zip is cut off or damaged: it has no directory, so members may be missing");
        let header = self.header(offset).ok().filter(|header| header.data <= self.store.length);
        let header = header.ok_or_else(no_directory)?;
        let mut name = Vec::new();
        RangeReader::new(&self.store, header.name.clone()).read_to_end(&mut name)?;
        let (packed_size, check, next) = match header.flags & HAS_DESCRIPTOR {
            0 => {
                let Sizes { packed, unpacked } = self.sizes(&header)?;
                (packed, Some(Check { crc: header.crc, size: unpacked }), header.data.saturating_add(packed))
            }
            _ => match self.descriptor(header.data)? {
                Some(Descriptor { place, check }) => (place.start - header.data, Some(check), place.end),
                None => (self.store.length.saturating_sub(header.data), None, u64::MAX),
            },
        };
        if !name.ends_with(b"/") {
            self.ready.push_back(Record { name, header: offset, packed_size, check });
        }
        // The listing ends in its own error even after a member that is cut off, since that one may never be read.
        Ok(Listing::Headers(next.min(self.store.length)))
    }

    /// Those of the header, unless one of its extra fields has larger ones.
    fn sizes(&self, header: &Header) -> io::Result<Sizes> {
        let mut extra = Vec::new();
        RangeReader::new(&self.store, header.name.end..header.data).read_to_end(&mut extra)?;
        let mut fields = &extra[..];
        while let Some((start, rest)) = fields.split_first_chunk::<4>() {
            if let (ZIP64_FIELD, Some(sizes)) = (number(&start[..2]), rest.first_chunk::<16>()) {
                return Ok(Sizes { unpacked: number(&sizes[..8]), packed: number(&sizes[8..]) });
            }
            fields = rest.get(number(&start[2..]) as usize..).unwrap_or_default();
        }
        Ok(header.sizes)
    }

    /// Finds the descriptor after the data at `start`, which is the one that states its own distance from there.
    fn descriptor(&self, start: u64) -> io::Result<Option<Descriptor>> {
        const STEP: usize = 64 << 10;
        // The form for large files has sizes of 8 bytes. The next header, which tells it apart, follows.
        const LONGEST: usize = DESCRIPTOR_LENGTH + 8;
        let mut bytes = Vec::new();
        for offset in (start..self.store.length).step_by(STEP) {
            bytes.clear();
            RangeReader::new(&self.store, offset..self.store.length.min(offset + (STEP + LONGEST) as u64))
                .read_to_end(&mut bytes)?;
            for at in bytes.find_iter(DESCRIPTOR).take_while(|&at| at < STEP) {
                let (fields, place) = (&bytes[at..], offset + at as u64);
                if fields.len() >= DESCRIPTOR_LENGTH && number(&fields[8..12]) == (place - start) & u64::from(u32::MAX)
                {
                    let is_long = fields.len() >= LONGEST && !fields[DESCRIPTOR_LENGTH..].starts_with(b"PK");
                    let (size, length) =
                        if is_long { (16..LONGEST, LONGEST) } else { (12..DESCRIPTOR_LENGTH, DESCRIPTOR_LENGTH) };
                    let check = Check { crc: number(&fields[4..8]) as u32, size: number(&fields[size]) };
                    return Ok(Some(Descriptor { place: place..place + length as u64, check }));
                }
            }
        }
        Ok(None)
    }

    fn header(&self, offset: u64) -> io::Result<Header> {
        let mut bytes = [0; LOCAL_HEADER_LENGTH];
        if self.store.read_exact_at(&mut bytes, offset).is_err() || !bytes.starts_with(LOCAL_HEADER) {
            return Err(io::Error::other("its header in the zip is damaged"));
        }
        let field = |at: usize, length: usize| number(&bytes[at..at + length]);
        let name_start = offset + LOCAL_HEADER_LENGTH as u64;
        Ok(Header {
            flags: field(6, 2) as u16,
            method: field(8, 2) as u16,
            crc: field(14, 4) as u32,
            sizes: Sizes { packed: field(18, 4), unpacked: field(22, 4) },
            name: name_start..name_start + field(26, 2),
            data: name_start + field(26, 2) + field(28, 2),
        })
    }

    /// A member's bytes. They can be read side by side with those of others.
    pub fn open(&self, record: &Record) -> io::Result<Stream> {
        let Header { flags, method, data, .. } = self.header(record.header)?;
        if flags & ENCRYPTED != 0 {
            return Err(io::Error::other("it is encrypted; pipe it in from `unzip -p`, which asks for the password"));
        }
        // The stated size is enforced, so a zip that is over the limit is refused before it is expanded.
        self.expansion.add_unpacked(record.check.map_or(0, |check| check.size));
        self.expansion.check("zip", "unzip -p")?;
        let mut packed = RangeReader::new(Arc::clone(&self.store), data..data.saturating_add(record.packed_size));
        let source = |packed| Source::of_at_most(packed, record.packed_size);
        let decoder: Box<dyn Decoder> = match CompressionMethod::new(method) {
            CompressionMethod::STORE => Box::new(source(Box::new(packed))),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(source(Box::new(packed)))),
            CompressionMethod::DEFLATE64 => Box::new(Deflate64Decoder::with_buffer(source(Box::new(packed)))),
            CompressionMethod::BZIP2 => decoders::start(Compression::Bzip2, source(Box::new(packed))),
            CompressionMethod::ZSTD => decoders::start(Compression::Zstd, source(Box::new(packed))),
            CompressionMethod::XZ => decoders::start(Compression::Xz, source(Box::new(packed))),
            CompressionMethod::LZMA => {
                // A version and a length come before the settings, and the size that `.lzma` has after them is left out.
                let mut start = [0; 9];
                packed.read_exact(&mut start).map_err(|_| io::Error::other("the zip data is cut off"))?;
                let size = record.check.filter(|_| flags & LZMA_HAS_END_MARK == 0).map_or(u64::MAX, |check| check.size);
                let header = Cursor::new([&start[4..], &size.to_le_bytes()].concat());
                decoders::start(Compression::Lzma, source(Box::new(header.chain(packed))))
            }
            other => {
                return Err(io::Error::other(format!(
                    "pyre does not read the zip method {other}; pipe it in from `unzip -p`"
                )));
            }
        };
        let is_cut_off = record.check.is_none() || data.saturating_add(record.packed_size) > self.store.length;
        let expansion = Arc::clone(&self.expansion);
        Ok(Box::new(Checked {
            decoder: Some(decoder),
            crc: Crc::new(),
            size: 0,
            check: record.check,
            is_cut_off,
            expansion,
        }))
    }
}

fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// A member's bytes, which end in an error unless they are those that were packed.
struct Checked {
    decoder: Option<Box<dyn Decoder>>,
    crc: Crc,
    size: u64,
    check: Option<Check>,
    is_cut_off: bool,
    expansion: Arc<Expansion>,
}

impl Read for Checked {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let Some(mut decoder) = self.decoder.take_if(|_| !room.is_empty()) else { return Ok(0) };
        let damage = |cause: &dyn std::fmt::Display| match self.is_cut_off {
            true => io::Error::other("the zip data is cut off"),
            false => io::Error::other(format!("the zip data is damaged ({cause})")),
        };
        let count = decoder.read(room).map_err(|error| damage(&error))?;
        self.crc.update(&room[..count]);
        self.size += count as u64;
        match self.check {
            Some(check) if self.size > check.size => return Err(damage(&"it is longer than its stated size")),
            Some(check) if count == 0 && (self.size, self.crc.sum()) == (check.size, check.crc) => return Ok(0),
            _ if count == 0 => return Err(damage(&"wrong checksum")),
            Some(_) => {}
            None => {
                self.expansion.add_unpacked(count as u64);
                self.expansion.check("zip", "unzip -p")?;
            }
        }
        self.decoder = Some(decoder);
        Ok(count)
    }
}
