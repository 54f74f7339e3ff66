//! The members of an archive as one text.

use std::io::{self, Cursor, Read};

use bstr::{BStr, ByteSlice};

use super::blocks::Subjects;
use super::copies::Copies;
use super::decode::{self, Form};
use super::options::Options;
use super::reading::{DecodedText, skipped_binary};
use super::stream::{Peeking, Stream};
use super::unpack::{Archive, Member};
use super::walk::{Binaries, GlobMatch};
use crate::system::report;

/// The most members that are named in the error.
const MOST_NAMED: usize = 20;

/// The text of all members in order, each decoded on its own and ending its last line.
pub fn joined(archive: Archive, options: &Options) -> DecodedText {
    let joined = Joined {
        archive,
        copies: Copies::new(options),
        current: None,
        failures: Vec::new(),
        unnamed_failures: 0,
        decoding: options.decoding.clone(),
        line_end: options.line_end(),
        skips_binary: options.selection.binaries == Binaries::Skipped,
        has_records: !matches!(options.cutting.subjects, Subjects::Lines),
        longest_line: options.cutting.most_subject,
        ready: Cursor::default(),
    };
    let mut text = Peeking::new(Box::new(joined), false);
    let may_be_binary = !options.decoding.null_data && options.selection.binaries != Binaries::Skipped;
    let binary = text.decide(|sample| Some(may_be_binary && sample.bytes.contains(&0)));
    let form = Form { hole: 0, spelling: Default::default(), changes: None, binary, lone_returns: Some(false) };
    DecodedText::of_text(form, Box::new(text), false)
}

struct Joined {
    archive: Archive,
    copies: Copies,
    current: Option<Current>,
    /// They are told at the end, so that the other members are still read.
    failures: Vec<String>,
    unnamed_failures: usize,
    decoding: decode::Options,
    line_end: u8,
    skips_binary: bool,
    /// Whether a subject may have several lines, and so go on from one member into the next.
    has_records: bool,
    longest_line: usize,
    /// Text that can be given out.
    ready: Cursor<Vec<u8>>,
}

struct Current {
    name: Vec<u8>,
    text: Stream,
    lone_returns: bool,
    /// The last byte that was read of it.
    last: Option<u8>,
    /// Its last line so far, which is held until it ends: if the member is cut off, that line is dropped.
    open_line: Vec<u8>,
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
            let member = self.archive.next_member(|_| GlobMatch::Neutral)?;
            let Member { name, bytes, .. } = self.copies.watch(&self.archive, member);
            match bytes.map(|bytes| decode::open(Peeking::new(bytes, false), None, &self.decoding)) {
                Ok((form, _)) if form.binary && self.skips_binary => {
                    skipped_binary(self.archive.path_of(&name).as_bstr()).record()
                }
                Ok((Form { lone_returns, .. }, text)) => {
                    return Some(Current {
                        name,
                        text,
                        lone_returns: lone_returns == Some(true),
                        last: None,
                        open_line: Vec::new(),
                    });
                }
                Err(error) => self.fail(&name, &error),
            }
        }
    }

    fn finish(&mut self) -> io::Result<usize> {
        let mut failures = std::mem::take(&mut self.failures);
        if let more @ 1.. = std::mem::take(&mut self.unnamed_failures) {
            failures.push(format!("{more} more members cannot be read"));
        }
        if failures.is_empty() { Ok(0) } else { Err(io::Error::other(failures.join("; "))) }
    }
}

impl Read for Joined {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            if let count @ 1.. = self.ready.read(room)? {
                return Ok(count);
            }
            let Some(mut current) = self.current.take().or_else(|| self.next_text()) else { return self.finish() };
            let mut ready = std::mem::take(self.ready.get_mut());
            ready.clear();
            match current.read(room) {
                Ok(0) if current.open_line.is_empty() => {}
                Ok(0) => {
                    ready = current.open_line;
                    ready.push(self.line_end);
                }
                Ok(count) => {
                    // A line that is over the limit is let through, for the next stage to refuse.
                    let is_too_long = current.open_line.len() > self.longest_line;
                    let line_end = memchr::memrchr(self.line_end, &room[..count]);
                    let (lines, rest) = room[..count].split_at(line_end.map_or(0, |at| at + 1));
                    if line_end.is_some() || is_too_long {
                        std::mem::swap(&mut ready, &mut current.open_line);
                        ready.extend_from_slice(lines);
                    }
                    current.open_line.try_reserve(rest.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
                    current.open_line.extend_from_slice(rest);
                    self.current = Some(current);
                }
                Err(error) => {
                    self.fail(&current.name, &error);
                    if self.has_records && current.last.is_some() {
                        // The next member would pass for the rest of the record that has been cut off.
                        return self.finish();
                    }
                }
            }
            self.ready = Cursor::new(ready);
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
