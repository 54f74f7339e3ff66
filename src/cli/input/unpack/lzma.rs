//! Runs the state machines of `lzma_rust2`, since its readers drop the last text of a stream that is cut off.

use std::io::{self, BufRead, ErrorKind, Read};

use lzma_rust2::{Action, LzmaStream, Status, StreamResult};

use super::limits::MOST_WINDOW;
use super::source::Source;

/// The limit of these decoders is in KiB, and covers their tables too.
pub const MOST_MEMORY: u32 = (MOST_WINDOW >> 10) + 1024;

/// One stream in the format of `.lzma` files.
pub struct LzmaDecoder {
    source: Source,
    machine: LzmaStream,
}

impl LzmaDecoder {
    pub fn new(source: Source) -> LzmaDecoder {
        LzmaDecoder { source, machine: LzmaStream::new_mem_limit(MOST_MEMORY, None) }
    }

    pub fn into_inner(mut self) -> Source {
        self.source.put_back(self.machine.unused_input());
        self.source
    }
}

impl Read for LzmaDecoder {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        read(&mut self.source, room, |input, room, action| self.machine.process(input, room, action))
    }
}

/// As [`Read::read`], for a machine that takes a step by `process`.
pub fn read(
    source: &mut Source,
    room: &mut [u8],
    mut process: impl FnMut(&[u8], &mut [u8], Action) -> io::Result<StreamResult>,
) -> io::Result<usize> {
    // What the decoder still holds comes before any wait for more input.
    let mut step = process(&[], room, Action::Run)?;
    while step.bytes_produced == 0 && step.status != Status::StreamEnd && !room.is_empty() {
        let bytes = source.fill_buf()?;
        step = process(bytes, room, if bytes.is_empty() { Action::Finish } else { Action::Run })?;
        if step.bytes_consumed == 0 && step.bytes_produced == 0 && step.status != Status::StreamEnd {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        source.consume(step.bytes_consumed);
    }
    Ok(step.bytes_produced)
}
