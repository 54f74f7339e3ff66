//! The ranges of `--from` and `--until` in a block, and sums of ranges.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::GaveUp;

use super::options::Options;
use crate::input::blocks::{Block, Layout};
use crate::matching::Scanners;

/// One thread's means to find ranges.
pub struct Ranges<'a> {
    from: Bound<'a>,
    until: Bound<'a>,
}

struct Bound<'a> {
    scanners: Option<Scanners<'a>>,
    /// The start of each line of the block in which the pattern is found.
    lines: Vec<usize>,
}

impl<'a> Ranges<'a> {
    pub fn new(options: &'a Options) -> Ranges<'a> {
        let [from, until] = [&options.from, &options.until]
            .map(|query| Bound { scanners: query.as_ref().map(Scanners::new), lines: Vec::new() });
        Ranges { from, until }
    }

    /// Finds the lines that may open or close a range.
    pub fn scan(&mut self, block: &Block) -> Result<(), GaveUp> {
        self.from.scan(block)?;
        self.until.scan(block)
    }

    /// Forgets those that lie outside the `runs`, which are in order.
    pub fn keep_within(&mut self, runs: &[Range<usize>]) {
        let is_inside =
            |line: &usize| runs.get(runs.partition_point(|run| run.end <= *line)).is_some_and(|run| run.contains(line));
        self.from.lines.retain(is_inside);
        self.until.lines.retain(is_inside);
    }

    /// Whether one of them may open a range.
    pub fn has_opening(&self) -> bool {
        !self.from.lines.is_empty()
    }

    /// Those of the block that was last scanned. As in sed, the subject that opens a range cannot also close it.
    pub fn in_block(&self, block: &Block, has_crossed: &mut bool) -> Vec<Range<usize>> {
        let (mut ranges, mut at) = (Vec::new(), 0);
        let has_start = self.from.scanners.is_some();
        loop {
            let mut start = at;
            if *has_crossed != has_start {
                let Some(opening) = self.from.first_subject(block, at) else { return ranges };
                (start, at, *has_crossed) = (opening.start, opening.end, true);
            }
            let closing = self.until.first_subject(block, at);
            at = closing.as_ref().map_or(block.text.len(), |closing| closing.end);
            join(&mut ranges, start..at);
            if closing.is_none() {
                return ranges;
            }
            *has_crossed = !has_start;
        }
    }
}

impl Bound<'_> {
    fn scan(&mut self, block: &Block) -> Result<(), GaveUp> {
        self.lines.clear();
        let Some(scanners) = &mut self.scanners else { return Ok(()) };
        scanners.get(block.origin.separator()).matching_subjects(block.text, |line| {
            self.lines.push(line.start);
            Continue(())
        })
    }

    /// The first line from `at` on in which the pattern was found, with its line end, or the record that has that line.
    fn first_subject(&self, block: &Block, at: usize) -> Option<Range<usize>> {
        let line = *self.lines.get(self.lines.partition_point(|&line| line < at))?;
        let subject = match block.layout {
            Layout::Records(_) => block.subject_at(line),
            _ => block.origin.separator().subject_at(block.text, line),
        };
        Some(subject.start..subject.next)
    }
}

/// Adds a range after the others, as part of the last if the two touch.
pub fn join(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ if range.is_empty() => {}
        _ => ranges.push(range),
    }
}

/// The same `ranges`, with a new one starting at each of `cuts`, which are in order.
pub fn cut_at(ranges: &[Range<usize>], cuts: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let (mut parts, mut cuts) = (Vec::new(), cuts.peekable());
    for &Range { mut start, end } in ranges {
        while let Some(cut) = cuts.next_if(|&cut| cut < end) {
            if cut > start {
                parts.push(std::mem::replace(&mut start, cut)..cut);
            }
        }
        parts.push(start..end);
    }
    parts
}

pub fn intersection(mut one: &[Range<usize>], mut other: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut common = Vec::new();
    while let (Some(a), Some(b)) = (one.first(), other.first()) {
        join(&mut common, a.start.max(b.start)..a.end.min(b.end).max(a.start.max(b.start)));
        if a.end <= b.end { one = &one[1..] } else { other = &other[1..] }
    }
    common
}
