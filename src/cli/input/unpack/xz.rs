//! One xz stream as a reader. That of `lzma_rust2` drops the last chunks of a stream that is cut off.

use std::io::{self, BufRead, ErrorKind, Read};

use lzma_rust2::{Action, Status, XzStream};

use super::limits::MOST_WINDOW;

/// The decoder's limit is in KiB, and covers its tables too.
const MOST_MEMORY: u32 = (MOST_WINDOW >> 10) + 1024;

pub struct XzReader<R> {
    input: R,
    stream: XzStream,
}

impl<R: BufRead> XzReader<R> {
    pub fn new(input: R) -> XzReader<R> {
        XzReader { input, stream: XzStream::new_mem_limit(false, MOST_MEMORY) }
    }

    pub fn into_inner(self) -> R {
        self.input
    }
}

impl<R: BufRead> Read for XzReader<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // What the decoder still holds comes before any wait for more input.
        let mut step = self.stream.process(&[], room, Action::Run)?;
        while step.bytes_produced == 0 && step.status != Status::StreamEnd && !room.is_empty() {
            let bytes = self.input.fill_buf()?;
            step = self.stream.process(bytes, room, Action::Run)?;
            if step.bytes_consumed == 0 && step.bytes_produced == 0 && step.status != Status::StreamEnd {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            self.input.consume(step.bytes_consumed);
        }
        Ok(step.bytes_produced)
    }
}
