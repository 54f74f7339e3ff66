//! Subroutine calls, on the heap. A call stays on record after it returns, since backtracking can go back into it.

use super::budget::{Halt, Limit};
use super::program::{Pc, Program, UNSET};
use super::stack::{Frame, Stack};

struct Call {
    routine: u32,
    at: usize,
    return_to: Pc,
    /// The height of the stack below this call's frame.
    height: usize,
}

#[derive(Default)]
pub(super) struct Calls {
    calls: Vec<Call>,
    /// For each call, all the slots as they were before it.
    saved: Vec<usize>,
}

impl Calls {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.calls[..]) + size_of_val(&self.saved[..])
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.calls.clear();
        self.saved.clear();
    }

    /// Forgets the calls whose frames were at or above `height`.
    #[inline(always)]
    pub fn truncate(&mut self, height: usize, program: &Program) {
        while self.calls.pop_if(|call| call.height >= height).is_some() {
            self.saved.truncate(self.calls.len() * program.slots);
        }
    }

    /// The routine of the innermost call under way.
    pub fn current(&self, program: &Program, stack: &Stack) -> Option<u32> {
        self.calls.get(stack.slots[program.call_slot()]).map(|call| call.routine)
    }

    /// The height of the stack below the innermost call under way.
    pub fn current_height(&self, program: &Program, stack: &Stack) -> Option<usize> {
        self.calls.get(stack.slots[program.call_slot()]).map(|call| call.height)
    }

    pub fn enter(
        &mut self,
        program: &Program,
        stack: &mut Stack,
        routine: u32,
        at: usize,
        return_to: Pc,
    ) -> Result<(), Halt> {
        let mut outer = stack.slots[program.call_slot()];
        while outer != UNSET && self.calls[outer].at == at {
            if self.calls[outer].routine == routine {
                return Err(Halt::Limit(Limit::EndlessRecursion));
            }
            outer = self.saved[outer * program.slots + program.call_slot()];
        }
        self.saved.try_reserve(program.slots).map_err(|_| Halt::Limit(Limit::Memory))?;
        self.saved.extend_from_slice(&stack.slots[..program.slots]);
        self.calls.push(Call { routine, at, return_to, height: stack.frames.len() });
        stack.push(Frame::Call)?;
        stack.set(program.call_slot(), self.calls.len() - 1)
    }

    /// Gives the caller back its groups and counters, but not the match's start, which `\K` may have moved.
    pub fn leave(&self, program: &Program, stack: &mut Stack) -> Result<Pc, Halt> {
        let index = stack.slots[program.call_slot()];
        for (slot, &value) in self.saved[index * program.slots..][..program.slots].iter().enumerate().skip(2) {
            if stack.slots[slot] != value {
                stack.set(slot, value)?;
            }
        }
        Ok(self.calls[index].return_to)
    }
}
