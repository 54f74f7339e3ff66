//! The lines that the matches in a whole input touch.

use std::ops::Range;

use pyre_engine::block::{Found, Subject};

use super::context::ContextState;
use super::printer::{Printer, each_mark};
use super::selector::Shown;
use crate::commands::common::Part;
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::job::Find;
use crate::output::rows::Mark;
use crate::pipeline::Stop;

/// The lines that are touched and not yet printed. Positions are in the text that is held of the subject.
#[derive(Default)]
pub struct TouchedLines {
    /// Neighbours are kept as one run, so that this stays small however many lines match. A run may end inside a line
    /// whose end had not come, and has that line all the same.
    runs: Vec<Range<usize>>,
    /// Those of the matches in these lines, if the subject comes in pieces and the table needs them.
    marks: Vec<Mark>,
    /// The start of the first line that has been neither printed nor passed over.
    pub printed: usize,
    context: ContextState,
}

/// For a subject that is all there.
pub fn print_touched_lines(printer: &mut Printer, whole: &Block, found: &mut u64) -> Result<(), Stop> {
    let mut lines = TouchedLines::default();
    let rule = if printer.job.patterns.is_ranked { printer.first_rule(whole)? } else { None };
    let result = printer.each_span(whole, rule, |span| {
        *found = 1;
        lines.touch(whole, span);
    });
    if lines.runs.is_empty() {
        return result;
    }
    let all_lines = Block { layout: Layout::Lines, ..*whole };
    let touched = lines_in(&all_lines, &lines.runs, 0);
    let printed = match &printer.job.context {
        Some(context) => printer.lines_of_whole(whole, rule, None, lines.context.around(context, &all_lines, touched)),
        None => printer.lines_of_whole(whole, rule, None, touched),
    };
    result.and(printed)
}

/// The lines of `block` that `runs` have. The positions of the runs are `start` higher than those in the block.
fn lines_in(block: &Block, runs: &[Range<usize>], start: usize) -> impl Iterator<Item = Shown> {
    let in_block = move |at: usize| at.saturating_sub(start).min(block.text.len());
    runs.iter().flat_map(move |run| block.subjects_in(in_block(run.start)..in_block(run.end))).map(Shown::selected)
}

impl TouchedLines {
    /// For a subject whose lines before the position `start` will not be printed.
    pub fn starting_at(start: usize) -> TouchedLines {
        TouchedLines { printed: start, ..TouchedLines::default() }
    }

    /// Adds the lines of a match in `part`, which is a view of `held`.
    pub fn add(&mut self, job: &Find, held: &Block, part: &Part, found: &Found) {
        let span = part.range_in_block(found.span());
        let touches_new_line = self.touch(held, span);
        if job.table.needs_marks() && (touches_new_line || job.table.needs_every_mark()) {
            each_mark(job, found, |at| part.in_block(at), |mark| self.marks.push(mark));
        }
    }

    /// Says whether the span touches a line that no earlier one has.
    fn touch(&mut self, held: &Block, span: Range<usize>) -> bool {
        let lines = Block { layout: Layout::Lines, ..*held };
        let (covered, last_byte) =
            (self.runs.last().map_or(0, |run| run.end), span.end.saturating_sub(1).max(span.start));
        if last_byte < covered {
            return false;
        }
        let start = lines.subject_at(span.start.max(covered)).start;
        let end = lines.subject_at(last_byte).next.max(last_byte + 1);
        match self.runs.last_mut() {
            Some(run) if run.end >= start => run.end = end,
            _ => self.runs.push(start..end),
        }
        true
    }

    /// Prints what is to be shown of the lines before the position `end`, which no later match touches.
    pub fn print_before(
        &mut self,
        printer: &mut Printer,
        held: &Block,
        end: usize,
        rule: Option<usize>,
    ) -> Result<(), Stop> {
        let start = std::mem::replace(&mut self.printed, end);
        if start == end {
            return Ok(());
        }
        let line = LineCounter::new(held).line_at(start);
        let block = Block { layout: Layout::Lines, ..held.only(Subject { start, end, next: end }, line) };
        let marks = self.marks.iter().map(|mark| Mark {
            range: mark.range.start.saturating_sub(start)..mark.range.end.saturating_sub(start),
            // A match that began on an earlier line does not begin again here.
            match_end: mark.match_end.filter(|_| mark.range.start >= start).map(|end| end - start),
            ..*mark
        });
        let (marks, touched): (Vec<Mark>, _) = (marks.collect(), || lines_in(&block, &self.runs, start));
        if let Some(context) = &printer.job.context {
            let (earlier, wanted) = self.context.enter(context, &block, touched().next());
            for (kept, range) in earlier.last(block.origin, wanted) {
                printer.print(&kept, self.context.as_context(&kept, range)).map_err(|stop| stop.moved_to(start))?;
            }
            let shown = self.context.around(context, &block, touched());
            printer.lines_of_whole(&block, rule, Some(&marks), shown).map_err(|stop| stop.shifted(start))?;
            self.context.leave(context, &block);
        } else {
            printer.lines_of_whole(&block, rule, Some(&marks), touched()).map_err(|stop| stop.shifted(start))?;
        }
        self.runs.retain(|run| run.end > end);
        self.marks.retain(|mark| mark.range.start >= end || mark.range.end > end);
        Ok(())
    }

    /// The first `count` bytes of the held text have gone, all of which lay before the lines to be printed.
    pub fn shift(&mut self, count: usize) {
        self.printed -= count;
        let shift =
            |range: &mut Range<usize>| *range = range.start.saturating_sub(count)..range.end.saturating_sub(count);
        self.runs.iter_mut().for_each(shift);
        for mark in &mut self.marks {
            mark.match_end = mark.match_end.filter(|_| mark.range.start >= count).map(|end| end - count);
            shift(&mut mark.range);
        }
    }
}
