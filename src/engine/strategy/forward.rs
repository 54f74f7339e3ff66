//! Decides whether the forward DFA may run, and what its answer tells.

use std::ops::Range;

use super::counters::{Counter, Counters};
use super::effectiveness::Effectiveness;
use super::policy::Use;
use super::task::{Goal, Task};
use crate::analysis::Subject;
use crate::backtrack::{Allowance, Verdict};
use crate::dfa::{Direction, ForwardDfa, Overflow, Stop};
use crate::prefilter::{Alphabet, Cycles};
use crate::simd::Vector;

/// The DFA's steps: for starting an attempt, one for so many lookups, and one for so much work of making states.
const ATTEMPT_STEPS: u64 = 2;
const LOOKUPS_PER_STEP: u64 = 2;
const BUILDING_PER_STEP: Cycles = 10;
/// Attempts that overlap can read the same text again and again. This keeps the DFA's share of that linear.
const ALLOWANCE: Allowance = Allowance { at_first: 2_000, per_byte: 32 };
/// A cache that fills with fewer lookups than this for each state is not worth filling again soon.
const MIN_LOOKUPS_PER_STATE: u64 = 20;
const PAUSE_SCALE: u32 = 4096;

pub(super) struct Forward {
    dfa: Option<Option<Box<ForwardDfa>>>,
    steps_left: i64,
    /// The allowance has been given for the text before this position.
    credited_to: usize,
    lookups_at_clear: u64,
    effectiveness: Effectiveness,
    /// The steps that went into making states, in all texts.
    pub building_steps: u64,
}

/// Permission to run the DFA in a task.
#[derive(Clone, Copy)]
pub(crate) struct DfaUse<'a> {
    alphabet: &'a Alphabet,
    stop: Stop,
    /// Its match is all that the task needs to know. Otherwise it can only rule a start out.
    is_decisive: bool,
}

/// The last attempt of a row.
pub(super) struct Attempted {
    pub start: usize,
    pub verdict: Verdict,
    pub steps: Cycles,
}

impl Forward {
    pub fn new() -> Forward {
        let effectiveness = Effectiveness::new(PAUSE_SCALE);
        Forward { dfa: None, steps_left: 0, credited_to: 0, lookups_at_clear: 0, effectiveness, building_steps: 0 }
    }

    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        (self.steps_left, self.credited_to) = (ALLOWANCE.at_first, at);
    }

    #[inline(always)]
    pub fn begin_subject(&mut self) {
        if let Some(Some(dfa)) = &mut self.dfa {
            dfa.begin_subject();
        }
    }

    /// Builds the DFA, if it may run at `at`.
    #[inline(always)]
    pub fn permit<'a>(&mut self, task: &Task<'a>, at: usize) -> Option<DfaUse<'a>> {
        let usage = task.matchers.policy.forward_dfa;
        (usage == Use::Always || usage == Use::IfEffective && self.effectiveness.is_active(task.time_at(at)))
            .then_some(())?;
        let alphabet = task.accelerators?.alphabet()?;
        let nfa = self.dfa.get_or_insert_with(|| build(task)).as_deref()?.nfa();
        let tells_span = nfa.is_exact && nfa.keeps_preference && task.matchers.plan.reports_only_span();
        Some(match task.goal {
            Goal::Matches if tells_span => DfaUse { alphabet, stop: Stop::AtPreferredMatch, is_decisive: true },
            goal => DfaUse { alphabet, stop: Stop::AtAnyMatch, is_decisive: goal == Goal::Subjects && nfa.is_exact },
        })
    }

    /// Tries for a match at `start`. An empty one need not be the only one there. Any other is offered to `take`, which may keep
    /// it and give a later start in the subject to try.
    #[inline(always)]
    pub fn attempt<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        usage: DfaUse,
        (subject, first): (Subject, usize),
        counters: &mut Counters,
        mut take: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> Attempted {
        self.steps_left += ALLOWANCE.per_byte * (first - std::mem::replace(&mut self.credited_to, first)) as i64;
        let (Some(Some(dfa)), Ok(steps_left)) = (&mut self.dfa, u64::try_from(self.steps_left)) else {
            return Attempted { start: first, verdict: Verdict::Unsure, steps: 0 };
        };
        let (first_lookups, text, subject) = (dfa.lookups, task.text, subject.start..subject.end);
        let (end, start, last_lookups, attempts) = v.run(
            #[inline(always)]
            || {
                let (mut start, mut attempts) = (first, 1);
                loop {
                    let lookups = dfa.lookups;
                    let end = dfa.match_end(v, usage.alphabet, text, subject.clone(), start, usage.stop);
                    let allowed = steps_left + ALLOWANCE.per_byte as u64 * (start - first) as u64;
                    let may_go_on = usage.is_decisive && (dfa.lookups - first_lookups) / LOOKUPS_PER_STEP < allowed;
                    let next = match end {
                        Ok(Some(end)) if may_go_on && end > start => take(start..end),
                        _ => None,
                    };
                    let Some(next) = next else { return (end, start, lookups, attempts) };
                    (start, attempts) = (next, attempts + 1);
                }
            },
        );
        let reading = ATTEMPT_STEPS * attempts as u64 + (dfa.lookups - first_lookups) / LOOKUPS_PER_STEP;
        let mut steps = (ATTEMPT_STEPS + (dfa.lookups - last_lookups) / LOOKUPS_PER_STEP) as Cycles;
        self.steps_left -= reading as i64;
        counters.add(Counter::Steps, reading as usize);
        counters.add(Counter::ForwardDfaAttempts, attempts);
        counters.add(Counter::Candidates, attempts - 1);
        counters.add(Counter::ChainedDfaAttempts, attempts - 1);
        if dfa.has_built() {
            steps += self.charge_building(end.is_err(), task.time_at(start), counters);
        }
        let verdict = match end {
            Ok(None) => Verdict::Failed,
            Ok(Some(end)) if usage.is_decisive => Verdict::Matched(end),
            Ok(Some(_)) | Err(Overflow) => Verdict::Unsure,
        };
        Attempted { start, verdict, steps }
    }

    /// Returns the steps that it has charged.
    #[cold]
    fn charge_building(&mut self, has_overflowed: bool, now: u64, counters: &mut Counters) -> Cycles {
        let Some(Some(dfa)) = &mut self.dfa else { return 0 };
        let steps = dfa.take_cost() / BUILDING_PER_STEP;
        self.building_steps += steps as u64;
        counters.add(Counter::Steps, steps as usize);
        if has_overflowed {
            self.steps_left -= steps;
            let lookups = dfa.lookups - std::mem::replace(&mut self.lookups_at_clear, dfa.lookups);
            if lookups < MIN_LOOKUPS_PER_STATE * dfa.clear() as u64 {
                self.effectiveness.pause(now);
            }
        }
        steps
    }
}

#[cold]
fn build(task: &Task) -> Option<Box<ForwardDfa>> {
    let accelerators = task.accelerators?;
    let (alphabet, nfa) = (accelerators.alphabet()?, accelerators.nfa(Direction::Forward)?);
    Some(Box::new(ForwardDfa::new(nfa, accelerators.loose.unit, alphabet, task.matchers.policy.dfa_cache())))
}
