//! One thread's search through one text after another.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::batch::Found;
use super::branches::Branches;
use super::iter::MatchIter;
use super::short::{FirstHit, first_hit, try_starts};
use super::skipping::Skipping;
use super::windows::Windows;
use crate::analysis::Separator;
use crate::backtrack::GaveUp;
use crate::simd::{Vector, with_vector};
use crate::strategy::{Counters, Goal, Matchers, Proof, Report, SHORT_SUBJECT, SetMatchers, Task};

/// The most slots to find before handing any over. They should stay in the fastest cache.
const BATCH: usize = 1024;

/// Takes a batch of matches, and says whether to go on.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// One thread's state for searching with some [`Matchers`]. It keeps its caches and its choices from text to text.
pub(crate) struct Searcher {
    matchers: Arc<Matchers>,
    separator: Separator,
    goal: Goal,
    iter: MatchIter,
    skipping: Skipping,
    windows: Windows,
    /// It takes the place of the two above.
    set: Option<Box<SetSearch>>,
    /// The bytes searched before this text.
    clock: u64,
    /// The bytes of this text that count as searched however few the search reads, so that short calls warm up too.
    unclocked: usize,
    /// The slots of the batch that [`Searcher::next`] has handed over.
    delivered: usize,
    /// Held back until the matches before it are handed over.
    failure: Option<GaveUp>,
}

impl Searcher {
    pub fn new(matchers: Arc<Matchers>, separator: Separator) -> Searcher {
        Searcher {
            iter: MatchIter::new(&matchers, separator),
            set: matchers.branches().map(|set| Box::new(SetSearch::new(set, separator))),
            matchers,
            separator,
            goal: Goal::Matches,
            skipping: Skipping::new(),
            windows: Windows::new(),
            clock: 0,
            unclocked: 0,
            delivered: 0,
            failure: None,
        }
    }

    pub fn matchers(&self) -> &Arc<Matchers> {
        &self.matchers
    }

    pub fn separator(&self) -> Separator {
        self.separator
    }

    /// The slots in each entry of a batch of matches.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.matchers.layout.reported
    }

    /// Whether the subjects in a batch are to have their true starts.
    pub fn report_starts(&mut self, wanted: bool) {
        self.iter.reports_starts = wanted;
    }

    /// Starts on a new text, for the matches that start in `starts`. False if it is already plain that there are none.
    #[inline(always)]
    pub fn begin(&mut self, text: &[u8], goal: Goal, mut starts: Range<usize>) -> bool {
        self.clock += std::mem::take(&mut self.unclocked).max(self.iter.end_text()) as u64;
        (self.delivered, self.failure, self.goal) = (0, None, goal);
        if self.separator == Separator::None {
            let anchored_end = self.matchers.end_of_anchored_starts(starts.start);
            starts.end = starts.end.min(text.len() + 1).min(anchored_end.unwrap_or(usize::MAX));
            if starts.is_empty() || text.len() < starts.start + self.matchers.plan.min_chars {
                return false;
            }
            if (anchored_end.is_some() || text.len() <= SHORT_SUBJECT) && self.set.is_none() {
                self.unclocked = text.len();
                return with_vector!(self.matchers.instructions(), v => v.run(
                    #[inline(always)]
                    || self.begin_short(v, text, starts),
                ));
            }
        }
        self.begin_long(text, starts);
        true
    }

    fn begin_long(&mut self, text: &[u8], starts: Range<usize>) {
        let starts = starts.start..starts.end.min(self.separator.end_of_starts(text));
        self.iter.begin_text(starts.clone());
        if let Some(set) = &mut self.set {
            return set.begin(text, starts);
        }
        self.skipping.begin_text();
        self.windows.begin_text();
    }

    #[inline(always)]
    fn begin_short<V: Vector>(&mut self, v: V, text: &[u8], starts: Range<usize>) -> bool {
        let Searcher { matchers, iter, skipping, windows, .. } = self;
        let task = &Task::new(matchers, Separator::None, self.goal, text, self.clock);
        let is_one_attempt = starts.len() == 1;
        if is_one_attempt && !iter.first_bytes.allows(text, starts.start) {
            return false;
        }
        let (from, proof) = match windows.choice.subject_cost(task, is_one_attempt, iter.verifier.wasted) {
            None => (starts.start, Proof::None),
            Some(cost) => {
                match first_hit(v, task, &mut skipping.choice, (starts.start, cost), &mut iter.verifier.counters) {
                    FirstHit::At(from, proof) if from < starts.end => (from, proof),
                    _ => return false,
                }
            }
        };
        iter.begin_text(starts.clone());
        iter.begin_batch(BATCH);
        let outcome = v.run(
            #[inline(always)]
            || try_starts(v, task, iter, &mut windows.choice, from..starts.end, proof),
        );
        iter.verifier.review(task);
        if let Err(failure) = outcome {
            (self.failure, iter.stop) = (Some(failure), 0);
        } else if iter.at < iter.stop {
            skipping.hand_over_all();
            windows.begin_text();
            windows.mark(v, task, iter, usize::MAX);
            return iter.at < iter.stop || !iter.batch.is_empty();
        }
        self.failure.is_some() || !iter.batch.is_empty()
    }

    /// The next match. `text` is the same on each call. Nothing follows the end or an error.
    #[inline(always)]
    pub fn next(&mut self, text: &[u8]) -> Result<Option<Found<'_>>, GaveUp> {
        // A caller who wants only the first few matches should not wait for a whole batch.
        if self.delivered == self.iter.batch.len() && !self.next_batch(text, (2 * self.delivered).clamp(1, BATCH))? {
            return Ok(None);
        }
        let (from, stride) = (self.delivered, self.stride());
        self.delivered += stride;
        Ok(Some(Found::new(&self.iter.batch[from..from + stride])))
    }

    /// Whether `text`, which is one subject, has a match from `pos` on.
    #[inline]
    pub fn is_match(&mut self, text: &[u8], pos: usize) -> Result<bool, GaveUp> {
        Ok(self.begin(text, Goal::Subjects, pos..usize::MAX)
            && (!self.iter.batch.is_empty() || self.next_batch(text, 1)?))
    }

    /// Gives `each` all that starts in `starts`.
    pub fn drain(
        &mut self,
        text: &[u8],
        goal: Goal,
        starts: Range<usize>,
        each: Consumer,
    ) -> Result<ControlFlow<()>, GaveUp> {
        let mut has_more =
            self.begin(text, goal, starts) && (!self.iter.batch.is_empty() || self.next_batch(text, BATCH)?);
        while has_more {
            if each(&self.iter.batch).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            has_more = self.next_batch(text, BATCH)?;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Replaces the batch by the slots of about `quota` more matches or subjects. False at the end.
    #[inline(always)]
    fn next_batch(&mut self, text: &[u8], quota: usize) -> Result<bool, GaveUp> {
        self.iter.begin_batch(quota);
        self.delivered = 0;
        if let Some(set) = &mut self.set {
            if let Err(failure) = set.fill(&self.matchers, text, self.goal, &mut self.iter) {
                (self.failure, self.iter.stop) = (Some(failure), 0);
            }
        } else if self.iter.wants_more() {
            with_vector!(self.matchers.instructions(), v => self.fill(v, text));
        }
        if self.iter.batch.is_empty() { self.failure.take().map_or(Ok(false), Err) } else { Ok(true) }
    }

    fn fill<V: Vector>(&mut self, v: V, text: &[u8]) {
        let Searcher { matchers, iter, skipping, windows, .. } = self;
        let task = &Task::new(matchers, self.separator, self.goal, text, self.clock);
        let mut step = |iter: &mut MatchIter| {
            if windows.covers(iter.at) {
                return windows.follow(v, task, iter);
            }
            let until = match windows.choice.starts_from_end(task, iter.at) {
                true => Some(usize::MAX),
                false => skipping.run(v, task, iter, windows.choice.cost())?,
            };
            until.into_iter().for_each(|until| windows.mark(v, task, iter, until));
            Ok(())
        };
        while iter.wants_more() {
            if let Err(failure) = step(iter) {
                (self.failure, iter.stop) = (Some(failure), 0);
            }
            iter.verifier.review(task);
        }
    }

    /// The choices as they stand after `text`, as if so many bytes more had been searched.
    pub fn report(&mut self, text: &[u8], more_bytes: u64) -> Report {
        if let Some(set) = &self.set {
            return Report::of_set(&set.branches.set);
        }
        let task = Task::new(&self.matchers, self.separator, self.goal, text, self.clock + more_bytes);
        Report::new(&task, &mut self.skipping.choice, &mut self.windows.choice, &mut self.iter.verifier)
    }

    /// What it has done in all texts.
    pub fn counters(&self) -> Counters {
        let mut counters = Report::counters(&self.skipping.choice, &self.windows.choice, &self.iter.verifier);
        if let Some(set) = &self.set {
            set.branches.add_counters_to(&mut counters);
            set.unfiltered.iter().for_each(|searcher| counters += &searcher.counters());
        }
        counters
    }

    /// Counts the work of another searcher as its own.
    pub(super) fn add_counters(&mut self, counters: &Counters) {
        self.iter.verifier.counters += counters;
    }
}

/// The search of a long alternation as a set.
struct SetSearch {
    branches: Branches,
    /// For the branches that have no literal.
    unfiltered: Vec<Searcher>,
}

impl SetSearch {
    fn new(set: &Arc<SetMatchers>, separator: Separator) -> SetSearch {
        let unfiltered =
            set.automata.iter().map(|shared| Searcher::new(Arc::clone(&shared.matchers), separator)).collect();
        SetSearch { branches: Branches::new(Arc::clone(set), separator), unfiltered }
    }

    #[inline(never)]
    fn begin(&mut self, text: &[u8], starts: Range<usize>) {
        self.branches.begin_text(text, starts.start);
        for searcher in &mut self.unfiltered {
            searcher.begin(text, Goal::Matches, starts.clone());
        }
    }

    #[inline(never)]
    fn fill(&mut self, whole: &Matchers, text: &[u8], goal: Goal, iter: &mut MatchIter) -> Result<(), GaveUp> {
        let mut next_span = |index: usize| match self.unfiltered[index].next(text) {
            Ok(found) => found.map(|found| found.span()),
            // Its branches are then tried everywhere, and give up only where the alternation would.
            Err(gave_up) => Some(gave_up.offset()..text.len()),
        };
        self.branches.fill(whole, text, goal, iter, &mut next_span)
    }
}
