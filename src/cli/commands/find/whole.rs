//! The lines that the matches in a whole input touch.

use std::ops::Range;

use super::context::ContextState;
use super::printer::Printer;
use super::selector::Shown;
use crate::input::blocks::{Block, Layout};
use crate::pipeline::Stop;

pub fn print_touched_lines(printer: &mut Printer, whole: &Block, found: &mut u64) -> Result<(), Stop> {
    let block = Block { layout: Layout::Lines, ..*whole };
    // Neighbours are kept as one run, so that this stays small however many lines match.
    let mut runs: Vec<Range<usize>> = Vec::new();
    let rule = if printer.job.patterns.is_ranked { printer.first_rule(whole)? } else { None };
    let result = printer.each_span(whole, rule, |span| {
        *found = 1;
        let (covered, last_byte) = (runs.last().map_or(0, |run| run.end), span.end.saturating_sub(1).max(span.start));
        if last_byte >= covered && (covered < block.text.len()) {
            let touched = block.subject_at(span.start.max(covered)).start..block.subject_at(last_byte).next;
            match runs.last_mut() {
                Some(run) if run.end == touched.start => run.end = touched.end,
                _ => runs.push(touched),
            }
        }
    });
    if runs.is_empty() {
        return result;
    }
    let touched = runs.into_iter().flat_map(|run| block.subjects_in(run)).map(Shown::selected);
    let printed = match &printer.job.context {
        Some(context) => printer.lines_of_whole(whole, rule, ContextState::default().around(context, &block, touched)),
        None => printer.lines_of_whole(whole, rule, touched),
    };
    result.and(printed)
}
