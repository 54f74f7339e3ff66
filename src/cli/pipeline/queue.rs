//! Puts the results of blocks back in order.
//!
//! There is no writer thread. Whoever holds the next result writes it, and then any that were waiting for it. A result
//! that comes early is left in the queue and its thread goes on, unless the queue is full. The next result is never
//! made to wait, so somebody can always move.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Command;
use super::outcome::Outcome;
use super::position::Position;
use super::writer::Writer;
use crate::output::{BLOCK_OUTPUT, Buffer};
use crate::system::Monitor;

/// The bytes that may wait in the queue, for each thread: a block's usual output. Where writing is the slowest part, more
/// room would only fill fresh pages.
const ROOM_PER_THREAD: usize = BLOCK_OUTPUT;

/// Output that waits is copied if it is shorter than this. Longer output takes its buffer along.
const COPIED: usize = 32 << 10;

pub struct Queue<'a, C> {
    state: Monitor<State>,
    /// Only the holder of the next result takes this lock, so nobody waits for it.
    writer: Mutex<Writer<'a, C>>,
}

struct State {
    next: Position,
    early: BTreeMap<Position, Early>,
    weight: usize,
    room: usize,
    spare_buffers: Vec<Buffer>,
}

struct Early {
    outcome: Outcome,
    output: Buffer,
}

impl Early {
    fn weight(&self) -> usize {
        self.output.capacity() + 2 * size_of::<Early>()
    }
}

impl<'a, C: Command> Queue<'a, C> {
    pub fn new(writer: Writer<'a, C>) -> Queue<'a, C> {
        let state = State {
            next: Position::start_of(0),
            early: BTreeMap::new(),
            weight: 0,
            room: 0,
            spare_buffers: Vec::new(),
        };
        Queue { state: Monitor::new(state), writer: Mutex::new(writer) }
    }

    pub fn make_room_for(&self, threads: usize) {
        self.state.lock().room = threads * ROOM_PER_THREAD;
    }

    /// Waits until all before `position` is written. `None` means that the output has skipped it.
    pub fn writer_at(&self, position: Position) -> Option<MutexGuard<'_, Writer<'a, C>>> {
        let reached = self.state.lock_when(|state| state.next >= position).next == position;
        reached.then(|| self.writer())
    }

    pub fn writer(&self) -> MutexGuard<'_, Writer<'a, C>> {
        self.writer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Hands in a block's result, and says if the run goes on. `output` may be swapped for another buffer.
    pub fn deliver(&self, position: Position, outcome: Outcome, output: &mut Buffer) -> bool {
        let mut state = self.state.lock_when(|state| state.next >= position || state.weight < state.room);
        if state.next < position {
            let output = match output.len() {
                ..COPIED => Buffer::copy_of(output),
                _ => std::mem::replace(output, state.spare_buffers.pop().unwrap_or_default()),
            };
            let early = Early { outcome, output };
            state.weight += early.weight();
            state.early.insert(position, early);
        } else if state.next == position {
            drop(state);
            return self.write_from(position, outcome, output) != Position::PAST_ALL;
        }
        state.next != Position::PAST_ALL
    }

    /// Writes the next result and those that wait right behind it. Returns the position that is then next.
    fn write_from(&self, position: Position, outcome: Outcome, output: &[u8]) -> Position {
        let mut next = position.after(outcome.ending);
        self.writer().write(outcome, output);
        let mut written = Buffer::default();
        loop {
            let mut state = self.state.lock();
            state.next = next;
            if written.len() >= COPIED {
                state.spare_buffers.push(written);
            }
            let early = state.take_next();
            self.state.announce(state);
            let Some(Early { outcome, output }) = early else { return next };
            next = next.after(outcome.ending);
            self.writer().write(outcome, &output);
            written = output;
        }
    }
}

impl State {
    /// Takes out the next result if it is here, and drops any that were skipped.
    fn take_next(&mut self) -> Option<Early> {
        while let Some(entry) = self.early.first_entry().filter(|entry| *entry.key() <= self.next) {
            let (position, early) = entry.remove_entry();
            self.weight -= early.weight();
            if position == self.next {
                return Some(early);
            }
        }
        None
    }
}
