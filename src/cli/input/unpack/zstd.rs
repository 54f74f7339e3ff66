//! One zstd frame as a reader. The crate's own would go on to whatever follows the frame.

use std::io::{self, ErrorKind, Read};

use structured_zstd::decoding::errors::FrameDecoderError;
use structured_zstd::decoding::{ContentChecksum, FrameDecoder};

use super::limits::MOST_WINDOW;
use super::source::Source;

pub struct ZstdDecoder {
    source: Source,
    /// Made once the frame's header is read.
    frame: Option<FrameDecoder>,
    /// The next block or the checksum, which the decoder takes only whole.
    pending: Vec<u8>,
}

impl ZstdDecoder {
    pub fn new(source: Source) -> ZstdDecoder {
        ZstdDecoder { source, frame: None, pending: Vec::new() }
    }

    pub fn into_inner(self) -> Source {
        self.source
    }
}

impl Read for ZstdDecoder {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let frame = match &mut self.frame {
            Some(frame) => frame,
            unread => unread.insert(read_header(&mut self.source).map_err(to_io)?),
        };
        loop {
            let (consumed, produced) = frame.decode_from_to(&self.pending, room).map_err(to_io)?;
            self.pending.drain(..consumed);
            let needed = frame.input_needed(&self.pending);
            if produced > 0 || needed == 0 || room.is_empty() {
                return Ok(produced);
            }
            let missing = needed.saturating_sub(self.pending.len());
            if missing == 0 || self.source.by_ref().take(missing as u64).read_to_end(&mut self.pending)? < missing {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
    }
}

fn read_header(source: &mut Source) -> Result<FrameDecoder, FrameDecoderError> {
    let mut frame = FrameDecoder::new();
    frame.set_max_window_size(MOST_WINDOW.into())?;
    frame.set_content_checksum(ContentChecksum::Verify);
    frame.init(source).map(|()| frame)
}

fn to_io(error: FrameDecoderError) -> io::Error {
    match error {
        FrameDecoderError::WindowSizeTooBig { .. } => ErrorKind::OutOfMemory.into(),
        FrameDecoderError::DictNotProvided { .. } => io::Error::new(ErrorKind::Unsupported, "needs a dictionary"),
        error => io::Error::other(error),
    }
}
