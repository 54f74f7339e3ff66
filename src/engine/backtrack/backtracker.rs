//! The programs of a plan, and one thread's means of running them.

use std::sync::OnceLock;

use super::attempt::{Attempt, Bounds, Outcome};
use super::budget::{Budget, GaveUp, Halt, Limits, Memoizing};
use super::compile::{Style, compile_for};
use super::machine::Machine;
use super::memory::Memory;
use super::open_end::OpenEnd;
use super::program::{End, Layout, Program};
use crate::analysis::Plan;
use crate::simd::Vector;

/// The programs for one plan, compiled when first needed and shared between threads.
pub(crate) struct Programs {
    fast: OnceLock<Program>,
    memoizing: OnceLock<Program>,
    style: Style,
    end: End,
}

/// One thread's memory for running programs.
pub(crate) struct Backtracker {
    memory: Memory,
    is_memoizing: bool,
    always_memoizes: bool,
}

impl Programs {
    pub fn new(style: Style) -> Programs {
        Programs { fast: OnceLock::new(), memoizing: OnceLock::new(), style, end: End::Known }
    }

    /// Programs for a subject that comes in pieces.
    pub fn open_ended(style: Style) -> Programs {
        Programs { end: End::Open, ..Programs::new(style) }
    }

    #[inline(always)]
    fn fast(&self, plan: &Plan) -> &Program {
        self.fast.get_or_init(|| compile_for(plan, self.style, self.end))
    }

    fn memoizing(&self, plan: &Plan) -> &Program {
        self.memoizing.get_or_init(|| compile_for(plan, Style { memoizes: true, ..self.style }, self.end))
    }
}

impl Backtracker {
    pub fn new(plan: &Plan, limits: Limits) -> Backtracker {
        let always_memoizes = limits.memoizing == Memoizing::Always;
        Backtracker {
            memory: Memory::new(Layout::of(plan), Budget::new(limits), limits.short_run),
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

    /// The same for [open-ended](Programs::open_ended) programs. It also drops a suspended attempt.
    pub fn begin_stream(&mut self, at: usize) {
        self.begin_subject(at);
        self.memory.open_end = OpenEnd::default();
    }

    /// Tells open-ended programs whether text may follow that of the next attempt.
    pub fn set_open(&mut self, is_open: bool) {
        self.memory.open_end.is_open = is_open;
    }

    /// Whether the last attempt waits for text. The next must then be the same, on a text that begins with the same bytes.
    #[inline(always)]
    pub fn is_suspended(&self) -> bool {
        self.memory.open_end.suspended.is_some()
    }

    #[cold]
    fn stop_memoizing(&mut self) {
        self.memory.memo.clear();
        self.is_memoizing = self.always_memoizes;
    }

    #[inline(always)]
    pub fn is_memoizing(&self) -> bool {
        self.is_memoizing
    }

    /// Tries for a match at `start`, which never decreases in one subject.
    #[inline(always)]
    pub fn backtrack<V: Vector>(
        &mut self,
        v: V,
        plan: &Plan,
        programs: &Programs,
        text: &[u8],
        bounds: &Bounds,
        start: usize,
    ) -> Result<Outcome, GaveUp> {
        if self.is_memoizing && !self.is_suspended() {
            self.prepare_memo(plan, bounds, start);
        }
        let program = if self.is_memoizing { programs.memoizing(plan) } else { programs.fast(plan) };
        let outcome = v.run(
            #[inline(always)]
            || Machine::run(v, program, &mut self.memory, text, bounds, start),
        );
        match outcome {
            // The states on the path were visited but did not fail. Later attempts can meet only those at its end.
            Ok(outcome @ (Outcome::Matched(end) | Outcome::SkipTo(end))) if self.is_memoizing => {
                self.memory.memo.states.unvisit(end);
                Ok(outcome)
            }
            Ok(outcome) => Ok(outcome),
            Err(Halt::TooSlow) => {
                self.is_memoizing = true;
                Ok(Outcome::Postponed)
            }
            Err(Halt::Suspended) => Ok(Outcome::Postponed),
            Err(Halt::Limit(limit)) => Err(GaveUp { offset: start, limit, rule: None }),
        }
    }

    fn prepare_memo(&mut self, plan: &Plan, bounds: &Bounds, start: usize) {
        // Past all the text that was slow, the fast program is tried again.
        if self.memory.memo.is_behind(start) && self.memory.budget.has_credit_at(start) {
            self.stop_memoizing();
        }
        let lookbehind_bytes = plan.uses.lookbehind.saturating_mul(4);
        self.memory.memo.begin_attempt(start.saturating_sub(lookbehind_bytes).max(bounds.subject.start));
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

    /// How often a run was long enough to be memoized, in all subjects.
    pub fn memoized_runs(&self) -> u64 {
        self.memory.memo.runs.uses
    }

    pub fn furthest(&self) -> &Attempt {
        &self.memory.furthest
    }
}
