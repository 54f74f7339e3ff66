//! Chooses the matcher that tries a candidate, and runs it.
//!
//! The one-pass matcher is tried first, and the backtracker where that cannot tell. The forward DFA takes the former's
//! place while it is the cheaper (`comparison`), and is asked wherever the backtracker would have to memoize.

use std::ops::Range;

use super::comparison::{BACKTRACKER_COST, Comparison, ONE_PASS_COST, STEP_COST};
use super::counters::{Counter, Counters};
use super::forward::{Attempted, DfaUse, Forward};
use super::matchers::Matchers;
use super::policy::Use;
use super::task::{Goal, Proof, Task};
use crate::analysis::{Shape, Subject};
use crate::backtrack::{Backtracker, BlockWide, BlockWideCache, Bounds, GaveUp, Outcome, Verdict};
use crate::prefilter::Cycles;
use crate::simd::Vector;

pub(crate) struct Verifier {
    backtracker: Backtracker,
    block_wide_cache: BlockWideCache,
    forward: Forward,
    comparison: Comparison,
    /// The DFA has answered an attempt that was postponed, so the search does not know yet that it would have to memoize.
    owes_postponement: bool,
    pub counters: Counters,
    /// The work of attempts that a better prefilter would have made needless, since it was last taken.
    pub wasted: Cycles,
}

/// The matcher that is asked before the backtracker.
#[derive(Clone, Copy)]
pub(crate) enum FirstMatcher<'a> {
    None,
    OnePass(&'a BlockWide),
    Dfa(DfaUse<'a>),
}

impl Verifier {
    pub fn new(matchers: &Matchers) -> Verifier {
        Verifier {
            backtracker: Backtracker::new(&matchers.plan, matchers.policy.limits),
            block_wide_cache: BlockWideCache::default(),
            forward: Forward::new(),
            comparison: Comparison::new(matchers.policy.forward_dfa == Use::Always),
            owes_postponement: false,
            counters: Counters::default(),
            wasted: 0,
        }
    }

    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        self.block_wide_cache.renew(at);
        self.forward.begin_text(at);
    }

    #[inline(always)]
    pub fn begin_subject(&mut self, at: usize) {
        self.backtracker.begin_subject(at);
        self.forward.begin_subject();
        self.owes_postponement = false;
    }

    /// The slots of the backtracker's last match.
    #[inline(always)]
    pub fn slots(&self) -> &[usize] {
        self.backtracker.slots()
    }

    pub(super) fn rows_of_fields(&self) -> u64 {
        self.block_wide_cache.rows_of_fields()
    }

    pub(super) fn memoized_runs(&self) -> u64 {
        self.backtracker.memoized_runs()
    }

    /// Whether a candidate with this proof needs a matcher at all.
    #[inline(always)]
    pub fn is_needed(task: &Task, proof: Proof) -> bool {
        match (task.goal, proof) {
            (Goal::Subjects, _) => proof == Proof::None,
            (_, Proof::Length(_)) => false,
            (_, Proof::NarrowStart) => !matches!(task.matchers.plan.shape, Shape::Fixed { .. }),
            _ => true,
        }
    }

    /// The matcher to ask first about candidates with this proof, from `at` on.
    #[inline(always)]
    pub fn first_matcher<'a>(&mut self, task: &Task<'a>, proof: Proof, at: usize) -> FirstMatcher<'a> {
        if !Verifier::is_needed(task, proof) {
            return FirstMatcher::None;
        }
        if self.comparison.prefers_dfa
            && let Some(usage) = self.forward.permit(task, at)
        {
            return FirstMatcher::Dfa(usage);
        }
        let accelerators = task.accelerators.filter(|_| task.matchers.policy.onepass);
        accelerators.and_then(|parts| parts.block_wide(task.matchers)).map_or(FirstMatcher::None, FirstMatcher::OnePass)
    }

    /// Tries for a match at `start` without finding its subject. It is left in the first of `slots`.
    #[inline(always)]
    pub fn attempt_onepass<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        block_wide: &BlockWide,
        start: usize,
        slots: &mut [usize],
    ) -> Verdict {
        let verdict = block_wide.attempt(v, &mut self.block_wide_cache, task.text, start, slots);
        let steps = self.block_wide_cache.steps;
        self.counters.add(Counter::OnePassAttempts, 1);
        self.counters.add(Counter::Steps, steps as usize);
        self.note(task, matches!(verdict, Verdict::Failed), ONE_PASS_COST + STEP_COST * steps);
        verdict
    }

    /// Tries for a match at `start`, which is between two characters of `subject`. An empty one need not be the only one. Any other
    /// is offered to `take`, which may keep it and give a later start to try. Returns the last start, and the verdict on it.
    #[inline(always)]
    pub fn attempt_dfa<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        usage: DfaUse,
        place: (Subject, usize),
        take: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> (usize, Verdict) {
        let Attempted { start, verdict, steps } = self.forward.attempt(v, task, usage, place, &mut self.counters, take);
        self.note(task, matches!(verdict, Verdict::Failed), STEP_COST * steps);
        (start, verdict)
    }

    /// An exact prefilter spares a failed attempt, and any attempt if only subjects are wanted.
    #[inline(always)]
    fn note(&mut self, task: &Task, has_failed: bool, work: Cycles) {
        if has_failed || task.goal == Goal::Subjects {
            self.counters.add(Counter::Failures, has_failed.into());
            self.wasted += work;
        }
    }

    /// Decides a candidate that the first matcher has not. `start` never decreases in one subject.
    #[inline(always)]
    pub fn attempt<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Result<Outcome, GaveUp> {
        let Matchers { plan, programs, .. } = task.matchers;
        if bounds.subject.end - start < plan.min_chars {
            return Ok(Outcome::Failed);
        }
        let (is_memoizing, steps) = (self.backtracker.is_memoizing(), self.backtracker.steps());
        if is_memoizing && let Some(outcome) = self.spare_memoizing(v, task, bounds, start) {
            return Ok(outcome);
        }
        if std::mem::take(&mut self.owes_postponement) {
            return Ok(Outcome::Postponed);
        }
        let outcome = self.backtracker.backtrack(v.common(), plan, programs, task.text, bounds, start);
        let steps = self.backtracker.steps() - steps;
        self.counters.add(if is_memoizing { Counter::MemoizedAttempts } else { Counter::BacktrackerAttempts }, 1);
        self.counters.add(Counter::Steps, steps as usize);
        self.note(
            task,
            matches!(outcome, Ok(Outcome::Failed | Outcome::SkipTo(_))),
            BACKTRACKER_COST + STEP_COST * steps,
        );
        match outcome {
            Ok(Outcome::Postponed) => {
                let spared = self.spare_memoizing(v, task, bounds, start);
                self.owes_postponement = spared.is_some();
                Ok(spared.unwrap_or(Outcome::Postponed))
            }
            outcome => outcome,
        }
    }

    /// Asks the DFA, unless it has been asked first.
    #[cold]
    fn spare_memoizing<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Option<Outcome> {
        let is_open = !(self.comparison.prefers_dfa || bounds.must_advance && start == bounds.search_start);
        let usage = is_open.then(|| self.forward.permit(task, start)).flatten()?;
        let (_, verdict) = self.attempt_dfa(v, task, usage, (bounds.subject, start), |_| None);
        let outcome = match verdict {
            Verdict::Matched(end) => Outcome::Matched(end),
            Verdict::Failed => Outcome::Failed,
            Verdict::Unsure => return None,
        };
        self.comparison.prefer_dfa(&self.counters, self.forward.building_steps);
        Some(outcome)
    }

    /// Between attempts: compares the matchers, if a round is over.
    #[inline(always)]
    pub fn review(&mut self, task: &Task) {
        if self.comparison.is_round_over(&self.counters) {
            self.comparison.end_round(task, &self.counters, self.forward.building_steps);
        }
    }
}
