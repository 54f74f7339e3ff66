//! A job of `search`, `match`, `fullmatch`, `findall` or `finditer`.

use pyre_engine::block::Function;

use crate::matching::Patterns;
use crate::output::rows::Cells;
use crate::output::rows::csv::Formulas;
use crate::output::rows::tally::Look;

pub struct Find {
    pub patterns: Patterns,
    pub function: Function,
    pub invert: bool,
    /// The most subjects to select in each input.
    pub most_selected: Option<u64>,
    pub report: Report,
    pub prefix: Prefix,
    pub context: Option<Context>,
    /// If there is one, lines and rows are counted, and printed at the end.
    pub tally: Option<Look>,
    pub coloured: bool,
    /// Whether a notice stands in for the text of a binary file.
    pub hides_binary: bool,
    /// Whether each input is one subject.
    pub whole: bool,
    /// LF, or NUL under `-z`.
    pub row_end: u8,
}

impl Find {
    /// Whether text is printed with no prefix and no colour.
    pub fn prints_bare_text(&self, one_of_several: bool) -> bool {
        let Prefix { naming, line, column, offset, .. } = self.prefix;
        !(naming.names(one_of_several) || line || column || offset || self.coloured || self.context.is_some())
    }
}

/// What is printed.
pub enum Report {
    Nothing,
    FilesWithMatch,
    FilesWithoutMatch,
    Count,
    Lines,
    Rows(Rows),
}

impl Report {
    pub fn prints_text(&self) -> bool {
        matches!(self, Report::Lines | Report::Rows(_))
    }

    /// The style of its rows, if it has any.
    pub fn style(&self) -> Option<Style> {
        if let Report::Rows(rows) = self { Some(rows.style) } else { None }
    }
}

/// A row for each match.
pub struct Rows {
    pub cells: Cells,
    pub style: Style,
    /// Every match but the empty ones, and no lines of context.
    pub like_grep_o: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Spans,
    Csv(Formulas),
    Json,
}

/// What stands before each line or row.
#[derive(Clone, Copy)]
pub struct Prefix {
    pub naming: Naming,
    pub null_after_path: bool,
    pub line: bool,
    pub column: bool,
    pub offset: bool,
}

/// When an input's name is printed.
#[derive(Clone, Copy)]
pub enum Naming {
    Always,
    IfSeveral,
    Never,
}

impl Naming {
    pub fn names(self, one_of_several: bool) -> bool {
        matches!((self, one_of_several), (Naming::Always, _) | (Naming::IfSeveral, true))
    }
}

/// The subjects that are printed around a selected one.
pub struct Context {
    pub before: usize,
    pub after: usize,
    /// The line between groups that do not touch.
    pub separator: Option<Vec<u8>>,
}
