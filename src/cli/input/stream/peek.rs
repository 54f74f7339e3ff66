//! A look at the start of a stream, which leaves it to be read.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::time::Duration;

/// How much of an input may be looked at to tell what it is.
pub const HEAD: usize = 64 << 10;

pub type Stream = Box<dyn Read + Send>;

/// Says whether a pipe gets no byte for as long as it is told to wait. A stage that has this does not hold plain text back
/// after a [`PAUSE`], as follows a prompt, although the rest of its line might have shown it to be something else.
pub type HasPaused = Arc<dyn Fn(Duration) -> bool + Send + Sync>;

/// After so long without a byte, a writer has paused. It is long beside the gaps in a pipe that is being filled.
pub const PAUSE: Duration = Duration::from_millis(50);

/// The first bytes of an input: at most [`HEAD`].
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub bytes: &'a [u8],
    /// Whether to ask for more may mean to wait.
    pub live: bool,
    /// Whether there is no more to be had.
    pub is_final: bool,
}

impl Sample<'_> {
    pub fn of(bytes: &[u8], live: bool, ended: bool) -> Sample<'_> {
        Sample { bytes: &bytes[..bytes.len().min(HEAD)], live, is_final: ended || bytes.len() >= HEAD }
    }

    /// `None` until there are enough bytes to tell.
    pub fn starts_with(self, magic: &[u8]) -> Option<bool> {
        let agrees = self.bytes.iter().zip(magic).all(|(byte, expected)| byte == expected);
        let is_short = self.bytes.len() < magic.len();
        if agrees && is_short && !self.is_final { None } else { Some(agrees && !is_short) }
    }

    pub fn after(self, count: usize) -> Self {
        Sample { bytes: &self.bytes[count..], ..self }
    }
}

pub struct Peeking {
    input: Stream,
    live: bool,
    has_paused: Option<HasPaused>,
    /// `held[start..end]` has been taken from the input and not yet given out.
    held: Vec<u8>,
    start: usize,
    end: usize,
    /// How the input ended. It is not read again, since a terminal would wait for more.
    ending: Option<io::Result<()>>,
}

impl Peeking {
    pub fn new(input: Stream, live: bool) -> Peeking {
        Peeking { input, live, has_paused: None, held: Vec::new(), start: 0, end: 0, ending: None }
    }

    pub fn minding_pauses(self, has_paused: Option<HasPaused>) -> Peeking {
        Peeking { has_paused, ..self }
    }

    pub fn pauses(&self) -> Option<HasPaused> {
        self.has_paused.clone()
    }

    /// One without bytes, that ends in this way.
    pub fn ended(ending: io::Result<()>) -> Peeking {
        Peeking { ending: Some(ending), ..Peeking::new(Box::new(io::empty()), false) }
    }

    /// The error that a look at the start has met, and that a read will come to.
    pub fn failure(&self) -> Option<&io::Error> {
        self.ending.as_ref()?.as_ref().err()
    }

    /// Whether a read may wait for a writer.
    pub fn is_live(&self) -> bool {
        self.live
    }

    /// Reads until `judge` gives a verdict, which it must for a final sample.
    pub fn decide<T>(&mut self, judge: impl Fn(Sample) -> Option<T>) -> T {
        loop {
            let sample = Sample::of(&self.held[self.start..self.end], self.live, self.ending.is_some());
            if (self.live || sample.is_final)
                && let Some(verdict) = judge(sample)
            {
                return verdict;
            }
            assert!(!sample.is_final, "a final sample has a verdict");
            // One byte may be half of a character of UTF-16, and a NUL may be the other half.
            let is_plain =
                || sample.bytes.len() > 1 && str::from_utf8(sample.bytes).is_ok_and(|text| !text.contains('\0'));
            if self.has_paused.as_ref().is_some_and(|has_paused| is_plain() && has_paused(PAUSE))
                && let Some(verdict) = judge(Sample { is_final: true, ..sample })
            {
                return verdict;
            }
            self.read_more();
        }
    }

    /// Drops bytes that a sample has shown.
    pub fn skip(&mut self, count: usize) {
        self.start += count;
        if self.start == self.end {
            (self.start, self.end) = (0, 0);
        }
    }

    fn read_more(&mut self) {
        if self.end == self.held.len() {
            // One page at first, so that a short input does not pay for the zeroing of many.
            self.held.resize(if self.end == 0 { 4096 } else { self.start + HEAD }, 0);
        }
        match self.input.read(&mut self.held[self.end..]) {
            Ok(0) => self.ending = Some(Ok(())),
            Ok(count) => self.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => self.ending = Some(Err(error)),
        }
    }
}

impl Read for Peeking {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.start < self.end {
            let count = (&self.held[self.start..self.end]).read(room)?;
            self.start += count;
            return Ok(count);
        }
        match &mut self.ending {
            Some(ending) => std::mem::replace(ending, Ok(())).map(|()| 0),
            None => self.input.read(room),
        }
    }
}
