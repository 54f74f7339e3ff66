//! The buffered bytes that a decoder reads, which remember why a read came to nothing.

use std::io::{self, BufRead, ErrorKind, Read};

use crate::input::stream::{Sample, Stream};

const BUFFER: usize = 32 << 10;

/// The most bytes that telling a format takes: a tar header.
const LONGEST_SAMPLE: u64 = 512;

pub struct Source {
    input: Stream,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    has_ended: bool,
    /// Whether a decoder has asked for bytes past the end.
    is_starved: bool,
    /// What went wrong in the layer below, which a decoder would put in its own words.
    failure: Option<io::Error>,
}

impl Source {
    pub fn new(input: Stream) -> Source {
        Source::of_at_most(input, u64::MAX)
    }

    /// One for an input that has no more than `size` bytes.
    pub fn of_at_most(input: Stream, size: u64) -> Source {
        let buffer = vec![0; size.clamp(LONGEST_SAMPLE, BUFFER as u64) as usize].into();
        Source { input, buffer, start: 0, end: 0, has_ended: false, is_starved: false, failure: None }
    }

    /// Reads until `judge` gives a verdict on what comes next, which it must from [`LONGEST_SAMPLE`] bytes.
    pub fn decide<T>(&mut self, judge: impl Fn(Sample) -> Option<T>) -> io::Result<T> {
        loop {
            if let Some(verdict) = judge(Sample::of(&self.buffer[self.start..self.end], true, self.has_ended)) {
                return Ok(verdict);
            }
            self.read_more()?;
        }
    }

    /// The error to show for one that a decoder of `format` has given.
    pub fn explain(&mut self, format: impl std::fmt::Display, error: io::Error) -> io::Error {
        match self.failure.take() {
            Some(failure) => failure,
            None if self.is_starved => io::Error::other(format!("the {format} data is cut off")),
            None => {
                io::Error::other(format!("the {format} data is damaged ({error}); --raw reads the bytes as they are"))
            }
        }
    }

    fn read_more(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        debug_assert!(self.end < self.buffer.len());
        match self.input.read(&mut self.buffer[self.end..]) {
            Ok(count) => (self.end, self.has_ended) = (self.end + count, count == 0),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => {
                self.failure = Some(error);
                return Err(ErrorKind::Other.into());
            }
        }
        Ok(())
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.start == self.end && !self.has_ended {
            self.read_more()?;
        }
        self.is_starved = self.start == self.end;
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

impl Read for Source {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(room)?;
        self.consume(count);
        Ok(count)
    }
}
