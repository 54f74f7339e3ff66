//! Runs native code for one thread, and does what it requests.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::Arc;

use super::state::{Request, State};
use super::translate::NativeProgram;
use crate::backtrack::attempt::{Input, Outcome};
use crate::backtrack::budget::{Budget, Halt, Limit};
use crate::backtrack::program::{Inst, Pc, Program, UNSET};
use crate::backtrack::run::{Run, Taken};
use crate::simd::{Vector, with_vector};
use crate::unicode::utf8;

/// The steps that a request is charged, for leaving the code and coming back.
const REQUEST_STEPS: i64 = 4;

pub(in crate::backtrack) struct Runner {
    native: Arc<NativeProgram>,
    state: State,
    /// Only the code reads and writes it.
    stack: Vec<MaybeUninit<usize>>,
    /// The attempts that it has made.
    pub attempts: usize,
}

/// How the code has first returned from an attempt.
pub(in crate::backtrack) enum Returned {
    /// The match ends here.
    Matched(usize),
    Failed,
    /// It is for [`Runner::serve_requests`].
    Request(usize),
}

impl Runner {
    pub fn new(native: Arc<NativeProgram>) -> Runner {
        let (state, stack) = (State::default(), vec![MaybeUninit::uninit(); 2 * native.pushed_words]);
        let mut runner = Runner { native, state, stack, attempts: 0 };
        runner.locate_stack();
        runner
    }

    /// Makes a whole attempt.
    pub fn run(&mut self, budget: &mut Budget, input: Input) -> Result<Outcome, Halt> {
        match self.begin(budget, Input { slots: input.slots, ..input }) {
            Returned::Matched(end) => Ok(Outcome::Matched(end)),
            Returned::Failed => Ok(Outcome::Failed),
            Returned::Request(request) => self.serve_requests(request, budget, input),
        }
    }

    /// Runs an attempt up to its end or its first request.
    #[inline(always)]
    pub fn begin(&mut self, budget: &mut Budget, Input { text, bounds, start, slots }: Input) -> Returned {
        let (native, state, subject) = (&*self.native, &mut self.state, bounds.subject);
        assert!(start <= subject.end && subject.end <= text.len() && slots.len() >= native.slots);
        self.attempts += 1;
        (state.text, state.slots) = (text.as_ptr().expose_provenance(), slots.as_mut_ptr().expose_provenance());
        (state.subject_start, state.at, state.end) = (subject.start.min(start), start, subject.end);
        state.vector_limit = (text.len() + 1).saturating_sub(native.vector_bytes);
        state.refused_end = if bounds.must_advance { bounds.search_start } else { UNSET };
        state.steps = budget.steps_left;
        // SAFETY: the code keeps its position inside the subject, and reads a vector only where the text has one. It names
        // only the slots that it has counted, and checks the stack's limit at each turn of a loop. All the addresses in the
        // state are those of memory that is borrowed or owned here.
        let returned = unsafe { native.code.call(native.begin, state) };
        budget.steps_left = state.steps;
        match returned {
            _ if returned == Request::Accept as usize => Returned::Matched(state.at),
            _ if returned == Request::Fail as usize => Returned::Failed,
            _ => Returned::Request(returned),
        }
    }

    /// Answers the request that the code has returned with, and all later ones of this attempt.
    pub fn serve_requests(&mut self, mut returned: usize, budget: &mut Budget, input: Input) -> Result<Outcome, Halt> {
        loop {
            match Request::decode(returned) {
                (Request::Accept, _) => return Ok(Outcome::Matched(self.state.at)),
                (Request::Fail, _) => return Ok(Outcome::Failed),
                (Request::Replenish, _) => self.replenish(budget, &input)?,
                (request, pc) => self.read(request, pc, &input, &mut budget.steps_left),
            }
            (self.state.steps, self.state.slots) = (budget.steps_left, input.slots.as_mut_ptr().expose_provenance());
            // SAFETY: as for the start of the attempt. The code goes on where it paused, at a position inside the subject.
            returned = unsafe { self.native.code.call(self.native.resume, &mut self.state) };
            budget.steps_left = self.state.steps;
        }
    }

    fn read(&mut self, request: Request, pc: Pc, input: &Input, steps_left: &mut i64) {
        let Input { text, bounds, .. } = *input;
        let (program, state): (&Program, _) = (&self.native.program, &mut self.state);
        let (inst, subject) = (&program.insts[pc as usize], &text[..bounds.subject.end]);
        *steps_left -= REQUEST_STEPS;
        let at = match (request, inst) {
            (Request::FindCharStart, _) => Some(state.at).filter(|&at| utf8::char_start(text, at) == at),
            (Request::TakeRun, &Inst::Run(run)) => {
                let run = &program.tables.runs[run as usize];
                let taken = with_vector!(self.native.instructions, v => take(v.common(), run, text, state.bound..subject.len(), steps_left));
                taken.ok().inspect(|taken| state.bound = taken.floor).map(|taken| taken.end)
            }
            (_, &Inst::Run(run)) => {
                program.tables.runs[run as usize].class.length_at(subject, state.at).map(|length| state.at + length)
            }
            (_, &Inst::StepBack { min, .. }) => {
                let (at, count) = program.step_back(subject, bounds.subject.start, state.at, min, steps_left);
                (count == min).then_some(at)
            }
            _ => program.test(inst, subject, bounds, input.slots, state.at, steps_left).map(|length| state.at + length),
        };
        (state.answer, state.at) = (at.is_some().into(), at.unwrap_or(state.at));
    }

    #[cold]
    fn replenish(&mut self, budget: &mut Budget, &Input { bounds, start, .. }: &Input) -> Result<(), Halt> {
        if budget.steps_left < 0 {
            budget.grant_steps(start..self.state.at, bounds.subject, false)?;
        }
        if self.state.top > self.state.stack_limit {
            // Memoizing may need less. If not, it is the interpreter that gives up.
            let (words, used_bytes) = (self.stack.len(), self.state.top - self.state.stack_start);
            if used_bytes > budget.memory_limit(bounds.subject) {
                return Err(Halt::TooSlow);
            }
            self.stack.try_reserve_exact(words).map_err(|_| Halt::Limit(Limit::Memory))?;
            self.stack.resize_with(2 * words, MaybeUninit::uninit);
            self.locate_stack();
            self.state.top = self.state.stack_start + used_bytes;
        }
        Ok(())
    }

    fn locate_stack(&mut self) {
        self.state.stack_start = self.stack.as_mut_ptr().expose_provenance();
        self.state.stack_limit = self.state.stack_start + size_of_val(&self.stack[self.native.pushed_words..]);
    }
}

/// Takes the characters of `run` at the start of `range`, which reaches to the subject's end.
#[inline(always)]
fn take<V: Vector>(v: V, run: &Run, text: &[u8], range: Range<usize>, steps_left: &mut i64) -> Result<Taken, Taken> {
    let taken = v.run(
        #[inline(always)]
        || run.take(v, text, range.start, range.end, run.taken_at_once),
    );
    *steps_left -= run.steps::<V>(range.start, taken);
    taken
}
