//! Prints the lines of a subject while its matches are being found, so that few of those are held at once.

use anyhow::Result;

use super::columns::{Place, Role};
use super::lines::{Mark, ShownLine};
use super::writer::{OpenRow, Rows};

/// With this many marks on one line, the row is written as far as they go. Where each match has a row of its own, the
/// row colours only the matches that were held with it.
const MOST_MARKS: usize = 4096;

pub struct MarkedLines<'a, 'l> {
    text: &'a [u8],
    lines: &'a mut dyn Iterator<Item = ShownLine<'l>>,
    current: Option<ShownLine<'l>>,
    written: Written,
    /// Those on the current line that are not written yet, and those that go on past it.
    marks: &'a mut Vec<Mark>,
}

/// What has been written of the current line.
enum Written {
    Nothing,
    /// The start of its only row.
    Start(OpenRow),
    /// A row for each match up to this index in the marks.
    RowsUntil(usize),
}

impl<'a, 'l> MarkedLines<'a, 'l> {
    pub fn new(text: &'a [u8], lines: &'a mut dyn Iterator<Item = ShownLine<'l>>, marks: &'a mut Vec<Mark>) -> Self {
        marks.clear();
        MarkedLines { text, current: lines.next(), lines, written: Written::Nothing, marks }
    }

    /// Where the line starts that is being printed.
    pub fn position(&self) -> usize {
        self.current.map_or(0, |shown| shown.line.start)
    }

    /// The marks of a match must be added together, after a call of [`print_before`](Self::print_before) with its start.
    pub fn add(&mut self, mark: Mark) {
        self.marks.push(mark);
    }

    /// Prints the lines that end before the position `at`. No mark that is yet to come starts before that.
    pub fn print_before(&mut self, at: usize, rows: &mut Rows) -> Result<()> {
        while let Some(shown) = self.current.filter(|shown| shown.line.end < at) {
            self.write_marks(shown, rows)?;
            if let Written::Start(row) = std::mem::replace(&mut self.written, Written::Nothing) {
                rows.close_line(row, self.text)?;
            }
            self.marks.retain(|mark| mark.range.start >= shown.line.next || mark.range.end > shown.line.next);
            self.current = self.lines.next();
        }
        match self.current {
            Some(shown) if self.marks.len() >= MOST_MARKS => {
                self.write_marks(shown, rows)?;
                self.marks.retain(|mark| mark.range.end > shown.line.end);
                if let Written::RowsUntil(done) = &mut self.written {
                    *done = self.marks.len();
                }
            }
            Some(_) => {}
            None => self.marks.clear(),
        }
        Ok(())
    }

    /// Writes the current line as far as its marks go.
    fn write_marks(&mut self, ShownLine { line, place, before }: ShownLine, rows: &mut Rows) -> Result<()> {
        if let Written::Nothing = self.written {
            rows.out().push(before);
            self.written = match self.marks.iter().find(|mark| mark.touches(line)) {
                Some(_) if rows.has_line_per_match() && place.role == Role::Selected => Written::RowsUntil(0),
                first => {
                    let focus = first.map_or(line.start..line.start, |mark| mark.match_in(line));
                    Written::Start(rows.open_line(place, self.text, line, focus))
                }
            };
        }
        match &mut self.written {
            Written::Start(row) => rows.paint_line(row, self.text, self.marks),
            Written::RowsUntil(done) => {
                let starts_here =
                    |mark: &&Mark| mark.match_end.is_some() && (line.start..=line.end).contains(&mark.range.start);
                for mark in self.marks[*done..].iter().filter(starts_here) {
                    let place = Place { rule: rows.rule_name(mark.pattern).or(place.rule), ..place };
                    let mut row = rows.open_line(place, self.text, line, mark.match_in(line));
                    rows.paint_line(&mut row, self.text, self.marks);
                    rows.close_line(row, self.text)?;
                }
            }
            Written::Nothing => unreachable!("the line has just been begun"),
        }
        Ok(())
    }
}
