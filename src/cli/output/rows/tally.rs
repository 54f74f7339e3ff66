//! Counts distinct rows, or adds up their last cells, and prints them by their totals.

use anyhow::Result;
use bigdecimal::ToPrimitive;
use foldhash::HashMap;

use super::decimal::Sum;
use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

/// The width of the longest bar, in columns.
const BAR_WIDTH: usize = 20;

/// How rows are added up and shown.
#[derive(Clone, Copy)]
pub struct Totalling {
    pub measure: Measure,
    pub look: Look,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Measure {
    /// How often each row was seen.
    #[default]
    Count,
    /// The sum of the last cell, for each choice of the others.
    Sum,
}

/// What stands between a total and its row.
#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Delimiter,
    Bars,
}

/// The totals so far. Only the map of its measure is used.
#[derive(Default)]
pub struct Tally {
    measure: Measure,
    counts: HashMap<Box<[u8]>, u64>,
    /// Each key is a row up to the start of its last cell.
    sums: HashMap<Box<[u8]>, Sum>,
}

/// A line of the result.
struct Total<'a> {
    figure: String,
    /// Its size beside the largest, from 0 to 1.
    share: f64,
    /// A sum may have no other cells.
    row: Option<&'a [u8]>,
}

impl Totalling {
    pub fn sums(self) -> bool {
        self.measure == Measure::Sum
    }
}

impl Measure {
    /// Its title in CSV.
    pub fn name(self) -> &'static str {
        match self {
            Measure::Count => "count",
            Measure::Sum => "sum",
        }
    }
}

impl Tally {
    pub fn new(measure: Measure) -> Tally {
        Tally { measure, ..Tally::default() }
    }

    #[inline]
    pub(super) fn sums(&self) -> bool {
        self.measure == Measure::Sum
    }

    #[inline]
    pub(super) fn count(&mut self, row: &[u8], times: u64) {
        match self.counts.get_mut(row) {
            Some(count) => *count += times,
            None => _ = self.counts.insert(row.into(), times),
        }
    }

    pub(super) fn sum(&mut self, others: &[u8], cell: &[u8]) -> Result<()> {
        match self.sums.get_mut(others) {
            Some(sum) => sum.add(cell),
            None => self.sums.entry(others.into()).or_default().add(cell),
        }
    }

    pub fn merge(&mut self, mut other: Tally) {
        if other.counts.len() + other.sums.len() > self.counts.len() + self.sums.len() {
            std::mem::swap(self, &mut other);
        }
        other.counts.into_iter().for_each(|(row, count)| *self.counts.entry(row).or_default() += count);
        other.sums.into_iter().for_each(|(row, sum)| self.sums.entry(row).or_default().merge(sum));
    }

    /// Prints the rows, each followed by `row_end`: the largest total first, and ties in byte order.
    pub(super) fn print(self, out: &mut Out, look: Look, delimiter: u8, row_end: &[u8], palette: &Palette) {
        let mut printer = Printer { out, look, delimiter, row_end, palette, figure_width: 0 };
        let counts = ranked(self.counts.into_iter().collect(), palette, |row| row);
        let most = counts.first().map_or(1, |&(_, count)| count);
        printer.figure_width = most.ilog10() as usize + 1;
        for (row, count) in &counts {
            printer.print(Total { figure: count.to_string(), share: *count as f64 / most as f64, row: Some(row) });
        }

        let sums = self.sums.into_iter().map(|(row, sum)| (row, sum.total())).collect();
        let sums = ranked(sums, palette, |row| without_last(row, delimiter));
        let most = sums.first().and_then(|(_, sum)| sum.to_f64()).unwrap_or(0.0).max(f64::MIN_POSITIVE);
        printer.figure_width = sums.iter().map(|(_, sum)| sum.to_plain_string().len()).max().unwrap_or(0);
        for (row, sum) in &sums {
            let share = sum.to_f64().map_or(0.0, |sum| sum / most);
            let row = (!row.is_empty()).then(|| without_last(row, delimiter));
            printer.print(Total { figure: sum.to_plain_string(), share, row });
        }
    }
}

fn without_last(row: &[u8], delimiter: u8) -> &[u8] {
    row.strip_suffix(&[delimiter]).unwrap_or(row)
}

fn ranked<T: Ord>(
    mut rows: Vec<(Box<[u8]>, T)>,
    palette: &Palette,
    shown: impl Fn(&[u8]) -> &[u8],
) -> Vec<(Box<[u8]>, T)> {
    let by_text = |a: &[u8], b: &[u8]| match palette.is_on() {
        true => palette.unpainted(a).cmp(palette.unpainted(b)),
        false => a.cmp(b),
    };
    rows.sort_unstable_by(|(a, a_total), (b, b_total)| b_total.cmp(a_total).then_with(|| by_text(shown(a), shown(b))));
    rows
}

struct Printer<'p, 'o> {
    out: &'p mut Out<'o>,
    look: Look,
    delimiter: u8,
    row_end: &'p [u8],
    palette: &'p Palette,
    figure_width: usize,
}

impl Printer<'_, '_> {
    fn print(&mut self, Total { figure, share, row }: Total) {
        let (out, width) = (&mut *self.out, self.figure_width);
        match (row, self.look) {
            (None, _) => out.push(figure.as_bytes()),
            (Some(row), Look::Delimiter) => {
                out.push(figure.as_bytes());
                out.byte(self.delimiter);
                out.push(row);
            }
            (Some(row), Look::Bars) => {
                out.push(format!("{figure:>width$} ").as_bytes());
                self.palette.paint(out, Ink::Group(1), |out| out.push(bar(share).as_bytes()));
                out.byte(b' ');
                let next_line = format!("\n{:1$}", "", width + BAR_WIDTH + 2);
                out.separated(row.split(|&byte| byte == b'\n'), next_line.as_bytes(), Out::push);
            }
        }
        out.push(self.row_end);
    }
}

/// A bar in eighths of a column, padded to the full width. It is empty only for a share of 0 or less.
pub(super) fn bar(share: f64) -> String {
    let eighths = (share.min(1.0) * (8 * BAR_WIDTH) as f64).ceil() as usize;
    let tip = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:BAR_WIDTH$}", "█".repeat(eighths / 8) + tip)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_are_to_scale_and_the_lines_of_a_row_stay_beside_them() {
        let (mut tally, mut out) = (Tally::default(), Out::default());
        ["b\nc", "a", "a"].iter().for_each(|row| tally.count(row.as_bytes(), 1));
        tally.print(&mut out, Look::Bars, b'\t', b"\n", &Palette::new(false));
        let expected = format!("2 {} a\n1 {:20} b\n{:23}c\n", "█".repeat(20), "█".repeat(10), "");
        assert_eq!(str::from_utf8(out.held()), Ok(&*expected));
    }
}
