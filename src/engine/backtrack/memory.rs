//! What the backtracker keeps from one attempt to the next.

use std::ops::Range;

use super::attempt::{Attempt, Bounds};
use super::budget::{Budget, Halt, Limit};
use super::calls::Calls;
use super::memo::Memo;
use super::open_end::OpenEnd;
use super::program::{Layout, Program, UNSET};
use super::stack::{Frame, Stack};

pub(super) struct Memory {
    pub stack: Stack,
    pub memo: Memo,
    pub budget: Budget,
    pub furthest: Attempt,
    pub calls: Calls,
    pub open_end: OpenEnd,
}

impl Memory {
    pub fn new(layout: Layout, budget: Budget, short_run: usize) -> Memory {
        Memory {
            stack: Stack { frames: Vec::new(), slots: vec![UNSET; layout.reported] },
            memo: Memo::new(short_run),
            budget,
            furthest: Attempt::default(),
            calls: Calls::default(),
            open_end: OpenEnd::default(),
        }
    }

    /// Takes the steps that are left, and returns the new amount.
    #[cold]
    pub fn grant_steps(
        &mut self,
        steps_left: i64,
        program: &Program,
        bounds: &Bounds,
        span: Range<usize>,
    ) -> Result<i64, Halt> {
        self.budget.steps_left = steps_left;
        if size_of_val(&self.stack.frames[..]) + self.memo.bytes() + self.calls.bytes()
            > self.budget.memory_limit(bounds.subject)
        {
            return Err(Halt::Limit(Limit::Memory));
        }
        if !program.memoizes && self.budget.is_hot(program.insts.len()) {
            return Err(Halt::Hot);
        }
        self.budget.grant_steps(span, bounds.subject, program.memoizes)?;
        Ok(self.budget.steps_left)
    }

    #[inline(always)]
    pub fn undo(&mut self, frame: Frame, program: &Program) {
        match frame {
            Frame::Call => self.calls.truncate(self.stack.frames.len(), program),
            _ => self.stack.undo(frame, program.layout.lastindex()),
        }
    }

    /// Pops the stack down to `height`, retrying nothing.
    #[inline(always)]
    pub fn unwind(&mut self, height: usize, program: &Program) {
        while self.stack.frames.len() > height
            && let Some(frame) = self.stack.frames.pop()
        {
            self.undo(frame, program);
        }
    }

    /// On backtracking into `(*SKIP)`: makes the innermost call, negative lookaround or condition fail.
    /// True if there is none, so that the whole attempt ends.
    #[cold]
    pub fn abandon_scope(&mut self, program: &Program) -> bool {
        let is_test = |frame: &Frame| matches!(frame, Frame::Scope { otherwise: Some(_), .. });
        let test = self.stack.frames.iter().rposition(is_test).map(|index| index + 1);
        let height = test.max(self.calls.current_height(program, &self.stack));
        height.map(|height| self.unwind(height, program)).is_none()
    }
}
