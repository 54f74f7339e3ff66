//! One thread's work on the blocks of an input.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::outcome::conclude;
use super::queue::{Position, Queue};
use super::relay::Relay;
use super::{Command, Needs};
use crate::blocks::{Block, Cut, Origin, Reader, Source};
use crate::input::Opened;
use crate::job::Run;
use crate::output::{Buffer, Out};

/// An input that is open, with what its blocks pass to each other.
pub struct Input<M> {
    /// Its place among the run's inputs.
    pub number: u64,
    pub origin: Arc<Origin>,
    pub source: Source,
    /// Whether a read may wait for a writer.
    pub live: bool,
    /// Whether other programs may read on from where we stop.
    pub inherited: bool,
    /// The bytes of its text, if a file's size tells.
    pub size: Option<u64>,
    lines: Relay<u64>,
    memory: Relay<M>,
    /// The first block known not to be in the input's encoding. Later ones need no check.
    pub first_invalid: AtomicU64,
}

impl<M: Default> Input<M> {
    pub fn new(number: u64, opened: Opened) -> Input<M> {
        let Opened { origin, source, live, inherited, size } = opened;
        Input {
            number,
            origin: Arc::new(origin),
            source,
            live,
            inherited,
            size,
            lines: Relay::new(1),
            memory: Relay::new(M::default()),
            first_invalid: AtomicU64::new(u64::MAX),
        }
    }
}

pub struct Worker<'q, 'a, C: Command> {
    run: &'a Run,
    command: &'a C,
    needs: Needs,
    queue: &'q Queue<'a, C>,
    reader: Reader<'a>,
    pub tools: C::Tools<'a>,
    output: Buffer,
}

impl<'q, 'a, C: Command> Worker<'q, 'a, C> {
    pub fn new(run: &'a Run, command: &'a C, queue: &'q Queue<'a, C>) -> Self {
        let (needs, reader, tools) = (command.needs(), Reader::new(&run.cutting), command.tools());
        Worker { run, command, needs, queue, reader, tools, output: Buffer::default() }
    }

    /// Takes blocks of `input` until there are no more, and says if the run goes on. `on_read` sees each one first.
    pub fn work_on(&mut self, input: &Input<C::Memory>, mut on_read: impl FnMut(&Block)) -> bool {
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
            let (mut turn, mut found) = (input.memory.turn(cut.index), 0);
            let stop = self.command.process(&mut self.tools, &cut.block, &mut turn, &mut out, &mut found).err();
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
fn number_lines(cut: &mut Cut, relay: &Relay<u64>) {
    let count = cut.block.origin.separator.count(cut.block.text) as u64;
    let mut turn = relay.turn(cut.index);
    if let Some(line) = turn.wait() {
        (cut.block.line, cut.numbered) = (*line, true);
        *line += count;
    }
    turn.pass(false);
}
