//! The columns that come before a row's own cells, and say where it is from.

use crate::input::blocks::{Annotations, Block};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Line,
    /// The place of the match in its line, from 1.
    Position,
    Offset,
    Job,
    Section,
    /// That of the line's prefix.
    Time,
    /// The whole subject.
    Text,
    /// The name of the rule that matched.
    Rule,
}

/// Why a subject is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

/// Where a row is from. Only what the table's columns show need be filled in.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub role: Role,
    pub line: u64,
    /// A line of context has none.
    pub position: Option<u64>,
    pub offset: u64,
    /// The NULs before the text, which count where an offset is printed.
    pub hole: u64,
    pub annotations: &'a Annotations,
    pub subject: &'a [u8],
    /// A line of context has none.
    pub rule: Option<&'a str>,
}

/// What a column holds in one row.
pub enum Value<'a> {
    Number(u64),
    Text(Option<&'a [u8]>),
    /// Text that is set off like a cell, and not like one of grep's prefixes.
    Name(&'a str),
    /// The row goes without this column.
    Absent,
}

impl Column {
    /// In the order of the variants.
    pub const ALL: [Column; 8] = [
        Column::Line,
        Column::Position,
        Column::Offset,
        Column::Job,
        Column::Section,
        Column::Time,
        Column::Text,
        Column::Rule,
    ];

    /// Its title in CSV, and its key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Column::Line => "line",
            Column::Position => "column",
            Column::Offset => "offset",
            Column::Job => "job",
            Column::Time => "time",
            Column::Text => "text",
            Column::Section => "section",
            Column::Rule => "rule",
        }
    }
}

impl<'a> Place<'a> {
    /// What the block itself knows of the position `at`.
    #[inline(always)]
    pub fn at(block: &Block<'a>, at: usize) -> Place<'a> {
        Place {
            role: Role::Selected,
            line: 0,
            position: None,
            offset: block.offset + at as u64,
            hole: block.origin.hole,
            annotations: block.annotations,
            subject: b"",
            rule: None,
        }
    }

    #[inline(always)]
    pub fn value(&self, column: Column) -> Value<'a> {
        match column {
            Column::Line => Value::Number(self.line),
            Column::Position => self.position.map_or(Value::Absent, Value::Number),
            Column::Offset => Value::Number(self.hole + self.offset),
            Column::Job => Value::Text(self.annotations.job_at(self.offset).map(|job| &job.text[..])),
            Column::Text => Value::Text(Some(self.subject)),
            Column::Time => Value::Text(self.annotations.time_at(self.offset)),
            Column::Section => Value::Text(self.annotations.title_at(self.offset)),
            Column::Rule => self.rule.map_or(Value::Absent, Value::Name),
        }
    }
}

impl Role {
    /// What follows each column in text, as in grep.
    pub fn delimiter(self) -> u8 {
        match self {
            Role::Selected => b':',
            Role::Context => b'-',
        }
    }
}
