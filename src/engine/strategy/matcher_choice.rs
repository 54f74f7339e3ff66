//! Chooses the matcher that is asked first about a candidate. The backtracker decides whatever that one cannot.

use std::sync::Arc;

use super::policy::Use;
use super::task::{Goal, Marked, Task};
use crate::analysis::Shape;
use crate::dfa::{Direction, Nfa};
use crate::prefilter::{Alphabet, Cycles};

/// The cycles of one step of any matcher, and of starting an attempt with each. These estimates only decide when to
/// change a filter or a matcher.
pub(crate) const STEP_COST: Cycles = 10;
pub(crate) const DFA_COST: Cycles = 20;
pub(crate) const NATIVE_COST: Cycles = 40;
pub(crate) const INTERPRETER_COST: Cycles = 80;
/// The DFA's lookups that count as one step.
pub(crate) const LOOKUPS_PER_STEP: u64 = 2;
/// The lookups that the DFA may make in one text: at first, and for each byte by which the start moves on.
const LOOKUPS_AT_FIRST: u64 = 4_000;
const LOOKUPS_PER_BYTE: u64 = 64;
/// The DFA is no faster than a backtracker that takes fewer cycles than this for each attempt.
const DFA_ATTEMPT_COST: Cycles = 100;
/// If the DFA's cache fills with fewer lookups than this for each state, most of its time goes into making states.
const MIN_LOOKUPS_PER_STATE: u64 = 20;

pub(crate) enum Matcher<'a> {
    /// The candidates are known to be matches, and nothing more has to be found out about them.
    None,
    Dfa(&'a Arc<Nfa>, &'a Alphabet),
    Backtracker,
}

#[derive(Default)]
pub(crate) struct MatcherChoice {
    dfa: DfaState,
    /// The backtracker's attempts so far, and their cycles.
    attempts: Cycles,
    work: Cycles,
    /// The cycles that the DFA has taken more than the backtracker would have, at its average.
    dfa_loss: Cycles,
}

/// It only ever moves on to a later state.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum DfaState {
    #[default]
    NotWorthBuilding,
    /// The backtracker's attempts are slow enough that it may be faster.
    Preferred,
    Slower,
    /// The backtracker would have to memoize.
    Needed,
    GivenUp,
}

impl MatcherChoice {
    #[inline(always)]
    pub fn choose<'a>(&self, task: &Task<'a>, marked: Marked) -> Matcher<'a> {
        let (Some(accelerators), policy) = (task.accelerators, &task.matchers.policy) else {
            return Matcher::Backtracker;
        };
        let tells_end = policy.shapes && matches!(task.matchers.plan.shape, Shape::Fixed { .. });
        match marked {
            Marked::Runs { .. } => return Matcher::None,
            Marked::Starts { .. } if tells_end || task.goal == Goal::Subjects => return Matcher::None,
            Marked::Starts { .. } | Marked::PossibleStarts => {}
        }
        // The DFA cannot tell groups, and is used only where its answer is final.
        if (policy.forward_dfa == Use::Always
            || policy.forward_dfa == Use::IfEffective && matches!(self.dfa, DfaState::Preferred | DfaState::Needed))
            && task.wants_only_spans()
            && accelerators.loose.is_exact()
            && let Some(nfa) = accelerators.nfa(Direction::Forward)
            && nfa.is_exact
            && (task.goal == Goal::Subjects || nfa.keeps_preference)
            && let Some(alphabet) = accelerators.alphabet()
        {
            return Matcher::Dfa(nfa, alphabet);
        }
        Matcher::Backtracker
    }

    /// The most lookups that the DFA may have made in a text when the start has moved `progress` bytes. Attempts that overlap
    /// read the same text again, and this keeps their total linear. Through a counted loop they may overlap for as long as
    /// it is, since memoizing would take as many steps, and far slower ones.
    #[inline(always)]
    pub fn max_lookups(nfa: &Nfa, progress: usize) -> u64 {
        LOOKUPS_AT_FIRST + (LOOKUPS_PER_BYTE + nfa.loop_nodes as u64) * progress as u64
    }

    /// The backtracker has made so many attempts, in `work` cycles.
    #[inline(always)]
    pub fn record_attempts(&mut self, task: &Task, attempts: usize, work: Cycles) {
        (self.attempts, self.work) = (self.attempts + attempts as Cycles, self.work + work);
        if self.dfa == DfaState::NotWorthBuilding
            && exceeds_dfa_setup(task, self.work - DFA_ATTEMPT_COST * self.attempts)
        {
            self.dfa = DfaState::Preferred;
        }
    }

    /// The DFA has made so many attempts, in `work` cycles, which include those of making its states.
    pub fn record_dfa_attempts(&mut self, task: &Task, attempts: usize, work: Cycles) {
        self.dfa_loss += work - attempts as Cycles * (self.work / self.attempts.max(1));
        if self.dfa == DfaState::Preferred && exceeds_dfa_setup(task, self.dfa_loss) {
            self.dfa = DfaState::Slower;
        }
    }

    /// The backtracker is about to memoize, which costs far more than the DFA does.
    pub fn record_memoizing(&mut self) {
        self.dfa = self.dfa.max(DfaState::Needed);
    }

    /// The DFA's cache has filled, after so many lookups for each state in it.
    pub fn record_overflow(&mut self, lookups_per_state: u64) {
        if lookups_per_state < MIN_LOOKUPS_PER_STATE {
            self.dfa = DfaState::GivenUp;
        }
    }
}

#[inline(always)]
fn exceeds_dfa_setup(task: &Task, work: Cycles) -> bool {
    task.accelerators.is_some_and(|accelerators| work >= accelerators.dfa_setup_cost())
}
