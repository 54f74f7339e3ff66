//! One thread's work on the blocks of an input.

use super::carry::Carry;
use super::outcome::conclude;
use super::queue::{Position, Queue};
use super::shared_input::Input;
use super::{Command, Needs};
use crate::input::blocks::{Block, Cut, Reader};
use crate::job::Run;
use crate::output::{Buffer, Out};

pub struct Worker<'q, 'a, C: Command> {
    run: &'a Run,
    command: &'a C,
    needs: Needs,
    queue: &'q Queue<'a, C>,
    reader: Reader<'a>,
    scratch: C::Scratch<'a>,
    output: Buffer,
}

impl<'q, 'a, C: Command> Worker<'q, 'a, C> {
    pub fn new(run: &'a Run, command: &'a C, queue: &'q Queue<'a, C>) -> Self {
        let (needs, reader, scratch) = (command.needs(), Reader::new(&run.input.cutting), command.scratch());
        Worker { run, command, needs, queue, reader, scratch, output: Buffer::default() }
    }

    /// Takes blocks of `input` until there are no more, and says if the run goes on. `on_read` sees each one first.
    pub fn work_on(&mut self, input: &Input<C::Carried>, mut on_read: impl FnMut(&Block)) -> bool {
        while let Some(mut cut) = self.reader.next(&input.source, &input.origin) {
            on_read(&cut.block);
            if self.needs.line_numbers && input.source.is_parallel() {
                number_lines(&mut cut, &input.lines);
            }
            let position = Position { input: input.number, block: cut.index };
            let mut drain = |output: &[u8]| {
                if let Some(mut writer) = self.queue.writer_at(position) {
                    writer.print(output);
                    if self.needs.runs_commands {
                        writer.flush();
                    }
                }
            };
            let mut out = Out::draining(std::mem::take(&mut self.output), &mut drain);
            let (mut turn, mut found) = (input.carried.turn(cut.index), 0);
            let stop = self.command.process(&mut self.scratch, &cut.block, &mut turn, &mut out, &mut found).err();
            self.output = out.finish();
            let ends_input = stop.is_some() || cut.fault.is_some() || cut.block.last;
            if ends_input {
                input.source.close();
            }
            if self.needs.turns {
                turn.pass(ends_input);
            }
            let outcome = conclude(self.run, input, cut, found, stop);
            if !self.queue.deliver(position, outcome, &mut self.output) {
                input.source.close();
                return false;
            }
        }
        true
    }
}

/// Counts the block's lines side by side with other threads, and adds up those before it in turn.
fn number_lines(cut: &mut Cut, carry: &Carry<u64>) {
    let count = cut.block.origin.separator.count(cut.block.text) as u64;
    let mut turn = carry.turn(cut.index);
    if let Some(line) = turn.wait() {
        (cut.block.line, cut.numbered) = (*line, true);
        *line += count;
    }
    turn.pass(false);
}
