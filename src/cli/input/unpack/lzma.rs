//! One `.xz` or `.lzma` stream, decoded by liblzma.

use std::io::{self, ErrorKind};

use liblzma::stream::{Action, Error, Status, Stream};

use super::limits::MOST_WINDOW;
use super::stepping::{Progress, Step};

/// liblzma's limit covers its tables as well as the window.
const MOST_MEMORY: u64 = MOST_WINDOW as u64 + (1 << 20);

pub struct Lzma(Stream);

impl Lzma {
    pub fn xz() -> io::Result<Lzma> {
        Stream::new_stream_decoder(MOST_MEMORY, 0).map(Lzma).map_err(to_io)
    }

    /// For the older format, of `.lzma` files.
    pub fn alone() -> io::Result<Lzma> {
        Stream::new_lzma_decoder(MOST_MEMORY).map(Lzma).map_err(to_io)
    }
}

impl Step for Lzma {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Progress {
        let Lzma(stream) = self;
        let (consumed, produced) = (stream.total_in(), stream.total_out());
        let ending = match stream.process(input, room, Action::Run) {
            Ok(Status::StreamEnd) => Some(Ok(())),
            Ok(_) => None,
            Err(error) => Some(Err(to_io(error))),
        };
        Progress {
            consumed: (stream.total_in() - consumed) as usize,
            produced: (stream.total_out() - produced) as usize,
            ending,
        }
    }
}

fn to_io(error: Error) -> io::Error {
    match error {
        Error::MemLimit => ErrorKind::QuotaExceeded.into(),
        Error::Mem => ErrorKind::OutOfMemory.into(),
        Error::Options => io::Error::new(ErrorKind::Unsupported, "has a filter or a setting that liblzma lacks"),
        error => io::Error::other(error),
    }
}
