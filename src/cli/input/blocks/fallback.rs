//! The way out for a file that proves to change its encoding: from that block on, it is decoded as a stream.
//!
//! No block is searched until all before it have been found to be UTF-8, so nothing has to be taken back.

use std::sync::{Mutex, OnceLock};

use pyre_engine::block::Separator;

use super::bounds::BlockRange;
use super::file::Chunks;
use super::stream::{BlockStart, StreamBlocks};
use crate::input::decode::Watcher;
use crate::system::Monitor;

pub struct Fallback {
    watcher: Watcher,
    /// How many blocks have had their verdict.
    judged: Monitor<u64>,
    stream: OnceLock<Mutex<StreamBlocks>>,
}

impl Fallback {
    pub fn new(watcher: Watcher) -> Fallback {
        Fallback { watcher, judged: Monitor::new(0), stream: OnceLock::new() }
    }

    pub fn stream(&self) -> Option<&Mutex<StreamBlocks>> {
        self.stream.get()
    }

    /// Whether the stream has taken over, at or before the block `index`, which is then void. Every block that is claimed
    /// must be asked about. `lines` are its text, if that has signs of another encoding.
    pub fn takes_over(
        &self,
        file: &Chunks,
        index: u64,
        place: &BlockRange,
        lines: Option<&[u8]>,
        separator: Separator,
    ) -> bool {
        let is_suspect = lines.is_some_and(|lines| self.watcher.suspects(lines, place.last));
        let mut judged = self.judged.lock_when(|&judged| judged == index);
        if is_suspect && self.stream.get().is_none() {
            let start = BlockStart { index, offset: place.offset, line: file.line_at(place.offset, separator) };
            let text = self.watcher.decode(Box::new(file.rest(start.offset)), start.offset);
            _ = self.stream.set(Mutex::new(StreamBlocks::new(text, false, start)));
        }
        let has_taken_over = self.stream.get().is_some();
        *judged += 1;
        self.judged.announce(judged);
        has_taken_over
    }
}
