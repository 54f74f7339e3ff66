//! The regular files of a tar archive, in the order of its stream.
//!
//! The reader of the `tar` crate lends its entries and holds names of any length, so only its headers are used here.

use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bstr::ByteSlice;
use tar::{EntryType, GnuExtSparseHeader, Header, PaxExtensions};

use super::magic::{TAR_BLOCK, is_tar_header};
use super::source::Source;
use crate::input::stream::Stream;

/// The most bytes in a long name, or in the extended header of a member.
const LONGEST_EXTENSION: u64 = 1 << 20;

pub struct Tar {
    tape: Arc<Mutex<Tape>>,
    /// The member that the tape is in.
    current: Vec<u8>,
    /// Whether the last block was one of zeros, as at the end.
    after_zeros: bool,
    /// Whether the blocks since the last header have been reported as damaged.
    is_lost: bool,
}

/// The stream, which the current member shares.
struct Tape {
    /// `None` after an error, or the end.
    source: Option<Source>,
    /// Counts the members, so that a thread that still holds an earlier one reads nothing of this.
    member: u64,
    /// The error that the current member has met. It may have been passed over, and it ends the archive too.
    failure: Option<String>,
    unread: u64,
    padding: u64,
}

/// An error's name is that of the member at fault, if there is one.
pub struct Item {
    pub name: Vec<u8>,
    pub bytes: io::Result<Stream>,
}

impl Tar {
    pub fn new(bytes: Stream) -> Tar {
        let tape = Tape { source: Some(Source::new(bytes)), member: 0, failure: None, unread: 0, padding: 0 };
        Tar { tape: Arc::new(Mutex::new(tape)), current: Vec::new(), after_zeros: false, is_lost: false }
    }

    /// Leaves the current member, which then reads as ended.
    pub fn next_item(&mut self) -> Option<Item> {
        let shared = Arc::clone(&self.tape);
        let mut tape = lock(&shared);
        if let Some(failure) = tape.failure.take() {
            let message = format!("nothing after {} can be read: {failure}", self.current.as_bstr());
            return Some(Item { name: Vec::new(), bytes: Err(io::Error::other(message)) });
        }
        let mut source = tape.source.take()?;
        tape.member += 1;
        let size = match skip(&mut source, tape.unread.saturating_add(tape.padding))
            .and_then(|()| self.next_file(&mut source))
        {
            Ok(found) => found?,
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                (tape.source, tape.unread, tape.padding) = (Some(source), 0, 0);
                return Some(Item { name: Vec::new(), bytes: Err(error) });
            }
            Err(error) => {
                return Some(Item {
                    name: std::mem::take(&mut self.current),
                    bytes: Err(source.explain("tar", error)),
                });
            }
        };
        (tape.source, tape.unread, tape.padding) = (Some(source), size, padding(size));
        let bytes = Box::new(Content { tape: Arc::clone(&shared), member: tape.member });
        Some(Item { name: self.current.clone(), bytes: Ok(bytes) })
    }

    /// Reads up to the data of the next regular file, and gives its size. After `InvalidData` it can go on.
    fn next_file(&mut self, source: &mut Source) -> io::Result<Option<u64>> {
        self.current.clear();
        let (mut long_name, mut long_size, mut block) = (None, None, [0; TAR_BLOCK]);
        loop {
            // Zeros do not end the reading: archives may have been joined, and a checksum of the compression follows.
            match source.read_exact(&mut block) {
                Err(error) if error.kind() == ErrorKind::UnexpectedEof && (self.after_zeros || self.is_lost) => {
                    return Ok(None);
                }
                result => result?,
            }
            self.after_zeros = block == [0; TAR_BLOCK];
            let header = Header::from_byte_slice(&block);
            let Some(size) = header.entry_size().ok().filter(|_| is_tar_header(&block)) else {
                if self.after_zeros || std::mem::replace(&mut self.is_lost, true) {
                    continue;
                }
                return Err(io::Error::new(
                    ErrorKind::InvalidData,
                    "a header in the tar data is damaged, so a member is missing",
                ));
            };
            self.is_lost = false;
            match header.entry_type() {
                EntryType::GNULongName => {
                    long_name = extension(source, size)?.split(|&byte| byte == 0).next().map(<[u8]>::to_vec)
                }
                EntryType::XHeader => {
                    for field in PaxExtensions::new(&extension(source, size)?).flatten() {
                        match field.key_bytes() {
                            b"path" | b"GNU.sparse.name" => long_name = Some(field.value_bytes().to_vec()),
                            b"size" => long_size = field.value().ok().and_then(|size| size.parse().ok()),
                            _ => {}
                        }
                    }
                }
                EntryType::GNULongLink | EntryType::XGlobalHeader => skip(source, size.saturating_add(padding(size)))?,
                kind => {
                    let size = long_size.take().unwrap_or(size);
                    let name = long_name.take().unwrap_or_else(|| header.path_bytes().into_owned());
                    if kind.is_gnu_sparse() {
                        skip_sparse_map(source, header)?;
                    }
                    if (kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()) && !name.ends_with(b"/") {
                        self.current = name;
                        return Ok(Some(size));
                    }
                    skip(source, size.saturating_add(padding(size)))?;
                }
            }
        }
    }
}

fn lock(tape: &Mutex<Tape>) -> MutexGuard<'_, Tape> {
    tape.lock().unwrap_or_else(PoisonError::into_inner)
}

fn padding(size: u64) -> u64 {
    size.wrapping_neg() % TAR_BLOCK as u64
}

fn skip(source: &mut Source, length: u64) -> io::Result<()> {
    let skipped = io::copy(&mut source.take(length), &mut io::sink())?;
    if skipped < length { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}

fn extension(source: &mut Source, size: u64) -> io::Result<Vec<u8>> {
    if size > LONGEST_EXTENSION {
        return Err(io::Error::other(format!("a header is longer than the limit of {} MiB", LONGEST_EXTENSION >> 20)));
    }
    let mut bytes = vec![0; size as usize];
    source.read_exact(&mut bytes)?;
    skip(source, padding(size)).map(|()| bytes)
}

/// A sparse file is read without its holes, so the blocks that say where they are do not matter.
fn skip_sparse_map(source: &mut Source, header: &Header) -> io::Result<()> {
    let (mut goes_on, mut map) =
        (header.as_gnu().is_some_and(|header| header.is_extended()), GnuExtSparseHeader::new());
    while goes_on {
        source.read_exact(map.as_mut_bytes())?;
        goes_on = map.is_extended();
    }
    Ok(())
}

/// The data of one member.
struct Content {
    tape: Arc<Mutex<Tape>>,
    member: u64,
}

impl Read for Content {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let tape = &mut *lock(&self.tape);
        let is_open = tape.member == self.member && tape.unread > 0 && !room.is_empty();
        let Some(source) = tape.source.as_mut().filter(|_| is_open) else { return Ok(0) };
        let error = match source.take(tape.unread).read(room) {
            Ok(0) => ErrorKind::UnexpectedEof.into(),
            Ok(count) => {
                tape.unread -= count as u64;
                return Ok(count);
            }
            Err(error) => error,
        };
        let error = source.explain("tar", error);
        (tape.source, tape.failure) = (None, Some(error.to_string()));
        Err(error)
    }
}
