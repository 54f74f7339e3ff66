//! One thread's work on a block: it reads it, numbers it, runs the command on it, and hands in the outcome.

use super::numbering::Numberer;
use super::outcome::{Processed, conclude};
use super::position::Position;
use super::queue::Queue;
use super::shared_input::SharedInput;
use super::whole::{self, Feeder};
use super::{Command, Requirements};
use crate::input::blocks::{Block, Layout, Reader, SourceBlock, Subjects};
use crate::input::{Observations, Observer};
use crate::job::Run;
use crate::output::{Buffer, Out};
use crate::system::exit_status;

pub struct Worker<'q, 'a, C: Command> {
    run: &'a Run,
    reader: Reader<'a>,
    numberer: Numberer<'a>,
    runner: Runner<'q, 'a, C>,
    observer: Observer,
}

/// Runs the command, and holds its output.
struct Runner<'q, 'a, C: Command> {
    run: &'a Run,
    command: &'a C,
    requirements: Requirements,
    queue: &'q Queue<'a, C>,
    scratch: C::Scratch<'a>,
    output: Buffer,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    BlockDone,
    /// The input has no more blocks.
    InputDone,
    RunStopped,
}

impl<'q, 'a, C: Command> Worker<'q, 'a, C> {
    pub fn new(run: &'a Run, command: &'a C, queue: &'q Queue<'a, C>) -> Self {
        let (requirements, input) = (command.requirements(), &run.input);
        let wanted = run.advice.iter().fold(Observations::empty(), |all, advice| all | advice.when);
        Worker {
            run,
            reader: Reader::new(&input.cutting, &input.rendering),
            numberer: Numberer::new(input, requirements),
            runner: Runner { run, command, requirements, queue, scratch: command.scratch(), output: Buffer::default() },
            observer: Observer::new(wanted, input.rendering.escapes, run.is_strict),
        }
    }

    /// Leaves its buffers to the end of the process. Freeing one would interrupt every other thread.
    pub fn finish(self) {
        std::mem::forget((self.reader.into_buffer(), self.runner.output));
    }

    /// Deals with the next block of `input` that no other thread has taken. `on_read` sees it first.
    pub fn step(&mut self, input: &SharedInput<C::Carried>, on_read: impl FnOnce(&Block)) -> Step {
        let Some(mut taken) = self.reader.next(&input.source, &input.origin) else { return Step::InputDone };
        on_read(&taken.block);
        let position = Position { block: taken.index, ..input.start };
        let matched_options = self.numberer.number(&mut taken, input);
        let processed = self.runner.process(input, &taken, position);
        let observed = matched_options | self.observer.observe(&taken, processed.found > 0);
        let outcome = conclude(self.run, input, taken, processed, observed);
        if self.runner.queue.deliver(position, outcome, &mut self.runner.output) {
            return Step::BlockDone;
        }
        input.source.close();
        Step::RunStopped
    }
}

impl<C: Command> Runner<'_, '_, C> {
    fn process(&mut self, input: &SharedInput<C::Carried>, taken: &SourceBlock, position: Position) -> Processed {
        let Runner { run, command, requirements, queue, scratch, output } = self;
        if requirements.has_first_pass {
            let mut ticket = input.first_pass.ticket(taken.index);
            if let Some(carried) = ticket.wait() {
                command.first_pass(scratch, taken.block.text, whole::more_for_first_pass(taken), carried);
            }
            ticket.pass(taken.fault.is_some() || taken.block.last);
        }
        // Output that is too large to hold is written as soon as all earlier blocks have been.
        let mut drain = |output: &[u8]| {
            let Some(mut writer) = queue.writer_at(position) else { return };
            if !requirements.passes_text_through {
                exit_status::note_selection();
            }
            writer.print(output);
            if requirements.runs_commands {
                writer.flush();
            }
        };
        let mut out = Out::draining(std::mem::take(output), &mut drain);
        let (mut ticket, mut found) = (input.carried.ticket(taken.index), 0);
        let is_whole = matches!(run.input.cutting.subjects, Subjects::Whole);
        let mut subject = input.open_subject.ticket(taken.index);
        let result = if is_whole && !whole::is_all(taken, &run.input) {
            let (options, ticket, out, found) = (&run.input, &mut ticket, &mut out, &mut found);
            let mut feeder = Feeder { command: *command, options, scratch, ticket, out, found };
            subject.wait().map_or(Ok(()), |subject| feeder.feed(subject, taken))
        } else {
            let block = if is_whole { Block { layout: Layout::Whole, ..taken.block } } else { taken.block };
            let mut process = |(start, block): (usize, Block)| {
                let mut found_here = 0;
                let result = command.process(scratch, &block, &mut ticket, &mut out, &mut found_here);
                found += found_here;
                result.map_err(|stop| stop.shifted(start))
            };
            if requirements.all_subjects { process((0, block)) } else { block.in_scope().try_for_each(process) }
        };
        if result.is_ok() && taken.fault.is_some() {
            command.cut_off(taken.block.origin, &mut ticket, &mut out, &mut found);
        }
        *output = out.finish();
        let ends_input = result.is_err() || taken.fault.is_some() || taken.block.last;
        if ends_input {
            input.source.close();
        }
        if requirements.carries_state || is_whole {
            ticket.pass(ends_input);
        }
        if is_whole {
            subject.pass(ends_input);
        }
        Processed { found, stop: result.err() }
    }
}
