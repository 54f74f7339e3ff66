//! Blocks of a regular file, which threads read side by side.
//!
//! Block `k` owns the subjects that start in the `k`th chunk of the block size. Its reader looks at the byte before
//! the chunk, skips the subject that runs into it, and reads on past it to finish its own last one. A chunk in
//! which nothing starts is read and dropped, so a long line is read twice at most. The file's first size plays no
//! part: the block that meets the end is the last, whatever later ones find.
//!
//! Where it costs less, blocks are taken from a map instead, all but those with a very long line.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use pyre_engine::block::Separator;

use super::bounds::{BlockRange, Boundaries, Fault, LineRole};
use super::cutting::Mapping;
use super::map::Map;
use super::read_buffer::ReadBuffer;
use super::records::TRIED_SINGLY;
use crate::system::large_page::LARGE_PAGE;

/// What is read past the chunk at once, in the hope that the last subject ends there.
const LOOKAHEAD: usize = 2048;

/// A smaller file is not worth finding out how it is cached.
const SHORTEST_MAPPED: u64 = 4 * LARGE_PAGE as u64;

/// Each release of mapped pages interrupts the other threads.
const RELEASED_AT_ONCE: usize = 4 * LARGE_PAGE;

pub struct Chunks {
    file: Arc<File>,
    /// Where the text starts in the file.
    start: u64,
    first_length: u64,
    next: AtomicU64,
    map: Option<Map>,
}

impl Chunks {
    pub fn new(file: File, start: u64) -> Chunks {
        let first_length = file.metadata().map_or(0, |metadata| metadata.len());
        Chunks { file: Arc::new(file), start, first_length, next: AtomicU64::new(0), map: None }
    }

    /// The same for a text of `size` bytes, mapped if that pays or if the `mapping` says so.
    pub fn mapped(self, size: u64, mapping: Mapping) -> Chunks {
        let map = || Map::new(&self.file, self.start).ok();
        let map = match mapping {
            Mapping::IfCheaper if size >= SHORTEST_MAPPED => map().filter(Map::has_large_pages),
            Mapping::Always => map(),
            Mapping::IfCheaper | Mapping::Never => None,
        };
        Chunks { map, ..self }
    }

    /// The block of lines that was claimed as `index`, and its place in the map, if that has it.
    pub fn view(&self, index: u64, boundaries: &Boundaries) -> Option<(&[u8], BlockRange)> {
        let (map, size) = (self.map.as_ref().filter(|_| boundaries.record_starts.is_none())?, boundaries.block_size);
        let start = usize::try_from(index).ok()?.checked_mul(size)?;
        // A whole input needs the memory for the text that is held, and its threads wait for each other anyway.
        let (interval, lag) =
            if boundaries.is_whole { (LARGE_PAGE, LARGE_PAGE / 2) } else { (RELEASED_AT_ONCE, LARGE_PAGE) };
        if let Some(passed) = start.checked_sub(lag).filter(|passed| passed % interval < size) {
            // Other threads may still be within the lag. One that was further behind has brought its page back.
            let end = passed / LARGE_PAGE * LARGE_PAGE;
            map.release(end.saturating_sub(16 * LARGE_PAGE)..end);
        }
        let line_end = match boundaries.separator {
            Separator::Nul => 0,
            Separator::AnyNewline => return None,
            _ => b'\n',
        };
        let (text, last) = (&map[..map.len().min(start + 2 * size)], start + size >= map.len());
        // A file that has shrunk since it was mapped is read instead, and so is the end of one that has grown.
        let (length, end) = (self.file.metadata().ok()?.len(), self.start + text.len() as u64);
        if length < end || last && length > end {
            return None;
        }
        let line_start = |from: usize| Some(from + memchr::memchr(line_end, text.get(from - 1..)?)?);
        let first = if index == 0 { 0 } else { line_start(start)? };
        let range = first..if last { text.len() } else { line_start(start + size).filter(|&next| next < map.len())? };
        (first < range.end.min(start + size)).then_some((text, BlockRange { range, offset: first as u64, last }))
    }

    pub fn has_shrunk(&self) -> bool {
        self.file.metadata().is_ok_and(|metadata| metadata.len() < self.first_length)
    }

    pub fn claim(&self) -> u64 {
        self.next.fetch_add(1, Relaxed)
    }

    /// Reads the block that was claimed as `index`. With an error comes an empty one.
    pub fn read(
        &self,
        index: u64,
        buffer: &mut ReadBuffer,
        boundaries: &mut Boundaries,
    ) -> (BlockRange, Option<Fault>) {
        match self.try_read(index, buffer, boundaries) {
            Ok(place) => (place, None),
            Err(error) => (
                BlockRange { range: 0..0, offset: index * boundaries.block_size as u64, last: true },
                Some(error.into()),
            ),
        }
    }

    fn try_read(&self, index: u64, buffer: &mut ReadBuffer, boundaries: &mut Boundaries) -> io::Result<BlockRange> {
        let behind = usize::from(index > 0);
        let offset = index * boundaries.block_size as u64 - behind as u64;
        let chunk_end = behind + boundaries.block_size;
        let step = LOOKAHEAD.min(boundaries.block_size);
        buffer.reset(&[], self.start + offset, boundaries.block_size)?;
        let mut reader = ChunkReader { chunks: self, offset, buffer, boundaries, step };
        while reader.buffer.len() < chunk_end && !reader.buffer.at_end {
            reader.read(chunk_end + step - reader.buffer.len())?;
        }
        let first = if index == 0 { Some(0) } else { reader.subject_start(1, chunk_end)? };
        let Some(first) = first.filter(|&first| first < chunk_end) else {
            return Ok(BlockRange {
                range: 0..0,
                offset: offset + behind as u64,
                last: buffer.at_end && buffer.len() <= chunk_end,
            });
        };
        let horizon = chunk_end.saturating_add(reader.boundaries.longest_unfinished());
        let end = reader.subject_start(chunk_end, horizon)?;
        Ok(BlockRange { range: first..end.unwrap_or(buffer.len()), offset: offset + first as u64, last: end.is_none() })
    }

    /// The number of the line that starts at `offset`, by reading the file again: for a message, when nobody counted.
    pub fn line_at(&self, offset: u64, separator: Separator) -> u64 {
        let (mut buffer, mut done, mut line, mut after_return) = (vec![0; 64 << 10], 0, 1, false);
        while done < offset {
            let most = (offset - done).min(buffer.len() as u64) as usize;
            let Ok(count @ 1..) = read_at(&self.file, &mut buffer[..most], self.start + done) else { break };
            line += separator.count(&buffer[..count]) as u64 - u64::from(after_return && buffer[0] == b'\n');
            after_return = separator == Separator::AnyNewline && buffer[count - 1] == b'\r';
            done += count as u64;
        }
        line
    }

    /// The text from `offset` on, in order.
    pub fn rest(&self, offset: u64) -> impl Read + Send + use<> {
        Rest { file: Arc::clone(&self.file), position: self.start + offset }
    }

    /// For the place `offset` in the text, or else for the file's end.
    pub fn bookmark(&self, offset: Option<u64>) -> Option<Bookmark> {
        let position = offset.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(self.start + offset));
        Some(Bookmark { file: self.file.try_clone().ok()?, position })
    }
}

struct Rest {
    file: Arc<File>,
    position: u64,
}

impl Read for Rest {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        read_at(&self.file, room, self.position).inspect(|&count| self.position += count as u64)
    }
}

/// Where a file's own position would be, had it been read in order and no further than was needed.
pub struct Bookmark {
    file: File,
    position: SeekFrom,
}

impl Bookmark {
    /// Moves the position there, for the next program that shares this standard input.
    pub fn place(mut self) {
        _ = self.file.seek(self.position);
    }
}

/// The reading of one block.
struct ChunkReader<'a, 'r, 'o> {
    chunks: &'a Chunks,
    /// Where the buffer starts in the text.
    offset: u64,
    buffer: &'a mut ReadBuffer,
    boundaries: &'a mut Boundaries<'r, 'o>,
    step: usize,
}

impl ChunkReader<'_, '_, '_> {
    fn read(&mut self, most: usize) -> io::Result<()> {
        let position = self.chunks.start + self.offset + self.buffer.len() as u64;
        self.buffer.read(most, |room| read_at(&self.chunks.file, room, position))
    }

    /// The first subject to start in `from..horizon`. `from` is above 0.
    fn subject_start(&mut self, from: usize, horizon: usize) -> io::Result<Option<usize>> {
        let (mut line_start, mut tried) = (self.after_line_end(from - 1, horizon)?, 0);
        while let Some(start) = line_start.filter(|&start| start < horizon) {
            if self.boundaries.record_starts.is_none() {
                return Ok(Some(start));
            }
            line_start = self.after_line_end(start, start.saturating_add(self.boundaries.longest_unfinished()))?;
            let line = &self.buffer.text()[start..line_start.unwrap_or(self.buffer.len())];
            match (!line.is_empty()).then(|| self.boundaries.role_of(line)) {
                Some(LineRole::StartsRecord) => return Ok(Some(start)),
                // The block takes the line at fault, so that its reader sees what that does to the record before it.
                Some(LineRole::Unknown) => return Ok(line_start),
                Some(LineRole::ContinuesRecord) | None => {}
            }
            tried += 1;
            if tried >= TRIED_SINGLY
                && let Some(next) = &mut line_start
                && let Some(end) = self.buffer.last_line_start(self.boundaries.separator, *next)
            {
                *next += self.boundaries.within_record(&self.buffer.text()[*next..end]);
            }
        }
        Ok(None)
    }

    /// The position after the first line end at or after `from`. Reads on for it, but not far past `horizon`.
    fn after_line_end(&mut self, mut from: usize, horizon: usize) -> io::Result<Option<usize>> {
        loop {
            let found = self.buffer.next_line_start(self.boundaries.separator, from);
            if found.is_some() || self.buffer.at_end || self.buffer.len() > horizon {
                return Ok(found);
            }
            from = from.max(self.buffer.len() - 1);
            self.step = self.boundaries.block_size.min(self.step * 2);
            self.read(self.step)?;
        }
    }
}

#[cfg(unix)]
fn read_at(file: &File, room: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, room, position)
}

#[cfg(windows)]
fn read_at(file: &File, room: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, room, position)
}
