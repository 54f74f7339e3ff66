//! Counts steps, to tell when to start memoizing and when to give up.

use std::fmt;
use std::ops::Range;

use crate::analysis::{Options, Plan, Subject, Tuning};

/// The default work budget for one subject is this many steps, and [`LIMIT_PER_BYTE`] for each of its bytes.
const LIMIT: u64 = 200_000_000;
const LIMIT_PER_BYTE: u64 = 200;
/// The steps between two looks at the budget.
const SLICE: i64 = 1 << 16;
/// How far ahead of its position an attempt is given credit for.
const ADVANCE: usize = 1024;

/// A search ran out of its work budget or of memory, so whether the subject matches is not known.
#[derive(Clone, Debug)]
pub struct GaveUp {
    pub(super) offset: usize,
    pub(super) limit: Limit,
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
    Limit(Limit),
}

impl GaveUp {
    /// A position in the subject, in bytes from the start of the block.
    pub fn offset(&self) -> usize {
        self.offset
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

pub(super) struct Budget {
    /// The steps left before the next look.
    pub steps_left: i64,
    /// All the fuel ever given.
    given: i64,
    /// The steps before this subject.
    earlier: i64,
    /// The fast program has had its steps for the text before this position.
    credited_to: usize,
    /// Likewise for getting as far as this position within one attempt.
    reached: usize,
    first_steps: i64,
    /// The fast program's steps for each byte of progress, if there is another to turn to.
    patience: Option<i64>,
    is_limited: bool,
    step_limit: Option<u64>,
}

impl Budget {
    pub fn new(plan: &Plan, options: &Options, can_memoize: bool) -> Budget {
        let is_limited = plan.outside_promise().is_some() || options.tuning == Tuning::Plain;
        let step_limit = options.step_limit.filter(|_| is_limited);
        let (first_steps, patience) = match options.tuning {
            Tuning::EarlyMemo => (8, 0),
            // Memoizing helps these less and costs them more.
            _ if !plan.referenced.is_empty() => (20_000, 500),
            _ => (2_000, 32),
        };
        let first_steps = step_limit.map_or(first_steps, |limit| limit.min(first_steps)) as i64;
        Budget {
            steps_left: 0,
            given: 0,
            earlier: 0,
            credited_to: 0,
            reached: 0,
            first_steps,
            patience: can_memoize.then_some(patience),
            is_limited,
            step_limit,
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

    pub fn has_credit_at(&self, position: usize) -> bool {
        position >= self.credited_to
    }

    /// The most bytes that the stack or the memo may take.
    pub fn memory_limit(&self, subject: Subject) -> usize {
        let per_byte = if self.is_limited { 256 } else { 4096 };
        (subject.end - subject.start).saturating_mul(per_byte).saturating_add(384 << 20)
    }

    /// Called when `steps_left` is spent, by an attempt that has consumed `span`.
    #[cold]
    pub fn grant_steps(&mut self, span: Range<usize>, subject: Subject, is_memoizing: bool) -> Result<(), Halt> {
        let mut more = SLICE;
        if let Some(patience) = self.patience.filter(|_| !is_memoizing) {
            // Progress that needed no steps cannot be saved up for later, whether the filters or a long run made it.
            let advance = |mark: &mut usize, to: usize| {
                let earned = subject.end.min(to + ADVANCE).saturating_sub(*mark);
                *mark += earned;
                earned.min(ADVANCE * 8) as i64
            };
            more = patience * advance(&mut self.credited_to, span.start).max(advance(&mut self.reached, span.end));
            if more == 0 {
                return Err(Halt::TooSlow);
            }
        }
        if self.is_limited {
            let limit = self.step_limit.unwrap_or(LIMIT + LIMIT_PER_BYTE * (subject.end - subject.start) as u64);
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
