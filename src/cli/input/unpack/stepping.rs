//! Makes a reader of a decoder that is handed its input and output a buffer at a time, as those of C libraries are.

use std::io::{self, BufRead, ErrorKind, Read};

use super::source::Source;

pub trait Step: Send {
    /// Decodes some of `input`. With none, it writes the text that it still holds.
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Progress;
}

pub struct Progress {
    pub consumed: usize,
    pub produced: usize,
    /// `None` while the stream goes on.
    pub ending: Option<io::Result<()>>,
}

pub struct Stepping<S> {
    source: Source,
    decoder: S,
    /// Kept until the text that came with it has been returned.
    ending: Option<io::Result<()>>,
}

impl<S> Stepping<S> {
    pub fn new(decoder: S, source: Source) -> Stepping<S> {
        Stepping { source, decoder, ending: None }
    }

    pub fn into_inner(self) -> Source {
        self.source
    }
}

impl<S: Step> Read for Stepping<S> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            if let Some(ending) = &mut self.ending {
                return std::mem::replace(ending, Ok(())).map(|()| 0);
            }
            // The text that the decoder holds comes before any wait for more input.
            let mut progress = self.decoder.step(&[], room);
            if progress.produced == 0 && progress.ending.is_none() {
                progress = self.decoder.step(self.source.fill_buf()?, room);
                self.source.consume(progress.consumed);
                if progress.consumed == 0 && progress.produced == 0 && progress.ending.is_none() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            self.ending = progress.ending;
            if progress.produced > 0 {
                return Ok(progress.produced);
            }
        }
        Ok(0)
    }
}
