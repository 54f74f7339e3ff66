//! Standard output, in large writes straight to the descriptor.

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Write};

use super::blocking::{Blocking, until_written};
use super::console::Console;
use super::descriptors::{output_is_file, standard_output};
use super::{exit_status, pipes, progress, report};

/// What any pipe holds.
const PIPE_CHUNK: u64 = 64 << 10;

/// Writes that start and end at multiples of this let the kernel cache a file in large pages, which about halves
/// their cost. With larger ones, most of each block's output would first have to be copied.
const FILE_CHUNK: u64 = 128 << 10;

/// Standard output. A write that fails ends the process: no work is left that anybody could see,
/// and other threads may be waiting for input that never comes.
#[derive(Default)]
pub struct Stdout {
    /// What has come since the last write: less than a chunk.
    gathered: Vec<u8>,
    written: u64,
    /// Chosen once there is enough output for it to matter.
    chunk: Option<u64>,
    console: Console,
}

impl Stdout {
    /// Writes all of `text` now.
    pub fn print(text: &[u8]) {
        let mut stdout = Stdout::default();
        stdout.write(text);
        stdout.flush();
    }

    /// Writes up to the last end of a chunk that `piece` reaches, and keeps the rest.
    pub fn write(&mut self, mut piece: &[u8]) {
        let start = self.written + self.gathered.len() as u64;
        let end = start + piece.len() as u64;
        if end >= PIPE_CHUNK {
            let chunk = *self.chunk.get_or_insert_with(choose_chunk);
            if let Some(length @ 1..) = (end - end % chunk).checked_sub(start) {
                self.write_out(piece.split_off(..length as usize).unwrap_or_default());
            }
        }
        if let Some(chunk) = self.chunk {
            self.gathered.reserve_exact((chunk as usize).saturating_sub(self.gathered.len()));
        }
        self.gathered.extend_from_slice(piece);
    }

    pub fn flush(&mut self) {
        if !self.gathered.is_empty() {
            self.write_out(&[]);
        }
    }

    /// Writes what was gathered, and then `more`.
    fn write_out(&mut self, more: &[u8]) {
        progress::before_output();
        let result = match standard_output() {
            Some(file) => write_all(file, [&self.gathered, more]),
            None if cfg!(windows) => write_buffered([self.console.text([&self.gathered, more]).as_bytes(), b""]),
            None => write_buffered([&self.gathered, more]),
        };
        result.unwrap_or_else(|error| give_up(error));
        self.written += (self.gathered.len() + more.len()) as u64;
        self.gathered.clear();
    }
}

fn choose_chunk() -> u64 {
    if output_is_file() {
        return FILE_CHUNK;
    }
    standard_output().into_iter().for_each(pipes::enlarge);
    PIPE_CHUNK
}

/// Ends the process after a failed write: silently, if the reader has left.
pub fn give_up(error: io::Error) -> ! {
    /// Windows's ERROR_PIPE_NOT_CONNECTED, which the standard library does not count as a broken pipe.
    const NOT_CONNECTED: i32 = 233;
    if error.kind() == ErrorKind::BrokenPipe || (cfg!(windows) && error.raw_os_error() == Some(NOT_CONNECTED)) {
        progress::stop();
        std::process::exit(exit_status::after_closed_pipe() as i32);
    }
    report::error(format_args!("cannot write the output: {}", report::cause(&error)));
    std::process::exit(2)
}

fn write_all(mut file: &File, pieces: [&[u8]; 2]) -> io::Result<()> {
    let mut pieces = &mut pieces.map(IoSlice::new)[..];
    while !pieces.is_empty() {
        match until_written(|| file.write_vectored(pieces)) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut pieces, written),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Through the standard library's handle, where we have none of our own.
fn write_buffered(pieces: [&[u8]; 2]) -> io::Result<()> {
    let mut stdout = Blocking(io::stdout().lock());
    pieces.iter().try_for_each(|piece| stdout.write_all(piece))?;
    stdout.flush()
}
