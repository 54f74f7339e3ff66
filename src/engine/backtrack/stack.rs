//! The choices that can be retried, and the slots that retrying restores.

use super::budget::{Halt, Limit};
use super::program::{Pc, Program, Slot, UNSET};

#[derive(Clone, Copy)]
pub(super) enum Frame {
    Retry {
        pc: Pc,
        at: usize,
    },
    /// The greedy run at `pc` may end in `floor..below`.
    GiveBack {
        pc: Pc,
        floor: usize,
        below: usize,
    },
    /// The lazy run at `pc`, which ended at `at`, may take `left` more characters.
    TakeMore {
        pc: Pc,
        at: usize,
        left: usize,
    },
    /// As `GiveBack`, for a run that is long enough to memoize.
    Shorten {
        pc: Pc,
        floor: usize,
        below: usize,
    },
    /// The lazy, memoized run at `pc`, which ended at `at`, may end anywhere up to `limit`.
    Lengthen {
        pc: Pc,
        at: usize,
        limit: usize,
        /// `at` is the shortest end that the run has.
        is_first: bool,
    },
    /// The lookbehind at `pc`, which started at `at`, may start up to `left` characters later.
    StepLess {
        pc: Pc,
        at: usize,
        left: u32,
    },
    Restore {
        slot: Slot,
        value: usize,
    },
    /// Restores the end of a group, and `lastindex`.
    Reopen {
        group: u32,
        end: usize,
        lastindex: usize,
    },
    /// A lookaround or atomic group began here.
    Scope {
        otherwise: Option<Pc>,
        at: usize,
    },
    /// A memoized state inside one, to be marked as a success if this frame is still here when the body matches.
    Visit {
        page: u32,
        bit: u8,
    },
    /// A call began, whose record can go.
    Call,
    Skip {
        at: usize,
    },
}

pub(super) struct Stack {
    pub frames: Vec<Frame>,
    pub slots: Vec<usize>,
}

impl Stack {
    /// For an attempt at `start`.
    #[inline(always)]
    pub fn reset_slots(&mut self, program: &Program, start: usize) {
        if self.slots.len() < program.slots {
            self.slots.resize(program.slots, UNSET);
        }
        if program.cleared_slots > 2 {
            self.slots[2..program.cleared_slots].fill(UNSET);
        }
        self.slots[0] = start;
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame) -> Result<(), Halt> {
        if self.frames.len() == self.frames.capacity() {
            self.grow()?;
        }
        self.frames.push(frame);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Halt> {
        // By half, not double: a deep stack is the largest thing in memory.
        self.frames.try_reserve_exact(self.frames.len() / 2 + 8).map_err(|_| Halt::Limit(Limit::Memory))
    }

    /// With no choice to go back to, the old value will never be needed.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: usize) -> Result<(), Halt> {
        let old = std::mem::replace(&mut self.slots[slot], value);
        if self.frames.is_empty() { Ok(()) } else { self.push(Frame::Restore { slot: slot as Slot, value: old }) }
    }

    #[inline(always)]
    pub fn close(&mut self, group: u32, end: usize, lastindex_slot: usize) -> Result<(), Halt> {
        let end = std::mem::replace(&mut self.slots[2 * group as usize + 1], end);
        let lastindex = std::mem::replace(&mut self.slots[lastindex_slot], group as usize);
        if self.frames.is_empty() { Ok(()) } else { self.push(Frame::Reopen { group, end, lastindex }) }
    }

    /// Restores what a popped frame has saved, if anything.
    #[inline(always)]
    pub fn undo(&mut self, frame: Frame, lastindex_slot: usize) {
        match frame {
            Frame::Restore { slot, value } => self.slots[slot as usize] = value,
            Frame::Reopen { group, end, lastindex } => {
                self.slots[2 * group as usize + 1] = end;
                self.slots[lastindex_slot] = lastindex;
            }
            _ => {}
        }
    }

    /// The index of the innermost scope's frame, and where that scope began.
    #[inline(always)]
    pub fn innermost_scope(&self) -> (usize, usize) {
        let scope = |(index, frame): (usize, &Frame)| {
            if let Frame::Scope { at, .. } = frame { Some((index, *at)) } else { None }
        };
        self.frames.iter().enumerate().rev().find_map(scope).expect("every Leave has had its Enter")
    }

    /// Drops the frames from `index` on, except those that restore something.
    #[inline(always)]
    pub fn cut(&mut self, index: usize) {
        let mut kept = index;
        if index > 0 {
            for from in index + 1..self.frames.len() {
                if matches!(self.frames[from], Frame::Restore { .. } | Frame::Reopen { .. }) {
                    self.frames[kept] = self.frames[from];
                    kept += 1;
                }
            }
        }
        self.frames.truncate(kept);
    }
}
