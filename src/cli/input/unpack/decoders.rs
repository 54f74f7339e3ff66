//! One compressed stream of any format as a reader, which takes no more of its [`Source`] than is its own.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use deflate64::Deflate64Decoder;
use flate2::bufread::{DeflateDecoder, GzDecoder};

use super::lzma::LzmaDecoder;
use super::magic::Compression;
use super::source::Source;
use super::xz::XzDecoder;
use super::zstd::ZstdDecoder;

/// An error of the kind `OutOfMemory` is for a window over the limit, and `Unsupported` for sound data that it cannot read.
pub trait Decoder: Read + Send {
    fn into_source(self: Box<Self>) -> Source;
}

pub fn start(format: Compression, mut source: Source) -> Box<dyn Decoder> {
    match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        Compression::Zstd => Box::new(ZstdDecoder::new(source)),
        Compression::Xz => Box::new(XzDecoder::new(source)),
        Compression::Lzma => Box::new(LzmaDecoder::new(source)),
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
    LzmaDecoder,
    XzDecoder,
    ZstdDecoder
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
