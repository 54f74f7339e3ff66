//! Reads the headers between one member's data and the next one's: those of V7, ustar, pax, GNU and Solaris tar.

use std::io::{self, BufRead, ErrorKind, Read};

use bstr::ByteSlice;
use tar::{GnuExtSparseHeader, Header};

use super::pax::{Extensions, decimal};
use crate::input::unpack::item::{Item, Kind};
use crate::input::unpack::magic::{TAR_BLOCK, is_tar_header};
use crate::input::unpack::source::Source;

/// The most bytes in a long name, or in the extended header of a member.
const LONGEST_EXTENSION: u64 = 1 << 20;

/// The most bytes in a line of a sparse file's map: a 64-bit number and its line end.
const LONGEST_MAP_LINE: u64 = 21;

pub enum Next {
    /// The source is at its data.
    File {
        name: Vec<u8>,
        size: u64,
        is_continued: bool,
    },
    /// A link, or a fault after which the reading can go on.
    Other(Item),
    End(Option<Item>),
}

/// What the last block was.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Member,
    /// A header that describes the next one.
    Extension,
    /// Zeros, as at the end.
    Zeros,
    /// A block that should have been a header, and that has been reported.
    Damage,
}

pub struct Headers {
    after: After,
    extensions: Extensions,
    /// Whether a layer around the tar would have failed if it were cut off.
    is_enclosed: bool,
}

impl Headers {
    pub fn new(is_enclosed: bool) -> Headers {
        Headers { after: After::Member, extensions: Extensions::default(), is_enclosed }
    }

    /// Nothing can be read after an error.
    pub fn next(&mut self, source: &mut Source) -> io::Result<Next> {
        let mut bytes = Vec::with_capacity(TAR_BLOCK);
        loop {
            bytes.clear();
            source.take(TAR_BLOCK as u64).read_to_end(&mut bytes)?;
            let Some(block) = bytes.first_chunk() else { return self.end(&bytes).map(Next::End) };
            let header = Header::from_byte_slice(block);
            if let Some(size) = stated_size(header).filter(|_| is_tar_header(block)) {
                match self.take_in(header, size, source)? {
                    Some(next) => return Ok(next),
                    None => continue,
                }
            }
            // Zeros do not end the reading: archives may have been joined, and a checksum of the compression follows.
            let now = if is_zeros(block) { After::Zeros } else { After::Damage };
            self.extensions = Extensions::default();
            return Ok(damage(match (std::mem::replace(&mut self.after, now), now) {
                (After::Extension, _) | (After::Member, After::Damage) => {
                    "a header in the tar data is damaged, so a member is missing"
                }
                (After::Zeros, After::Damage) => "stray bytes follow the end of the tar data, or a header is damaged",
                _ => continue,
            }));
        }
    }

    /// What there is to say of an archive that ends in `rest`, which is less than a block.
    fn end(&self, rest: &[u8]) -> io::Result<Option<Item>> {
        match self.after {
            After::Zeros if !is_zeros(rest) => {
                Ok(Some(Item::doubt("stray bytes follow the end of the tar data; --raw reads the bytes as they are")))
            }
            After::Zeros | After::Damage => Ok(None),
            After::Member if self.is_enclosed && is_zeros(rest) => {
                Ok(Some(Item::doubt("the tar data has no end marker, so it may have been cut off between two members")))
            }
            After::Member | After::Extension => Err(ErrorKind::UnexpectedEof.into()),
        }
    }

    /// `None` is for a header that leaves nothing to report.
    fn take_in(&mut self, header: &Header, size: u64, source: &mut Source) -> io::Result<Option<Next>> {
        self.after = After::Extension;
        match header.entry_type().as_byte() {
            b'L' => self.extensions.name = Some(long_name(source, size)?),
            b'K' => self.extensions.link_target = Some(long_name(source, size)?),
            // Solaris writes the capital.
            kind @ (b'x' | b'X' | b'g') => {
                let (records, mut global) = (extension(source, size)?, Extensions::default());
                let extensions = if kind == b'g' { &mut global } else { &mut self.extensions };
                if extensions.add_records(&records).is_none() {
                    return Ok(Some(damage("an extended header in the tar data is damaged")));
                }
                if kind == b'g' {
                    (self.after, self.extensions.is_continued) = (After::Member, global.is_continued);
                }
            }
            // Solaris's access list for the next member.
            b'A' => skip_padded(source, size)?,
            _ => {
                self.after = After::Member;
                return member(header, size, std::mem::take(&mut self.extensions), source);
            }
        }
        Ok(None)
    }
}

fn member(header: &Header, size: u64, extensions: Extensions, source: &mut Source) -> io::Result<Option<Next>> {
    let (kind, mut size) = (header.entry_type().as_byte(), extensions.size.unwrap_or(size));
    let name = extensions.sparse_name.or(extensions.name).unwrap_or_else(|| header.path_bytes().into_owned());
    // GNU's listing of a directory, its old list of renamings, and a volume's label.
    if matches!(kind, b'D' | b'N' | b'V') {
        return skip_padded(source, size).map(|()| None);
    }
    // Links, devices, directories and pipes. Some writers give these a size and no data, and pax allows a hard link both.
    if (matches!(kind, b'1'..=b'6') || name.ends_with(b"/")) && (size == 0 || !has_data(source)?) {
        let target = || extensions.link_target.unwrap_or_else(|| header.link_name_bytes().unwrap_or_default().into());
        return Ok(match kind {
            b'1' => Some(Next::Other(Item { name, kind: Kind::HardLink(target()) })),
            b'2' => Some(Next::Other(Item { name, kind: Kind::SymbolicLink })),
            _ => None,
        });
    }
    // A sparse file is read without its holes, so the map that says where they are does not matter.
    if kind == b'S' {
        skip_sparse_headers(source, header)?;
    } else if extensions.has_sparse_map {
        size -= skip_sparse_map(source, size)?;
    }
    // POSIX has a reader take a kind that it does not know for a regular file.
    Ok(Some(Next::File { name, size, is_continued: kind == b'M' || extensions.is_continued }))
}

/// GNU tar leaves the field of a label blank.
fn stated_size(header: &Header) -> Option<u64> {
    let is_blank = header.as_old().size.iter().all(|byte| matches!(byte, 0 | b' '));
    if is_blank { Some(0) } else { header.entry_size().ok() }
}

/// Whether the next block is neither a header nor the end.
fn has_data(source: &mut Source) -> io::Result<bool> {
    source.decide(|sample| match sample.bytes.first_chunk() {
        Some(block) => Some(!is_zeros(block) && !is_tar_header(block)),
        None => sample.is_final.then_some(false),
    })
}

fn damage(message: &'static str) -> Next {
    Next::Other(Item::failure(io::Error::other(message)))
}

pub fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

pub fn padding(size: u64) -> u64 {
    size.wrapping_neg() % TAR_BLOCK as u64
}

pub fn skip(source: &mut Source, length: u64) -> io::Result<()> {
    let skipped = io::copy(&mut source.take(length), &mut io::sink())?;
    if skipped < length { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}

fn skip_padded(source: &mut Source, size: u64) -> io::Result<()> {
    skip(source, size.saturating_add(padding(size)))
}

fn extension(source: &mut Source, size: u64) -> io::Result<Vec<u8>> {
    if size > LONGEST_EXTENSION {
        return Err(io::Error::other(format!("a header is longer than the limit of {} MiB", LONGEST_EXTENSION >> 20)));
    }
    let mut bytes = vec![0; size as usize];
    source.read_exact(&mut bytes)?;
    skip(source, padding(size)).map(|()| bytes)
}

fn long_name(source: &mut Source, size: u64) -> io::Result<Vec<u8>> {
    let mut name = extension(source, size)?;
    name.truncate(name.find_byte(0).unwrap_or(name.len()));
    Ok(name)
}

/// In GNU's own format, a long map goes on in blocks that the member's size does not count.
fn skip_sparse_headers(source: &mut Source, header: &Header) -> io::Result<()> {
    let (mut goes_on, mut map) =
        (header.as_gnu().is_some_and(|header| header.is_extended()), GnuExtSparseHeader::new());
    while goes_on {
        source.read_exact(map.as_mut_bytes())?;
        goes_on = map.is_extended();
    }
    Ok(())
}

/// In the pax format the map is a line with the number of pieces, and two lines for each, padded to whole blocks.
/// Returns how much of the member's `size` that takes.
fn skip_sparse_map(source: &mut Source, size: u64) -> io::Result<u64> {
    let (mut length, mut line) = (0, Vec::new());
    let mut read_number = || {
        line.clear();
        length += source.take(LONGEST_MAP_LINE).read_until(b'\n', &mut line)? as u64;
        let number = line.strip_suffix(b"\n").and_then(decimal).filter(|_| length + padding(length) <= size);
        number.ok_or_else(|| io::Error::other("the map of a sparse file is malformed"))
    };
    for _ in 0..read_number()?.saturating_mul(2) {
        read_number()?;
    }
    skip(source, padding(length)).map(|()| length + padding(length))
}
