//! Decompression, with limits on what a small input can cost.

use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::limits::MOST_WINDOW;
use super::xz::XzReader;
use super::zstd::ZstdReader;
use crate::input::stream::Stream;

/// An input may expand to this size, or by this factor. Logs seldom reach a tenth of it.
const FREE_EXPANSION: u64 = 2 << 30;
const MOST_RATIO: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

type Compressed = BufReader<Metered>;

impl Compression {
    pub(super) fn expand(self, input: Stream) -> Stream {
        self.expand_within(input, FREE_EXPANSION)
    }

    pub(super) fn expand_within(self, input: Stream, free_expansion: u64) -> Stream {
        let meter = Arc::new(Meter::default());
        let input = BufReader::with_capacity(32 << 10, Metered { input, meter: Arc::clone(&meter) });
        let decoder: Stream = match self {
            Compression::Gzip => Box::new(Members::new(input, GzDecoder::new, GzDecoder::into_inner)),
            Compression::Bzip2 => Box::new(Members::new(input, BzDecoder::new, BzDecoder::into_inner)),
            Compression::Zstd => Box::new(Members::new(input, ZstdReader::new, ZstdReader::into_inner)),
            Compression::Xz => Box::new(Members::new(input, XzReader::new, XzReader::into_inner)),
        };
        Box::new(Expanding { format: self, decoder, meter, given: 0, free_expansion })
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
        })
    }
}

/// What a decoder has taken from its input.
#[derive(Default)]
struct Meter {
    bytes: AtomicU64,
    met_end: AtomicBool,
}

struct Metered {
    input: Stream,
    meter: Arc<Meter>,
}

impl Read for Metered {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(room)?;
        self.meter.bytes.fetch_add(count as u64, Relaxed);
        self.meter.met_end.store(count == 0 && !room.is_empty(), Relaxed);
        Ok(count)
    }
}

/// Keeps a decoder within the limits, and words its errors.
struct Expanding {
    format: Compression,
    decoder: Stream,
    meter: Arc<Meter>,
    given: u64,
    free_expansion: u64,
}

impl Read for Expanding {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        let refusal = |reason| format!("the {format} data {reason}; to read it anyway, pipe it in from `{format} -dc`");
        if self.given > self.free_expansion.max(self.meter.bytes.load(Relaxed).saturating_mul(MOST_RATIO)) {
            let size = FREE_EXPANSION >> 30;
            let reason = format!("expands past the limit of {size} GiB and {MOST_RATIO} times its size");
            return Err(io::Error::new(ErrorKind::FileTooLarge, refusal(reason)));
        }
        let count = self.decoder.read(room).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            ErrorKind::OutOfMemory => {
                let reason = format!("needs a window over the limit of {} MiB", MOST_WINDOW >> 20);
                io::Error::new(ErrorKind::FileTooLarge, refusal(reason))
            }
            _ if self.meter.met_end.load(Relaxed) => io::Error::other(format!("the {format} data is cut off")),
            _ => io::Error::other(format!("the {format} data is damaged ({error}); --raw reads the bytes as they are")),
        })?;
        self.given += count as u64;
        Ok(count)
    }
}

/// Compressed streams one after another, as `cat` and log rotation make them. Zeros between them are padding.
struct Members<D> {
    /// `None` after the last.
    member: Option<D>,
    start: fn(Compressed) -> D,
    finish: fn(D) -> Compressed,
}

impl<D> Members<D> {
    fn new(input: Compressed, start: fn(Compressed) -> D, finish: fn(D) -> Compressed) -> Members<D> {
        Members { member: Some(start(input)), start, finish }
    }
}

impl<D: Read> Read for Members<D> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(room)?;
            if count > 0 || room.is_empty() {
                return Ok(count);
            }
            if let Some(mut input) = self.member.take().map(self.finish)
                && skip_padding(&mut input)?
            {
                self.member = Some((self.start)(input));
            }
        }
        Ok(0)
    }
}

/// Says if anything follows.
fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use super::*;

    #[test]
    fn expansion_is_refused_only_if_it_is_both_large_and_steep() {
        let expand = |text: &[u8], free_expansion| {
            let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
            encoder.write_all(text).unwrap();
            let mut stream =
                Compression::Bzip2.expand_within(Box::new(Cursor::new(encoder.finish().unwrap())), free_expansion);
            io::copy(&mut stream, &mut io::sink()).map_err(|error| error.to_string())
        };
        assert!(expand(&[b'\n'; 1 << 20], 1 << 10).unwrap_err().contains("1000 times"));
        assert_eq!(expand(&[b'\n'; 1 << 20], 1 << 20), Ok(1 << 20));
        assert_eq!(expand(&[b'\n'; 1 << 12], 1 << 10), Ok(1 << 12));
    }
}
