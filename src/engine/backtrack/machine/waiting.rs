//! The machine's steps in an open-ended program, where an attempt may have to wait for text.

use std::ops::Range;

use super::{Machine, Step};
use crate::backtrack::budget::Halt;
use crate::backtrack::memory::Memory;
use crate::backtrack::open_end::Place;
use crate::backtrack::program::{Inst, Pc};
use crate::backtrack::run::UNBOUNDED;
use crate::backtrack::stack::Frame;
use crate::simd::Vector;

impl<V: Vector> Machine<'_, V> {
    /// Runs an `Await`.
    #[inline(always)]
    pub(super) fn await_text(&mut self) -> Step {
        let (Memory { open_end, stack, .. }, mut steps_left) = (&mut *self.memory, self.steps_left);
        let (next, place) =
            (&self.program.insts[self.pc as usize], Place { subject: self.subject, at: self.at, slots: &stack.slots });
        let must_wait = open_end.is_open && open_end.must_wait(self.v, self.program, next, place, &mut steps_left);
        self.steps_left = steps_left;
        if must_wait { self.suspend(self.pc - 1) } else { Ok(true) }
    }

    #[inline(always)]
    fn suspend(&mut self, pc: Pc) -> Step {
        self.memory.open_end.suspended = Some((pc, self.at));
        Err(Halt::Suspended)
    }

    /// Called when what follows a lazy run has failed at `at`, and the run may take `left` more characters.
    /// True if frames have been pushed that try the later ends. Otherwise the run goes on as it would in any subject.
    #[inline(always)]
    pub(super) fn take_up_new_text(&mut self, at: usize, left: usize) -> Step {
        let (v, text, pc, subject_end) = (self.v, self.text, self.pc, self.subject.len());
        if at == subject_end && self.memory.open_end.is_open {
            // The program's last instruction fails, and so comes back to this frame.
            self.push(Frame::TakeMore { pc, at, left })?;
            return self.suspend(self.program.insts.len() as Pc - 1);
        }
        let Inst::MemoRun(id) = self.program.insts[pc as usize - 1] else { return Ok(false) };
        let (run, mut steps_left) = (self.last_run(), self.steps_left);
        let left = if run.max == UNBOUNDED { UNBOUNDED } else { left };
        let limit = self.memory.memo.runs.extend(v, (id, run), text, at..subject_end, left, &mut steps_left);
        self.steps_left = steps_left;
        self.leave_room_for_new_text(id, at..limit, left)?;
        self.push(Frame::Lengthen { pc, at, limit, is_first: true })
    }

    /// A memoized lazy run knows its last end from the start. If that is the end of the text, and the run may take more
    /// than what it has `taken` of `most` characters, this pushes a frame that goes on from there.
    #[inline(always)]
    pub(super) fn leave_room_for_new_text(&mut self, id: u32, taken: Range<usize>, most: usize) -> Step {
        if taken.end < self.subject.len() || !self.memory.open_end.is_open {
            return Ok(true);
        }
        let mut steps_left = self.steps_left;
        let left = self.memory.open_end.left_at_end(self.program, id, most, self.subject, taken.start, &mut steps_left);
        self.steps_left = steps_left;
        Ok(left == 0 || self.push(Frame::TakeMore { pc: self.pc, at: taken.end, left })?)
    }
}
