//! Fills in what a block's reader cannot know, since it depends on the earlier blocks: line numbers, offsets in
//! rendered text, sections and ranges. Threads count and scan their blocks side by side, and add the results up in order.

use super::Requirements;
use super::shared_input::SharedInput;
use crate::input::blocks::{Block, SourceBlock};
use crate::input::sections::{Annotator, Outline};
use crate::input::{Observations, Options};

pub struct Numberer<'a> {
    counts_lines: bool,
    counts_bytes: bool,
    /// Whether the input ends where its only range does.
    stops_after_range: bool,
    annotator: Option<Annotator<'a>>,
}

impl<'a> Numberer<'a> {
    pub fn new(options: &'a Options, requirements: Requirements) -> Numberer<'a> {
        Numberer {
            counts_lines: requirements.line_numbers,
            counts_bytes: requirements.offsets && options.rendering.changes_text(),
            stops_after_range: !requirements.passes_text_through,
            annotator: Annotator::new(&options.sections, &options.rendering),
        }
    }

    /// Says which patterns of sections and ranges have matched in the block.
    pub fn number<'b, M>(&'b mut self, taken: &mut SourceBlock<'b>, input: &SharedInput<M>) -> Observations {
        // The blocks of a stream are read in order, and come with their line numbers.
        let counts_lines = self.counts_lines && input.source.is_parallel();
        let mut observed = self.annotator.as_mut().map_or(Observations::empty(), |annotator| annotator.prepare(taken));
        if !(counts_lines || self.counts_bytes || self.annotator.as_ref().is_some_and(Annotator::needs_outline)) {
            if let Some(annotator) = &mut self.annotator {
                annotator.advance(&mut Outline::default(), &taken.block);
                taken.block.annotations = annotator.annotations();
            }
            return observed;
        }
        let joins = taken.notes.joins.iter().map(|join| join.item).sum::<usize>();
        let lines =
            if counts_lines { (taken.block.origin.separator().count(taken.block.text) + joins) as u64 } else { 0 };
        let mut ticket = input.reached.ticket(taken.index);
        if let Some(reached) = ticket.wait() {
            if counts_lines {
                (taken.block.line, taken.numbered) = (reached.lines + 1, true);
            }
            if self.counts_bytes {
                taken.block.offset = reached.bytes;
            }
            if let Some(annotator) = &mut self.annotator {
                observed |= annotator.advance(&mut reached.outline, &taken.block);
                taken.block.annotations = annotator.annotations();
            }
            reached.lines += lines;
            reached.bytes += taken.block.text.len() as u64;
        }
        ticket.pass(false);
        if let Some(end) = taken.block.annotations.range_end.filter(|_| self.stops_after_range) {
            taken.block = Block { last: true, ..taken.block.until(end) };
            taken.fault = None;
        }
        observed
    }
}
