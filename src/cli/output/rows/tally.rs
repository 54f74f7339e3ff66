//! Counts distinct rows, and prints them by frequency.

use foldhash::HashMap;

use crate::output::{Ink, Out, Palette};

/// The width of the longest bar, in columns.
const BAR_WIDTH: usize = 20;

/// How often each row was seen.
#[derive(Default)]
pub struct Tally(HashMap<Box<[u8]>, u64>);

/// What stands between a count and its row.
#[derive(Clone, Copy)]
pub enum Look {
    Delimiter(u8),
    Bars,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, row: &[u8]) {
        match self.0.get_mut(row) {
            Some(count) => *count += 1,
            None => _ = self.0.insert(row.into(), 1),
        }
    }

    pub fn merge(&mut self, mut other: Tally) {
        if other.0.len() > self.0.len() {
            std::mem::swap(self, &mut other);
        }
        for (row, count) in other.0 {
            *self.0.entry(row).or_default() += count;
        }
    }

    /// Prints the rows, each followed by `row_end`: the most frequent first, and ties in byte order.
    pub fn print(self, out: &mut Out, look: Look, row_end: &[u8], palette: &Palette) {
        let mut rows: Vec<_> = self.0.into_iter().collect();
        rows.sort_unstable_by(|(a, a_count), (b, b_count)| b_count.cmp(a_count).then_with(|| a.cmp(b)));
        let most = rows.first().map_or(1, |&(_, count)| count);
        let digits = most.ilog10() as usize + 1;
        let next_line = format!("\n{:1$}", "", digits + BAR_WIDTH + 2);
        for (row, count) in rows {
            match look {
                Look::Delimiter(delimiter) => {
                    out.number(count);
                    out.byte(delimiter);
                    out.push(&row);
                }
                Look::Bars => {
                    out.push(format!("{count:>digits$} ").as_bytes());
                    palette.paint(out, Ink::Group(1), |out| out.push(bar(count, most).as_bytes()));
                    out.byte(b' ');
                    out.separated(row.split(|&byte| byte == b'\n'), next_line.as_bytes(), Out::push);
                }
            }
            out.push(row_end);
        }
    }
}

/// A bar in eighths of a column, never empty, padded to the full width.
fn bar(count: u64, most: u64) -> String {
    let eighths = (u128::from(count) * 8 * BAR_WIDTH as u128).div_ceil(u128::from(most)) as usize;
    let tip = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:BAR_WIDTH$}", "█".repeat(eighths / 8) + tip)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_are_to_scale_and_the_lines_of_a_row_stay_beside_them() {
        let (mut tally, mut out) = (Tally::default(), Out::default());
        ["b\nc", "a", "a"].iter().for_each(|row| tally.add(row.as_bytes()));
        tally.print(&mut out, Look::Bars, b"\n", &Palette::new(false));
        let expected = format!("2 {} a\n1 {:20} b\n{:23}c\n", "█".repeat(20), "█".repeat(10), "");
        assert_eq!(str::from_utf8(out.held()), Ok(&*expected));
    }
}
