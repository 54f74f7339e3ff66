//! Decides what each thread works on next.
//!
//! A thread that opens an input stays with it to its end. If the input proves large the thread shares it, and others
//! join in. So the earliest unfinished input always has a thread that waits for nothing later.

use std::sync::Arc;

use super::shared_archive::SharedArchive;
use super::shared_input::SharedInput;
use crate::system::Monitor;

pub struct Dispatch<E, M>(Monitor<State<E, M>>);

struct State<E, M> {
    /// `None` once there are no more, or the run has been stopped.
    entries: Option<E>,
    next_number: u64,
    shared: Vec<Arc<SharedInput<M>>>,
    archives: Vec<Arc<SharedArchive>>,
    /// The threads that have an input of their own, and so may yet share one.
    owners: usize,
}

pub enum Assignment<T, M> {
    /// An entry to open, with its place among the run's inputs.
    Own(u64, T),
    /// An archive with members to spare, each of which is an input of its own.
    Members(Arc<SharedArchive>),
    Help(Arc<SharedInput<M>>),
}

impl<E: Iterator, M> Dispatch<E, M> {
    pub fn new(entries: E) -> Dispatch<E, M> {
        Dispatch(Monitor::new(State {
            entries: Some(entries),
            next_number: 0,
            shared: Vec::new(),
            archives: Vec::new(),
            owners: 0,
        }))
    }

    /// The next work for a thread that has just finished an input, of which it `was_owner` or not.
    pub fn next(&self, was_owner: bool) -> Option<Assignment<E::Item, M>> {
        let mut state = self.0.lock();
        state.owners -= usize::from(was_owner);
        loop {
            state.shared.retain(|input| !input.source.is_closed());
            // A stream is read by one thread at a time, so a new input is the better use of another.
            if let Some(file) = state.shared.iter().find(|input| input.source.is_parallel()) {
                return Some(Assignment::Help(Arc::clone(file)));
            }
            state.archives.retain(|archive| archive.wants_help());
            if let Some(archive) = state.archives.first().cloned() {
                state.owners += 1;
                return Some(Assignment::Members(archive));
            }
            if let Some(entry) = state.entries.as_mut().and_then(Iterator::next) {
                (state.next_number, state.owners) = (state.next_number + 1, state.owners + 1);
                return Some(Assignment::Own(state.next_number - 1, entry));
            }
            state.entries = None;
            if let Some(stream) = state.shared.first() {
                return Some(Assignment::Help(Arc::clone(stream)));
            }
            let all_done = state.owners == 0;
            self.0.announce(state);
            if all_done {
                return None;
            }
            state =
                self.0.lock_when(|state| state.owners == 0 || !(state.shared.is_empty() && state.archives.is_empty()));
        }
    }

    pub fn share(&self, input: &Arc<SharedInput<M>>) {
        let mut state = self.0.lock();
        // Threads may go through all members of an archive without coming back for an assignment.
        state.shared.retain(|other| !other.source.is_closed());
        let place = state.shared.partition_point(|other| other.start < input.start);
        state.shared.insert(place, Arc::clone(input));
        self.0.announce(state);
    }

    pub fn share_archive(&self, archive: &Arc<SharedArchive>) {
        let mut state = self.0.lock();
        if !state.archives.iter().any(|other| Arc::ptr_eq(other, archive)) {
            state.archives.push(Arc::clone(archive));
        }
        self.0.announce(state);
    }

    /// Hands out no more inputs.
    pub fn stop(&self) {
        let mut state = self.0.lock();
        state.entries = None;
        state.archives.clear();
    }
}
