//! One thread's work on the blocks of an input.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::gate::Relay;
use super::queue::{Position, Queue};
use super::writer::{Ending, Note, Outcome};
use super::{Command, Needs, Stop};
use crate::blocks::{Block, Cut, Fault, LineCounter, Origin, Reader, Source};
use crate::input::Opened;
use crate::job::Run;
use crate::output::{Buffer, Out, report};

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
    first_invalid: AtomicU64,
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
            let outcome = Outcome { found, ..conclude(self.run, input, cut, stop) };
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

/// What there is to say of a block, and what ends with it.
fn conclude<M>(run: &Run, input: &Input<M>, cut: Cut, stop: Option<Stop>) -> Outcome {
    let Cut { index, block, numbered, fault } = cut;
    let (name, length) = (input.origin.display(), block.text.len());
    let line_at = |at: usize| {
        let line = if numbered { block.line } else { input.source.recount(&block) };
        LineCounter::new(&Block { line, ..block }).line_at(at)
    };
    let used = match stop {
        Some(Stop::Enough { at } | Stop::Answered { at } | Stop::GaveUp { at, .. } | Stop::Aborted { at, .. }) => at,
        _ => length,
    };
    let mut notes = Vec::new();
    if run.checks_utf8
        && !(input.origin.binary || input.origin.is_well_formed)
        && index < input.first_invalid.load(Relaxed)
        && let Some(at) = input.origin.spelling.charset.first_malformed(&block.text[..used])
    {
        input.first_invalid.fetch_min(index, Relaxed);
        notes.push(Note::Undecodable(format!(
            "{name}: line {} is not {}, so its non-ASCII characters may not match; name the encoding, as in --encoding cp1252",
            line_at(at),
            input.origin.spelling.charset,
        )));
    }
    let gave_up = |at, error| {
        format!("{name}: line {}: {error}; simplify the pattern, or allow more with --step-limit", line_at(at))
    };
    let (ending, last_note) = match (stop, fault) {
        (None, None) => (block.last.then_some(Ending::Input), None),
        (Some(Stop::Enough { .. }), _) => (Some(Ending::Input), None),
        (Some(Stop::Finished { warning }), _) => {
            (Some(Ending::Input), Some(Note::Warning(format!("{name}: {warning}"))))
        }
        (Some(Stop::Answered { .. }), _) => (Some(Ending::Run), None),
        (Some(Stop::GaveUp { error, .. }), _) | (None, Some(Fault::GaveUp(error))) => {
            (Some(Ending::UnfinishedInput), Some(Note::Error(gave_up(used, error))))
        }
        (Some(Stop::Failed(error)), _) => {
            (Some(Ending::UnfinishedInput), Some(Note::Error(format!("{name}: {}", report::cause(&error)))))
        }
        (Some(Stop::Aborted { error, .. }), _) => (
            Some(Ending::UnfinishedRun),
            Some(Note::Error(format!("{name}: line {}: {}", line_at(used), report::cause(&error)))),
        ),
        (None, Some(Fault::Unreadable(error))) => {
            (Some(Ending::Input), Some(Note::Unreadable(format!("{name}: {}", report::cause(&error)))))
        }
        (None, Some(Fault::TooLong)) => {
            let message = format!("{name}: {}", run.cutting.too_long(line_at(length)));
            (Some(Ending::UnfinishedInput), Some(Note::Error(message)))
        }
    };
    notes.extend(last_note);
    Outcome {
        origin: ending.map(|_| Arc::clone(&input.origin)),
        found: 0,
        length: length as u64,
        notes,
        ending,
        flush: input.live,
        bookmark: (ending.is_some() && input.inherited)
            .then(|| input.source.bookmark(block.offset + used as u64))
            .flatten(),
    }
}
