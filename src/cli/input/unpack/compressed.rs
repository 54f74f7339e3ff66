//! Compressed streams one after another, as `cat` and log rotation make them, as the text of them all.

use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::Arc;

use super::decoders::{self, Decoder};
use super::limits::{self, Expansion, MOST_WINDOW};
use super::magic::{self, Compression};
use super::source::Source;
use crate::input::stream::Sample;

/// A skippable frame has its magic number and its length before its content.
const SKIPPABLE_HEADER: usize = 8;

pub struct Decompressor {
    /// That of the current stream, or of the last.
    format: Compression,
    state: State,
    expansion: Arc<Expansion>,
}

enum State {
    Between(Source),
    Within(Box<dyn Decoder>),
    Ended,
}

impl Decompressor {
    pub fn new(format: Compression, source: Source, expansion: Arc<Expansion>) -> Decompressor {
        Decompressor { format, state: State::Between(source), expansion }
    }

    /// Decodes the first stream as the given format, without a look at its first bytes.
    pub fn started(mut self) -> io::Result<Decompressor> {
        if let State::Between(source) = self.state {
            self.state = State::Within(decoders::start(self.format, source)?);
        }
        Ok(self)
    }

    fn next_stream(&mut self, mut source: Source) -> io::Result<State> {
        let last = self.format;
        match skip_to_stream(&mut source, last).map_err(|error| source.explain(last, error))? {
            Next::End => Ok(State::Ended),
            Next::Stream(format) => {
                self.format = format;
                Ok(State::Within(decoders::start(format, source)?))
            }
            Next::StrayBytes => Err(io::Error::other(format!(
                "the {last} data is whole, but stray bytes follow it; --raw reads the bytes as they are"
            ))),
        }
    }
}

impl Read for Decompressor {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            let format = self.format;
            self.state = match std::mem::replace(&mut self.state, State::Ended) {
                State::Ended => break,
                State::Between(source) => self.next_stream(source)?,
                State::Within(mut decoder) => {
                    self.expansion.check(format, format_args!("{format} -dc"))?;
                    match decoder.read(room) {
                        Ok(0) => State::Between(decoder.into_source()),
                        Ok(count) => {
                            self.expansion.add_unpacked(count as u64);
                            self.state = State::Within(decoder);
                            return Ok(count);
                        }
                        Err(error) => return Err(explain(format, decoder, error)),
                    }
                }
            };
        }
        Ok(0)
    }
}

/// The error to show for one that a decoder of `format` has given.
fn explain(format: Compression, decoder: Box<dyn Decoder>, error: io::Error) -> io::Error {
    let (reason, zstd_option) = match error.kind() {
        // zstd has the same limit, unless it is told otherwise.
        ErrorKind::QuotaExceeded => {
            (format!("needs a window over the limit of {} MiB", MOST_WINDOW >> 20), " --long=31")
        }
        ErrorKind::Unsupported => (error.to_string(), " -D DICTIONARY"),
        ErrorKind::OutOfMemory => return error,
        _ => return decoder.into_source().explain(format, error),
    };
    limits::refusal(
        format,
        reason,
        format!("{format} -dc{}", if format == Compression::Zstd { zstd_option } else { "" }),
    )
}

enum Next {
    Stream(Compression),
    StrayBytes,
    End,
}

/// Passes over zeros, which are padding, and over skippable frames.
fn skip_to_stream(source: &mut Source, last: Compression) -> io::Result<Next> {
    loop {
        let bytes = source.fill_buf()?;
        if bytes.is_empty() {
            return Ok(Next::End);
        }
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        // An lzma header may start with zeros too.
        if zeros > 0 && !(last == Compression::Lzma && source.decide(|sample| magic::is_lzma(sample, b'\n'))?) {
            source.consume(zeros);
        } else if source.decide(magic::is_skippable_frame)? {
            let mut header = [0; SKIPPABLE_HEADER];
            source.read_exact(&mut header)?;
            let length = u64::from_le_bytes(header) >> 32;
            if io::copy(&mut source.by_ref().take(length), &mut io::sink())? < length {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        } else {
            // The first bytes of one more stream of the same kind are that stream, cut off.
            let is_cut_off = |bytes: &[u8]| bytes.iter().zip(last.magic()).all(|(byte, expected)| byte == expected);
            let judge = |sample: Sample| {
                Some(
                    magic::compression(sample, b'\n')?
                        .or((sample.is_final && is_cut_off(sample.bytes)).then_some(last)),
                )
            };
            return Ok(source.decide(judge)?.map_or(Next::StrayBytes, Next::Stream));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use super::*;

    #[test]
    fn expansion_is_refused_only_if_it_is_both_large_and_steep() {
        let expand = |text: &[u8], free| {
            let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
            encoder.write_all(text).unwrap();
            let (packed, expansion) = (encoder.finish().unwrap(), Arc::new(Expansion::free_until(free)));
            expansion.add_packed(packed.len() as u64);
            let mut stream =
                Decompressor::new(Compression::Bzip2, Source::new(Box::new(Cursor::new(packed))), expansion);
            io::copy(&mut stream, &mut io::sink()).map_err(|error| error.to_string())
        };
        assert!(expand(&[b'\n'; 1 << 20], 1 << 10).unwrap_err().contains("1000 times"));
        assert_eq!(expand(&[b'\n'; 1 << 20], 1 << 20), Ok(1 << 20));
        assert_eq!(expand(&[b'\n'; 1 << 12], 1 << 10), Ok(1 << 12));
    }
}
