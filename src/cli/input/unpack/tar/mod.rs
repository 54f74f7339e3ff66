//! The members of a tar archive, in the order of its stream.
//!
//! The reader of the `tar` crate lends its entries and holds names of any length, so only its header fields are used.

mod headers;
mod pax;

use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bstr::ByteSlice;

use self::headers::{Headers, Next, is_zeros, padding, skip};
use super::item::{Item, Kind};
use super::magic::TAR_BLOCK;
use super::source::Source;
use crate::input::stream::Stream;

pub struct Tar {
    tape: Arc<Mutex<Tape>>,
    headers: Headers,
    /// The member that the tape is in.
    current: Option<Current>,
}

struct Current {
    name: Vec<u8>,
    size: u64,
    is_continued: bool,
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
}

impl Tar {
    /// A tar `is_enclosed` if it is compressed, or is a member of another archive.
    pub fn new(bytes: Stream, is_enclosed: bool) -> Tar {
        let tape = Tape { source: Some(Source::new(bytes)), member: 0, failure: None, unread: 0 };
        Tar { tape: Arc::new(Mutex::new(tape)), headers: Headers::new(is_enclosed), current: None }
    }

    /// Leaves the current member, which then reads as ended.
    pub fn next_item(&mut self) -> Option<Item> {
        let tape = &mut *lock(&self.tape);
        tape.member += 1;
        if let Some(current) = self.current.take()
            && let Some(item) = current.leave(tape)
        {
            return Some(item);
        }
        let mut source = tape.source.take()?;
        let item = match self.headers.next(&mut source) {
            Ok(Next::File { name, size, is_continued }) => {
                (tape.unread, self.current) = (size, Some(Current { name: name.clone(), size, is_continued }));
                Item { name, kind: Kind::File(Box::new(Content { tape: Arc::clone(&self.tape), member: tape.member })) }
            }
            Ok(Next::Other(item)) => item,
            Ok(Next::End(item)) => return item,
            Err(error) => return Some(Item::failure(source.explain("tar", error))),
        };
        tape.source = Some(source);
        Some(item)
    }
}

impl Current {
    /// Moves the tape to the next header, and gives what there is to report of this member.
    fn leave(self, tape: &mut Tape) -> Option<Item> {
        let Current { name, size, is_continued } = self;
        if let Some(failure) = tape.failure.take() {
            let message = format!("nothing after {} can be read: {failure}", name.as_bstr());
            return Some(Item::failure(io::Error::other(message)));
        }
        let (mut source, padding) = (tape.source.take()?, &mut [0; TAR_BLOCK][..padding(size) as usize]);
        if let Err(error) = skip(&mut source, tape.unread).and_then(|()| source.read_exact(padding)) {
            return Some(Item { name, kind: Kind::Failure(source.explain("tar", error)) });
        }
        tape.source = Some(source);
        let reason = if is_continued {
            "it begins in an earlier volume of the tar; unpack the volumes together with `tar -M`"
        } else if !is_zeros(padding) {
            "more bytes follow it than the tar states as its size; --raw reads the bytes as they are"
        } else {
            return None;
        };
        Some(Item { name, kind: Kind::Doubt(reason) })
    }
}

fn lock(tape: &Mutex<Tape>) -> MutexGuard<'_, Tape> {
    tape.lock().unwrap_or_else(PoisonError::into_inner)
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
