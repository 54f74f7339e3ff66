//! The columns that come before a row's own cells, and say where it is from.

use crate::input::blocks::Block;

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Line,
    /// The place of the match in its line, from 1.
    Position,
    Offset,
}

/// Why a subject is printed.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Selected,
    Context,
}

/// Where a row is from. Only what the table's columns show need be filled in.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub role: Role,
    pub line: u64,
    /// A line of context has none.
    pub position: Option<u64>,
    pub offset: u64,
}

/// What a column holds in one row.
pub enum Value {
    Number(u64),
    /// The row goes without this column.
    Absent,
}

impl Column {
    /// In the order of the variants, which is that of a row.
    pub const ALL: [Column; 3] = [Column::Line, Column::Position, Column::Offset];

    /// Its title in CSV, and its key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Column::Line => "line",
            Column::Position => "column",
            Column::Offset => "offset",
        }
    }
}

impl Place {
    /// What the block itself knows of the position `at`.
    #[inline(always)]
    pub fn at(block: &Block, at: usize) -> Place {
        Place { offset: block.offset + at as u64, ..Place::default() }
    }

    #[inline(always)]
    pub fn value(&self, column: Column) -> Value {
        match column {
            Column::Line => Value::Number(self.line),
            Column::Position => self.position.map_or(Value::Absent, Value::Number),
            Column::Offset => Value::Number(self.offset),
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
