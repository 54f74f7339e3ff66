//! Decides what each thread works on next.
//!
//! A thread that opens an input stays with it to its end. If the input proves large the thread shares it, and others
//! join in. So the earliest unfinished input always has a thread that waits for nothing later.
//!
//! One thread at a time takes entries ahead, outside the lock, so that the others do not wait while it lists a directory.

use std::collections::VecDeque;
use std::sync::{Arc, MutexGuard};

use super::shared_archive::SharedArchive;
use super::shared_input::SharedInput;
use crate::system::Monitor;

/// With fewer entries ready, a thread takes more, until there are twice as many.
const FEW_READY: usize = 64;

pub struct Dispatch<E: Iterator, M>(Monitor<State<E, M>>);

struct State<E: Iterator, M> {
    entries: Entries<E>,
    ready: VecDeque<E::Item>,
    next_number: u64,
    shared: Vec<Arc<SharedInput<M>>>,
    archives: Vec<Arc<SharedArchive>>,
    /// The threads that have an input of their own, and so may yet share one.
    owners: usize,
}

enum Entries<E> {
    Idle(E),
    /// A thread is taking some.
    InUse,
    /// There are no more, or the run has been stopped.
    Ended,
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
            entries: Entries::Idle(entries),
            ready: VecDeque::new(),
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
            state = self.take_ahead(state);
            if let Some(entry) = state.ready.pop_front() {
                let number = state.next_number;
                (state.next_number, state.owners) = (number + 1, state.owners + 1);
                self.0.announce(state);
                return Some(Assignment::Own(number, entry));
            }
            if let Some(stream) = state.shared.first().filter(|_| state.has_ended()) {
                return Some(Assignment::Help(Arc::clone(stream)));
            }
            let all_done = state.is_all_done();
            self.0.announce(state);
            if all_done {
                return None;
            }
            state = self.0.lock_when(|state| state.is_all_done() || state.may_have_work());
        }
    }

    /// Makes entries ready if few are and no other thread is at it. With no other thread at work, it takes just one.
    fn take_ahead<'s>(&'s self, mut state: MutexGuard<'s, State<E, M>>) -> MutexGuard<'s, State<E, M>> {
        let wants = |state: &State<E, M>, most: usize| state.ready.len() < if state.owners == 0 { 1 } else { most };
        if !wants(&state, FEW_READY) {
            return state;
        }
        let Some(mut entries) = state.entries.take() else { return state };
        while wants(&state, 2 * FEW_READY) {
            self.0.announce(state);
            let entry = entries.next();
            state = self.0.lock();
            let (Some(entry), Entries::InUse) = (entry, &state.entries) else {
                state.entries = Entries::Ended;
                return state;
            };
            state.ready.push_back(entry);
        }
        state.entries = Entries::Idle(entries);
        state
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
        state.entries = Entries::Ended;
        state.ready.clear();
        state.archives.clear();
    }
}

impl<E: Iterator, M> State<E, M> {
    fn has_ended(&self) -> bool {
        matches!(self.entries, Entries::Ended)
    }

    fn is_all_done(&self) -> bool {
        self.owners == 0 && self.ready.is_empty() && self.has_ended()
    }

    fn may_have_work(&self) -> bool {
        let can_help = self.shared.iter().any(|input| input.source.is_parallel() || self.has_ended());
        can_help || matches!(self.entries, Entries::Idle(_)) || !(self.ready.is_empty() && self.archives.is_empty())
    }
}

impl<E> Entries<E> {
    /// Puts them in use, if they are idle.
    fn take(&mut self) -> Option<E> {
        match std::mem::replace(self, Entries::InUse) {
            Entries::Idle(entries) => Some(entries),
            other => {
                *self = other;
                None
            }
        }
    }
}
