//! The way out for a file whose blocks prove to depend on each other: from that block on, it is read as a stream.
//!
//! That is so if its encoding changes, and under `--ci` if a line may be continued by the next. No block is searched until
//! all before it have been found to need no such thing, so nothing has to be taken back.

use std::sync::{Mutex, OnceLock};

use pyre_engine::block::Separator;

use super::file::Chunks;
use super::stream::{BlockStart, StreamBlocks};
use crate::input::decode::Watcher;
use crate::system::Monitor;

pub struct Fallback {
    watcher: Option<Watcher>,
    /// How many blocks have had their verdict.
    judged: Monitor<u64>,
    stream: OnceLock<Mutex<StreamBlocks>>,
}

impl Fallback {
    pub fn new(watcher: Option<Watcher>) -> Fallback {
        Fallback { watcher, judged: Monitor::new(0), stream: OnceLock::new() }
    }

    pub fn stream(&self) -> Option<&Mutex<StreamBlocks>> {
        self.stream.get()
    }

    /// Whether the encoding is watched, so that every block must be asked about.
    pub fn is_watching(&self) -> bool {
        self.watcher.is_some()
    }

    /// Whether the encoding may change in these whole lines.
    pub fn suspects(&self, lines: &[u8], is_last: bool) -> bool {
        self.watcher.as_ref().is_some_and(|watcher| watcher.suspects(lines, is_last))
    }

    /// Whether the stream has taken over, at or before the block `index`, which is then void. It does so if the block,
    /// which starts at `offset`, `needs_stream`. If one block of a file is asked about, all that are claimed must be.
    pub fn takes_over(&self, file: &Chunks, index: u64, offset: u64, needs_stream: bool, separator: Separator) -> bool {
        let mut judged = self.judged.lock_when(|&judged| judged == index);
        if needs_stream && self.stream.get().is_none() {
            let start = BlockStart { index, offset, line: file.line_at(offset, separator) };
            let text = match &self.watcher {
                Some(watcher) => watcher.decode(Box::new(file.rest(offset)), offset),
                None => Box::new(file.rest(offset)),
            };
            _ = self.stream.set(Mutex::new(StreamBlocks::new(text, false, start)));
        }
        let has_taken_over = self.stream.get().is_some();
        *judged += 1;
        self.judged.announce(judged);
        has_taken_over
    }
}
