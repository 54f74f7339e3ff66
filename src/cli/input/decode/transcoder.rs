//! A reader that gives an input's text in UTF-8, through all its changes of encoding.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

use super::changes::Changes;
use super::charset::{Charset, Decoder, Spelling};
use super::detect::{Before, Detector, Finding};
use super::evidence::Ahead;
use super::options::Options;
use crate::input::stream::{HEAD, HasPaused, PAUSE, Stream};

/// The bytes that are read at a time, where they cannot go straight to the caller.
const CHUNK: usize = 64 << 10;

/// With less room than this, the held end of a line would be copied too often.
const LEAST_DIRECT_READ: usize = 2048;

pub struct Transcoder {
    input: Stream,
    state: State,
    /// `bytes[start..end]` has been read, and not yet decoded.
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether nothing more can be made of them without another read.
    is_starved: bool,
    text: Vec<u8>,
    given: usize,
    ending: Option<io::Result<()>>,
    has_paused: Option<HasPaused>,
}

/// Where the decoding stands.
struct State {
    options: Options,
    /// `None` once no more changes are looked for.
    changes: Option<Arc<Changes>>,
    charset: Charset,
    decoder: Decoder,
    /// The bytes of text so far.
    offset: u64,
    before: Before,
    /// How many of the undecoded bytes have been searched for signs.
    examined: usize,
}

impl Transcoder {
    /// `input` starts a line in `spelling`, after the mark, and `offset` bytes of text come before it.
    pub fn new(
        input: Stream,
        spelling: &Spelling,
        offset: u64,
        changes: Option<Arc<Changes>>,
        options: &Options,
    ) -> Self {
        let (options, charset) = (options.clone(), spelling.charset.clone());
        let decoder = charset.decoder(options.reversible);
        let state = State { options, changes, charset, decoder, offset, before: before_text_in(spelling), examined: 0 };
        let (bytes, text) = Default::default();
        Transcoder {
            input,
            state,
            bytes,
            start: 0,
            end: 0,
            is_starved: true,
            text,
            given: 0,
            ending: None,
            has_paused: None,
        }
    }

    pub fn minding_pauses(self, has_paused: Option<HasPaused>) -> Transcoder {
        Transcoder { has_paused, ..self }
    }

    /// Decodes the unfinished line, if the writer has paused there and it has no sign of another encoding. Says whether
    /// that gave any text.
    fn release_line(&mut self) -> bool {
        let line = &self.bytes[self.start..self.end];
        let has_no_sign = !line.is_empty() && self.state.examined == line.len() && !self.state.charset.is_wide();
        if !(self.is_starved && has_no_sign && self.has_paused.as_ref().is_some_and(|has_paused| has_paused(PAUSE))) {
            return false;
        }
        let finding = Finding { settled: line.len(), examined: line.len(), change: None, is_binary: false };
        self.text.clear();
        self.given = 0;
        let used = (self.state.decoder)(line, false, &mut self.text);
        self.start += self.state.advance(finding, used, &self.text);
        !self.text.is_empty()
    }

    /// Reads UTF-8 straight into `room`, and says how much of it is text.
    fn read_directly(&mut self, room: &mut [u8]) -> usize {
        let held = self.end - self.start;
        room[..held].copy_from_slice(&self.bytes[self.start..self.end]);
        let length = held + read_once(&mut self.input, &mut room[held..], &mut self.ending);
        let finding = self.state.search(Ahead { bytes: &room[..length], ended: self.ending.is_some() });
        let settled = finding.settled;
        self.is_starved = finding.change.is_none();
        let rest = &room[self.state.advance(finding, settled, &room[..settled])..length];
        self.bytes.resize(self.bytes.len().max(rest.len()), 0);
        self.bytes[..rest.len()].copy_from_slice(rest);
        (self.start, self.end) = (0, rest.len());
        settled
    }

    fn decode_more(&mut self) {
        if self.is_starved {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            self.bytes.resize(self.bytes.len().max(self.end + CHUNK), 0);
            self.end += read_once(&mut self.input, &mut self.bytes[self.end..], &mut self.ending);
        }
        let (bytes, ended) = (&self.bytes[self.start..self.end], self.ending.is_some());
        let finding = self.state.search(Ahead { bytes, ended });
        self.is_starved = finding.change.is_none();
        self.text.clear();
        self.given = 0;
        let used = (self.state.decoder)(&bytes[..finding.settled], ended || !self.is_starved, &mut self.text);
        self.start += self.state.advance(finding, used, &self.text);
    }
}

impl Read for Transcoder {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() {
            if self.is_starved
                && let Some(ending) = &mut self.ending
            {
                return std::mem::replace(ending, Ok(())).map(|()| 0);
            }
            if self.release_line() {
                break;
            }
            let has_room = room.len() >= self.end - self.start + LEAST_DIRECT_READ;
            if !(self.is_starved && has_room && self.state.charset.is_utf8()) {
                self.decode_more();
            } else if let count @ 1.. = self.read_directly(room) {
                return Ok(count);
            }
        }
        let count = (&self.text[self.given..]).read(room)?;
        self.given += count;
        Ok(count)
    }
}

impl State {
    fn search(&mut self, ahead: Ahead) -> Finding {
        let detector = Detector {
            named: self.options.encoding.as_ref(),
            binary_until: (HEAD as u64).saturating_sub(self.offset) as usize,
        };
        let finding = self.changes.as_ref().map(|_| match self.charset {
            Charset::Utf16(order) => detector.in_wide::<2>(ahead, order, self.before),
            Charset::Utf32(order) => detector.in_wide::<4>(ahead, order, self.before),
            _ => detector.in_narrow(ahead, self.examined, self.before),
        });
        finding.filter(|finding| !ends_watch(finding, self.offset, &self.options)).unwrap_or_else(|| {
            self.changes = None;
            Finding { settled: ahead.bytes.len(), examined: 0, change: None, is_binary: false }
        })
    }

    /// Notes that `used` of the settled bytes have become `text`. Says how many are done with, a mark included.
    fn advance(&mut self, finding: Finding, used: usize, text: &[u8]) -> usize {
        self.offset += text.len() as u64;
        self.examined = finding.examined.saturating_sub(used);
        self.before = match text.last() {
            None => self.before,
            Some(b'\n') => Before::LineEnd,
            Some(..0x80) => Before::Ascii,
            Some(_) => Before::Other,
        };
        let Some(spelling) = finding.change else { return used };
        debug_assert!(used == finding.settled && self.examined == 0);
        (self.charset, self.before) = (spelling.charset.clone(), before_text_in(&spelling));
        self.decoder = self.charset.decoder(self.options.reversible);
        let mark = spelling.mark.len();
        if let Some(changes) = self.changes.as_ref().filter(|_| self.options.reversible) {
            changes.add(self.offset, spelling);
        }
        used + mark
    }
}

/// Whether the input shows itself to be binary, or starts in another encoding than the user has insisted on.
pub fn ends_watch(finding: &Finding, offset: u64, options: &Options) -> bool {
    let is_overruled = options.encoding.as_ref().is_some_and(|named| {
        offset == 0 && finding.settled == 0 && finding.change.as_ref().is_some_and(|to| !named.allows(&to.charset))
    });
    is_overruled || finding.is_binary
}

/// Wide text that was told by its first line is not judged again there, so every change is followed by some progress.
fn before_text_in(spelling: &Spelling) -> Before {
    if spelling.mark.is_empty() && spelling.charset.is_wide() { Before::Other } else { Before::LineEnd }
}

fn read_once(input: &mut Stream, room: &mut [u8], ending: &mut Option<io::Result<()>>) -> usize {
    match input.read(room) {
        Ok(0) => *ending = Some(Ok(())),
        Ok(count) => return count,
        Err(error) if error.kind() == ErrorKind::Interrupted => {}
        Err(error) => *ending = Some(Err(error)),
    }
    0
}
