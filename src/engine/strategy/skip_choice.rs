//! Chooses the literals or keywords to skip to, and pauses skipping while it costs more than a window filter would.

use std::ops::Range;

use super::counters::Counter;
use super::effectiveness::{Effectiveness, prorated};
use super::policy::Use;
use super::task::{Goal, Task};
use super::window_choice::UNFILTERED_COST;
use crate::analysis::Shape;
use crate::prefilter::{Cycles, Frequencies, Hits, Search, Skipper, SkipperBuilder};

/// The cycles of leaving the search for a hit and coming back, most of them for mispredicted branches.
const HIT_COST: Cycles = 150;
/// The cycles of going back from a hit to where its match can start.
const LEAD_COST: Cycles = 200;
/// The cycles that a hit which is a match takes more than the same match from a window. They are negative where the window's
/// match would need a matcher.
const LISTED_HIT_COST: Cycles = 4;
const LISTED_HIT_COST_OVER_MATCHER: Cycles = -40;
/// The cycles of starting a window filter, which a search that finds no hit saves.
const WINDOW_START_COST: Cycles = 70;
/// The cycles of a quick test of a short subject, and of the search that it may save.
const TEST_COST: Cycles = 25;
const SHORT_SEARCH_COST: Cycles = 250;
/// The cycles of running streams on one line.
const SMALL_WINDOW_COST: Cycles = 600;
/// Literals that are expected to cost more cycles than this for 1,024 bytes give way to keywords.
const KEYWORDS_COST: f32 = 900.0;
/// How many times slower probes are without vector instructions.
const PORTABLE_FACTOR: Cycles = 16;
/// The bytes after which a skipper that is paused is chosen anew, from a fresh sample. Over so many, choosing costs little.
const CHOOSE_AGAIN_AFTER: u64 = 4 << 20;

pub(crate) struct SkipChoice {
    skipper: Option<Skipper>,
    /// The time at which `skipper` was chosen, unless that is still to do.
    chosen_at: Option<u64>,
    effectiveness: Effectiveness,
    /// If each text has only one start: the cycles that the last attempt wasted.
    last_waste: Cycles,
}

impl SkipChoice {
    /// A hit that leaves more starts than this, or whose attempts waste more cycles, is left to a window filter.
    pub const MAX_STARTS_PER_HIT: usize = 2048;
    pub const MAX_WASTE_PER_HIT: Cycles = SMALL_WINDOW_COST / 4;

    pub fn new() -> SkipChoice {
        SkipChoice { skipper: None, chosen_at: None, effectiveness: Effectiveness::new(1), last_waste: 0 }
    }

    /// The skipper to run from `at` on, if any, and the cycles that it may waste before it should stop.
    #[inline(always)]
    pub fn skipper(&mut self, task: &Task, at: usize) -> Option<(&Skipper, Cycles)> {
        // A search for literals would take longer than the one attempt that it could save.
        let is_needless = task.has_one_start() && self.last_waste < HIT_COST && task.matchers.policy.is_adaptive;
        if is_needless { None } else { self.active_skipper(task, at) }
    }

    /// The same for a quick test of a short subject, which takes less time than any attempt.
    #[inline(always)]
    pub fn active_skipper(&mut self, task: &Task, at: usize) -> Option<(&Skipper, Cycles)> {
        self.is_active(task, at).then_some(())?;
        if self.chosen_at.is_none() && task.accelerators.is_some() {
            (self.skipper, self.chosen_at) = (choose(task, at), Some(task.time_at(at)));
        }
        Some((self.skipper.as_ref()?, self.effectiveness.balance()))
    }

    /// Whether a skipper may run at `at`.
    #[inline(always)]
    pub(super) fn is_active(&self, task: &Task, at: usize) -> bool {
        match task.matchers.policy.skipping {
            Use::IfEffective => self.effectiveness.is_active(task.time_at(at)),
            usage => usage == Use::Always,
        }
    }

    /// Shows `describe` the skipper that was chosen last, even if it is paused, or else the one that would be chosen at `at`.
    pub(super) fn inspect<R>(&self, task: &Task, at: usize, describe: impl FnOnce(&Skipper) -> R) -> Option<R> {
        match (&self.skipper, self.chosen_at) {
            (None, None) if self.is_active(task, at) => choose(task, at).as_ref().map(describe),
            (skipper, _) => skipper.as_ref().map(describe),
        }
    }

    /// Whether a hit of `skipper` tells all that is wanted of a match.
    #[inline(always)]
    pub fn hits_are_matches(task: &Task, skipper: &Skipper) -> bool {
        skipper.is_complete && task.wants_only_spans() && !task.matchers.options.is_anchored()
    }

    /// Records a quick test of a short subject at `at`.
    #[inline(always)]
    pub fn record_test(&mut self, task: &Task, at: usize, has_ruled_out: bool) {
        self.record(task, at, if has_ruled_out { SHORT_SEARCH_COST } else { -TEST_COST });
    }

    /// Records a search that read `searched` bytes up to `at` and found `hits`. A window filter, which costs `window_cost`
    /// for 1,024 bytes, no longer has to read `skipped` bytes.
    #[inline(always)]
    pub fn record_search(
        &mut self,
        task: &Task,
        at: usize,
        (searched, skipped): (usize, usize),
        hits: &Hits,
        window_cost: Cycles,
    ) {
        let Some(skipper) = &self.skipper else { return };
        let search_cost = skipper.search_cost * if task.instructions().is_native() { 1 } else { PORTABLE_FACTOR };
        let overhead = match hits.count as Cycles {
            0 => -WINDOW_START_COST,
            _ if skipper.offset.is_none() => HIT_COST + LEAD_COST,
            _ if !SkipChoice::hits_are_matches(task, skipper) => HIT_COST,
            count if SkipChoice::would_need_matcher(task) => HIT_COST + count * LISTED_HIT_COST_OVER_MATCHER,
            count => HIT_COST + count * LISTED_HIT_COST,
        };
        self.record(
            task,
            at,
            prorated(window_cost, skipped) - prorated(search_cost, searched) - hits.wasted - overhead,
        );
    }

    /// Records the attempts at a hit, which moved the search over `passed` and wasted so many cycles. With `needs_window`, its
    /// other starts are left to a window filter.
    #[inline(always)]
    pub fn record_attempts(
        &mut self,
        task: &Task,
        passed: Range<usize>,
        wasted: Cycles,
        needs_window: bool,
        window_cost: Cycles,
    ) {
        if task.has_one_start() {
            self.last_waste = wasted;
            return;
        }
        // In a short subject no filter would have read the text of a match.
        let saved = if task.is_short() { 0 } else { prorated(window_cost, passed.len()) };
        self.record(task, passed.end, saved - wasted - if needs_window { SMALL_WINDOW_COST } else { 0 });
    }

    #[inline(always)]
    fn record(&mut self, task: &Task, at: usize, saving: Cycles) {
        let now = task.time_at(at);
        self.effectiveness.record(now, saving);
        if !self.effectiveness.is_active(now) {
            self.chosen_at.take_if(|chosen_at| now > *chosen_at + CHOOSE_AGAIN_AFTER);
        }
    }

    fn would_need_matcher(task: &Task) -> bool {
        task.goal == Goal::Matches && !matches!(task.matchers.plan.shape, Shape::Fixed { .. })
    }

    /// What counts the bytes that a skipper reads.
    #[inline(always)]
    pub fn counter(skipper: &Skipper) -> Counter {
        if matches!(skipper.search, Search::Literals(_)) { Counter::LiteralBytes } else { Counter::KeywordBytes }
    }

    pub fn pauses(&self) -> usize {
        self.effectiveness.pauses()
    }
}

/// The skipper that should be fastest on the text from `at` on.
#[cold]
fn choose(task: &Task, at: usize) -> Option<Skipper> {
    // An attempt that reaches a `(*SKIP)` has an effect even if no literal follows.
    let (accelerators, policy) = (task.accelerators.filter(|_| !task.matchers.plan.uses.skip)?, &task.matchers.policy);
    let (patterns, prefixes) = (task.matchers.byte_patterns(), accelerators.prefixes(task.matchers));
    let frequencies = Frequencies::sample(task.text.get(at..).unwrap_or_default());
    let mut builder = SkipperBuilder { patterns, separator: task.separator, frequencies };
    let choices = [builder.complete(prefixes), builder.required()].into_iter().flatten();
    let literals = choices.min_by(|one, other| one.expected_cost.total_cmp(&other.expected_cost));
    let cost = literals.as_ref().map_or(f32::INFINITY, |literals| literals.expected_cost);
    let keywords = (cost > KEYWORDS_COST && policy.keywords).then(|| accelerators.keywords(task.matchers)).flatten();
    match keywords {
        Some(search) => Some(builder.keywords(search, prefixes)),
        None => literals.filter(|_| cost <= UNFILTERED_COST as f32 || policy.skipping == Use::Always),
    }
}
