//! Counts steps, to tell when to start memoizing and when to give up.

use std::fmt;
use std::ops::Range;

use crate::analysis::Subject;
use crate::syntax::{Error, ErrorKind, Hint};

/// The steps that an operation is charged on top of the one for its instruction, so that steps measure time.
/// The unit is a plain instruction, about 3 ns on the machine of docs/performance.md.
pub(super) mod cost {
    /// Looking up a state's page, which is usually the one that was used last.
    pub const STATE: i64 = 1;
    /// Hashing a context that does not fit one word, and often allocating it. Each of its parts costs one more.
    pub const LONG_CONTEXT: i64 = 48;
    /// Starting a run in the memoizing program, which is a vector scan in a call out of the machine's loop.
    pub const MEMOIZED_RUN: i64 = 14;
    /// A backreference that matches costs one step for each of this many bytes, since it compares those one at a time.
    pub const BACKREFERENCE: usize = 4;
    /// One search in a run's intervals of members, or in the index of characters.
    pub const RUN_LOOKUP: i64 = 4;
    /// Recording that an end of a run has failed, and searching for the next that has not.
    pub const FAILED_ENDS: i64 = 12;
}

/// The steps of the default work budget for one subject. On fifteen kinds of pattern with backreferences, what CPython
/// finishes in ten seconds took between 100 and 3,800 million steps.
const LIMIT: u64 = 4_000_000_000;
/// The steps that each byte of the subject adds to that, so that ordinary work on a large subject never meets it.
const LIMIT_PER_BYTE: u64 = 200;
/// The bytes that the stack and the memo may take in any subject.
const MEMORY: usize = 384 << 20;
/// The bytes that each byte of the subject adds to that, inside the linear-time promise.
const MEMORY_PER_BYTE: usize = 4096;
/// The same outside the promise, where the stack can grow without the match advancing.
const MEMORY_PER_BYTE_UNDER_BUDGET: usize = 256;
/// The steps between two checks of the limits: so many that checking costs nothing, and under a millisecond.
const SLICE: i64 = 1 << 16;
/// The fast program is allowed the steps for this many bytes ahead of its position, so that it seldom has to ask.
const ADVANCE: usize = 1024;

/// The steps that take as long as making native code: for the system calls, and for each instruction.
const COMPILING_STEPS: i64 = 10_000;
const COMPILING_STEPS_PER_INST: i64 = 100;

/// When the backtracker memoizes, when it turns to native code, and when it gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub memoizing: Memoizing,
    pub compiling: Compiling,
    pub steps: StepLimit,
    /// The bytes up to which a run is cheaper to scan again than to memoize.
    pub short_run: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Memoizing {
    Never,
    /// Once the fast program has used up this allowance.
    After(Allowance),
    Always,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compiling {
    Never,
    /// Once the interpreter is expected to take about as long as making native code would.
    WhenHot,
    AtOnce,
}

/// The steps that a matcher may take in one subject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Allowance {
    pub at_first: i64,
    /// For each byte of progress.
    pub per_byte: i64,
}

/// The work budget for one subject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StepLimit {
    /// The pattern takes linear time.
    None,
    /// It grows with the subject.
    Default,
    Given(u64),
}

/// A search ran out of its work budget or of memory, so whether the subject matches is not known.
#[derive(Clone, Debug)]
pub struct GaveUp {
    pub(super) offset: usize,
    pub(super) limit: Limit,
    pub(super) rule: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Limit {
    Steps(u64),
    Memory,
    EndlessRecursion,
}

/// Why a program stopped before it had an answer.
pub(super) enum Halt {
    /// The fast program is taking too long.
    TooSlow,
    /// It has run long enough to be made native code.
    Hot,
    /// The attempt needs text that has not come yet.
    Suspended,
    Limit(Limit),
}

impl GaveUp {
    /// A position in the subject, in bytes from the start of the block.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The index of the rule that gave up, in a [ranked](crate::block::Query::ranked) query.
    pub fn rule(&self) -> Option<usize> {
        self.rule.map(|rule| rule as usize)
    }

    pub(crate) fn in_rule(self, rule: u32) -> GaveUp {
        GaveUp { rule: Some(rule), ..self }
    }

    pub(crate) fn shifted(self, by: usize) -> GaveUp {
        GaveUp { offset: self.offset + by, ..self }
    }
}

impl fmt::Display for GaveUp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.limit {
            Limit::Steps(steps) => write!(formatter, "gave up after {steps} steps of backtracking"),
            Limit::Memory => formatter.write_str("gave up: backtracking needs too much memory"),
            Limit::EndlessRecursion => {
                formatter.write_str("gave up: the pattern calls itself without consuming anything")
            }
        }
    }
}

impl std::error::Error for GaveUp {}

impl From<GaveUp> for Error {
    #[cold]
    fn from(gave_up: GaveUp) -> Error {
        let message = gave_up.rule.map_or_else(|| gave_up.to_string(), |rule| format!("rule {rule} {gave_up}"));
        let error = Error::new(message).with_kind(ErrorKind::GaveUp);
        if matches!(gave_up.limit, Limit::Steps(_)) { error.with_hint(Hint::NeedsMoreSteps) } else { error }
    }
}

pub(super) struct Budget {
    /// The steps left before the next look.
    pub steps_left: i64,
    /// All the steps ever granted.
    given: i64,
    /// The steps before this subject.
    earlier: i64,
    /// The fast program has had its steps for the text before this position.
    credited_to: usize,
    /// Likewise for getting as far as this position within one attempt.
    reached: usize,
    first_steps: i64,
    /// The steps expected by the end of this text, divided by the steps so far.
    pub expected_growth: i64,
    pub limits: Limits,
}

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        let first_steps = if let Memoizing::After(allowance) = limits.memoizing { allowance.at_first } else { SLICE };
        let first_steps = match limits.steps {
            StepLimit::Given(limit) => limit.min(first_steps as u64) as i64,
            StepLimit::None | StepLimit::Default => first_steps,
        };
        Budget {
            steps_left: 0,
            given: 0,
            earlier: 0,
            credited_to: 0,
            reached: 0,
            first_steps,
            expected_growth: 1,
            limits,
        }
    }

    #[inline(always)]
    pub fn steps(&self) -> i64 {
        self.given - self.steps_left
    }

    #[inline(always)]
    pub fn begin_subject(&mut self, at: usize) {
        self.earlier = self.steps();
        (self.steps_left, self.given, self.credited_to) = (self.first_steps, self.earlier + self.first_steps, at);
        self.reached = at;
    }

    /// Whether it is time to make native code of a fast program of so many instructions.
    #[inline(always)]
    pub fn is_hot(&self, insts: usize) -> bool {
        match self.limits.compiling {
            Compiling::Never => false,
            Compiling::WhenHot => {
                self.steps().saturating_mul(self.expected_growth)
                    >= COMPILING_STEPS + COMPILING_STEPS_PER_INST * insts as i64
            }
            Compiling::AtOnce => true,
        }
    }

    pub fn has_credit_at(&self, position: usize) -> bool {
        position >= self.credited_to
    }

    /// The most bytes that the stack or the memo may take.
    pub fn memory_limit(&self, subject: Subject) -> usize {
        let per_byte =
            if self.limits.steps == StepLimit::None { MEMORY_PER_BYTE } else { MEMORY_PER_BYTE_UNDER_BUDGET };
        (subject.end - subject.start).saturating_mul(per_byte).saturating_add(MEMORY)
    }

    /// Called when `steps_left` is spent, by an attempt that has consumed `span`.
    #[cold]
    pub fn grant_steps(&mut self, span: Range<usize>, subject: Subject, is_memoizing: bool) -> Result<(), Halt> {
        let mut more = SLICE;
        if let (Memoizing::After(allowance), false) = (self.limits.memoizing, is_memoizing) {
            // Progress that needed no steps cannot be saved up for later, whether a prefilter or a long run made it.
            let advance = |mark: &mut usize, to: usize| {
                let earned = subject.end.min(to + ADVANCE).saturating_sub(*mark);
                *mark += earned;
                earned.min(ADVANCE * 8) as i64
            };
            more = allowance.per_byte
                * advance(&mut self.credited_to, span.start).max(advance(&mut self.reached, span.end));
            // One step can be a run of any length, so being owed some steps is not enough.
            if self.steps_left + more < 0 {
                return Err(Halt::TooSlow);
            }
        }
        let limit = match self.limits.steps {
            StepLimit::None => None,
            StepLimit::Default => Some(LIMIT + LIMIT_PER_BYTE * (subject.end - subject.start) as u64),
            StepLimit::Given(limit) => Some(limit),
        };
        if let Some(limit) = limit {
            let spent = (self.steps() - self.earlier) as u64;
            if spent > limit {
                return Err(Halt::Limit(Limit::Steps(limit)));
            }
            more = (more as u64).min(limit.saturating_sub((self.given - self.earlier) as u64)) as i64;
        }
        self.steps_left += more;
        self.given += more;
        Ok(())
    }
}
