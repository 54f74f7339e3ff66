//! Runs a decoder that is a state machine, which is handed its input and its room a step at a time.

use std::io::{self, BufRead, ErrorKind};

use lzma_rust2::{Action, Lzma2Stream, LzmaStream, Status, StreamResult};

use super::source::Source;

pub struct Step {
    pub consumed: usize,
    pub produced: usize,
    pub has_ended: bool,
}

pub trait Machine {
    /// `is_final` says that no input follows.
    fn step(&mut self, input: &[u8], room: &mut [u8], is_final: bool) -> io::Result<Step>;

    /// What it has taken of the bytes after its stream.
    fn excess(&self) -> &[u8] {
        b""
    }

    /// As [`io::Read::read`].
    fn read(&mut self, source: &mut Source, room: &mut [u8]) -> io::Result<usize> {
        // What the decoder still holds comes before any wait for more input.
        let mut step = self.step(&[], room, false)?;
        while step.produced == 0 && !step.has_ended && !room.is_empty() {
            let bytes = source.fill_buf()?;
            step = self.step(bytes, room, bytes.is_empty())?;
            if step.consumed == 0 && step.produced == 0 && !step.has_ended {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            source.consume(step.consumed);
        }
        Ok(step.produced)
    }
}

// The readers of `lzma_rust2` drop the last text of a stream that is cut off, so its state machines are used.
impl Machine for LzmaStream {
    fn step(&mut self, input: &[u8], room: &mut [u8], is_final: bool) -> io::Result<Step> {
        self.process(input, room, action(is_final)).map(Step::from)
    }

    fn excess(&self) -> &[u8] {
        self.unused_input()
    }
}

impl Machine for Lzma2Stream {
    fn step(&mut self, input: &[u8], room: &mut [u8], is_final: bool) -> io::Result<Step> {
        self.process(input, room, action(is_final)).map(Step::from)
    }
}

fn action(is_final: bool) -> Action {
    if is_final { Action::Finish } else { Action::Run }
}

impl From<StreamResult> for Step {
    fn from(StreamResult { bytes_consumed, bytes_produced, status }: StreamResult) -> Step {
        Step { consumed: bytes_consumed, produced: bytes_produced, has_ended: status == Status::StreamEnd }
    }
}
