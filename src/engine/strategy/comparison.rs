//! Compares the work for each candidate with the forward DFA first and without it, and keeps to the cheaper way.

use super::counters::{Counter, Counters};
use super::policy::Use;
use super::task::{Goal, Task};
use super::window_choice::dfa_setup;
use crate::prefilter::Cycles;

/// The work of a step, and of starting an attempt with the one-pass matcher or the backtracker.
pub(super) const STEP_COST: Cycles = 10;
pub(super) const ONE_PASS_COST: Cycles = 30;
pub(super) const BACKTRACKER_COST: Cycles = 80;
/// A round lasts this many steps. The costlier way is measured again after so many rounds.
const ROUND_STEPS: u64 = 20_000;
const ROUNDS_UNTIL_RETRY: u32 = 64;
/// The DFA cannot beat less work than this for each candidate.
const MIN_COST_TO_BEAT: Cycles = 60;

pub(super) struct Comparison {
    pub prefers_dfa: bool,
    /// The other way's work for each candidate, when it was last measured.
    other_cost: Option<Cycles>,
    rounds: u32,
    /// The counters when this round began, and the steps among them that made the DFA's states.
    start: Counters,
    building_steps: u64,
}

impl Comparison {
    pub fn new(prefers_dfa: bool) -> Comparison {
        Comparison { prefers_dfa, other_cost: None, rounds: 0, start: Counters::default(), building_steps: 0 }
    }

    #[inline(always)]
    pub fn is_round_over(&self, counters: &Counters) -> bool {
        counters[Counter::Steps] >= self.start[Counter::Steps] + ROUND_STEPS
    }

    /// Ends a round. Making states is left out of its work, since it does not recur.
    #[cold]
    pub fn end_round(&mut self, task: &Task, counters: &Counters, building_steps: u64) {
        let round = counters.since(&std::mem::replace(&mut self.start, counters.clone()));
        let building = building_steps - std::mem::replace(&mut self.building_steps, building_steps);
        let count = |counter: Counter| round[counter] as Cycles;
        let work = STEP_COST * (count(Counter::Steps) - building as Cycles)
            + ONE_PASS_COST * count(Counter::OnePassAttempts)
            + BACKTRACKER_COST * (count(Counter::BacktrackerAttempts) + count(Counter::MemoizedAttempts));
        let cost = work / count(Counter::Candidates).max(1);
        let could_help = task.accelerators.is_some_and(|accelerators| {
            let needs_only_span = task.goal == Goal::Subjects || task.matchers.plan.reports_only_span();
            let mostly_fails = 2 * count(Counter::Failures) > count(Counter::Candidates);
            let is_paid_for = STEP_COST * counters[Counter::Steps] as Cycles >= dfa_setup(accelerators);
            (accelerators.loose.is_exact() && needs_only_span || mostly_fails)
                && is_paid_for
                && cost >= MIN_COST_TO_BEAT
        });
        self.rounds += 1;
        let other_may_win = self.other_cost.is_none_or(|other| other < cost) || self.rounds >= ROUNDS_UNTIL_RETRY;
        if task.matchers.policy.forward_dfa == Use::IfEffective && (self.prefers_dfa || could_help) && other_may_win {
            (self.prefers_dfa, self.other_cost, self.rounds) = (!self.prefers_dfa, Some(cost), 0);
        }
    }

    /// The DFA has answered where the backtracker would have had to memoize.
    #[cold]
    pub fn prefer_dfa(&mut self, counters: &Counters, building_steps: u64) {
        let start = counters.clone();
        *self = Comparison { prefers_dfa: true, other_cost: Some(Cycles::MAX), rounds: 0, start, building_steps };
    }
}
