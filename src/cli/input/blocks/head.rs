//! The start of a regular file, which tells how to read the rest. Of a small file it is the only block.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};

use super::map::Map;
use super::read_buffer::ReadBuffer;

thread_local! {
    /// The last file's buffer: in a tree of small files, allocating and zeroing one for each would show.
    static SPARE: Cell<ReadBuffer> = Cell::default();
}

/// From this size on, a map costs less than the fresh pages of a buffer that is used only once.
const SHORTEST_MAPPED: u64 = 48 << 10;

pub struct Head(Content);

enum Content {
    Read(ReadBuffer),
    Mapped(Map),
}

impl Drop for Head {
    fn drop(&mut self) {
        if let Content::Read(buffer) = &mut self.0 {
            SPARE.set(std::mem::take(buffer));
        }
    }
}

impl Head {
    /// Reads `wanted` bytes, or to the end. `size` is what the system says that there is, and may be wrong.
    pub fn read(file: &mut File, size: u64, wanted: usize) -> io::Result<Head> {
        let mut buffer = SPARE.take();
        // A read that asks for more than the size and gets just that has met the end, with no second call.
        let mut most = if size == 0 { wanted } else { size.min(wanted as u64) as usize } + 1;
        buffer.reset(&[], 0, most)?;
        while !buffer.at_end && buffer.len() < wanted {
            buffer.read(most, |room| file.read(room))?;
            buffer.at_end |= buffer.len() as u64 == size;
            most = wanted + 1 - buffer.len();
        }
        Ok(Head(Content::Read(buffer)))
    }

    /// All of a run's only file, if mapping it pays.
    pub fn map(file: &File, size: u64) -> Option<Head> {
        (size >= SHORTEST_MAPPED).then(|| Map::new(file, 0).ok())?.map(|map| Head(Content::Mapped(map)))
    }

    pub fn text(&self) -> &[u8] {
        match &self.0 {
            Content::Read(buffer) => buffer.text(),
            Content::Mapped(map) => map,
        }
    }

    /// Whether the file ends here.
    pub fn is_all(&self) -> bool {
        !matches!(&self.0, Content::Read(buffer) if !buffer.at_end)
    }
}
