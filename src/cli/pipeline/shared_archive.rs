//! An archive that is taken for a directory, from which threads take members.
//!
//! The members of a zip are read side by side. One of a tar has the stream to itself, so the other threads leave, and
//! its own thread goes on to the next.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::position::Position;
use crate::input::{Listed, Members, Options};

pub struct SharedArchive {
    state: Mutex<State>,
    /// Whether another thread would find a member to take. It changes only under the lock.
    wants_help: AtomicBool,
}

struct State {
    /// `None` after the last.
    members: Option<Members>,
    next: Position,
    /// Whether a thread has a member that is exclusive.
    is_held: bool,
}

pub enum Taken {
    /// `invites` says that the archive has come to want help.
    Member { start: Position, member: Listed, invites: bool },
    /// There are no more, which this thread is the one to tell the output.
    End(Position),
    /// Another thread sees to the rest.
    Nothing,
}

impl SharedArchive {
    /// One whose own place in the output is `start`.
    pub fn new(start: Position, members: Members) -> SharedArchive {
        let state = State { members: Some(members), next: Position { member: 1, ..start }, is_held: false };
        SharedArchive { state: Mutex::new(state), wants_help: AtomicBool::new(false) }
    }

    pub fn wants_help(&self) -> bool {
        self.wants_help.load(Relaxed)
    }

    /// The next member, for a thread whose last one `was_exclusive` or not.
    pub fn take(&self, was_exclusive: bool, options: &Options) -> Taken {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(members) = state.members.as_mut().filter(|_| was_exclusive || !state.is_held) else {
            return Taken::Nothing;
        };
        let (start, member) = (state.next, members.next(options));
        state.next.member += 1;
        state.is_held = member.as_ref().is_none_or(Listed::is_exclusive);
        let invites = !self.wants_help.swap(!state.is_held, Relaxed) && !state.is_held;
        match member {
            Some(member) => Taken::Member { start, member, invites },
            None => {
                state.members = None;
                Taken::End(start)
            }
        }
    }
}
