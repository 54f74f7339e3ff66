//! The complete matcher: it alone can answer every question, and the filters only tell it where to try.
//!
//! A plan is compiled to a [`Program`] of instructions, which run with a stack of choices on the heap. `(a|ab)c` is:
//!
//! ```text
//! 0 Open 1       3 Jump 5        6 Literal "c"
//! 1 Split 4      4 Literal "ab"  7 Accept
//! 2 Literal "a"  5 Close 1
//! ```
//!
//! On `abc`, `Split` pushes "retry at 4" and goes on. `a` matches and `Close` sets the group, pushing its old value.
//! `c` fails, so the stack is popped: the group is restored, and `ab` is tried, then `c` again.
//!
//! The first program is built for speed, and `onepass` runs it if it is simple, even on a whole block (`block_wide`).
//! If it takes more steps than its progress through the subject justifies,
//! the attempt is run again with a second one, which remembers in a `Memo` where it has been, and so takes linear time.

mod block_wide;
mod budget;
mod calls;
mod class;
mod compile;
mod machine;
mod memo;
mod onepass;
mod program;
mod reading;
mod run;
mod stack;

use std::sync::OnceLock;

pub(crate) use block_wide::{BlockWide, BlockWideCache};
pub use budget::GaveUp;
use budget::{Budget, Halt};
use compile::Style;
use machine::{Machine, Memory};
pub(crate) use onepass::Verdict;
use onepass::{Choices, Input, OnePass};
use program::Program;
pub(crate) use program::{Layout, UNSET};

use crate::analysis::{Options, Plan, Subject, Tuning};
use crate::simd::Vector;

/// The programs for one plan, compiled when first needed and shared between threads.
pub(crate) struct Programs {
    fast: OnceLock<(Program, Option<OnePass>)>,
    memoizing: OnceLock<Program>,
    style: Style,
}

/// Where an attempt runs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    /// `start` may be too low, if the plan does not look at it.
    pub subject: Subject,
    /// Where this search began.
    pub search_start: usize,
    /// A match may not end at `search_start`.
    pub must_advance: bool,
}

pub(crate) enum Outcome {
    /// The match ends here, and the rest of it is in [`Backtracker::slots`].
    Matched(usize),
    Failed,
    /// No match starts before this position, by `(*SKIP)`.
    SkipTo(usize),
    /// It is taking long. The same attempt, made again, will memoize.
    Postponed,
}

/// The furthest that any attempt got in a traced program.
#[derive(Clone, Default)]
pub(crate) struct Attempt {
    pub start: usize,
    pub reached: usize,
    /// The part of the pattern that it tried there.
    pub stuck_at: std::ops::Range<u32>,
    /// How many parts of the pattern come before that one, and 1.
    rank: u32,
}

/// One thread's memory for running programs.
pub(crate) struct Backtracker {
    memory: Memory,
    choices: Choices,
    is_memoizing: bool,
    always_memoizes: bool,
}

impl Programs {
    pub fn new(plan: &Plan, tuning: Tuning) -> Programs {
        let style = Style { shortcuts: plan.can_be_tuned() && tuning != Tuning::Plain, memoizes: false, traces: false };
        Programs { fast: OnceLock::new(), memoizing: OnceLock::new(), style }
    }

    /// Programs that record how far attempts get.
    pub fn traced() -> Programs {
        let style = Style { shortcuts: false, memoizes: false, traces: true };
        Programs { fast: OnceLock::new(), memoizing: OnceLock::new(), style }
    }

    #[inline(always)]
    fn fast(&self, plan: &Plan) -> &(Program, Option<OnePass>) {
        self.fast.get_or_init(|| {
            let program = compile::compile(plan, self.style);
            let onepass = self.style.shortcuts.then(|| OnePass::new(plan, &program)).flatten();
            (program, onepass)
        })
    }

    fn memoizing(&self, plan: &Plan) -> &Program {
        self.memoizing.get_or_init(|| compile::compile(plan, Style { memoizes: true, ..self.style }))
    }
}

impl Backtracker {
    pub fn new(plan: &Plan, options: &Options) -> Backtracker {
        let can_memoize = plan.routines.is_empty() && !plan.uses.enclosed_skip && options.tuning != Tuning::Plain;
        let always_memoizes = can_memoize && options.tuning == Tuning::Memoized;
        Backtracker {
            memory: Memory::new(Layout::of(plan), Budget::new(plan, options, can_memoize)),
            choices: Choices::default(),
            is_memoizing: always_memoizes,
            always_memoizes,
        }
    }

    /// Forgets the last subject. The next attempt starts at or after `at`.
    #[inline(always)]
    pub fn begin_subject(&mut self, at: usize) {
        self.memory.budget.begin_subject(at);
        if self.is_memoizing {
            self.stop_memoizing();
        }
    }

    #[cold]
    fn stop_memoizing(&mut self) {
        self.memory.memo.clear();
        self.is_memoizing = self.always_memoizes;
    }

    /// Tries for a match that starts at `start`. In one subject, `start` never decreases.
    #[inline(always)]
    pub fn attempt<V: Vector>(
        &mut self,
        v: V,
        plan: &Plan,
        programs: &Programs,
        text: &[u8],
        bounds: &Bounds,
        start: usize,
    ) -> Result<Outcome, GaveUp> {
        if bounds.subject.end - start < plan.min_chars {
            return Ok(Outcome::Failed);
        }
        if !self.is_memoizing
            && self.memory.budget.steps_left >= 0
            && let (program, Some(onepass)) = programs.fast(plan)
        {
            let Memory { stack, budget, .. } = &mut self.memory;
            stack.reset_slots(program, start);
            let mut input = Input {
                text,
                bounds,
                slots: &mut stack.slots,
                choices: &mut self.choices,
                steps_left: budget.steps_left,
                furthest: start,
            };
            let verdict = onepass.run(v, program, &mut input, start);
            budget.steps_left = input.steps_left;
            match verdict {
                Verdict::Matched(end) if !(bounds.must_advance && end == bounds.search_start) => {
                    return Ok(Outcome::Matched(end));
                }
                Verdict::Failed => return Ok(Outcome::Failed),
                _ => {}
            }
        }
        v.run(
            #[inline(always)]
            || self.backtrack(v, plan, programs, text, bounds, start),
        )
    }

    #[inline(always)]
    fn backtrack<V: Vector>(
        &mut self,
        v: V,
        plan: &Plan,
        programs: &Programs,
        text: &[u8],
        bounds: &Bounds,
        start: usize,
    ) -> Result<Outcome, GaveUp> {
        if self.is_memoizing {
            self.prepare_memo(plan, bounds, start);
        }
        let program = if self.is_memoizing { programs.memoizing(plan) } else { &programs.fast(plan).0 };
        match Machine::run(v, program, &mut self.memory, text, bounds, start) {
            // The states on the path were visited but did not fail. Later attempts can meet only those at its end.
            Ok(outcome @ (Outcome::Matched(end) | Outcome::SkipTo(end))) if self.is_memoizing => {
                self.memory.memo.unvisit(end);
                Ok(outcome)
            }
            Ok(outcome) => Ok(outcome),
            Err(Halt::TooSlow) => {
                self.is_memoizing = true;
                Ok(Outcome::Postponed)
            }
            Err(Halt::Limit(limit)) => Err(GaveUp { offset: start, limit }),
        }
    }

    fn prepare_memo(&mut self, plan: &Plan, bounds: &Bounds, start: usize) {
        let Memory { memo, budget, .. } = &mut self.memory;
        if plan.uses.enclosed_search_start && start == bounds.search_start {
            memo.clear();
        }
        memo.forget_before(start);
        // Past all that the trouble touched, the fast program deserves another chance.
        if memo.is_behind(start) && budget.has_credit_at(start) {
            self.stop_memoizing();
        }
    }

    /// The last match as [`Layout`] describes it, but for its end.
    #[inline(always)]
    pub fn slots(&self) -> &[usize] {
        &self.memory.stack.slots
    }

    /// The steps taken so far, in all subjects.
    #[inline(always)]
    pub fn steps(&self) -> i64 {
        self.memory.budget.steps()
    }

    pub fn furthest(&self) -> &Attempt {
        &self.memory.furthest
    }
}
