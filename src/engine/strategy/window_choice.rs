//! Chooses the filter that marks the possible starts in a window, and the window's size.

use super::effectiveness::{Effectiveness, prorated};
use super::matchers::Accelerators;
use super::policy::{Sizes, Use};
use super::task::{Goal, Proof, Task};
use crate::analysis::{LoosePattern, Separator, Shape};
use crate::dfa::{Direction, ReverseDfa};
use crate::prefilter::{Cycles, StreamProgram, Streams};

/// The bytes of a window. The streams of one fit the fastest cache.
const STREAM_WINDOW: usize = 8 << 10;
const DFA_WINDOW: usize = 16 << 10;
/// The most that a window grows to end at a barrier: normally, and once open windows have wasted that much work.
const SLACK: usize = 32 << 10;
const MAX_SLACK: usize = 1 << 30;
/// The most that streams may cost for 1,024 bytes if a matcher has to follow them anyway.
const CHEAP_STREAMS: Cycles = 1100;
/// The assumed costs for 1,024 bytes of streams not yet compiled, and of having no filter.
const USUAL_COST: Cycles = 500;
const UNFILTERED_COST: Cycles = 16_000;
/// The work that must have been wasted before a DFA is built: for any pattern, and for each of its sets and branches.
const DFA_SETUP: Cycles = 400_000;
const DFA_SETUP_PER_BRANCH: Cycles = 1500;
/// The waste, for each byte of a window, past which another filter is asked for the rest of it.
const MAX_WASTE_PER_BYTE: Cycles = 32;
/// The work of memoizing, for each byte.
const MEMO_COST: Cycles = 200;
/// The bytes that a thread must have met before reading back from the end saves more than its DFA costs.
const MIN_BYTES_FOR_END_ANCHOR: u64 = 64 << 10;
/// In a short subject of at least this many bytes, streams make up for the cost of starting them.
const MIN_STREAM_SUBJECT: usize = 128;
/// The work of starting a filter on a short subject.
const SUBJECT_COST: Cycles = 100;
/// Multiplies the loss that each filter may make before it is paused. Making a DFA's first states costs the most.
const SCALES: [u32; 5] = [1, 1, 4, 4096, 4096];

/// The ways to mark candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    /// Every position whose byte can begin a match.
    FirstBytes,
    /// Those of them at which a subject starts.
    SubjectStarts,
    Streams,
    ReverseDfa,
    /// The reverse DFA, on all the rest of a lone subject.
    FromEnd,
}

pub(crate) struct WindowChoice {
    /// With the goal that they were compiled for.
    streams: Option<(Goal, Option<Streams>)>,
    dfa: Option<Option<Box<ReverseDfa>>>,
    /// For each [`Filter`].
    pub(super) effectiveness: [Effectiveness; 5],
    /// The filter of the latest window.
    current: Filter,
    /// The wasted work that has not yet been weighed against building a DFA or reading a long window.
    waste: Cycles,
    /// The time at which the last subject ends whose memoizing is counted as waste.
    memoized_until: u64,
    /// What the latest window cost to narrow, for 1,024 bytes.
    pub narrowing_cost: Cycles,
}

impl WindowChoice {
    pub fn new() -> WindowChoice {
        let effectiveness = SCALES.map(Effectiveness::new);
        WindowChoice {
            streams: None,
            dfa: None,
            effectiveness,
            current: Filter::FirstBytes,
            waste: 0,
            memoized_until: 0,
            narrowing_cost: 0,
        }
    }

    /// The work for 1,024 bytes.
    #[inline(always)]
    pub fn cost(&self) -> Cycles {
        let filter_cost = match (&self.streams, self.current) {
            (_, Filter::FromEnd) => ReverseDfa::COST_FROM_END,
            (None, _) => USUAL_COST,
            (_, Filter::ReverseDfa) => ReverseDfa::COST,
            (Some((_, Some(streams))), _) => streams.program.cost,
            (_, Filter::FirstBytes) => UNFILTERED_COST,
            _ => ReverseDfa::COST,
        };
        filter_cost + self.narrowing_cost
    }

    /// The work of memoizing through so many bytes.
    pub fn memo_cost(bytes: usize) -> Cycles {
        MEMO_COST * bytes as Cycles
    }

    /// Whether the search is to start at the text's end, and not with skipping.
    #[inline(always)]
    pub fn starts_from_end(&mut self, task: &Task, at: usize) -> bool {
        let Some(accelerators) = task.accelerators.filter(|_| task.separator == Separator::None) else { return false };
        let is_wanted = match task.matchers.policy.from_end {
            Use::Never => false,
            Use::IfEffective => {
                accelerators.loose.is_end_anchored
                    && task.time_at(task.text.len()) >= MIN_BYTES_FOR_END_ANCHOR
                    && self.is_active(task, Filter::FromEnd, at)
            }
            Use::Always => true,
        };
        is_wanted && self.build_dfa(task, accelerators)
    }

    /// Whether a short subject is best gone through by its first bytes. This is the usual answer of [`Self::choose`].
    #[inline(always)]
    pub fn chooses_first_bytes(&mut self, task: &Task) -> bool {
        let is_best = task.accelerators.is_none_or(|accelerators| {
            task.matchers.policy.is_adaptive
                && !accelerators.loose.is_end_anchored
                && self.effectiveness[Filter::FirstBytes as usize].is_active(task.time_at(0))
        });
        if is_best {
            self.current = Filter::FirstBytes;
        }
        is_best
    }

    /// The work that a lone subject without a match is expected to take, if that is enough to look for its literals first.
    /// If it has only one start, the guide is what the last subject's attempt `wasted`.
    #[inline(always)]
    pub fn subject_cost(&mut self, task: &Task, is_one_attempt: bool, wasted: Cycles) -> Option<Cycles> {
        if !is_one_attempt && self.starts_from_end(task, 0) {
            return None;
        }
        let reading = prorated(ReverseDfa::COST, task.text.len());
        if is_one_attempt {
            Some(wasted).filter(|&wasted| wasted > SUBJECT_COST + reading / 16)
        } else {
            Some(SUBJECT_COST + reading)
        }
    }

    /// The filter for a window at `at`, other than those that have `failed` on it. The backtracker would have to memoize
    /// up to `memoized_to`.
    #[inline(always)]
    pub fn choose(&mut self, task: &Task, at: usize, memoized_to: usize, failed: &[Filter]) -> Filter {
        self.current = self.best(task, at, memoized_to, failed);
        self.current
    }

    #[inline(always)]
    fn best(&mut self, task: &Task, at: usize, memoized_to: usize, failed: &[Filter]) -> Filter {
        let simple = if task.is_line_anchored() { Filter::SubjectStarts } else { Filter::FirstBytes };
        let Some(accelerators) = task.accelerators else { return simple };
        if !failed.contains(&Filter::FromEnd) && self.starts_from_end(task, at) {
            return Filter::FromEnd;
        }
        let memo_cost = WindowChoice::memo_cost(memoized_to.saturating_sub(at));
        // Only once for a subject, since it is what pays for each window that spans the subject.
        if memo_cost > 0 && task.time_at(at) >= self.memoized_until {
            (self.waste, self.memoized_until) = (self.waste.max(memo_cost), task.time_at(memoized_to));
        }
        let is_open = |choice: &Self, filter: Filter| !failed.contains(&filter) && choice.is_active(task, filter, at);
        // Where memoizing is the alternative, one false start of a loose filter would cost more than the DFA does.
        let needs_exact = memo_cost > DFA_SETUP && is_open(self, Filter::ReverseDfa);
        let has_few_starts = simple == Filter::SubjectStarts || task.is_short();
        if has_few_starts && !needs_exact && task.matchers.policy.is_adaptive && is_open(self, simple) {
            return simple;
        }
        let has_streams = is_open(self, Filter::Streams)
            && self.stream_program(task, accelerators).is_some_and(|program| program.exact || !needs_exact);
        let prefers_streams = has_streams && task.text.len() >= MIN_STREAM_SUBJECT;
        if task.is_short() && !prefers_streams && is_open(self, Filter::FromEnd) && self.affords_dfa(task, accelerators)
        {
            Filter::FromEnd
        } else if has_streams {
            Filter::Streams
        } else if is_open(self, Filter::ReverseDfa) && self.affords_dfa(task, accelerators) {
            Filter::ReverseDfa
        } else {
            simple
        }
    }

    #[inline(always)]
    fn is_active(&self, task: &Task, filter: Filter, at: usize) -> bool {
        let policy = &task.matchers.policy;
        let usage = match filter {
            Filter::FirstBytes | Filter::SubjectStarts => Use::IfEffective,
            Filter::Streams => policy.streams,
            Filter::ReverseDfa => policy.reverse_dfa,
            Filter::FromEnd => policy.from_end,
        };
        usage == Use::Always
            || usage == Use::IfEffective && self.effectiveness[filter as usize].is_active(task.time_at(at))
    }

    fn stream_program(&mut self, task: &Task, accelerators: &Accelerators) -> Option<&StreamProgram> {
        self.streams.take_if(|streams| streams.0 != task.goal);
        let make = || (task.goal, compile_streams(task, &accelerators.loose).map(Streams::new));
        self.streams.get_or_insert_with(make).1.as_ref().map(|streams| &streams.program)
    }

    /// Builds the DFA once enough work has been wasted without it.
    fn affords_dfa(&mut self, task: &Task, accelerators: &Accelerators) -> bool {
        let is_paid_for =
            self.dfa.is_some() || !task.matchers.policy.is_adaptive || self.waste >= dfa_setup(accelerators);
        is_paid_for && self.build_dfa(task, accelerators)
    }

    #[inline(always)]
    fn build_dfa(&mut self, task: &Task, accelerators: &Accelerators) -> bool {
        let make = || {
            let (alphabet, nfa) = (accelerators.alphabet()?, accelerators.nfa(Direction::Reverse)?);
            Some(Box::new(ReverseDfa::new(nfa, &accelerators.loose, alphabet, task.matchers.policy.dfa_cache())))
        };
        self.dfa.get_or_insert_with(make).is_some()
    }

    /// The streams, after they were chosen.
    pub fn streams(&mut self) -> Option<&mut Streams> {
        self.streams.as_mut()?.1.as_mut()
    }

    /// The DFA, after it was chosen.
    pub fn dfa(&mut self) -> Option<&mut ReverseDfa> {
        self.dfa.as_mut()?.as_deref_mut()
    }

    /// Where a window of `filter` from `at` should end, in a search that has come `progress` bytes.
    pub fn target(task: &Task, filter: Filter, at: usize, progress: usize) -> usize {
        let size = if filter == Filter::ReverseDfa { DFA_WINDOW } else { STREAM_WINDOW };
        match task.matchers.policy.sizes {
            Sizes::Tiny => at + 1 + at % 11,
            // A caller who wants only the first match should not wait for a large window.
            Sizes::Usual => at + progress.clamp(size / 16, size),
        }
    }

    /// How many bytes past its target a window may go to end at a barrier.
    pub fn slack(&self, task: &Task, loose: &LoosePattern) -> usize {
        let usual = if loose.barrier == Separator::None { SLACK / 32 } else { SLACK };
        match task.matchers.policy.sizes {
            Sizes::Tiny => 2,
            Sizes::Usual => (self.waste as usize / 4).clamp(usual, MAX_SLACK),
        }
    }

    /// The waste at false candidates after which the rest of a window of this length is given up.
    pub fn max_waste(proof: Proof, length: usize) -> Cycles {
        if proof == Proof::None { DFA_SETUP + MAX_WASTE_PER_BYTE * length as Cycles } else { Cycles::MAX }
    }

    /// The current filter has read `bytes` at `at` for this much work. It is an error if it had to give up.
    pub fn record_scan(&mut self, task: &Task, at: usize, bytes: usize, outcome: Result<Cycles, Cycles>) {
        let (Ok(cost) | Err(cost)) = outcome;
        if bytes > 2 * SLACK {
            self.waste = (self.waste - cost.max(bytes as Cycles)).max(0);
        } else if task.is_short() && self.dfa.is_none() {
            self.waste += cost;
        }
        let (effectiveness, now) = (&mut self.effectiveness[self.current as usize], task.time_at(at));
        let next_best = if self.current == Filter::Streams { ReverseDfa::COST } else { UNFILTERED_COST };
        match outcome {
            Err(_) if self.current == Filter::Streams => effectiveness.pause(now),
            Err(cost) => _ = effectiveness.record(now, -cost),
            Ok(cost) => _ = effectiveness.record(now, prorated(next_best, bytes.max(1024)) - cost),
        }
    }

    /// Trying the current filter's candidates in `covered` bytes, up to `at`, has wasted this much work.
    #[inline(always)]
    pub fn record_waste(&mut self, task: &Task, at: usize, covered: usize, wasted: Cycles) {
        self.waste += wasted;
        let saving = match (self.current, &self.streams) {
            (Filter::FirstBytes, _) if task.is_short() => {
                SUBJECT_COST + prorated(ReverseDfa::COST_FROM_END, covered) - wasted
            }
            (Filter::SubjectStarts, _) => prorated(self.cost(), covered) - wasted,
            // The DFA would mark the same starts as an exact program.
            (Filter::Streams, Some((_, Some(streams)))) if !streams.program.exact => -wasted,
            _ => return,
        };
        self.effectiveness[self.current as usize].record(task.time_at(at), saving);
    }
}

/// The work of building a DFA and its first states.
pub(super) fn dfa_setup(accelerators: &Accelerators) -> Cycles {
    DFA_SETUP + DFA_SETUP_PER_BRANCH * accelerators.loose.size as Cycles
}

/// An exact program, if its candidates would need no matcher. Or else a cheap one, or any that is faster than the DFA.
fn compile_streams(task: &Task, loose: &LoosePattern) -> Option<StreamProgram> {
    let can_prove =
        loose.is_exact() && (task.goal == Goal::Subjects || !matches!(task.matchers.plan.shape, Shape::Other));
    let exact =
        can_prove.then(|| StreamProgram::new(loose, ReverseDfa::COST)).flatten().filter(|program| program.exact);
    // Only streams can test anything of a backreference, and each false start of one takes a whole attempt.
    let budget = if task.matchers.plan.referenced.is_empty() { CHEAP_STREAMS } else { ReverseDfa::COST };
    exact.or_else(|| StreamProgram::new(loose, budget)).or_else(|| StreamProgram::new(loose, ReverseDfa::COST))
}
