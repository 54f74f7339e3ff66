//! What the subjects of an input are, and the size of its blocks.

use pyre_engine::block::Query;

/// How inputs are cut into subjects and blocks.
pub struct Cutting {
    pub subjects: Subjects,
    pub block_size: usize,
    pub mapping: Mapping,
    /// The most bytes in one subject.
    pub most_subject: usize,
    /// Whether a block of a whole input may end inside a line, so that the start of that need not wait for its end.
    pub may_cut_lines: bool,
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
        Cutting {
            subjects: Subjects::Lines,
            block_size: 256 << 10,
            mapping: Mapping::IfCheaper,
            most_subject: 1 << 30,
            may_cut_lines: false,
        }
    }
}

/// The bytes of a whole input's block for each thread. The engine shares a search out in parts of at least 1 MiB.
const WHOLE_BLOCK_PER_THREAD: usize = 9 << 17;
/// The most threads for which such a block grows. Each thread holds one, so their memory grows with the square of this.
const MOST_THREADS_IN_BLOCK: usize = 4;

impl Cutting {
    /// Adapts to whole inputs whose lines are not looked at one by one, as rendering and sections do.
    pub fn ignore_lines(&mut self, threads: usize) {
        self.may_cut_lines = true;
        // The blocks of a whole input are searched one after another, so threads can only share the search of each.
        if threads > 1 && self.block_size == Cutting::default().block_size {
            self.block_size = WHOLE_BLOCK_PER_THREAD * threads.min(MOST_THREADS_IN_BLOCK);
        }
    }

    /// The message for a subject that is over the limit, and starts on the line `line`.
    pub fn too_long(&self, line: u64) -> String {
        match self.subjects {
            Subjects::Lines | Subjects::Whole => self.over_limit(&format!("line {line}")),
            Subjects::Records(_) => self.over_limit(&format!("the record at line {line}")),
        }
    }

    /// The message for text, which `what` names, that is over the limit.
    pub fn over_limit(&self, what: &str) -> String {
        let (shift, unit) = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
            .into_iter()
            .find(|&(shift, _)| self.most_subject > 0 && self.most_subject.trailing_zeros() >= shift)
            .unwrap_or((0, "bytes"));
        let limit = self.most_subject >> shift;
        format!("{what} is longer than {limit} {unit}, the limit for one subject; --max-subject-size sets another")
    }
}
