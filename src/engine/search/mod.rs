//! Finds the matches in a block, by the cheapest means that the pattern and the text allow.
//!
//! [`Matchers`] holds what is compiled from a query, for all threads. A [`Searcher`] is one thread's walk through a block:
//!
//! 1. `sparse` skips to the next literal, for as long as that pays.
//! 2. `dense` marks the possible starts in a window: the literal's line, or all the text if there is no literal.
//! 3. `walk` turns starts into matches, with the backtracker unless the filter has already proved them.
//!
//! Each filter keeps a `Ledger` of the work that it saves, and rests while it is in the red.

mod batch;
mod chunks;
mod dense;
mod describe;
mod iter;
mod ledger;
mod sparse;
pub(crate) mod threads;
mod windows;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use batch::Found;
pub(crate) use chunks::Consumer;
pub(crate) use describe::furthest_attempt;
pub(crate) use iter::Goal;

use crate::analysis::{First, LoosePattern, Options, Plan, RequiredLiterals, Separator, Tuning};
use crate::backtrack::{BlockWide, GaveUp, Layout, Programs};
use crate::dfa::Nfa;
use crate::prefilter::{Alphabet, KeywordSearch};
use crate::simd::{Instructions, Vector, with_vector};
use crate::syntax::tree::{SharedTree, items};
use dense::Dense;
use iter::MatchIter;
use sparse::Sparse;

/// Filters take as long to build as the backtracker takes for about this many bytes.
const WARM_UP: usize = 2048;
/// Even when built, they do not pay for a block shorter than this.
const SHORTEST_FILTERED: usize = 32;
/// The most slots to find before handing any over. They should stay in the fastest cache.
const BATCH: usize = 1024;

/// All that is compiled from a query. Each part is made when first needed.
pub(crate) struct Matchers {
    plan: Plan,
    options: Options,
    layout: Layout,
    first: First,
    programs: Programs,
    instructions: Instructions,
    filters: [OnceLock<Option<Box<Filters>>>; Separator::COUNT],
}

/// The parts that depend on the separator.
struct Filters {
    loose: LoosePattern,
    /// For each of [`crate::analysis::Widths`].
    literals: [OnceLock<Vec<RequiredLiterals>>; 2],
    keywords: OnceLock<Option<KeywordSearch>>,
    alphabet: OnceLock<Option<Alphabet>>,
    nfa: OnceLock<Option<Arc<Nfa>>>,
    block_wide: OnceLock<Option<BlockWide>>,
}

impl Matchers {
    pub fn new(trees: &[SharedTree], options: &Options) -> Matchers {
        let plan = Plan::new(trees, options);
        let is_tuned = plan.can_be_tuned() && options.tuning != Tuning::Plain;
        Matchers {
            layout: Layout::of(&plan),
            first: if is_tuned { First::of(items(&plan.root), First::DONE, &plan) } else { First::ANYTHING },
            programs: Programs::new(&plan, options.tuning),
            instructions: match options.tuning {
                Tuning::Plain | Tuning::Portable => Instructions::PORTABLE,
                _ => Instructions::best(),
            },
            options: options.clone(),
            filters: Default::default(),
            plan,
        }
    }

    fn filters(&self, separator: Separator) -> Option<&Filters> {
        let make = || {
            let loose = LoosePattern::new(&self.plan, separator, self.options.is_anchored())?;
            let (literals, keywords, alphabet, nfa, block_wide) = Default::default();
            Some(Box::new(Filters { loose, literals, keywords, alphabet, nfa, block_wide }))
        };
        self.filters[separator as usize].get_or_init(make).as_deref()
    }
}

/// What every stage needs to know about the search under way.
#[derive(Clone, Copy)]
struct Task<'a> {
    matchers: &'a Matchers,
    filters: Option<&'a Filters>,
    separator: Separator,
    text: &'a [u8],
    /// The bytes searched before this text: the clock by which filters rest.
    earlier: u64,
}

impl<'a> Task<'a> {
    #[inline(always)]
    fn block_wide(&self) -> Option<&'a BlockWide> {
        let Matchers { plan, options, .. } = self.matchers;
        self.filters?.block_wide.get_or_init(|| BlockWide::new(plan, self.separator, options.is_anchored())).as_ref()
    }

    fn tuning(&self) -> Tuning {
        self.matchers.options.tuning
    }

    fn time_at(&self, position: usize) -> u64 {
        self.earlier + position as u64
    }
}

/// One thread's state for searching with some [`Matchers`]. It keeps its caches from block to block.
pub(crate) struct Searcher {
    matchers: Arc<Matchers>,
    separator: Separator,
    walk: MatchIter,
    sparse: Sparse,
    dense: Dense,
    earlier: u64,
    /// The slots of the batch that [`Searcher::next`] has handed over.
    delivered: usize,
    /// Held back until the matches before it are handed over.
    failure: Option<GaveUp>,
}

impl Searcher {
    pub fn new(matchers: Arc<Matchers>, separator: Separator) -> Searcher {
        let walk = MatchIter::new(&matchers);
        Searcher {
            matchers,
            separator,
            walk,
            sparse: Sparse::default(),
            dense: Dense::default(),
            earlier: 0,
            delivered: 0,
            failure: None,
        }
    }

    /// Starts on a new text, for the matches from `pos` on.
    pub fn begin(&mut self, pos: usize) {
        self.begin_with(Goal::Matches, pos..usize::MAX);
    }

    /// Starts on a new text, for the matches that start in `starts`.
    pub fn begin_with(&mut self, goal: Goal, mut starts: Range<usize>) {
        if self.separator == Separator::None && self.matchers.options.is_anchored() {
            starts.end = starts.end.min(starts.start + 1);
        }
        self.earlier += self.walk.progress() as u64;
        self.walk.begin(goal, starts);
        self.sparse.begin();
        self.dense.begin();
        (self.delivered, self.failure) = (0, None);
    }

    /// The next match. `text` is the same on each call.
    pub fn next(&mut self, text: &[u8]) -> Result<Option<Found<'_>>, GaveUp> {
        let stride = self.stride();
        if self.delivered == self.walk.batch.len() {
            // A caller who wants only the first few matches should not wait for a whole batch.
            self.next_batch(text, (2 * self.delivered).clamp(1, BATCH))?;
            self.delivered = 0;
        }
        let slots = self.walk.batch.get(self.delivered..self.delivered + stride);
        self.delivered += slots.map_or(0, <[usize]>::len);
        Ok(slots.map(Found::new))
    }

    /// Whether the subjects in a batch are to have their true starts.
    pub fn report_starts(&mut self, wanted: bool) {
        self.walk.reports_starts = wanted;
    }

    /// The slots in each entry of a batch of matches.
    pub fn stride(&self) -> usize {
        self.matchers.layout.reported
    }

    /// The slots of the next matches or subjects, or none at the end.
    fn batch(&mut self, text: &[u8]) -> Result<&[usize], GaveUp> {
        self.next_batch(text, BATCH).map(|()| &self.walk.batch[..])
    }

    fn next_batch(&mut self, text: &[u8], quota: usize) -> Result<(), GaveUp> {
        self.walk.start_batch(quota, self.separator.end_of_starts(text));
        if self.failure.is_none() {
            self.failure = with_vector!(self.matchers.instructions, v => self.fill(v, text)).err();
        }
        self.failure.clone().filter(|_| self.walk.batch.is_empty()).map_or(Ok(()), Err)
    }

    fn fill<V: Vector>(&mut self, v: V, text: &[u8]) -> Result<(), GaveUp> {
        let Searcher { matchers, separator, walk, sparse, dense, earlier, .. } = self;
        if !walk.wants_more() {
            return Ok(());
        }
        let is_filtered = match matchers.options.tuning {
            _ if *separator == Separator::None && matchers.options.is_anchored() => false,
            Tuning::Plain | Tuning::Backtracker | Tuning::Memoized | Tuning::EarlyMemo => false,
            Tuning::Adaptive => text.len() >= SHORTEST_FILTERED && *earlier + text.len() as u64 >= WARM_UP as u64,
            _ => true,
        };
        let filters = is_filtered.then(|| matchers.filters(*separator)).flatten();
        let mut task = Task { matchers, filters, separator: *separator, text, earlier: *earlier };
        if *separator == Separator::None && filters.is_some_and(|filters| filters.loose.anchored) {
            walk.stop = walk.stop.min(1);
            task.filters = None;
        }
        while walk.wants_more() {
            if dense.covers(walk.at) {
                dense.follow(v, &task, walk)?;
            } else if let Some(until) = sparse.skip(v, &task, walk, dense.cost())? {
                dense.mark(v, &task, walk, until);
            }
        }
        Ok(())
    }
}
