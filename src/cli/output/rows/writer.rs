//! Writes the rows of one block, in the table's format, or adds them to a tally.

use std::ops::Range;

use anyhow::Result;
use pyre_engine::block::{Found, Subject};

use super::cells::{Cells, TemplatePart};
use super::columns::{Column, Place, Role, Value};
use super::heading::Heading;
use super::json_string::string_or_null;
use super::lines::{LineText, Mark, ShownLine, excerpt};
use super::table::{Format, Table};
use super::tally::Tally;
use super::text::{self, Text};
use super::{csv, json};
use crate::input::blocks::Origin;
use crate::matching::{Patterns, Ruler};
use crate::output::out::{Out, Snippet};

/// A field's place in a text. A captured separator whose group did not match has none.
pub type Field = Option<Range<usize>>;

/// A row of fields that has been begun.
pub struct FieldRow {
    is_empty: bool,
    /// Whether its one field is all that it has.
    is_alone: bool,
}

/// The row of a line that has been begun.
pub(super) struct OpenRow {
    text: LineText,
    line_end: Range<usize>,
    /// Where its columns end, if it is tallied.
    cells_start: usize,
}

pub struct Rows<'r, 'o> {
    table: &'r Table,
    patterns: &'r Patterns,
    origin: &'r Origin,
    out: &'r mut Out<'o>,
    /// If there is one, `out` holds one row, which is moved here as soon as it is complete.
    tally: Option<&'r mut Tally>,
    /// What each row starts with, for each [`Role`].
    openings: [Option<Snippet>; 2],
    heading: Option<&'r mut Heading>,
}

impl<'r, 'o> Rows<'r, 'o> {
    /// Rows about what `patterns` find in the input `origin`.
    pub fn new(table: &'r Table, patterns: &'r Patterns, origin: &'r Origin, out: &'r mut Out<'o>) -> Self {
        let opening = |role| table.opening(origin, role).map(|opening| Snippet::new(opening.held()));
        let openings = [Role::Selected, Role::Context].map(opening);
        Rows { table, patterns, origin, out, tally: None, openings, heading: None }
    }

    pub fn added_to(self, tally: &'r mut Tally) -> Self {
        debug_assert!(self.out.held().is_empty());
        Rows { tally: Some(tally), ..self }
    }

    /// For a table that has headings, where the input's last row has this `heading`.
    pub fn under(self, heading: &'r mut Heading) -> Self {
        Rows { heading: self.table.headings.is_some().then_some(heading), ..self }
    }

    pub fn is_tallying(&self) -> bool {
        self.tally.is_some()
    }

    /// For what is no row, or a row of [`Table::bare_text`].
    #[inline]
    pub fn out(&mut self) -> &mut Out<'o> {
        self.out
    }

    /// Counts what has been written to [`out`](Self::out) as one row, if there is a tally.
    #[inline(always)]
    pub fn count_row(&mut self) {
        if let Some(tally) = &mut self.tally {
            tally.count(self.out.held(), 1);
            self.out.clear();
        }
    }

    /// The row of a match in `text`. The `ruler` measures spans in that.
    #[inline]
    pub fn found(&mut self, place: &Place, cells: &Cells, found: &Found, text: &[u8], ruler: &mut Ruler) -> Result<()> {
        let start = self.begin(place);
        let groups = match (&self.table.format, cells) {
            (Format::Json(json), _) => {
                json.found(self.out, found, text, ruler, self.patterns.units);
                return Ok(());
            }
            (_, Cells::Groups { by_pattern, .. }) => &by_pattern[found.pattern()][..],
            (_, Cells::None) => {
                self.count_columns(start, 1);
                return Ok(());
            }
            (_, Cells::Template(parts)) => {
                parts.iter().try_for_each(|part| self.template_part(part, place, found, text))?;
                return self.end_text(start);
            }
        };
        if self.tally.as_ref().is_some_and(|tally| tally.sums()) {
            return self.sum_groups(groups, found, text, ruler);
        }
        self.groups(groups, found, text, ruler);
        self.end();
        Ok(())
    }

    /// Adds so many rows that have only columns to the tally.
    pub fn tally_place(&mut self, place: &Place, times: u64) {
        let end = self.begin(place);
        self.count_columns(end, times);
    }

    #[inline]
    fn count_columns(&mut self, end: usize, times: u64) {
        let without_delimiter = &self.out.held()[..end.saturating_sub(1)];
        self.tally.iter_mut().for_each(|tally| tally.count(without_delimiter, times));
        self.out.clear();
    }

    #[inline]
    fn template_part(&mut self, part: &TemplatePart, place: &Place, found: &Found, text: &[u8]) -> Result<()> {
        match part {
            TemplatePart::Groups(templates) => {
                let group = |number| found.group(number).map(|range| &text[range]);
                self.out.append_with(|bytes| templates[found.pattern()].append(bytes, group))?;
            }
            TemplatePart::Path => self.out.push(self.origin.path().map_or(b"", |_| &self.origin.shown_name)),
            &TemplatePart::Column(column) => match place.value(column) {
                Value::Number(number) => self.out.number(number),
                Value::Text(text) => self.out.push(text.unwrap_or_default()),
                Value::Name(name) => self.out.push(name.as_bytes()),
                Value::Absent => {}
            },
        }
        Ok(())
    }

    /// Begins the row of a subject that was split. It will have so many `cells`.
    #[inline]
    pub fn open_fields(&mut self, place: &Place, cells: usize) -> FieldRow {
        self.begin(place);
        if let Format::Json(_) = self.table.format {
            self.out.push(json::FIELDS_START);
        }
        FieldRow { is_empty: true, is_alone: self.is_alone(cells) }
    }

    /// Adds `fields` of `text` to such a row.
    #[inline]
    pub fn add_fields(&mut self, row: &mut FieldRow, text: &[u8], fields: &[Field]) {
        let format = &self.table.format;
        let joiner: &[u8] = if let Format::Text(text) = format { &text.joiner } else { b"," };
        if !(fields.is_empty() || std::mem::take(&mut row.is_empty)) {
            self.out.push(joiner);
        }
        match *format {
            Format::Text(_) => {
                self.out.separated(fields, joiner, |out, field| out.copy(text, field.clone().unwrap_or_default()))
            }
            Format::Csv(formulas) => self.out.separated(fields, joiner, |out, field| {
                csv::cell(out, &text[field.clone().unwrap_or_default()], formulas, row.is_alone)
            }),
            Format::Json(_) => {
                let units = self.patterns.units;
                self.out.separated(fields, joiner, |out, field| string_or_null(out, text, field.clone(), units))
            }
        }
    }

    #[inline]
    pub fn close_fields(&mut self, _row: FieldRow) {
        if let Format::Json(_) = self.table.format { self.out.push(json::FIELDS_END) } else { self.end() }
    }

    /// The row of a subject that has become `text` by `count` replacements. Only JSON has such rows.
    pub fn replaced(&mut self, place: &Place, text: &[u8], count: u64) {
        debug_assert!(matches!(self.table.format, Format::Json(_)));
        self.begin(place);
        json::replaced(self.out, text, count, self.patterns.units);
    }

    /// The row of a line in `text`, for a table that needs no marks. Only text has rows of lines.
    #[inline]
    pub fn line(&mut self, text: &[u8], ShownLine { line, place, .. }: ShownLine) -> Result<()> {
        if self.is_tallying() || line.next == line.end {
            let row = self.open_line(place, text, line, line.start..line.start);
            return self.close_line(row, text);
        }
        self.begin(&place);
        self.out.push(&text[line.start..line.next]);
        Ok(())
    }

    /// One row for all of a subject's `lines`, so that to a tally their line ends make no difference.
    pub fn joined_lines(
        &mut self,
        place: Place,
        text: &[u8],
        before_match: Range<usize>,
        lines: impl Iterator<Item = Subject>,
    ) -> Result<()> {
        let position = 1 + self.patterns.units.count(&text[before_match]) as u64;
        let start = self.begin(&Place { position: Some(position), ..place });
        self.out.separated(lines, b"\n", |out, line| out.push(&text[line.start..line.end]));
        self.end_text(start)
    }

    pub(super) fn has_line_per_match(&self) -> bool {
        matches!(&self.table.format, Format::Text(text) if text.line_per_match)
    }

    pub(super) fn rule_name(&self, pattern: usize) -> Option<&'r str> {
        self.patterns.rule_name(pattern)
    }

    /// Begins the row of a `line` in `text`. Its column is that of `focus`, and a long line is cut around that.
    pub(super) fn open_line(&mut self, place: Place, text: &[u8], line: Subject, focus: Range<usize>) -> OpenRow {
        let Format::Text(format) = &self.table.format else { unreachable!("only text has rows of lines") };
        let position = (place.role == Role::Selected && self.table.shows(Column::Position))
            .then(|| 1 + format.position_units.count(&text[line.start..focus.start]) as u64);
        let shown = match format.most_columns {
            Some(width) => excerpt(text, line, focus, width.get(), self.patterns.units),
            None => line.start..line.end,
        };
        let cells_start = self.begin(&Place { position, ..place });
        OpenRow { text: LineText::begin(line, shown, self.out), line_end: line.end..line.next, cells_start }
    }

    pub(super) fn paint_line(&mut self, row: &mut OpenRow, text: &[u8], marks: &[Mark]) {
        if let Some(palette) = self.table.cell_palette() {
            row.text.paint(text, marks, palette, self.out);
        }
    }

    pub(super) fn close_line(&mut self, row: OpenRow, text: &[u8]) -> Result<()> {
        row.text.finish(text, self.out);
        if row.line_end.is_empty() || self.is_tallying() {
            return self.end_text(row.cells_start);
        }
        self.out.push(&text[row.line_end]);
        Ok(())
    }

    /// Writes the columns, and says where in a tallied row they end.
    #[inline(always)]
    fn begin(&mut self, place: &Place) -> usize {
        if self.heading.is_some() {
            self.update_heading(*place);
        }
        if let Some(opening) = &self.openings[place.role as usize] {
            self.out.snippet(opening);
        }
        for &column in &self.table.columns {
            let value = place.value(column);
            match &self.table.format {
                Format::Text(_) => text::column(self.out, value, place.role, &self.table.palette),
                &Format::Csv(formulas) => csv::column(self.out, value, formulas),
                Format::Json(json) => json.column(self.out, column, value, self.patterns.units),
            }
        }
        if self.is_tallying() { self.out.held().len() } else { 0 }
    }

    #[cold]
    fn update_heading(&mut self, place: Place) {
        let (Some(heading), Some(columns)) = (&mut self.heading, &self.table.headings) else { return };
        let path = self.table.naming.names(self.origin.one_of_several).then_some(&self.origin.shown_name[..]);
        let names =
            columns.iter().filter_map(|&column| if let Value::Text(name) = place.value(column) { name } else { None });
        heading.change_to(path.into_iter().chain(names), &self.table.palette, self.out);
    }

    #[inline(always)]
    fn groups(&mut self, groups: &[usize], found: &Found, text: &[u8], ruler: &mut Ruler) {
        let (table, patterns) = (self.table, self.patterns);
        if let Format::Csv(formulas) = table.format {
            let alone = self.is_alone(groups.len());
            return self.out.separated(groups, b",", |out, &group| {
                csv::cell(out, &text[found.group(group).unwrap_or_default()], formulas, alone)
            });
        }
        let (spans, palette) = (matches!(table.format, Format::Text(Text { spans: true, .. })), table.cell_palette());
        if spans {
            ruler.enter(found.span().start);
        }
        self.out.separated(groups, b"\t", |out, &group| {
            if spans {
                text::span(out, found, group, ruler, &table.palette);
            }
            match palette {
                None => out.copy(text, found.group(group).unwrap_or_default()),
                Some(palette) => {
                    text::coloured_group(out, text, found, group, patterns.list[found.pattern()].groups(), palette)
                }
            }
        });
    }

    /// Whether a row of so many `cells` has just one.
    #[inline]
    fn is_alone(&self, cells: usize) -> bool {
        cells == 1 && self.table.columns.is_empty() && self.openings[0].is_none() && !self.is_tallying()
    }

    /// Adds the last group to the sum for the others.
    fn sum_groups(&mut self, groups: &[usize], found: &Found, text: &[u8], ruler: &mut Ruler) -> Result<()> {
        let (last, others) = groups.split_last().map_or((None, groups), |(&last, others)| (found.group(last), others));
        if !others.is_empty() {
            self.groups(others, found, text, ruler);
            self.out.byte(if let Format::Csv(_) = self.table.format { b',' } else { b'\t' });
        }
        let added =
            self.tally.as_mut().map_or(Ok(()), |tally| tally.sum(self.out.held(), &text[last.unwrap_or_default()]));
        self.out.clear();
        added
    }

    /// Ends a row of text whose cells, from `start` on, are whatever its tabs part.
    fn end_text(&mut self, start: usize) -> Result<()> {
        let Some(tally) = self.tally.as_mut().filter(|tally| tally.sums()) else {
            self.end();
            return Ok(());
        };
        let row = self.out.held();
        let (others, last) = row.split_at(memchr::memrchr(b'\t', &row[start..]).map_or(start, |tab| start + tab + 1));
        let added = tally.sum(others, last);
        self.out.clear();
        added
    }

    #[inline(always)]
    fn end(&mut self) {
        match &self.table.format {
            _ if self.is_tallying() => self.count_row(),
            Format::Text(text) => self.out.byte(text.row_end),
            _ => self.out.push(csv::ROW_END),
        }
    }
}
