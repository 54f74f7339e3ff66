//! Runs a [`Command`] over the blocks of all inputs, on every core, and writes the results in order.
//!
//! All threads are alike, and the main one is the first. Each takes an assignment (`dispatch`), reads and processes
//! blocks of it (`worker`), and hands in their results (`outcome`, `queue`), which are written by whoever holds the
//! next one (`writer`). What a block must know of earlier ones comes through a `ticket_lock` (`numbering`). The other
//! threads are started only once the run has proved large (`help`). Under `--whole` a subject spans blocks, which the
//! command then gets in order (`whole`).

mod command;
mod dispatch;
mod help;
mod numbering;
mod outcome;
mod position;
mod queue;
mod shared_archive;
mod shared_input;
mod ticket_lock;
mod whole;
mod worker;
mod writer;

use std::sync::Arc;
use std::thread;

pub use self::command::{Command, Piece, Requirements, Stop};
use self::dispatch::{Assignment, Dispatch};
use self::help::{Help, HelpPolicy};
use self::outcome::Outcome;
use self::position::{Ending, Position};
use self::queue::Queue;
use self::shared_archive::{SharedArchive, Taken};
use self::shared_input::SharedInput;
pub use self::ticket_lock::Ticket;
use self::worker::{Step, Worker};
pub use self::writer::Totals;
use self::writer::Writer;
use crate::input::walk::{Archives, Entries, Entry};
use crate::input::{self, Input, Observations, Opened};
use crate::job::Run;
use crate::output::Buffer;
use crate::system::{large_page, progress, spawn_apart};

/// With this many inputs, threads pay for their start however small each is.
const MANY_INPUTS: u64 = 16;

pub fn run<C: Command>(run: &Run, command: &C) -> Totals {
    let mut entries = run.input.entries();
    let several = entries.several();
    let mut writer = Writer::new(command, run.hides_unreadable);
    // A lone input may prove to be an archive of several.
    if several || run.input.selection.archives != Archives::Directories {
        writer.begin(several);
    }
    let (dispatch, queue) = (Dispatch::new(&mut entries), Queue::new(writer));
    let shared = Shared { run, command, several, dispatch: &dispatch, queue: &queue };
    thread::scope(|scope| {
        let mut has_started = false;
        shared.work(&mut |total_size| {
            if !std::mem::replace(&mut has_started, true) {
                large_page::reserve();
                progress::start(total_size);
                let threads = if command.requirements().runs_commands { 1 } else { run.input.thread_count() };
                queue.make_room_for(threads);
                // If the system refuses a thread, the others do its share.
                _ = (1..threads).all(|_| spawn_apart(scope, || shared.work(&mut |_| ())).is_some());
            }
        });
    });
    progress::stop();
    let mut writer = queue.writer();
    writer.begin(several);
    // What was gathered of an unfinished input depends on how far each thread had got.
    if !writer.totals().unfinished {
        writer.print_with(|command, out| command.end_run(out));
    }
    let (mut totals, skipped) = (writer.finish(), entries.skipped());
    totals.observed.set(Observations::SKIPPED_IGNORED, skipped.ignored);
    totals.observed.set(Observations::SKIPPED_LINK, skipped.links);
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

/// What one thread has of its own.
struct Thread<'t, 'q, 'a, C: Command> {
    worker: Worker<'q, 'a, C>,
    /// How much it has read of its own inputs.
    bytes_read: u64,
    start_threads: StartThreads<'t>,
}

/// Says that the run is large, with the size of all its input if that is known.
type StartThreads<'r> = &'r mut dyn FnMut(Option<u64>);

impl<'a, C: Command> Shared<'_, '_, 'a, C> {
    /// The life of one thread.
    fn work(&self, start_threads: StartThreads) {
        let mut thread =
            Thread { worker: Worker::new(self.run, self.command, self.queue), bytes_read: 0, start_threads };
        let mut was_owner = false;
        while let Some(assignment) = self.dispatch.next(was_owner) {
            was_owner = !matches!(assignment, Assignment::Help(_));
            let goes_on = match assignment {
                Assignment::Own(number, entry) => self.own_entry(&mut thread, Position::start_of(number), entry),
                Assignment::Members(archive) => self.own_members(&mut thread, &archive),
                Assignment::Help(input) => until_done(|| thread.worker.step(&input, |_| ())),
            };
            if !goes_on {
                self.dispatch.stop();
            }
        }
        thread.worker.finish();
    }

    /// Opens an entry and works through it. Says if the run goes on, as the functions below do.
    fn own_entry(&self, thread: &mut Thread<'_, '_, 'a, C>, start: Position, entry: Entry) -> bool {
        if start.input >= MANY_INPUTS {
            (thread.start_threads)(None);
        }
        if entry.may_wait() {
            // Reading it uses it up, so it waits until it is sure to be wanted.
            let Some(mut writer) = self.queue.writer_at(start) else { return false };
            writer.flush();
        }
        let opened = input::open(entry, &self.run.input, self.several);
        if !self.several {
            self.queue.writer().begin(matches!(&opened, Ok(Input::Archive(members)) if members.are_several()));
        }
        match opened {
            Ok(Input::Text(opened)) => self.own_input(thread, start, opened),
            Ok(Input::Archive(members)) => {
                self.deliver(start, Ending::Opening)
                    && self.own_members(thread, &Arc::new(SharedArchive::new(start, members)))
            }
            Err(unopened) => self.deliver(start, unopened),
        }
    }

    /// Takes members of an archive for as long as it gives this thread any.
    fn own_members(&self, thread: &mut Thread<'_, '_, 'a, C>, archive: &Arc<SharedArchive>) -> bool {
        let mut was_exclusive = false;
        loop {
            let (start, member) = match archive.take(was_exclusive, &self.run.input) {
                Taken::Member { start, member, invites } => {
                    if invites {
                        self.dispatch.share_archive(archive);
                    }
                    (start, member)
                }
                Taken::End(position) => return self.deliver(position, Ending::Archive),
                Taken::Nothing => return true,
            };
            if start.member >= MANY_INPUTS {
                (thread.start_threads)(None);
            }
            was_exclusive = member.is_exclusive();
            let goes_on = match member.open(&self.run.input) {
                Ok(opened) => self.own_input(thread, start, opened),
                Err(unopened) => self.deliver(start, unopened),
            };
            if !goes_on {
                return false;
            }
        }
    }

    fn own_input(&self, thread: &mut Thread<'_, '_, 'a, C>, start: Position, opened: Opened) -> bool {
        let Thread { worker, bytes_read, start_threads } = thread;
        let input = Arc::new(SharedInput::new(start, opened));
        let (options, requirements) = (&self.run.input, self.command.requirements());
        let ends_with_range = options.sections.has_one_range() && !requirements.passes_text_through;
        let mut policy =
            HelpPolicy::new(&input, options.cutting.block_size, requirements.stops_early || ends_with_range);
        let mut ask_for = |help: Help| {
            if help == Help::WithThisInput {
                self.dispatch.share(&input);
            }
            if help != Help::NotNeeded {
                start_threads(input.size.filter(|_| !input.origin.one_of_several));
            }
        };
        ask_for(policy.after_reading(input.size.unwrap_or(0), input.source.is_parallel()));
        until_done(|| {
            let step = worker.step(&input, |block| {
                *bytes_read += block.text.len() as u64;
                ask_for(policy.after_reading(*bytes_read, !block.last));
            });
            policy.after_searching();
            step
        })
    }

    /// Hands in what comes without output.
    fn deliver(&self, position: Position, outcome: impl Into<Outcome>) -> bool {
        self.queue.deliver(position, outcome.into(), &mut Buffer::default())
    }
}

/// Takes steps in an input until there are no more, and says if the run goes on.
fn until_done(step: impl FnMut() -> Step) -> bool {
    std::iter::repeat_with(step).find(|&step| step != Step::BlockDone) == Some(Step::InputDone)
}
