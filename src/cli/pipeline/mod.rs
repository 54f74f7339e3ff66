//! Runs a [`Command`] over the blocks of all inputs, on every core, and writes the results in order.
//!
//! All threads are alike, and the main one is the first. Each takes an assignment (`dispatch`), reads and processes
//! blocks of it (`worker`), and hands in their results (`outcome`, `queue`), which are written by whoever holds the
//! next one (`writer`). What a block must know of earlier ones comes by a `carry`. The other threads are started only
//! once the run has proved large.

mod carry;
mod command;
mod dispatch;
mod outcome;
mod queue;
mod shared_input;
mod worker;
mod writer;

use std::sync::Arc;
use std::thread;

use pyre_engine::block::spawn_apart;

pub use self::carry::Turn;
pub use self::command::{Command, Needs, Stop};
use self::dispatch::{Assignment, Dispatch};
use self::queue::{Position, Queue};
use self::shared_input::Input;
use self::worker::Worker;
pub use self::writer::Totals;
use self::writer::Writer;
use crate::input::walk::{Entries, Entry};
use crate::input::{self, Signs};
use crate::job::Run;
use crate::output::Buffer;
use crate::system::progress;

/// With this many inputs, threads pay for their start however small each is.
const MANY_INPUTS: u64 = 16;

pub fn run<C: Command>(run: &Run, command: &C) -> Totals {
    let mut entries = run.input.entries();
    let several = entries.several();
    let mut writer = Writer::new(command, run.hides_unreadable);
    writer.print_with(|command, out| command.begin_run(several, out));
    let (dispatch, queue) = (Dispatch::new(&mut entries), Queue::new(writer));
    let shared = Shared { run, command, several, dispatch: &dispatch, queue: &queue };
    thread::scope(|scope| {
        let mut has_started = false;
        shared.work(&mut |total_size| {
            if !std::mem::replace(&mut has_started, true) {
                progress::start(total_size);
                let threads = if command.needs().runs_commands { 1 } else { run.input.thread_count() };
                queue.make_room_for(threads);
                // If the system refuses a thread, the others do its share.
                _ = (1..threads).all(|_| spawn_apart(scope, || shared.work(&mut |_| ())).is_some());
            }
        });
    });
    progress::stop();
    let mut writer = queue.writer();
    // What was gathered of an unfinished input depends on how far each thread had got.
    if !writer.totals().unfinished {
        writer.print_with(|command, out| command.end_run(out));
    }
    let (mut totals, skipped) = (writer.finish(), entries.skipped());
    totals.signs.set(Signs::SKIPPED_IGNORED, skipped.ignored);
    totals.signs.set(Signs::SKIPPED_LINK, skipped.links);
    totals
}

/// What all threads share.
struct Shared<'q, 'e, 'a, C: Command> {
    run: &'a Run,
    command: &'a C,
    /// Whether there may be more than one input.
    several: bool,
    dispatch: &'q Dispatch<&'e mut Entries<'a>, C::Carried>,
    queue: &'q Queue<'a, C>,
}

/// Says that the run is large, with the size of all its input if that is known.
type StartThreads<'r> = &'r mut dyn FnMut(Option<u64>);

impl<'a, C: Command> Shared<'_, '_, 'a, C> {
    /// The life of one thread.
    fn work(&self, start_threads: StartThreads) {
        let mut worker = Worker::new(self.run, self.command, self.queue);
        let (mut was_owner, mut bytes_read) = (false, 0);
        while let Some(assignment) = self.dispatch.next(was_owner) {
            was_owner = matches!(assignment, Assignment::Own(..));
            let goes_on = match assignment {
                Assignment::Own(number, entry) => self.own(&mut worker, number, entry, &mut bytes_read, start_threads),
                Assignment::Help(input) => worker.work_on(&input, |_| ()),
            };
            if !goes_on {
                self.dispatch.stop();
            }
        }
    }

    /// Opens an input and works through it. Says if the run goes on.
    fn own(
        &self,
        worker: &mut Worker<'_, 'a, C>,
        number: u64,
        entry: Entry,
        bytes_read: &mut u64,
        start_threads: StartThreads,
    ) -> bool {
        if number >= MANY_INPUTS {
            start_threads(None);
        }
        let position = Position::start_of(number);
        if entry.may_wait() {
            // Reading it uses it up, so it waits until it is sure to be wanted.
            let Some(mut writer) = self.queue.writer_at(position) else { return false };
            writer.flush();
        }
        let input = match input::open(entry, &self.run.input, self.several) {
            Ok(opened) => Arc::new(Input::new(number, opened)),
            Err(unopened) => return self.queue.deliver(position, unopened.into(), &mut Buffer::default()),
        };
        let block_size = self.run.input.cutting.block_size as u64;
        let mut may_share = !(input.live && self.command.needs().stops_early);
        let mut note_size = |size: u64, has_more: bool| {
            if size > block_size && (has_more || input.origin.one_of_several) {
                if has_more && std::mem::take(&mut may_share) {
                    self.dispatch.share(&input);
                }
                start_threads(input.size.filter(|_| !input.origin.one_of_several));
            }
        };
        note_size(input.size.unwrap_or(0), input.source.is_parallel());
        worker.work_on(&input, |block| {
            *bytes_read += block.text.len() as u64;
            note_size(*bytes_read, !block.last);
        })
    }
}
