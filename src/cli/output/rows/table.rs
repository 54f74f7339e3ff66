//! What the rows of a run look like.

use super::cells::Cells;
use super::columns::{Column, Role};
use super::csv::{self, Formulas};
use super::json::{self, Json};
use super::tally::{Tally, Totalling};
use super::text::Text;
use crate::input::blocks::Origin;
use crate::matching::Patterns;
use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

pub struct Table {
    pub format: Format,
    pub naming: Naming,
    /// Whether NUL follows an input's name, in place of `:` or a line end.
    pub null_after_path: bool,
    /// Those after the input's name, in order.
    pub columns: Vec<Column>,
    /// If rows have [headings](super::Heading), the columns that stand there after the input's name, and not in each row.
    pub headings: Option<Vec<Column>>,
    /// The columns that the cells' template names.
    pub in_template: Vec<Column>,
    pub palette: Palette,
    /// If there is one, rows are added up, and printed at the end.
    pub totalling: Option<Totalling>,
}

pub enum Format {
    Text(Text),
    Csv(Formulas),
    Json(Json),
}

/// When an input's name is printed.
#[derive(Clone, Copy, PartialEq)]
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

impl Format {
    /// JSON that can describe the matches of `patterns`.
    pub fn json(patterns: &Patterns) -> Format {
        Format::Json(Json::new(patterns))
    }
}

impl Table {
    /// One with only the columns that `format` always has.
    pub fn new(format: Format) -> Table {
        let columns = if let Format::Json(_) = format { vec![Column::Line] } else { Vec::new() };
        let (naming, palette) = (Naming::Never, Palette::new(false));
        Table {
            format,
            naming,
            null_after_path: false,
            columns,
            headings: None,
            in_template: Vec::new(),
            palette,
            totalling: None,
        }
    }

    pub fn with_columns(mut self, more: impl IntoIterator<Item = Column>) -> Table {
        self.columns.extend(more);
        self
    }

    /// Whether a row's [`Place`](super::Place) must have this column filled in.
    #[inline]
    pub fn shows(&self, column: Column) -> bool {
        self.columns.contains(&column) || self.in_template.contains(&column)
    }

    /// Whether this column is all that a row shows of its place.
    pub fn shows_only(&self, column: Column) -> bool {
        self.columns == [column] && self.headings.is_none()
    }

    /// Its format, if each row of this input is its cells and nothing else. A command may then write them itself.
    pub fn bare_text(&self, origin: &Origin) -> Option<&Text> {
        let Format::Text(text) = &self.format else { return None };
        let adds_nothing = self.columns.is_empty()
            && self.headings.is_none()
            && !self.palette.is_on()
            && !self.naming.names(origin.one_of_several);
        (adds_nothing && text.is_plain() && !self.totalling.is_some_and(Totalling::sums)).then_some(text)
    }

    /// Whether a line is printed with the help of its [`Mark`](super::Mark)s.
    pub fn needs_marks(&self) -> bool {
        let cuts_lines = matches!(&self.format, Format::Text(text) if text.most_columns.is_some());
        self.cell_palette().is_some() || self.shows(Column::Position) || cuts_lines
    }

    /// Whether it needs more of those than the first of each line.
    pub fn needs_every_mark(&self) -> bool {
        self.cell_palette().is_some() || matches!(&self.format, Format::Text(text) if text.line_per_match)
    }

    /// Rows that are the same but for the colours of their cells are one row to a tally.
    #[inline]
    pub(super) fn cell_palette(&self) -> Option<&Palette> {
        (self.palette.is_on() && self.totalling.is_none()).then_some(&self.palette)
    }

    /// What each row of an input starts with, if anything.
    pub(super) fn opening(&self, origin: &Origin, role: Role) -> Option<Out<'static>> {
        let mut out = Out::default();
        match self.format {
            Format::Json(_) => json::open_row(&mut out, origin.path()),
            _ if !self.naming.names(origin.one_of_several) || self.headings.is_some() => return None,
            Format::Text(_) => self.print_path(origin, role.delimiter(), &mut out),
            Format::Csv(formulas) => {
                csv::cell(&mut out, &origin.shown_name, formulas, false);
                out.byte(b',');
            }
        }
        Some(out)
    }

    /// Prints the input's name, and then `delimiter` or the NUL of `-Z`.
    pub fn print_path(&self, origin: &Origin, delimiter: u8, out: &mut Out) {
        self.palette.paint(out, Ink::Path, |out| out.push(&origin.shown_name));
        out.byte(if self.null_after_path { 0 } else { delimiter });
    }

    /// Prints the titles of the columns, if the format has them.
    pub fn print_header(&self, cells: &Cells, several_inputs: bool, out: &mut Out) {
        let Format::Csv(formulas) = self.format else { return };
        let titles = if let Cells::Groups { titles, .. } = cells { &titles[..] } else { &[] };
        let summed = usize::from(self.totalling.is_some_and(Totalling::sums));
        let titles = (self.totalling.map(|totalling| totalling.measure.name()).into_iter())
            .chain(self.naming.names(several_inputs).then_some("path"))
            .chain(self.columns.iter().map(|column| column.name()))
            .chain(titles[..titles.len().saturating_sub(summed)].iter().map(String::as_str));
        out.separated(titles, b",", |out, title| csv::cell(out, title.as_bytes(), formulas, false));
        out.push(csv::ROW_END);
    }

    /// Prints the rows that were added up.
    pub fn print_totals(&self, tally: Tally, out: &mut Out) {
        let Some(totalling) = self.totalling else { return };
        match &self.format {
            Format::Text(text) => tally.print(out, totalling.look, b'\t', &[text.row_end], &self.palette),
            _ => tally.print(out, totalling.look, b',', csv::ROW_END, &self.palette),
        }
    }
}
