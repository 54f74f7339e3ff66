//! The subjects before and after those that are selected: `-A`, `-B` and `-C`.

use std::collections::VecDeque;
use std::ops::Range;

use pyre_engine::block::Subject;

use super::printer::Printer;
use crate::input::blocks::{Annotations, Block, Layout, LineCounter};
use crate::job::Context;
use crate::output::rows::{Column, Role};
use crate::pipeline::Stop;

/// What one block must know of those before it to print context.
#[derive(Clone, Default)]
pub struct ContextState {
    /// How many more subjects are to follow the last selected one.
    owed: usize,
    /// The last subjects before this block, if they were not printed and may be yet.
    held: VecDeque<Held>,
    /// The offset in the input at which the last printed subject ends.
    printed_until: Option<u64>,
    /// The offset at which the last block ended.
    seen_until: u64,
}

#[derive(Clone)]
struct Held {
    text: Vec<u8>,
    offset: u64,
    line: u64,
    annotations: Annotations,
}

impl ContextState {
    pub fn wants_more(&self) -> bool {
        self.owed > 0
    }

    /// Prints the `selected` subjects of a block, each with its context.
    pub fn print(
        &mut self,
        context: &Context,
        printer: &mut Printer,
        block: &Block,
        selected: impl Iterator<Item = Subject>,
    ) -> Result<(), Stop> {
        let mut lines = LineCounter::new(block);
        if block.annotations.scope.is_some() && self.seen_until != block.offset {
            // Context does not reach across subjects that are out of scope.
            self.held.clear();
            self.owed = 0;
        }
        self.seen_until = block.offset + block.text.len() as u64;
        let mut done = 0;
        for subject in selected {
            done = self.pay(printer, block, done..subject.start, &mut lines)?;
            let (start, missing) = step_back(block, done..subject.start, context.before);
            self.held.drain(..self.held.len().saturating_sub(missing));
            let first = self.held.front().map_or(block.offset + start as u64, |held| held.offset);
            if self.printed_until != Some(first) {
                printer.rows.out().push(context.separator.as_deref().unwrap_or_default());
            }
            for Held { text, offset, line, annotations } in self.held.drain(..) {
                let layout = if let Layout::Lines = block.layout { Layout::Lines } else { Layout::Record };
                let held = Block { text: &text, layout, offset, line, annotations: &annotations, ..*block };
                let result = printer.subject(&held, held.subject_at(0), &mut LineCounter::new(&held), Role::Context);
                result.map_err(|stop| stop.moved_to(0))?;
            }
            if start < subject.start {
                for before in block.subjects_in(start..subject.start) {
                    printer.subject(block, before, &mut lines, Role::Context)?;
                }
            }
            printer.subject(block, subject, &mut lines, Role::Selected)?;
            (done, self.owed) = (subject.next, context.after);
            self.printed_until = Some(block.offset + done as u64);
        }
        done = self.pay(printer, block, done..block.text.len(), &mut lines)?;
        if !block.last {
            let (start, missing) = step_back(block, done..block.text.len(), context.before);
            self.held.drain(..self.held.len().saturating_sub(missing));
            self.held.extend(block.subjects_in(start..block.text.len()).map(|subject| {
                Held {
                    text: block.text[subject.start..subject.next].to_vec(),
                    offset: block.offset + subject.start as u64,
                    line: if printer.job.table.shows(Column::Line) { lines.line_at(subject.start) } else { 0 },
                    annotations: block
                        .annotations
                        .sections_of(block.offset + subject.start as u64..block.offset + subject.end as u64),
                }
            }));
        }
        Ok(())
    }

    /// Prints from the start of `gap` what is owed to the last selected subject, and says where that ends.
    fn pay(
        &mut self,
        printer: &mut Printer,
        block: &Block,
        gap: Range<usize>,
        lines: &mut LineCounter,
    ) -> Result<usize, Stop> {
        let mut done = gap.start;
        while self.owed > 0 && done < gap.end {
            let subject = block.subject_at(done);
            printer.subject(block, subject, lines, Role::Context)?;
            (done, self.owed) = (subject.next, self.owed - 1);
            self.printed_until = Some(block.offset + done as u64);
        }
        Ok(done)
    }
}

/// Where the last `count` subjects of `gap` start, and how many of them it lacks.
fn step_back(block: &Block, gap: Range<usize>, mut count: usize) -> (usize, usize) {
    let mut start = gap.end;
    while count > 0 && start > gap.start {
        (start, count) = (block.subject_at(start - 1).start, count - 1);
    }
    (start, count)
}
