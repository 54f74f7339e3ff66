//! One zstd frame as a reader. That of `ruzstd` checks no checksum, and drops the last window of a cut-off frame.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::limits::MOST_WINDOW;

/// An empty block that is marked as the last, and the room of a checksum.
const ENDING: &[u8] = &[1, 0, 0, 0, 0, 0, 0];

pub struct ZstdReader<R> {
    input: R,
    frame: FrameDecoder,
    started: bool,
    /// Held back until the text before it has been given out.
    error: Option<io::Error>,
}

impl<R: Read> ZstdReader<R> {
    pub fn new(input: R) -> ZstdReader<R> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MOST_WINDOW.into());
        ZstdReader { input, frame, started: false, error: None }
    }

    pub fn into_inner(self) -> R {
        self.input
    }

    fn read_header(&mut self) -> io::Result<()> {
        match self.frame.init(&mut self.input) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                let skipped = io::copy(&mut self.input.by_ref().take(length.into()), &mut io::sink())?;
                if skipped < length.into() { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => Err(ErrorKind::OutOfMemory.into()),
            result => result.map_err(io::Error::other),
        }
    }
}

impl<R: Read> Read for ZstdReader<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.started, true) {
            self.read_header()?;
        }
        while self.frame.can_collect() == 0 && !self.frame.is_finished() && self.error.is_none() {
            if let Err(error) = self.frame.decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1)) {
                self.error = Some(io::Error::other(error));
                // The decoder keeps a window of text until the frame ends.
                _ = self.frame.decode_blocks(ENDING, BlockDecodingStrategy::All);
            }
        }
        let count = self.frame.read(room)?;
        if count > 0 || room.is_empty() {
            return Ok(count);
        }
        let stated = self.frame.get_checksum_from_data();
        match self.error.take() {
            Some(error) => Err(error),
            None if stated.is_some() && stated != self.frame.get_calculated_checksum() => {
                Err(io::Error::other("wrong checksum"))
            }
            None => Ok(0),
        }
    }
}
