//! Chooses the matcher that tries a candidate, and runs it.
//!
//! The one-pass matcher is tried first, and the backtracker where that cannot tell. The forward DFA goes before both
//! while it takes fewer steps than they do, and wherever the backtracker would have to memoize.

use super::counters::{Counter, Counters};
use super::effectiveness::Effectiveness;
use super::matchers::Matchers;
use super::policy::Use;
use super::task::{Goal, Proof, Task};
use super::window_choice::dfa_setup;
use crate::analysis::Shape;
use crate::backtrack::{Allowance, Backtracker, BlockWide, BlockWideCache, Bounds, GaveUp, Outcome, Verdict};
use crate::dfa::{Direction, ForwardDfa, Overflow, Stop};
use crate::prefilter::Cycles;
use crate::simd::Vector;

/// The work of a step, and of starting an attempt in a subject or on a whole block.
const STEP_COST: Cycles = 10;
const ATTEMPT_COST: Cycles = 40;
const BLOCK_WIDE_COST: Cycles = 20;
/// The DFA's steps: for starting an attempt, and one for so many lookups.
const DFA_ATTEMPT_STEPS: u64 = 3;
const LOOKUPS_PER_STEP: u64 = 2;
/// Attempts that overlap can read the same text again and again. This keeps the DFA's share of that linear.
const DFA_ALLOWANCE: Allowance = Allowance { at_first: 2_000, per_byte: 32 };
/// A cache that fills with fewer lookups than this for each state is not worth filling again soon.
const MIN_LOOKUPS_PER_STATE: u64 = 20;
const DFA_PAUSE_SCALE: u32 = 4096;
/// The matchers are compared after this many steps. The slower one is measured again after so many comparisons.
const ROUND_STEPS: u64 = 20_000;
const ROUNDS_UNTIL_RETRY: u32 = 64;
/// The DFA cannot beat attempts that take fewer steps than this.
const MIN_STEPS_TO_BEAT: f32 = 8.0;

pub(crate) struct Verifier {
    backtracker: Backtracker,
    block_wide_cache: BlockWideCache,
    dfa: Option<Option<Box<ForwardDfa>>>,
    dfa_account: DfaAccount,
    comparison: Comparison,
    pub counters: Counters,
    /// The work of attempts that a better prefilter would have made needless, since it was last taken.
    pub wasted: Cycles,
}

/// What limits the use of the forward DFA.
struct DfaAccount {
    steps_left: i64,
    /// The allowance has been given for the text before this position.
    credited_to: usize,
    lookups_at_clear: u64,
    effectiveness: Effectiveness,
}

/// The steps for each attempt, with the DFA first and without.
#[derive(Default)]
struct Comparison {
    prefers_dfa: bool,
    /// The latest average of the other way.
    other_average: Option<f32>,
    rounds: u32,
    /// The counters when this round began. Steps that made the DFA's states are added, so that they do not count.
    steps: u64,
    candidates: u64,
    failures: u64,
}

impl Verifier {
    pub fn new(matchers: &Matchers) -> Verifier {
        let effectiveness = Effectiveness::new(DFA_PAUSE_SCALE);
        Verifier {
            backtracker: Backtracker::new(&matchers.plan, matchers.policy.limits),
            block_wide_cache: BlockWideCache::default(),
            dfa: None,
            dfa_account: DfaAccount { steps_left: 0, credited_to: 0, lookups_at_clear: 0, effectiveness },
            comparison: Comparison { prefers_dfa: matchers.policy.forward_dfa == Use::Always, ..Comparison::default() },
            counters: Counters::default(),
            wasted: 0,
        }
    }

    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        self.block_wide_cache.renew();
        (self.dfa_account.steps_left, self.dfa_account.credited_to) = (DFA_ALLOWANCE.at_first, at);
    }

    #[inline(always)]
    pub fn begin_subject(&mut self, at: usize) {
        self.backtracker.begin_subject(at);
    }

    /// The slots of the last match, unless the plan reports only its span.
    #[inline(always)]
    pub fn slots(&self) -> &[usize] {
        self.backtracker.slots()
    }

    pub(super) fn prefers_dfa(&self) -> bool {
        self.comparison.prefers_dfa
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

    /// The matcher that tries candidates with this proof without finding their subjects, if it is the one to use.
    #[inline(always)]
    pub fn block_wide<'a>(&self, task: &Task<'a>, proof: Proof) -> Option<&'a BlockWide> {
        let Matchers { options, policy, .. } = task.matchers;
        let counts_matches = task.goal == Goal::Matches && !matches!(options.matches_per_subject(), 1 | usize::MAX);
        let is_wanted = policy.block_wide && Verifier::is_needed(task, proof) && !counts_matches && !self.prefers_dfa();
        task.accelerators.filter(|_| is_wanted)?.block_wide(task.matchers)
    }

    /// Tries for a match at `start` with the matcher from [`Verifier::block_wide`]. It is left in the first of `slots`.
    #[inline(always)]
    pub fn attempt_block_wide<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        block_wide: &BlockWide,
        start: usize,
        slots: &mut [usize],
    ) -> Verdict {
        let verdict = block_wide.attempt(v, &mut self.block_wide_cache, task.text, start, slots);
        let steps = self.block_wide_cache.steps;
        self.counters.add(Counter::BlockWideAttempts, 1);
        self.counters.add(Counter::Steps, steps as usize);
        if task.goal == Goal::Subjects || matches!(verdict, Verdict::Failed) {
            self.counters.add(Counter::Failures, matches!(verdict, Verdict::Failed).into());
            self.wasted += BLOCK_WIDE_COST + STEP_COST * steps;
        }
        verdict
    }

    /// Tries for a match at `start`, which never decreases in one subject.
    #[inline(always)]
    pub fn attempt<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Result<Outcome, GaveUp> {
        let (counted, backtracked) = (self.counters[Counter::Steps], self.backtracker.steps());
        let outcome = self.cascade(v, task, bounds, start);
        self.counters.add(Counter::Steps, (self.backtracker.steps() - backtracked) as usize);
        let is_match = matches!(outcome, Ok(Outcome::Matched(_)));
        if task.goal == Goal::Subjects || !is_match {
            self.counters.add(Counter::Failures, (!is_match).into());
            self.wasted += ATTEMPT_COST + STEP_COST * (self.counters[Counter::Steps] - counted) as Cycles;
        }
        outcome
    }

    #[inline(always)]
    fn cascade<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Result<Outcome, GaveUp> {
        let Matchers { plan, programs, policy, .. } = task.matchers;
        if bounds.subject.end - start < plan.min_chars {
            return Ok(Outcome::Failed);
        }
        let is_memoizing = self.backtracker.is_memoizing();
        let tries_dfa_first = self.comparison.prefers_dfa || is_memoizing;
        if tries_dfa_first && let Some(outcome) = self.ask_dfa(v, task, bounds, start) {
            return Ok(outcome);
        }
        if policy.onepass
            && !is_memoizing
            && let Some(outcome) = self.backtracker.onepass(v, plan, programs, task.text, bounds, start)
        {
            self.counters.add(Counter::OnePassAttempts, 1);
            return Ok(outcome);
        }
        self.counters.add(if is_memoizing { Counter::MemoizedAttempts } else { Counter::BacktrackerAttempts }, 1);
        let outcome = self.backtracker.backtrack(v.common(), plan, programs, task.text, bounds, start)?;
        if matches!(outcome, Outcome::Postponed)
            && !tries_dfa_first
            && let Some(outcome) = self.ask_dfa(v, task, bounds, start)
        {
            self.switch(None);
            return Ok(outcome);
        }
        Ok(outcome)
    }

    /// The outcome, if the forward DFA may run and can tell it.
    #[inline(always)]
    fn ask_dfa<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Option<Outcome> {
        v.run(
            #[inline(always)]
            || self.run_dfa(v, task, bounds, start),
        )
    }

    #[inline(always)]
    fn run_dfa<V: Vector>(&mut self, v: V, task: &Task, bounds: &Bounds, start: usize) -> Option<Outcome> {
        let (account, policy, now) = (&mut self.dfa_account, &task.matchers.policy, task.time_at(start));
        account.steps_left +=
            DFA_ALLOWANCE.per_byte * (start - std::mem::replace(&mut account.credited_to, start)) as i64;
        let is_active = policy.forward_dfa == Use::Always
            || policy.forward_dfa == Use::IfEffective && account.effectiveness.is_active(now);
        if !is_active || account.steps_left < 0 || bounds.must_advance && start == bounds.search_start {
            return None;
        }
        let alphabet = task.accelerators?.alphabet()?;
        let dfa = self.dfa.get_or_insert_with(|| build_dfa(task)).as_deref_mut()?;
        let tells_end = dfa.nfa().is_exact && dfa.nfa().keeps_preference && task.matchers.plan.reports_only_span();
        let tells_match = if task.goal == Goal::Subjects { dfa.nfa().is_exact } else { tells_end };
        let stop = if tells_match && task.goal == Goal::Matches { Stop::AtPreferredMatch } else { Stop::AtAnyMatch };
        let lookups = dfa.lookups;
        let end = dfa.match_end(v, alphabet, task.text, bounds.subject.start..bounds.subject.end, start, stop);

        let (reading, building) =
            (DFA_ATTEMPT_STEPS + (dfa.lookups - lookups) / LOOKUPS_PER_STEP, dfa.take_cost() / STEP_COST);
        account.steps_left -= reading as i64;
        self.comparison.steps += building as u64;
        self.counters.add(Counter::Steps, reading as usize + building as usize);
        self.counters.add(Counter::ForwardDfaAttempts, 1);
        match end {
            Ok(None) => Some(Outcome::Failed),
            Ok(Some(end)) => tells_match.then_some(Outcome::Matched(end)),
            Err(Overflow) => {
                let lookups = dfa.lookups - std::mem::replace(&mut account.lookups_at_clear, dfa.lookups);
                if lookups < MIN_LOOKUPS_PER_STATE * dfa.clear() as u64 {
                    account.effectiveness.pause(now);
                }
                account.steps_left -= building;
                None
            }
        }
    }

    /// Between attempts: compares the matchers, if a round is over.
    #[inline(always)]
    pub fn review(&mut self, task: &Task) {
        if self.counters[Counter::Steps] >= self.comparison.steps + ROUND_STEPS {
            self.compare(task);
        }
    }

    #[cold]
    fn compare(&mut self, task: &Task) {
        let (Matchers { plan, policy, .. }, Verifier { counters, comparison, .. }) = (task.matchers, &mut *self);
        let candidates = (counters[Counter::Candidates] - comparison.candidates).max(1);
        let average = (counters[Counter::Steps] - comparison.steps) as f32 / candidates as f32;
        let mostly_fails = 2 * (counters[Counter::Failures] - comparison.failures) > candidates;
        let could_help = task.accelerators.is_some_and(|accelerators| {
            let could_tell = accelerators.loose.is_exact() && (task.goal == Goal::Subjects || plan.reports_only_span());
            let is_paid_for = STEP_COST * counters[Counter::Steps] as Cycles >= dfa_setup(accelerators);
            (could_tell || mostly_fails) && is_paid_for && average >= MIN_STEPS_TO_BEAT
        });
        comparison.rounds += 1;
        let other_may_win =
            comparison.other_average.is_none_or(|other| other < average) || comparison.rounds >= ROUNDS_UNTIL_RETRY;
        if policy.forward_dfa == Use::IfEffective && (comparison.prefers_dfa || could_help) && other_may_win {
            self.switch(Some(average));
        }
        self.begin_round();
    }

    /// Turns to the other way. `average` is what the one that is left took, if it finished.
    fn switch(&mut self, average: Option<f32>) {
        let prefers_dfa = !self.comparison.prefers_dfa;
        self.comparison =
            Comparison { prefers_dfa, other_average: average.or(Some(f32::MAX)), ..Comparison::default() };
        self.begin_round();
    }

    fn begin_round(&mut self) {
        let (counters, comparison) = (&self.counters, &mut self.comparison);
        (comparison.steps, comparison.candidates, comparison.failures) =
            (counters[Counter::Steps], counters[Counter::Candidates], counters[Counter::Failures]);
    }
}

#[cold]
fn build_dfa(task: &Task) -> Option<Box<ForwardDfa>> {
    let accelerators = task.accelerators?;
    let (alphabet, nfa) = (accelerators.alphabet()?, accelerators.nfa(Direction::Forward)?);
    Some(Box::new(ForwardDfa::new(nfa, accelerators.loose.unit, alphabet, task.matchers.policy.dfa_cache())))
}
