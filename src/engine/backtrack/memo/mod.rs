//! What the backtracker remembers of one subject, so that it does no work twice.
//!
//! `states` has the states that it has been in. That bounds the number of steps, but one step can be a run of any length:
//! `runs` bounds the work of those, with `intervals` of positions and a `char_index`.

mod char_index;
mod intervals;
mod runs;
mod states;

pub(super) use runs::{Ends, RunMemo};
pub(super) use states::{Position, Seen, StateMemo};

/// Once the memo takes this many bytes, it drops what it knows of the text behind the search. Below that, the memory
/// matters less than the time to rebuild the tables.
const SWEEP_BYTES: usize = 32 << 20;

pub(super) struct Memo {
    pub states: StateMemo,
    pub runs: RunMemo,
    bytes_after_sweep: usize,
}

impl Memo {
    pub fn new(short_run: usize) -> Memo {
        Memo { states: StateMemo::default(), runs: RunMemo::new(short_run), bytes_after_sweep: 0 }
    }

    pub fn clear(&mut self) {
        self.states.clear();
        self.runs.clear();
        self.bytes_after_sweep = 0;
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes + self.runs.bytes()
    }

    /// Whether it knows something, and all of that is about the text before `position`.
    pub fn is_behind(&self, position: usize) -> bool {
        self.states.furthest.max(self.runs.furthest).is_some_and(|furthest| furthest < position)
    }

    /// No attempt from now on looks at the text before `floor`.
    pub fn begin_attempt(&mut self, floor: usize) {
        self.runs.begin_attempt(floor);
        if self.bytes() >= SWEEP_BYTES.max(2 * self.bytes_after_sweep) {
            self.states.forget_before(floor);
            self.runs.forget_before(floor);
            self.bytes_after_sweep = self.bytes();
        }
    }
}
