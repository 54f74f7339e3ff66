//! Chooses the literals or keywords to skip to, and pauses skipping while it does not pay.

use super::counters::Counter;
use super::effectiveness::{Effectiveness, prorated};
use super::matchers::Accelerators;
use super::policy::Use;
use super::task::{Proof, Task};
use crate::analysis::{Shape, Widths};
use crate::prefilter::{Cycles, Frequencies, LiteralSearch, Search, Skipper};

/// The work of starting a search, and of leaving one for a hit and coming back, with the branches that are mispredicted.
const START_COST: Cycles = 30;
const HIT_COST: Cycles = 150;
/// For 1,024 bytes: literals that are expected to cost more than the first give way to keywords, and those that are
/// expected to cost more than the second are not tried.
const KEYWORDS_COST: f32 = 900.0;
const HOPELESS_COST: f32 = 16_000.0;
/// How much slower probes are without vector instructions.
const PORTABLE_FACTOR: Cycles = 16;
/// The bytes between two choices of literals, at the least.
const CHOOSE_AGAIN_AFTER: u64 = 4 << 20;
/// Frequencies of bytes cannot tell that a word is on every line. So when a skipper fails, the next best is tried, up to
/// this many in all. After so many bytes the best is tried again.
const MAX_SKIPPERS: usize = 3;
const BEST_AGAIN_AFTER: u64 = 1 << 20;
/// Stands for the cost of the alternative when skipping is forced.
const PROHIBITIVE_COST: Cycles = 1 << 20;

pub(crate) struct SkipChoice {
    /// For each of [`Widths`], once chosen: the skippers that are expected to be fastest, the best first.
    skippers: [Option<Vec<Skipper>>; 2],
    chosen_at: u64,
    /// The place in those lists of the one in use, and when it was taken up.
    rank: usize,
    ranked_at: u64,
    pub(super) effectiveness: Effectiveness,
}

/// Judges a skipper as it runs.
pub(crate) struct SkipMeter<'a> {
    effectiveness: &'a mut Effectiveness,
    /// For 1,024 bytes: the work of the skipper, and of the window filter that would run in its place.
    cost: Cycles,
    window_cost: Cycles,
}

/// What one call of a skipper came to.
pub(crate) struct Pass {
    /// The bytes that it read.
    pub searched: usize,
    /// The bytes that no window filter has to read now.
    pub skipped: usize,
    /// The work at false hits.
    pub wasted: Cycles,
    /// The rest of the way to the hit is left to a window filter.
    pub needs_window: bool,
}

impl SkipChoice {
    pub fn new() -> SkipChoice {
        SkipChoice {
            skippers: Default::default(),
            chosen_at: 0,
            rank: 0,
            ranked_at: 0,
            effectiveness: Effectiveness::new(1),
        }
    }

    /// The accelerators, if skipping is to be tried at `at`.
    #[inline(always)]
    pub fn active<'a>(&self, task: &Task<'a>, at: usize) -> Option<&'a Accelerators> {
        task.accelerators.filter(|_| match task.matchers.policy.skipping {
            Use::Never => false,
            Use::IfEffective => self.effectiveness.is_active(task.time_at(at)),
            Use::Always => true,
        })
    }

    /// The skipper that should be fastest on the text from `at` on, unless one is chosen already, and its meter.
    #[inline(always)]
    pub fn skipper(
        &mut self,
        task: &Task,
        widths: Widths,
        at: usize,
        window_cost: Cycles,
    ) -> Option<(&Skipper, SkipMeter<'_>)> {
        let (policy, chosen_at) = (&task.matchers.policy, &mut self.chosen_at);
        let skippers = self.skippers[widths as usize].get_or_insert_with(|| {
            *chosen_at = task.time_at(at);
            choose(task, widths, at)
        });
        let skipper = skippers.get(self.rank).or(skippers.first())?;
        let cost = skipper.cost * if policy.instructions.is_native() { 1 } else { PORTABLE_FACTOR };
        let window_cost = if policy.skipping == Use::Always { PROHIBITIVE_COST } else { window_cost };
        Some((skipper, SkipMeter { effectiveness: &mut self.effectiveness, cost, window_cost }))
    }

    /// After a skipper has run: turns to another if that is due. True if it did.
    #[inline(always)]
    pub fn review(&mut self, now: u64) -> bool {
        let is_due = !self.effectiveness.is_active(now) || self.rank > 0 && now > self.ranked_at + BEST_AGAIN_AFTER;
        if is_due {
            self.turn(now);
        }
        is_due
    }

    #[cold]
    fn turn(&mut self, now: u64) {
        let count = self.skippers.iter().flatten().map(Vec::len).max().unwrap_or(0);
        if self.effectiveness.is_active(now) {
            self.rank = 0;
        } else if self.rank + 1 < count {
            (self.rank, self.ranked_at) = (self.rank + 1, now);
            self.effectiveness.resume();
        } else {
            self.rank = 0;
            if now > self.chosen_at + CHOOSE_AGAIN_AFTER {
                self.skippers = Default::default();
            }
        }
    }

    /// What counts the bytes that a skipper reads.
    #[inline(always)]
    pub fn counter(skipper: &Skipper) -> Counter {
        if matches!(skipper.search, Search::Literals(_)) { Counter::LiteralBytes } else { Counter::KeywordBytes }
    }

    /// What a hit of this length, at a fixed offset from the start, proves.
    #[inline(always)]
    pub fn proof(task: &Task, skipper: &Skipper, length: usize) -> Proof {
        let plan = &task.matchers.plan;
        match plan.shape {
            _ if !skipper.is_complete || plan.uses.reset_start => Proof::None,
            _ if plan.reports_only_span() => Proof::Length(length),
            Shape::Fixed { width, .. } if width == length => Proof::NarrowStart,
            _ => Proof::Start,
        }
    }
}

#[cold]
fn choose(task: &Task, widths: Widths, at: usize) -> Vec<Skipper> {
    let Some(accelerators) = task.accelerators else { return Vec::new() };
    let frequencies = Frequencies::sample(task.text.get(at..).unwrap_or_default());
    let choices = accelerators.literals(widths).chunks(1);
    let mut searches: Vec<LiteralSearch> =
        choices.filter_map(|choice| LiteralSearch::best(choice, &frequencies)).collect();
    searches.sort_by(|one, other| one.expected_cost.total_cmp(&other.expected_cost));
    let is_costly = searches.first().is_none_or(|best| best.expected_cost > KEYWORDS_COST);
    let keywords = is_costly.then(|| accelerators.keywords()).flatten();
    searches.retain(|search| search.expected_cost <= HOPELESS_COST || task.matchers.policy.skipping == Use::Always);
    // Nothing is found less often than the whole pattern.
    let count = searches.iter().position(|search| search.literals.complete).map_or(MAX_SKIPPERS, |index| index + 1);
    let searches = keywords.map(Search::Keywords).into_iter().chain(searches.into_iter().map(Search::Literals));
    searches.take(count.min(MAX_SKIPPERS)).map(Skipper::new).collect()
}

impl SkipMeter<'_> {
    /// The work that the skipper may waste before it would be paused.
    #[inline(always)]
    pub fn max_waste(&self) -> Cycles {
        self.effectiveness.savings
    }

    /// The work of a window for one line, which costs about as much to set up as 1,024 bytes cost to read.
    #[inline(always)]
    pub fn line_cost(&self) -> Cycles {
        self.window_cost.min(1024)
    }

    /// False if skipping is now paused.
    #[inline(always)]
    pub fn record(&mut self, now: u64, pass: Pass) -> bool {
        let overhead = HIT_COST + if pass.needs_window { self.line_cost() } else { 0 };
        let saving =
            prorated(self.window_cost, pass.skipped) - prorated(self.cost, pass.searched) - pass.wasted - overhead;
        self.effectiveness.record(now, saving)
    }

    /// The search of a lone subject took so many bytes, and spared so much work.
    #[inline(always)]
    pub fn record_subject(&mut self, now: u64, searched: usize, spared: Cycles) {
        self.effectiveness.record(now, spared - prorated(self.cost, searched) - START_COST);
    }
}
