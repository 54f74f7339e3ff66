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

impl Cutting {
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
