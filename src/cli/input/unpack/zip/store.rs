//! The bytes of a zip, which has its directory at the end and so must be read at offsets.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;

use bstr::ByteSlice;
use rawzip::{FileReader, RangeReader, ReaderAt};

/// A larger stream waits in a temporary file that has no name.
const MOST_HELD: u64 = 2 << 20;

pub struct Store {
    bytes: Box<dyn ReaderAt + Send + Sync>,
    pub length: u64,
}

impl Store {
    pub fn of_file(file: File, length: u64) -> Store {
        Store { bytes: Box::new(FileReader::from(file)), length }
    }

    /// Keeps all that `stream` gives, and gives its error too if it ends in one.
    pub fn of_stream(mut stream: impl Read) -> io::Result<(Store, Option<io::Error>)> {
        let cannot_keep =
            |error| io::Error::other(format!("cannot keep the zip in the directory for temporary files: {error}"));
        let (mut held, mut file, mut length) = (Vec::new(), None::<File>, 0);
        loop {
            let failure = stream.by_ref().take(MOST_HELD).read_to_end(&mut held).err();
            let is_all = failure.is_some() || (held.len() as u64) < MOST_HELD;
            length += held.len() as u64;
            if is_all && file.is_none() {
                return Ok((Store { bytes: Box::new(held), length }, failure));
            }
            let mut spool = file.take().map_or_else(tempfile::tempfile, Ok).map_err(cannot_keep)?;
            spool.write_all(&held).map_err(cannot_keep)?;
            if is_all {
                return Ok((Store::of_file(spool, length), failure));
            }
            held.clear();
            file = Some(spool);
        }
    }

    /// As much of `range` as there is.
    pub fn bytes(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let range = range.start..range.end.min(self.length).max(range.start);
        let mut bytes = Vec::with_capacity((range.end - range.start) as usize);
        RangeReader::new(self, range).read_to_end(&mut bytes).map(|_| bytes)
    }

    /// The first `signature` from `start` on that is accepted. `accept` gets its offset, and the bytes from there:
    /// at least `wanted` of them, unless the store ends sooner.
    pub fn find<T>(
        &self,
        mut start: u64,
        signature: &[u8],
        wanted: usize,
        accept: impl Fn(u64, &[u8]) -> Option<T>,
    ) -> io::Result<Option<T>> {
        // What is looked for is often near, so the reads start small.
        let mut step = 256;
        while start < self.length {
            let bytes = self.bytes(start..start + (step + wanted.max(signature.len())) as u64)?;
            let mut places = bytes.find_iter(signature).take_while(|&at| at < step);
            if let Some(found) = places.find_map(|at| accept(start + at as u64, &bytes[at..])) {
                return Ok(Some(found));
            }
            (start, step) = (start + step as u64, (2 * step).min(64 << 10));
        }
        Ok(None)
    }
}

pub fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl ReaderAt for Store {
    fn read_at(&self, room: &mut [u8], offset: u64) -> io::Result<usize> {
        if offset < self.length { self.bytes.read_at(room, offset) } else { Ok(0) }
    }
}
