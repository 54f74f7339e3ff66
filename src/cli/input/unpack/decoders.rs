//! One compressed stream of any format as a reader, which takes no more of its [`Source`] than is its own.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use deflate64::Deflate64Decoder;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use lzma_rust2::{Action, LzmaStream, Status, StreamResult, XzStream};

use super::limits::MOST_WINDOW;
use super::magic::Compression;
use super::source::Source;
use super::zstd;

/// The limit of the LZMA decoders is in KiB, and covers their tables too.
const MOST_MEMORY: u32 = (MOST_WINDOW >> 10) + 1024;

/// An error of the kind `OutOfMemory` is for a window over the limit.
pub trait Decoder: Read + Send {
    fn into_source(self: Box<Self>) -> Source;
}

pub fn start(format: Compression, mut source: Source) -> Box<dyn Decoder> {
    match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        Compression::Zstd => {
            Box::new(zrip_decode::streaming::FrameDecoder::with_limit(zstd::Frame::new(source), usize::MAX))
        }
        Compression::Xz => Box::new(Stepping { source, machine: XzStream::new_mem_limit(false, MOST_MEMORY) }),
        Compression::Lzma => Box::new(Stepping { source, machine: LzmaStream::new_mem_limit(MOST_MEMORY, None) }),
        Compression::Lz4 => {
            let has_end_mark = source.fill_buf().is_ok_and(|bytes| bytes.starts_with(&format.magic()[..1]));
            Box::new(lz4_flex::frame::FrameDecoder::new(Lz4Frame { source, has_end_mark }))
        }
    }
}

/// For the decoders that can give back their input.
macro_rules! wrapping_decoders {
    ($($decoder:ty $(: $field:ident)?),*) => {$(
        impl Decoder for $decoder {
            fn into_source(self: Box<Self>) -> Source {
                self.into_inner()$(.$field)?
            }
        }
    )*};
}

wrapping_decoders!(
    GzDecoder<Source>,
    DeflateDecoder<Source>,
    Deflate64Decoder<Source>,
    BzDecoder<Source>,
    lz4_flex::frame::FrameDecoder<Lz4Frame>: source,
    zrip_decode::streaming::FrameDecoder<zstd::Frame>: source
);

/// Bytes that are stored as they are.
impl Decoder for Source {
    fn into_source(self: Box<Self>) -> Source {
        *self
    }
}

/// The decoder takes an end of input between two blocks for the end of the frame, which only the older format allows.
struct Lz4Frame {
    source: Source,
    has_end_mark: bool,
}

impl Read for Lz4Frame {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        match self.source.read(room)? {
            0 if self.has_end_mark && !room.is_empty() => Err(ErrorKind::Other.into()),
            count => Ok(count),
        }
    }
}

/// The readers of `lzma_rust2` drop the last text of a stream that is cut off, so its state machines are run here.
struct Stepping<M> {
    source: Source,
    machine: M,
}

trait Machine: Send {
    fn step(&mut self, input: &[u8], room: &mut [u8], action: Action) -> io::Result<StreamResult>;

    /// What it has taken of the bytes after its stream.
    fn excess(&self) -> &[u8] {
        b""
    }
}

impl Machine for XzStream {
    fn step(&mut self, input: &[u8], room: &mut [u8], action: Action) -> io::Result<StreamResult> {
        self.process(input, room, action)
    }
}

impl Machine for LzmaStream {
    fn step(&mut self, input: &[u8], room: &mut [u8], action: Action) -> io::Result<StreamResult> {
        self.process(input, room, action)
    }

    fn excess(&self) -> &[u8] {
        self.unused_input()
    }
}

impl<M: Machine> Read for Stepping<M> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // What the decoder still holds comes before any wait for more input.
        let mut step = self.machine.step(&[], room, Action::Run)?;
        while step.bytes_produced == 0 && step.status != Status::StreamEnd && !room.is_empty() {
            let bytes = self.source.fill_buf()?;
            step = self.machine.step(bytes, room, if bytes.is_empty() { Action::Finish } else { Action::Run })?;
            if step.bytes_consumed == 0 && step.bytes_produced == 0 && step.status != Status::StreamEnd {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            self.source.consume(step.bytes_consumed);
        }
        Ok(step.bytes_produced)
    }
}

impl<M: Machine> Decoder for Stepping<M> {
    fn into_source(mut self: Box<Self>) -> Source {
        self.source.put_back(self.machine.excess());
        self.source
    }
}
