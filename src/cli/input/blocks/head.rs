//! The start of a regular file, which tells how to read the rest. Of a small file it is the only block.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};

use super::map::Map;
use super::window::Window;

thread_local! {
    /// The last file's buffer: in a tree of small files, allocating and zeroing one for each would show.
    static SPARE: Cell<Window> = Cell::default();
}

/// From this size on, a map costs less than the fresh pages of a buffer that is used only once.
const SHORTEST_MAPPED: u64 = 48 << 10;

pub struct Head(Content);

enum Content {
    Read(Window),
    Mapped(Map),
}

impl Drop for Head {
    fn drop(&mut self) {
        if let Content::Read(window) = &mut self.0 {
            SPARE.set(std::mem::take(window));
        }
    }
}

impl Head {
    /// Reads `wanted` bytes, or to the end. `size` is what the system says that there is, and may be wrong.
    pub fn read(file: &mut File, size: u64, wanted: usize) -> io::Result<Head> {
        let mut window = SPARE.take();
        // A read that asks for more than the size and gets just that has met the end, with no second call.
        let mut most = if size == 0 { wanted } else { size.min(wanted as u64) as usize } + 1;
        window.reset(&[], 0, most)?;
        while !window.at_end && window.len() < wanted {
            window.read(most, |room| file.read(room))?;
            window.at_end |= window.len() as u64 == size;
            most = wanted + 1 - window.len();
        }
        Ok(Head(Content::Read(window)))
    }

    /// All of a run's only file, if mapping it pays.
    pub fn map(file: &File, size: u64) -> Option<Head> {
        (size >= SHORTEST_MAPPED).then(|| Map::new(file, 0).ok())?.map(|map| Head(Content::Mapped(map)))
    }

    pub fn text(&self) -> &[u8] {
        match &self.0 {
            Content::Read(window) => window.text(),
            Content::Mapped(map) => map,
        }
    }

    /// Whether the file ends here.
    pub fn is_all(&self) -> bool {
        !matches!(&self.0, Content::Read(window) if !window.at_end)
    }
}
