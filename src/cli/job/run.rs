//! Where a job's subjects come from.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use pyre_engine::block::Query;

use crate::input::{Selection, decode};
use crate::units::Units;

pub struct Run {
    pub paths: Vec<OsString>,
    pub selection: Selection,
    pub decoding: decode::Options,
    pub editing: Option<Editing>,
    pub label: Option<OsString>,
    pub cutting: Cutting,
    /// `None` is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Whether invalid UTF-8 could change the answer, and so deserves a warning.
    pub checks_utf8: bool,
    /// Whether a binary input on a pipe gives other output than text does.
    pub minds_binary: bool,
    pub hides_unreadable: bool,
    /// Whether to say so if nothing matched in a walk that skipped ignored files.
    pub explains_empty_walk: bool,
    /// Whether the exit status tells if anything matched.
    pub fails_without_match: bool,
    /// A likely reason, should nothing match.
    pub warning_without_match: Option<&'static str>,
}

/// Past this many threads, reading and writing are the limit.
const MOST_DEFAULT_THREADS: usize = 32;

impl Run {
    /// Finding the number of cores takes several system calls.
    pub fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS));
        self.threads.map_or_else(cores, NonZeroUsize::get)
    }

    /// A filter on the lines of standard input.
    pub fn on_standard_input(units: Units) -> Run {
        Run {
            paths: Vec::new(),
            selection: Selection::default(),
            decoding: decode::Options { bytes: units == Units::Bytes, ..decode::Options::default() },
            editing: None,
            label: None,
            cutting: Cutting::default(),
            threads: None,
            checks_utf8: false,
            minds_binary: false,
            hides_unreadable: false,
            explains_empty_walk: false,
            fails_without_match: false,
            warning_without_match: None,
        }
    }
}

/// What `sub` does with a file's new text, if it does not print it.
pub enum Editing {
    InPlace { backup: Option<OsString> },
    Diff,
}

/// How inputs are cut into subjects and blocks.
pub struct Cutting {
    pub subjects: Subjects,
    pub block_size: usize,
    pub mapping: Mapping,
    /// The most bytes in one subject.
    pub most_subject: usize,
}

/// When the blocks of a regular file come from a map, and are not read.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Mapping {
    IfCheaper,
    Always,
    Never,
}

pub enum Subjects {
    /// Lines, or what `-z` has in their place.
    Lines,
    /// The query matches the first line of each.
    Records(Query),
    Whole,
}

impl Default for Cutting {
    fn default() -> Cutting {
        // A block and its output stay in a core's own cache, and a thread's turn at the locks comes seldom.
        Cutting { subjects: Subjects::Lines, block_size: 256 << 10, mapping: Mapping::IfCheaper, most_subject: 1 << 30 }
    }
}

impl Cutting {
    /// The message for a subject that is over the limit, and starts on the line `line`.
    pub fn too_long(&self, line: u64) -> String {
        let subject = match self.subjects {
            Subjects::Lines => format!("line {line}"),
            Subjects::Records(_) => format!("the record at line {line}"),
            Subjects::Whole => "the input".to_owned(),
        };
        let (shift, unit) = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
            .into_iter()
            .find(|&(shift, _)| self.most_subject > 0 && self.most_subject.trailing_zeros() >= shift)
            .unwrap_or((0, "bytes"));
        let limit = self.most_subject >> shift;
        format!("{subject} is longer than {limit} {unit}, the limit for one subject; --max-subject-size sets another")
    }
}
