//! One thread's work on the blocks of an input.

use std::time::Instant;

use super::balance::Balance;
use super::outcome::conclude;
use super::position::Position;
use super::queue::Queue;
use super::shared_input::SharedInput;
use super::{Command, Requirements};
use crate::input::Observations;
use crate::input::blocks::{Block, Reader, SourceBlock};
use crate::input::sections::Annotator;
use crate::job::Run;
use crate::output::{Buffer, Out};

pub struct Worker<'q, 'a, C: Command> {
    run: &'a Run,
    command: &'a C,
    needs: Requirements,
    queue: &'q Queue<'a, C>,
    reader: Reader<'a>,
    annotator: Option<Annotator<'a>>,
    placing: Placing,
    /// Those that are still worth looking for in the text.
    wanted_signs: Observations,
    scratch: C::Scratch<'a>,
    output: Buffer,
}

impl<'q, 'a, C: Command> Worker<'q, 'a, C> {
    pub fn new(run: &'a Run, command: &'a C, queue: &'q Queue<'a, C>) -> Self {
        let (needs, input) = (command.requirements(), &run.input);
        let annotator = Annotator::new(&input.sections);

        Worker {
            run,
            command,
            needs,
            queue,
            reader: Reader::new(&input.cutting, &input.rendering),
            annotator,
            placing: Placing { lines: needs.line_numbers, offsets: needs.offsets && input.rendering.changes_text() },
            wanted_signs: run.advice.iter().fold(Observations::empty(), |all, advice| all | advice.when),
            scratch: command.scratch(),
            output: Buffer::default(),
        }
    }

    /// Takes blocks of `input` until there are no more, and says if the run goes on. `on_read` sees each one first,
    /// with whether other threads would speed up the rest.
    pub fn work_on(&mut self, input: &SharedInput<C::Carried>, mut on_read: impl FnMut(&Block, bool)) -> bool {
        let mut balance = input.origin.compression.map(|_| Balance::new(Instant::now()));
        while let Some(mut taken) = self.reader.next(&input.source, &input.origin) {
            let is_worth_sharing = balance.as_mut().is_none_or(|balance| balance.end_decoding(Instant::now()));
            on_read(&taken.block, is_worth_sharing && !taken.block.last);
            let mut observed = place(&mut taken, input, self.placing, self.annotator.as_mut());
            let position = Position { block: taken.index, ..input.start };

            let mut drain = |output: &[u8]| {
                if let Some(mut writer) = self.queue.writer_at(position) {
                    writer.print(output);
                    if self.needs.runs_commands {
                        writer.flush();
                    }
                }
            };
            let mut out = Out::draining(std::mem::take(&mut self.output), &mut drain);
            let (mut ticket, mut found) = (input.carried.ticket(taken.index), 0);
            let mut process = |(start, block): (usize, Block)| {
                let mut found_here = 0;
                let result = self.command.process(&mut self.scratch, &block, &mut ticket, &mut out, &mut found_here);
                found += found_here;
                result.map_err(|stop| stop.shifted(start))
            };
            let stop = if self.needs.all_subjects {
                process((0, taken.block))
            } else {
                taken.block.in_scope().try_for_each(process)
            }
            .err();
            self.output = out.finish();

            let ends_input = stop.is_some() || taken.fault.is_some() || taken.block.last;
            if ends_input {
                input.source.close();
            }
            if self.needs.carries_state {
                ticket.pass(ends_input);
            }
            if found > 0 {
                self.wanted_signs &= Observations::DESPITE_MATCHES;
            }
            let possible = if taken.is_ascii { !Observations::MARK_AT_LINE_START } else { Observations::all() };
            observed |= Observations::in_text(
                self.wanted_signs & possible,
                &taken.block,
                taken.source_range.start,
                self.run.input.rendering.escapes,
            );
            self.wanted_signs -= observed;
            let mut outcome = conclude(self.run, input, taken, found, stop);
            outcome.observed |= observed;
            if !self.queue.deliver(position, outcome, &mut self.output) {
                input.source.close();
                return false;
            }
            balance.iter_mut().for_each(|balance| balance.end_searching(Instant::now()));
        }
        true
    }
}

/// Fills in what depends on the earlier blocks. The work is done side by side with other threads, and added up in turn.
fn place<'c, M>(
    taken: &mut SourceBlock<'c>,
    input: &SharedInput<M>,
    wanted: Placing,
    mut annotator: Option<&'c mut Annotator>,
) -> Observations {
    let counts_lines = wanted.lines && input.source.is_parallel();
    if !(counts_lines || wanted.offsets || annotator.is_some()) {
        return Observations::empty();
    }
    let observed = annotator.as_mut().map_or(Observations::empty(), |annotator| annotator.prepare(taken));
    let lines = if counts_lines { taken.block.origin.separator.count(taken.block.text) as u64 } else { 0 };
    let mut ticket = input.reached.ticket(taken.index);
    if let Some(reached) = ticket.wait() {
        if counts_lines {
            (taken.block.line, taken.numbered) = (reached.lines + 1, true);
        }
        if wanted.offsets {
            taken.block.offset = reached.bytes;
        }
        if let Some(annotator) = annotator {
            annotator.advance(&mut reached.outline, &taken.block);
            taken.block.annotations = annotator.annotations();
        }
        reached.lines += lines;
        reached.bytes += taken.block.text.len() as u64;
    }
    ticket.pass(false);
    observed
}

/// What has to be counted through the blocks of an input.
#[derive(Clone, Copy)]
struct Placing {
    lines: bool,
    offsets: bool,
}
