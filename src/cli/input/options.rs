//! What is read, and how: the options of all stages.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use super::blocks::Cutting;
use super::walk::{Editing, Entries, Selection};
use super::{decode, render, sections};

/// Past this many threads, reading and writing are the limit.
const MOST_DEFAULT_THREADS: usize = 32;

#[derive(Default)]
pub struct Options {
    pub paths: Vec<OsString>,
    /// The name of standard input.
    pub label: Option<OsString>,
    pub selection: Selection,
    pub editing: Option<Editing>,
    pub decoding: decode::Options,
    pub rendering: render::Options,
    pub sections: sections::Options,
    pub cutting: Cutting,
    /// Whether a binary input on a pipe gives other output than text does.
    pub minds_binary: bool,
    /// Whether the control characters in the names of files are escaped. Those of members always are.
    pub escapes_names: bool,
    /// Whether to say so if an archive has its lines twice, as matters to a count.
    pub warns_of_copies: bool,
    /// `None` is one for each core.
    pub threads: Option<NonZeroUsize>,
}

impl Options {
    pub fn entries(&self) -> Entries<'_> {
        Entries::new(&self.paths, &self.selection, self.editing.as_ref())
    }

    /// The byte with which a line ends, or the record of `-z`.
    pub fn line_end(&self) -> u8 {
        if self.decoding.null_data { 0 } else { b'\n' }
    }

    /// Finding the number of cores takes several system calls.
    pub fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS));
        self.threads.map_or_else(cores, NonZeroUsize::get)
    }
}
