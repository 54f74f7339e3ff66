//! The lines that the matches in a whole input touch.

use std::ops::Range;

use super::context::ContextState;
use super::printer::Printer;
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::output::rows::Role;
use crate::pipeline::Stop;

pub fn print_touched_lines(printer: &mut Printer, whole: &Block, found: &mut u64) -> Result<(), Stop> {
    let block = Block { layout: Layout::Lines, ..*whole };
    // Neighbours are kept as one run, so that this stays small however many lines match.
    let mut runs: Vec<Range<usize>> = Vec::new();
    if printer.job.patterns.is_ranked {
        printer.rule = printer.first_rule(whole)?;
    }
    let result = printer.scan(whole, printer.rule, |span| {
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
    let touched = runs.into_iter().flat_map(|run| block.subjects_in(run));
    match &printer.job.context {
        Some(context) => ContextState::default().print(context, printer, &block, touched)?,
        None => {
            let mut lines = LineCounter::new(&block);
            touched.into_iter().try_for_each(|line| printer.subject(&block, line, &mut lines, Role::Selected))?;
        }
    }
    result
}
