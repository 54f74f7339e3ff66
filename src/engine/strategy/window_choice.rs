//! Chooses the filter that marks the possible starts in a window, and the window's size.
//!
//! The filters are tried in the order of their cost, and the first that applies and is not paused is taken:
//!
//! 1. First bytes, if the pattern is tied to the start of a line, the subject is short, or each match needs an attempt anyway.
//! 2. Bit streams, if the pattern has a program that is cheap enough.
//! 3. The reverse DFA, once false starts have wasted as much work as building it takes.
//! 4. First bytes, which always apply.
//!
//! In a short subject a few *direct attempts* come before any of these, until they waste more than the setting up that they save.

use std::ops::Range;

use super::effectiveness::{Effectiveness, prorated};
use super::policy::{FIRST_WINDOW, Sizes, Use};
use super::task::{Goal, Marked, Task};
use crate::analysis::{Separator, Shape};
use crate::dfa::{Direction, ReverseDfa};
use crate::prefilter::{Cycles, Streams};

/// The bytes of a window, whose streams fit the fastest cache.
const WINDOW: usize = 8 << 10;
/// The bytes by which a window may grow to end at a line end. One that ends elsewhere marks false starts near its end, so
/// the limit rises with the work that false starts have wasted.
const USUAL_GROWTH: usize = 32 << 10;
const MAX_GROWTH: usize = 1 << 30;
const CYCLES_PER_GROWN_BYTE: usize = 4;
/// The usual growth if a match can cross a line end, so that ending at one gains little.
const GROWTH_WITHOUT_BARRIER: usize = 1 << 10;
/// The cycles for 1,024 bytes that are assumed of streams before they have run, and of trying every first byte.
const USUAL_COST: Cycles = 500;
pub(super) const UNFILTERED_COST: Cycles = 16_000;
/// The same for short subjects, with the cost of starting a filter on each.
const SHORT_SUBJECT_COST: Cycles = 2600;
/// The cycles of setting up any filter, and the loop of attempts, on a short subject.
const SETUP_COST: Cycles = 250;
/// So many quick attempts take about as long as that.
const MAX_DIRECT_ATTEMPTS: usize = 4;
/// The cycles of marking the first bytes in 1,024 bytes.
const SCAN_COST: Cycles = 100;
/// Once false starts have wasted this many cycles, and so many for each byte of their window, its filter is chosen anew.
const BASE_WASTE: Cycles = 400_000;
const WASTE_PER_BYTE: Cycles = 32;
/// The cycles of memoizing through one byte.
const MEMO_COST: Cycles = 200;
/// How many times the usual loss a filter may make before it is paused. Making a DFA's first states costs the most.
const STREAMS_SCALE: u32 = 4;
const DFA_SCALE: u32 = 4096;

/// The ways to mark candidates, the cheapest first. If one fails on a window, a later one is tried, or else first bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Filter {
    /// Every position whose byte can begin a match.
    FirstBytes,
    /// Those of them at which a subject starts.
    SubjectStarts,
    Streams,
    ReverseDfa,
}

#[derive(Clone)]
pub(crate) struct WindowChoice {
    direct: Effectiveness,
    first_bytes: Effectiveness,
    streams: Effectiveness,
    dfa: Effectiveness,
    /// The cycles for 1,024 bytes: of first bytes and their false starts of late, and of the filter that last took their place.
    first_bytes_cost: Cycles,
    cost: Cycles,
    /// The cycles wasted at false starts, less those spent since then on very long windows.
    wasted: Cycles,
    dfa_is_worth_building: bool,
    /// The time at which the last subject ends in which the backtracker has had to memoize.
    memoizing_until: u64,
}

impl WindowChoice {
    pub fn new() -> WindowChoice {
        let [direct, first_bytes, streams, dfa] = [1, 1, STREAMS_SCALE, DFA_SCALE].map(Effectiveness::new);
        WindowChoice {
            direct,
            first_bytes,
            streams,
            dfa,
            first_bytes_cost: SCAN_COST,
            cost: USUAL_COST,
            wasted: 0,
            dfa_is_worth_building: false,
            memoizing_until: 0,
        }
    }

    /// The cycles that marking and trying 1,024 bytes without a match is expected to take.
    #[inline(always)]
    pub fn cost(&self, task: &Task) -> Cycles {
        match task {
            _ if task.is_short() => SHORT_SUBJECT_COST,
            _ if WindowChoice::prefers_first_bytes(task) => self.cost.min(self.first_bytes_cost),
            _ => self.cost,
        }
    }

    /// Whether other filters can only save false starts, or have much to set up. First bytes are then tried first.
    #[inline(always)]
    fn prefers_first_bytes(task: &Task) -> bool {
        task.is_short()
            || task.is_line_anchored()
            || task.goal == Goal::Matches && matches!(task.matchers.plan.shape, Shape::Other)
    }

    /// How many of the first bytes from `at` on to try one by one, before any filter is chosen.
    #[inline(always)]
    pub fn direct_attempts(&self, task: &Task, at: usize) -> usize {
        let are_cheaper =
            task.is_short() && task.matchers.policy.direct_attempts && self.direct.is_active(task.time_at(at));
        if are_cheaper { MAX_DIRECT_ATTEMPTS } else { 0 }
    }

    /// Direct attempts from `at` on have wasted so many cycles. If they `are_enough`, no filter has to be set up.
    #[inline(always)]
    pub fn record_direct_attempts(&mut self, task: &Task, at: usize, wasted: Cycles, are_enough: bool) {
        self.direct.record(task.time_at(at), if are_enough { SETUP_COST } else { 0 } - wasted);
    }

    /// The filter for a window at `at`. If one has `failed` on that window, it is a later one, or first bytes.
    #[inline(always)]
    pub fn choose(&mut self, task: &Task, at: usize, failed: Option<Filter>) -> Filter {
        let simple = if task.is_line_anchored() { Filter::SubjectStarts } else { Filter::FirstBytes };
        let Some(accelerators) = task.accelerators else { return simple };
        let (policy, now) = (&task.matchers.policy, task.time_at(at));
        let may_use_dfa = |choice: &WindowChoice| failed < Some(Filter::ReverseDfa) && choice.has_dfa(task, now);
        // Where the backtracker would memoize through a long subject, one false start costs more than the DFA does.
        let needs_dfa =
            MEMO_COST * self.memoizing_until.saturating_sub(now) as Cycles > BASE_WASTE && may_use_dfa(self);
        if WindowChoice::prefers_first_bytes(task)
            && !needs_dfa
            && policy.is_adaptive
            && self.first_bytes.is_active(now)
        {
            return simple;
        }
        if failed < Some(Filter::Streams)
            && is_allowed(policy.streams, &self.streams, now)
            && task.streams().is_some_and(|program| program.exact || !needs_dfa)
        {
            return Filter::Streams;
        }
        self.dfa_is_worth_building |= !policy.is_adaptive || self.wasted >= accelerators.dfa_setup_cost();
        if self.dfa_is_worth_building && may_use_dfa(self) {
            return Filter::ReverseDfa;
        }
        self.cost = if simple == Filter::SubjectStarts || task.is_short() { ReverseDfa::COST } else { UNFILTERED_COST };
        simple
    }

    /// Whether the pattern has a reverse DFA, and that may run at the time `now`.
    fn has_dfa(&self, task: &Task, now: u64) -> bool {
        is_allowed(task.matchers.policy.reverse_dfa, &self.dfa, now)
            && task
                .accelerators
                .is_some_and(|parts| parts.alphabet().is_some() && parts.nfa(Direction::Reverse).is_some())
    }

    /// The bytes of a window at `at`, in a search that has come `progress` bytes.
    #[inline(always)]
    pub fn size(task: &Task, at: usize, progress: usize) -> usize {
        match task.matchers.policy.sizes {
            Sizes::Tiny => 1 + at % 11,
            Sizes::Usual => progress.clamp(FIRST_WINDOW, WINDOW),
        }
    }

    /// The bytes by which a window may grow to end at a `barrier`.
    pub fn max_growth(&self, task: &Task, barrier: Separator) -> usize {
        let usual = if barrier == Separator::None { GROWTH_WITHOUT_BARRIER } else { USUAL_GROWTH };
        match task.matchers.policy.sizes {
            Sizes::Tiny => 2,
            Sizes::Usual => (self.wasted as usize / CYCLES_PER_GROWN_BYTE).clamp(usual, MAX_GROWTH),
        }
    }

    /// The cycles that attempts may waste in `window` before the rest of it is given up.
    #[inline(always)]
    pub fn max_waste(&self, task: &Task, filter: Filter, marked: Marked, window: Range<usize>) -> Cycles {
        let is_by_choice =
            WindowChoice::prefers_first_bytes(task) && self.first_bytes.is_active(task.time_at(window.start));
        match (marked, filter) {
            (Marked::PossibleStarts, Filter::FirstBytes) if is_by_choice && !task.is_short() => {
                self.first_bytes.balance() + prorated(self.cost, window.len())
            }
            // Beyond this, the DFA would have cost less. Streams that waste so much are paused, so they do not mark it again.
            (Marked::PossibleStarts, Filter::Streams)
                if self.dfa_is_worth_building && self.has_dfa(task, task.time_at(window.start)) =>
            {
                BASE_WASTE + prorated(ReverseDfa::COST, window.len())
            }
            (Marked::PossibleStarts, _) => BASE_WASTE + WASTE_PER_BYTE * window.len() as Cycles,
            _ => Cycles::MAX,
        }
    }

    /// Streams or the DFA have marked `bytes` at `at`. They took `work` cycles, after `narrowing` to rewrite the text.
    pub fn record_marking(
        &mut self,
        task: &Task,
        at: usize,
        filter: Filter,
        bytes: usize,
        work: Cycles,
        narrowing: Cycles,
    ) {
        if bytes > 2 * USUAL_GROWTH {
            self.wasted = (self.wasted - work.max(bytes as Cycles)).max(0);
        }
        let (effectiveness, own_cost, next_cost) = match filter {
            Filter::Streams => {
                (&mut self.streams, work * 1024 / (bytes + Streams::SETUP_BYTES) as Cycles, ReverseDfa::COST)
            }
            _ => (&mut self.dfa, ReverseDfa::COST, UNFILTERED_COST),
        };
        self.cost = own_cost + narrowing;
        effectiveness.record(task.time_at(at), prorated(next_cost, bytes.max(1024)) - work);
    }

    /// Streams or the DFA could not mark a window at `at`, and have spent `work` cycles on it.
    pub fn record_failure(&mut self, task: &Task, at: usize, filter: Filter, work: Cycles) {
        match filter {
            Filter::Streams => self.streams.pause(task.time_at(at)),
            _ => self.dfa.record(task.time_at(at), -work),
        }
    }

    /// Trying what `filter` marked in the `covered` bytes before `at` has wasted this many cycles.
    #[inline(always)]
    pub fn record_attempts(&mut self, task: &Task, at: usize, filter: Filter, covered: usize, wasted: Cycles) {
        let (effectiveness, saving) = match filter {
            Filter::FirstBytes if task.is_short() => {
                (&mut self.first_bytes, prorated(self.cost, covered + Streams::SETUP_BYTES))
            }
            Filter::FirstBytes | Filter::SubjectStarts if WindowChoice::prefers_first_bytes(task) => {
                // An average over about the last window's worth of text.
                let replaced = prorated(self.first_bytes_cost - SCAN_COST, covered.min(WINDOW));
                self.first_bytes_cost += (wasted - replaced) / (WINDOW / 1024) as Cycles;
                (&mut self.first_bytes, prorated(self.cost - SCAN_COST, covered))
            }
            // The DFA would mark the same starts as an exact program.
            Filter::Streams if task.streams().is_some_and(|program| !program.exact) => {
                self.cost += wasted / (WINDOW / 1024) as Cycles;
                (&mut self.streams, 0)
            }
            _ => return,
        };
        effectiveness.record(task.time_at(at), saving - wasted);
    }

    /// False starts before `at` have wasted this many cycles. A skipper or first bytes run for as long as they cost less than
    /// the filter that would take their place. Once the waste justifies building the DFA, that filter costs no more than it.
    #[inline(always)]
    pub fn record_waste(&mut self, task: &Task, at: usize, wasted: Cycles) {
        self.wasted += wasted;
        if self.cost > ReverseDfa::COST
            && task.accelerators.is_some_and(|parts| self.wasted >= parts.dfa_setup_cost())
            && self.has_dfa(task, task.time_at(at))
        {
            self.cost = ReverseDfa::COST;
        }
    }

    /// The backtracker is about to memoize from `at` to `end`. That justifies the DFA, which may rule out all of it, and a
    /// window that spans all of it. Returns the cycles that memoizing is expected to take.
    pub fn record_memoizing(&mut self, task: &Task, at: usize, end: usize) -> Cycles {
        let expected = MEMO_COST * (end - at) as Cycles;
        (self.wasted, self.memoizing_until) = (self.wasted.max(expected), task.time_at(end));
        expected
    }

    pub fn pauses(&self) -> usize {
        self.direct.pauses() + self.first_bytes.pauses() + self.streams.pauses() + self.dfa.pauses()
    }
}

#[inline(always)]
fn is_allowed(usage: Use, effectiveness: &Effectiveness, now: u64) -> bool {
    usage == Use::Always || usage == Use::IfEffective && effectiveness.is_active(now)
}
