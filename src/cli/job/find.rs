//! A job of `search`, `match`, `fullmatch`, `findall` or `finditer`.

use pyre_engine::block::Function;

use crate::matching::Patterns;
use crate::output::rows::{Cells, Table};

pub struct Find {
    pub patterns: Patterns,
    pub function: Function,
    pub invert: bool,
    /// The most subjects to select in each input.
    pub most_selected: Option<u64>,
    /// Whether only one subject of each input is selected: the last that its highest-ranked rule matches.
    pub best: bool,
    /// Whether that is done for each job of an input.
    pub best_of_each_job: bool,
    pub report: Report,
    pub table: Table,
    pub context: Option<Context>,
    /// Whether a notice stands in for the text of a binary file.
    pub hides_binary: bool,
}

/// What is printed.
pub enum Report {
    Nothing,
    FilesWithMatch,
    FilesWithoutMatch,
    Count,
    Lines,
    Matches(MatchRows),
}

impl Report {
    pub fn prints_text(&self) -> bool {
        matches!(self, Report::Lines | Report::Matches(_))
    }
}

/// A row for each match.
pub struct MatchRows {
    pub cells: Cells,
    /// Every match but the empty ones, and no lines of context.
    pub like_grep_o: bool,
}

/// The subjects that are printed around a selected one.
pub struct Context {
    pub before: usize,
    pub after: usize,
    /// The line between groups that do not touch.
    pub separator: Option<Vec<u8>>,
}
