//! The programs of a plan, and one thread's means of running them.

use std::sync::{Arc, OnceLock};

use super::attempt::{Attempt, Bounds, Input, Outcome};
use super::budget::{Budget, Compiling, GaveUp, Halt, Limit, Limits, Memoizing};
use super::compile::{Style, compile};
use super::machine::Machine;
use super::memory::Memory;
use super::native::{NativeProgram, Returned, Runner};
use super::open_end::OpenEnd;
use super::program::{End, Layout, Program};
use crate::analysis::{Plan, Separator};
use crate::simd::{Instructions, Vector, with_vector};

/// The programs for one plan, compiled when first needed and shared between threads.
pub(crate) struct Programs {
    fast: OnceLock<Arc<Program>>,
    /// The fast one as machine code, for each separator.
    native: [OnceLock<Option<Arc<NativeProgram>>>; Separator::COUNT],
    memoizing: OnceLock<Program>,
    instructions: Instructions,
    style: Style,
    end: End,
}

/// One thread's memory for running programs.
pub(crate) struct Backtracker {
    memory: Memory,
    /// Once there is one, it makes all the attempts that do not memoize.
    native: Option<Runner>,
    separator: Separator,
    is_memoizing: bool,
    always_memoizes: bool,
    counts: Counts,
}

/// What a backtracker has done in all subjects: its attempts of each kind, and how often a run was long enough to memoize.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub native: usize,
    pub interpreted: usize,
    pub memoized: usize,
    pub memoized_runs: usize,
}

impl Programs {
    pub fn new(style: Style, instructions: Instructions) -> Programs {
        let (fast, native, memoizing) = Default::default();
        Programs { fast, native, memoizing, instructions, style, end: End::Known }
    }

    /// Programs for a subject that comes in pieces.
    pub fn open_ended(style: Style) -> Programs {
        Programs { end: End::Open, ..Programs::new(style, Instructions::best()) }
    }

    /// The slots that an attempt needs.
    #[inline(always)]
    pub fn slots(&self, plan: &Plan) -> usize {
        self.fast(plan).slots_with_scopes()
    }

    #[inline(always)]
    fn fast(&self, plan: &Plan) -> &Arc<Program> {
        self.fast.get_or_init(|| Arc::new(compile(plan, self.style, self.end)))
    }

    fn native(&self, plan: &Plan, separator: Separator) -> Option<&Arc<NativeProgram>> {
        let make = || NativeProgram::new(self.fast(plan), separator, self.instructions).map(Arc::new);
        self.native[separator as usize].get_or_init(make).as_ref()
    }

    fn memoizing(&self, plan: &Plan) -> &Program {
        self.memoizing.get_or_init(|| compile(plan, Style { memoizes: true, ..self.style }, self.end))
    }
}

impl Backtracker {
    /// For subjects that hold none of the bytes of `separator`.
    pub fn new(plan: &Plan, limits: Limits, separator: Separator) -> Backtracker {
        let always_memoizes = limits.memoizing == Memoizing::Always;
        Backtracker {
            memory: Memory::new(Layout::of(plan), Budget::new(limits), limits.short_run),
            native: None,
            separator,
            is_memoizing: always_memoizes,
            always_memoizes,
            counts: Counts::default(),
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

    /// Says that the steps so far are expected to grow by this factor, so that native code is made that much sooner.
    #[inline(always)]
    pub fn expect_growth(&mut self, factor: u64) {
        self.memory.budget.expected_growth = factor as i64;
    }

    /// Whether the next attempt is likely to run as native code.
    #[inline(always)]
    pub fn is_native(&self) -> bool {
        self.native.is_some() && !self.is_memoizing
    }

    /// Tries for a match at the input's start, which never decreases in one subject.
    #[inline(always)]
    pub fn backtrack(&mut self, plan: &Plan, programs: &Programs, input: Input) -> Result<Outcome, GaveUp> {
        let (Input { text, bounds, start, slots }, mut request) = (input, None);
        if let (Some(runner), false) = (&mut self.native, self.is_memoizing) {
            match runner.begin(&mut self.memory.budget, Input { text, bounds, start, slots }) {
                Returned::Matched(end) => return Ok(Outcome::Matched(end)),
                Returned::Failed => return Ok(Outcome::Failed),
                Returned::Request(first) => request = Some(first),
            }
        }
        self.finish(plan, programs, request, text, bounds, start, slots).map_err(|limit| GaveUp {
            offset: start,
            limit,
            rule: None,
        })
    }

    /// Goes on with an attempt whose native code has made a `request`, or else makes all of it.
    #[expect(clippy::too_many_arguments, reason = "an `Input` would be put in memory for every attempt")]
    #[inline(never)]
    fn finish(
        &mut self,
        plan: &Plan,
        programs: &Programs,
        request: Option<usize>,
        text: &[u8],
        bounds: &Bounds,
        start: usize,
        slots: &mut [usize],
    ) -> Result<Outcome, Limit> {
        let input = Input { text, bounds, start, slots };
        let outcome = match self.native.as_mut().zip(request) {
            Some((runner, request)) => runner.serve_requests(request, &mut self.memory.budget, input),
            None => self.interpret(plan, programs, input),
        };
        outcome.or_else(|halt| self.halted(halt))
    }

    /// Makes the attempt in the interpreter, unless this is the time to turn to native code.
    fn interpret(&mut self, plan: &Plan, programs: &Programs, input: Input) -> Result<Outcome, Halt> {
        let Input { text, bounds, start, .. } = input;
        if bounds.subject.end - start < plan.min_chars && programs.end == End::Known {
            return Ok(Outcome::Failed);
        }
        if self.is_memoizing && !self.is_suspended() {
            self.prepare_memo(plan, bounds, start);
        }
        let program = if self.is_memoizing { programs.memoizing(plan) } else { programs.fast(plan) };
        let is_made_elsewhere = || {
            self.memory.budget.limits.compiling != Compiling::Never
                && programs.native[self.separator as usize].get().is_some()
        };
        if !self.is_memoizing && (self.memory.budget.is_hot(program.insts.len()) || is_made_elsewhere()) {
            self.native = programs.native(plan, self.separator).cloned().map(Runner::new);
            self.memory.budget.limits.compiling = Compiling::Never;
        }
        if let (Some(runner), false) = (&mut self.native, self.is_memoizing) {
            return runner.run(&mut self.memory.budget, input);
        }
        *if self.is_memoizing { &mut self.counts.memoized } else { &mut self.counts.interpreted } += 1;
        let memory = &mut self.memory;
        let outcome =
            with_vector!(programs.instructions, v => Machine::run(v.common(), program, memory, text, bounds, start));
        match outcome {
            // The states on the path were visited but did not fail. Later attempts can meet only those at its end.
            Ok(Outcome::Matched(end) | Outcome::SkipTo(end)) if self.is_memoizing => memory.memo.states.unvisit(end),
            // The attempt is made again, with a fresh allowance. That happens only once.
            Err(Halt::Hot) => {
                memory.budget.begin_subject(start);
                return self.interpret(plan, programs, input);
            }
            _ => {}
        }
        if let Ok(Outcome::Matched(_)) = outcome {
            let found = &memory.stack.slots[..program.layout.reported];
            input.slots.iter_mut().zip(found).for_each(|(slot, found)| *slot = *found);
        }
        outcome
    }

    #[cold]
    fn halted(&mut self, halt: Halt) -> Result<Outcome, Limit> {
        match halt {
            Halt::TooSlow => self.is_memoizing = true,
            Halt::Hot | Halt::Suspended => {}
            Halt::Limit(limit) => return Err(limit),
        }
        Ok(Outcome::Postponed)
    }

    fn prepare_memo(&mut self, plan: &Plan, bounds: &Bounds, start: usize) {
        // Past all the text that was slow, the fast program is tried again.
        if self.memory.memo.is_behind(start) && self.memory.budget.has_credit_at(start) {
            self.stop_memoizing();
        }
        let lookbehind_bytes = plan.uses.lookbehind.saturating_mul(4);
        self.memory.memo.begin_attempt(start.saturating_sub(lookbehind_bytes).max(bounds.subject.start));
    }

    /// The steps taken so far, in all subjects.
    #[inline(always)]
    pub fn steps(&self) -> i64 {
        self.memory.budget.steps()
    }

    pub fn counts(&self) -> Counts {
        let native = self.native.as_ref().map_or(0, |runner| runner.attempts);
        Counts { native, memoized_runs: self.memory.memo.runs.uses as usize, ..self.counts }
    }

    pub fn furthest(&self) -> &Attempt {
        &self.memory.furthest
    }
}
