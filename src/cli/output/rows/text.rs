//! Rows as text: grep's prefixes, and then the cells.

use std::num::NonZeroUsize;

use pyre_engine::block::Found;

use super::columns::{Role, Value};
use crate::matching::{Ruler, Units};
use crate::output::colour::{Ink, Palette, each_colour};
use crate::output::out::Out;

pub struct Text {
    /// What stands between the fields of `split`.
    pub joiner: Vec<u8>,
    /// LF, or NUL under `-z`.
    pub row_end: u8,
    /// Whether each cell of a match starts with its span.
    pub spans: bool,
    /// Whether a line is printed once for each of its matches.
    pub line_per_match: bool,
    /// How much of a line is shown, in the units of the pattern.
    pub most_columns: Option<NonZeroUsize>,
    /// What the column of a match counts.
    pub position_units: Units,
}

impl Text {
    pub fn new(row_end: u8, position_units: Units) -> Text {
        Text {
            joiner: b"\t".to_vec(),
            row_end,
            spans: false,
            line_per_match: false,
            most_columns: None,
            position_units,
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        !(self.spans || self.line_per_match || self.most_columns.is_some())
    }
}

#[inline(always)]
pub fn column(out: &mut Out, value: Value, role: Role, palette: &Palette) {
    match value {
        Value::Number(number) => palette.paint(out, Ink::Position, |out| out.number(number)),
        Value::Text(text) => palette.paint(out, Ink::Path, |out| out.push(text.unwrap_or_default())),
        Value::Name(name) => {
            palette.paint(out, Ink::Path, |out| out.push(name.as_bytes()));
            return out.byte(b'\t');
        }
        Value::Absent => return,
    }
    out.byte(role.delimiter());
}

/// Writes `START-END:` for a group.
#[inline]
pub fn span(out: &mut Out, found: &Found, group: usize, ruler: &mut Ruler, palette: &Palette) {
    palette.paint(out, Ink::Position, |out| match found.group(group).map(|range| ruler.span(range)) {
        Some(span) => {
            out.number(span.start);
            out.byte(b'-');
            out.number(span.end);
        }
        None => out.push(b"-1--1"),
    });
    out.byte(b':');
}

/// Writes a group of a match in `text`, whose pattern has so many `groups`.
pub fn coloured_group(out: &mut Out, text: &[u8], found: &Found, group: usize, groups: usize, palette: &Palette) {
    let mut paint = |range, group| palette.paint(out, Ink::Group(group), |out| out.copy(text, range));
    match found.group(group).filter(|range| !range.is_empty()) {
        None => {}
        Some(range) if group > 0 => paint(range, group),
        Some(_) => each_colour(found, groups, paint),
    }
}
