//! One compressed stream of any format as a reader, which takes no more of its [`Source`] than is its own.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::lz4::{Frame, LegacyFrame};
use super::lzma::Lzma;
use super::magic::{Compression, LEGACY_LZ4};
use super::source::Source;
use super::stepping::Stepping;
use super::zstd::Zstd;

/// An error of the kind `QuotaExceeded` is for a window over the limit, and `Unsupported` for sound data that it cannot read.
pub trait Decoder: Read + Send {
    fn into_source(self: Box<Self>) -> Source;
}

/// `source` has shown the format's magic number, or as much of it as there is.
pub fn start(format: Compression, mut source: Source) -> io::Result<Box<dyn Decoder>> {
    Ok(match format {
        Compression::Gzip => Box::new(GzDecoder::new(source)),
        Compression::Bzip2 => Box::new(BzDecoder::new(source)),
        Compression::Zstd => Box::new(Stepping::new(Zstd::new()?, source)),
        Compression::Xz => Box::new(Stepping::new(Lzma::xz()?, source)),
        Compression::Lzma => Box::new(Stepping::new(Lzma::alone()?, source)),
        Compression::Lz4 if source.fill_buf()?.starts_with(LEGACY_LZ4) => {
            source.consume(LEGACY_LZ4.len());
            Box::new(LegacyFrame::new(source))
        }
        Compression::Lz4 => Box::new(Frame::new(source)?),
    })
}

macro_rules! decoders {
    ($($decoder:ty),*) => {$(
        impl Decoder for $decoder {
            fn into_source(self: Box<Self>) -> Source {
                self.into_inner()
            }
        }
    )*};
}

decoders!(GzDecoder<Source>, BzDecoder<Source>, Stepping<Zstd>, Stepping<Lzma>, Frame, LegacyFrame);
