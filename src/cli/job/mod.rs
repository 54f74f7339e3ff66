//! A job: what the command line asks for, checked and ready to run.
//!
//! A [`Task`] says what to do with each subject, and a [`Run`] where the subjects come from.

mod find;
mod redact;
mod run;

use std::ffi::OsString;

use pyre_engine::{Dialect, Template};

pub use self::find::{Context, Find, MatchRows, Report};
pub use self::redact::{Redact, Role, Secrets};
pub use self::run::{Advice, Run};
use crate::matching::{Patterns, Units};
use crate::output::rows::{Contents, Table};

pub enum Job {
    Run(Box<Run>, Box<Task>),
    Explain(Explain),
    /// Output that needs no input.
    Print(Vec<u8>),
    /// A search that can select nothing, for which grep reads nothing either.
    SelectsNothing(Box<Run>),
}

pub enum Task {
    Find(Find),
    Split(Split),
    Sub(Sub),
    Redact(Redact),
    Sections(Contents),
    Escape(Escape),
}

pub struct Split {
    pub patterns: Patterns,
    /// The fields to print; all, if there are none.
    pub fields: Vec<FieldRange>,
    pub table: Table,
}

/// Fields count from 1, or back from -1.
#[derive(Clone, Copy)]
pub enum FieldRange {
    One(isize),
    Span { first: isize, last: isize },
}

pub struct Sub {
    /// At least one.
    pub pairs: Vec<Pair>,
    pub only_where: Option<Patterns>,
    /// The form of a row for each subject, if those are printed in place of the text.
    pub table: Option<Table>,
    pub stats: bool,
    /// Whether the output is UTF-8 without a mark, whatever the input is.
    pub writes_utf8: bool,
}

impl Sub {
    pub fn runs_commands(&self) -> bool {
        self.pairs.iter().any(|pair| matches!(pair.replacement, Replacement::Command(_)))
    }
}

pub struct Pair {
    pub patterns: Patterns,
    pub replacement: Replacement,
    /// The group that is replaced, for each of the [distinguished](Patterns::distinguished) patterns, if not the match.
    pub groups: Option<Vec<usize>>,
    /// For rules, the most spans to replace in one subject. Other patterns have that limit in their options.
    pub most_spans: Option<usize>,
}

pub enum Replacement {
    /// One for each of the [distinguished](Patterns::distinguished) patterns.
    Templates(Vec<Template>),
    /// A shell script.
    Command(OsString),
}

impl Replacement {
    /// What every replacement holds, whatever was matched.
    pub fn fixed_text(&self) -> Vec<u8> {
        let mut text = Vec::new();
        // The templates of a pair are made from one text, and none can fail when every group is set.
        if let Replacement::Templates(templates) = self
            && let Some(template) = templates.first()
        {
            _ = template.append(&mut text, |_| Some(b""));
        }
        text
    }
}

pub struct Escape {
    pub dialect: Dialect,
    pub units: Units,
}

impl Escape {
    pub fn apply(&self, text: &[u8]) -> Vec<u8> {
        match self.units {
            Units::Characters => self.dialect.escape_utf8(text),
            Units::Bytes => self.dialect.escape(text),
        }
    }
}

pub struct Explain {
    pub patterns: Patterns,
    pub against: Option<Vec<u8>>,
}
