//! One thread's search through one text after another, and the ways to take its matches.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::batch::Found;
use super::branches::Branches;
use super::collector::Collector;
use super::stages::Stages;
use crate::analysis::Separator;
use crate::backtrack::GaveUp;
use crate::strategy::{Clock, Counters, Goal, Matchers, Report, SHORT_SUBJECT, Task};

/// The most slots to find before handing any over. They should stay in the fastest cache.
const BATCH: usize = 1024;

/// Takes a batch of matches, and says whether to go on.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// One thread's state for searching with some [`Matchers`]. It keeps its caches and its choices from text to text.
pub(crate) struct Searcher {
    matchers: Arc<Matchers>,
    separator: Separator,
    goal: Goal,
    collector: Collector,
    method: Method,
    clock: Clock,
    /// The slots of the batch that [`Searcher::next`] has handed over.
    delivered: usize,
    /// Held back until the matches before it are handed over.
    failure: Option<GaveUp>,
    /// The work of the other threads that have shared its texts.
    others_work: Counters,
}

#[expect(clippy::large_enum_variant, reason = "a searcher is boxed, and the stages are used on every call")]
enum Method {
    Stages(Stages),
    /// A long alternation as a set, with a searcher for each group of branches that have no literal.
    Set(Box<Branches>, Vec<Searcher>),
}

impl Searcher {
    pub fn new(matchers: Arc<Matchers>, separator: Separator) -> Searcher {
        let method = match matchers.branches() {
            Some(set) => {
                let unfiltered =
                    set.automata.iter().map(|shared| Searcher::new(Arc::clone(&shared.matchers), separator));
                Method::Set(Box::new(Branches::new(Arc::clone(set), separator)), unfiltered.collect())
            }
            None => Method::Stages(Stages::new(&matchers, separator)),
        };
        let (collector, (clock, delivered, failure, others_work)) = (Collector::new(&matchers), Default::default());
        Searcher { matchers, separator, goal: Goal::Matches, collector, method, clock, delivered, failure, others_work }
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
        self.collector.report_starts(wanted);
    }

    /// Starts on a new text, for the matches that start in `starts`. False if it is already plain that there are none.
    ///
    /// Most calls for one line find nothing. They end here, before the stages are set up, and their caller needs no iterator.
    #[inline(always)]
    pub fn begin(&mut self, text: &[u8], goal: Goal, starts: Range<usize>) -> bool {
        self.find_starts(text, goal, starts) && self.begin_stages(text)
    }

    /// Gives the collector those of `starts` that are left after a few quick tests. False if none is.
    #[inline(never)]
    fn find_starts(&mut self, text: &[u8], goal: Goal, Range { start, end }: Range<usize>) -> bool {
        self.clock = self.clock.next_text(self.collector.progress(), start);
        (self.delivered, self.failure, self.goal) = (0, None, goal);
        if self.separator != Separator::None {
            self.collector.begin_text(goal, start..end.min(self.separator.end_of_starts(text)));
            return !self.collector.starts().is_empty();
        }
        let end = end.min(self.matchers.end_of_starts(text, start));
        self.collector.begin_text(goal, start..end);
        if let (true, Method::Stages(stages)) = (start < end, &mut self.method) {
            let task = &Task::new(&self.matchers, Separator::None, goal, text, self.clock);
            self.collector.skip_to(stages.first_start(task, start..end).unwrap_or(end));
        }
        !self.collector.starts().is_empty()
    }

    /// False if the text is short and has no match.
    #[inline(never)]
    fn begin_stages(&mut self, text: &[u8]) -> bool {
        let starts = self.collector.starts();
        match &mut self.method {
            Method::Stages(stages) => stages.begin_text(starts.start),
            Method::Set(branches, unfiltered) => {
                branches.begin_text(text, starts.start);
                unfiltered.iter_mut().for_each(|searcher| _ = searcher.begin(text, Goal::Matches, starts.clone()));
            }
        }
        self.separator != Separator::None
            || starts.len() > SHORT_SUBJECT
            || self.fill_by(Stages::fill_short, text, BATCH)
            || self.failure.is_some()
    }

    /// The next match. `text` is the same on each call. Nothing follows the end or an error.
    #[inline(always)]
    pub fn next(&mut self, text: &[u8]) -> Result<Option<Found<'_>>, GaveUp> {
        // A caller who wants only the first few matches should not wait for a whole batch.
        if self.delivered == self.collector.batch().len()
            && !self.next_batch(text, (2 * self.delivered).clamp(1, BATCH))?
        {
            return Ok(None);
        }
        let (from, stride) = (self.delivered, self.stride());
        self.delivered += stride;
        Ok(Some(Found::new(&self.collector.batch()[from..from + stride])))
    }

    /// Whether `text`, which is one subject, has a match from `pos` on.
    #[inline]
    pub fn is_match(&mut self, text: &[u8], pos: usize) -> Result<bool, GaveUp> {
        Ok(self.begin(text, Goal::Subjects, pos..usize::MAX)
            && (!self.collector.batch().is_empty() || self.next_batch(text, 1)?))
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
            self.begin(text, goal, starts) && (!self.collector.batch().is_empty() || self.next_batch(text, BATCH)?);
        while has_more {
            if each(self.collector.batch()).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            has_more = self.next_batch(text, BATCH)?;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// False at the end.
    #[inline(always)]
    fn next_batch(&mut self, text: &[u8], quota: usize) -> Result<bool, GaveUp> {
        if !self.collector.starts().is_empty() && self.fill(text, quota) {
            Ok(true)
        } else {
            self.failure.take().map_or(Ok(false), Err)
        }
    }

    /// Replaces the batch by the slots of about `quota` more matches or subjects. False if there are none.
    #[inline(never)]
    fn fill(&mut self, text: &[u8], quota: usize) -> bool {
        self.fill_by(Stages::fill, text, quota)
    }

    #[inline(always)]
    fn fill_by(
        &mut self,
        fill: impl FnOnce(&mut Stages, &Task, &mut Collector) -> Result<(), GaveUp>,
        text: &[u8],
        quota: usize,
    ) -> bool {
        let Searcher { matchers, collector, .. } = self;
        collector.begin_batch(quota);
        self.delivered = 0;
        let task = &Task::new(matchers, self.separator, self.goal, text, self.clock);
        let outcome = match &mut self.method {
            Method::Stages(stages) => fill(stages, task, collector),
            Method::Set(branches, unfiltered) => {
                branches.fill(task, collector, &mut |index| match unfiltered[index].next(text) {
                    Ok(found) => found.map(|found| found.span()),
                    // Its branches are then tried everywhere, and give up only where the alternation would.
                    Err(gave_up) => Some(gave_up.offset()..text.len()),
                })
            }
        };
        if let Err(failure) = outcome {
            self.failure = Some(failure);
            collector.give_up();
        }
        !collector.batch().is_empty()
    }

    /// The choices as they stand after `text`, as if so many bytes more had been searched.
    pub fn report(&mut self, text: &[u8], more_bytes: u64) -> Report {
        match &mut self.method {
            Method::Stages(stages) => {
                stages.report(&Task::new(&self.matchers, self.separator, self.goal, text, self.clock.later(more_bytes)))
            }
            Method::Set(branches, _) => Report::of_set(branches.set()),
        }
    }

    /// What it has done in all texts.
    pub fn counters(&self) -> Counters {
        let mut counters = self.others_work.clone();
        match &self.method {
            Method::Stages(stages) => stages.add_counters_to(&mut counters),
            Method::Set(branches, unfiltered) => {
                branches.add_counters_to(&mut counters);
                unfiltered.iter().for_each(|searcher| counters += &searcher.counters());
            }
        }
        counters
    }

    /// Counts the work of another searcher as its own.
    pub(super) fn add_counters(&mut self, counters: &Counters) {
        self.others_work += counters;
    }
}
