//! The members of an archive as inputs: each by itself, or all [`joined`] into one text.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use bstr::{BStr, ByteSlice};

use super::decode::{self, Form};
use super::observations::Observations;
use super::options::Options;
use super::reading::{DecodedText, Opened, Unopened};
use super::stream::{Peeking, Stream};
use super::unpack::{Archive, Member};
use super::walk::{Binaries, Failure, GlobMatch};
use crate::system::report;

/// The most members that are named in the error of an archive that is read as one text.
const MOST_NAMED: usize = 20;

/// An archive that is taken for a directory.
pub struct Members {
    path: PathBuf,
    archive: Archive,
    live: bool,
}

/// A member that has been found, and that any thread can open.
pub struct Listed {
    name: Vec<u8>,
    member: Member,
    live: bool,
}

impl Members {
    pub(super) fn new(path: &Path, archive: Archive, live: bool) -> Members {
        Members { path: path.to_owned(), archive, live }
    }

    pub fn next(&mut self, options: &Options) -> Option<Listed> {
        let member = self.archive.next_member(|name| options.selection.of_member(&self.path, name))?;
        let (path, slash) = (self.path.as_os_str().as_encoded_bytes(), if member.name.is_empty() { "" } else { "/" });
        Some(Listed { name: [path, slash.as_bytes(), &member.name].concat(), member, live: self.live })
    }
}

impl Listed {
    /// Whether it must be done with before the next is asked for.
    pub fn is_exclusive(&self) -> bool {
        self.member.is_exclusive
    }

    pub fn open(self, options: &Options) -> Result<Opened, Unopened> {
        let Listed { name, member, live } = self;
        let bytes =
            member.bytes.map_err(|error| Failure::Refused(format!("{}: {}", name.as_bstr(), report::cause(&error))))?;
        if let Some(format) = member.unread_format {
            warn_of_unread(name.as_bstr(), format, options.warns);
        }
        let opened = DecodedText::of_stream(Peeking::new(bytes, false), None, options).named(name, true, options);
        Opened { live, ..opened }.unless_binary(Some(Observations::SKIPPED_BINARY), options)
    }
}

pub fn warn_of_unread(name: impl Display, format: &str, warns: bool) {
    if warns {
        report::warning(format_args!("{name}: pyre does not look inside the {format} format; unpack it first"));
    }
}

/// The text of all members in order, each decoded on its own and ending its last line.
pub fn joined(path: &Path, archive: Archive, options: &Options) -> DecodedText {
    let joined = Joined {
        path: path.to_owned(),
        archive,
        current: None,
        failures: Vec::new(),
        unnamed_failures: 0,
        decoding: options.decoding.clone(),
        line_end: options.line_end(),
        skips_binary: options.selection.binaries == Binaries::Skipped,
        warns: options.warns,
    };
    let mut text = Peeking::new(Box::new(joined), false);
    let may_be_binary = !options.decoding.null_data && options.selection.binaries != Binaries::Skipped;
    let binary = text.decide(|sample| Some(may_be_binary && sample.bytes.contains(&0)));
    let form = Form { hole: 0, spelling: Default::default(), changes: None, binary, lone_returns: false };
    DecodedText::of_text(form, Box::new(text), false)
}

struct Joined {
    path: PathBuf,
    archive: Archive,
    current: Option<Current>,
    /// They are told at the end, so that the other members are still read.
    failures: Vec<String>,
    unnamed_failures: usize,
    decoding: decode::Options,
    line_end: u8,
    skips_binary: bool,
    warns: bool,
}

struct Current {
    name: Vec<u8>,
    text: Stream,
    lone_returns: bool,
    /// The last byte that was read of it.
    last: Option<u8>,
}

impl Joined {
    fn fail(&mut self, name: &[u8], error: &io::Error) {
        match (name, report::cause(error)) {
            _ if self.failures.len() == MOST_NAMED => self.unnamed_failures += 1,
            (b"", cause) => self.failures.push(cause),
            (_, cause) => self.failures.push(format!("{}: {cause}", BStr::new(name))),
        }
    }

    fn next_text(&mut self) -> Option<Current> {
        loop {
            let Member { name, bytes, unread_format, .. } = self.archive.next_member(|_| GlobMatch::Neutral)?;
            if let Some(format) = unread_format {
                warn_of_unread(format_args!("{}/{}", self.path.display(), name.as_bstr()), format, self.warns);
            }
            match bytes.map(|bytes| decode::open(Peeking::new(bytes, false), None, &self.decoding)) {
                Ok((form, _)) if form.binary && self.skips_binary => {}
                Ok((form, text)) => return Some(Current { name, text, lone_returns: form.lone_returns, last: None }),
                Err(error) => self.fail(&name, &error),
            }
        }
    }

    /// The caller puts the archive's name before the first line of the message, so the others get it here.
    fn finish(&mut self) -> io::Result<usize> {
        let mut failures = std::mem::take(&mut self.failures);
        if let more @ 1.. = std::mem::take(&mut self.unnamed_failures) {
            failures.push(format!("{more} more members cannot be read"));
        }
        if failures.is_empty() {
            Ok(0)
        } else {
            Err(io::Error::other(failures.join(&format!("\npyre: {}: ", self.path.display()))))
        }
    }
}

impl Read for Joined {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            let Some(mut current) = self.current.take().or_else(|| self.next_text()) else { return self.finish() };
            match current.read(room) {
                Ok(0) => {}
                Ok(count) => {
                    self.current = Some(current);
                    return Ok(count);
                }
                Err(error) => self.fail(&current.name, &error),
            }
            if current.last.is_some_and(|last| last != self.line_end && !(current.lone_returns && last == b'\r')) {
                room[0] = self.line_end;
                return Ok(1);
            }
        }
        Ok(0)
    }
}

impl Read for Current {
    /// The members share one kind of line end, so in one whose lines end in CR, each becomes LF.
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(room)?;
            if !self.lone_returns || count == 0 {
                self.last = room[..count].last().copied().or(self.last);
                return Ok(count);
            }
            let mut kept = 0;
            for at in 0..count {
                let byte = room[at];
                if (self.last.replace(byte), byte) != (Some(b'\r'), b'\n') {
                    room[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
