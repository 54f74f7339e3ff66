//! The loop of a search for one pattern: find the next candidates, and try them.

use std::ops::Range;

use super::collector::Collector;
use super::skipping::{self, Skip, Skipping};
use super::verifier::Verifier;
use super::windows::{self, Windows};
use crate::analysis::Separator;
use crate::backtrack::GaveUp;
use crate::strategy::{Counters, Matchers, Report, SkipChoice, Task};

pub(super) struct Stages {
    skipping: Skipping,
    windows: Windows,
    verifier: Verifier,
    /// The skipper has left the starts before this position to the window filters.
    windows_until: usize,
}

impl Stages {
    pub fn new(matchers: &Matchers, separator: Separator) -> Stages {
        let (windows, verifier) = (Windows::new(matchers, separator), Verifier::new(matchers, separator));
        Stages { skipping: Skipping::new(), windows, verifier, windows_until: 0 }
    }

    /// Makes quick tests of a lone subject. No match starts before the result, which may lie past `starts`, or at all if it is `None`.
    /// The tests need no [`Stages::begin_text`].
    #[inline(always)]
    pub fn first_start(&mut self, task: &Task, starts: Range<usize>) -> Option<usize> {
        let mut at = task.earliest_start_before_end(&starts);
        (at < starts.end && task.has_room_at(at)).then_some(())?;
        if task.is_short() {
            (!self.skipping.rules_out(task, at)).then_some(())?;
            if starts.len() > 1 {
                at = self.windows.first_start(task, at);
            }
        }
        task.has_room_at(at).then_some(at)
    }

    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        self.skipping.begin_text();
        self.windows.begin_text();
        self.verifier.begin_text(at);
        self.windows_until = 0;
    }

    /// [`Stages::fill`] for the first batch of a lone subject with few starts. It may try some of those before it chooses any
    /// filter, which often ends the search in half the time.
    #[inline(always)]
    pub fn fill_short(&mut self, task: &Task, collector: &mut Collector) -> Result<(), GaveUp> {
        let (from, mut wasted) = (collector.starts().start, 0);
        let mut left = self.windows.choice().direct_attempts(task, from);
        while left > 0
            && collector.wants_more()
            && let Some(cycles) = self.verifier.try_position(task, collector)?
        {
            (wasted, left) = (wasted + cycles, left - 1);
            if collector.wants_more() {
                let next = self.windows.first_start(task, collector.starts().start);
                collector.skip_to(if task.has_room_at(next) { next } else { collector.starts().end });
            }
        }
        self.windows.choice().record_direct_attempts(task, from, wasted, !collector.wants_more());
        if collector.wants_more() { self.fill(task, collector) } else { Ok(()) }
    }

    /// Gives `collector` matches for as long as it wants more.
    #[inline(never)]
    pub fn fill(&mut self, task: &Task, collector: &mut Collector) -> Result<(), GaveUp> {
        while collector.wants_more() {
            if collector.starts().start < self.windows.candidates().0.end {
                self.try_candidates(task, collector)?;
            } else {
                self.find_candidates(task, collector);
            }
        }
        Ok(())
    }

    /// Moves the collector on, or has candidates marked at its position, or both.
    #[inline(always)]
    fn find_candidates(&mut self, task: &Task, collector: &mut Collector) {
        let (starts, progress) = (collector.starts(), collector.progress());
        if starts.start < self.windows_until {
            return self.mark_window(task, collector, self.windows_until);
        }
        let (most, extend_to) = (collector.spans_wanted(task), collector.extend_spans_to(task));
        let window_cost = self.windows.choice().cost(task);
        match self.skipping.skip(task, skipping::Request { starts, progress, most, extend_to, window_cost }) {
            Skip::Declined if collector.starts().len() == 1 => self.windows.mark_hit(task, collector.starts()),
            Skip::Declined => self.mark_window(task, collector, usize::MAX),
            Skip::Matches { count, end } => {
                collector.accept_spans(task, &self.skipping.spans()[..count]);
                collector.skip_to(end);
            }
            Skip::Hit(starts) if (1..=SkipChoice::MAX_STARTS_PER_HIT).contains(&starts.len()) => {
                collector.skip_to(starts.start);
                self.windows.mark_hit(task, starts);
            }
            Skip::Hit(starts) | Skip::NoHit(starts) => {
                collector.skip_to(starts.start);
                self.windows_until = starts.end;
            }
        }
    }

    fn mark_window(&mut self, task: &Task, collector: &Collector, until: usize) {
        let (starts, progress, wants_all_matches) =
            (collector.starts(), collector.progress(), collector.wants_all_matches());
        self.windows.mark(task, windows::Request { starts, until, progress, wants_all_matches });
    }

    /// Has the candidates tried, and tells the stage that found them what they wasted. If that is too much, the rest of them
    /// are dropped, so that a window filter is chosen for them anew.
    #[inline(always)]
    fn try_candidates(&mut self, task: &Task, collector: &mut Collector) -> Result<(), GaveUp> {
        let ((candidates, marked), filter, from) =
            (self.windows.candidates(), self.windows.filter(), collector.starts().start);
        let end = candidates.end;
        let max_waste = match filter {
            Some(filter) => self.windows.max_waste(task, filter),
            None => SkipChoice::MAX_WASTE_PER_HIT,
        };
        let tried = self.verifier.try_candidates(task, (candidates, marked), max_waste, collector);
        tried.gave_up.map_or(Ok(()), Err)?;
        let (at, choice) = (collector.starts().start, self.windows.choice());
        let expected_waste = tried.memoizing_to.map_or(0, |subject_end| choice.record_memoizing(task, at, subject_end));
        let is_dropped = tried.wasted + expected_waste > max_waste && at < end;
        match filter {
            Some(filter) => choice.record_attempts(task, at, filter, at - from, tried.wasted),
            None => self.skipping.choice().record_attempts(task, from..at, tried.wasted, is_dropped, choice.cost(task)),
        }
        choice.record_waste(task, at, tried.wasted);
        if is_dropped {
            self.windows.discard();
            self.windows_until = self.windows_until.max(end);
        }
        Ok(())
    }

    pub fn report(&mut self, task: &Task) -> Report {
        Report::new(task, self.skipping.choice(), self.windows.choice(), self.verifier.choice())
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        self.skipping.add_counters_to(counters);
        self.windows.add_counters_to(counters);
        self.verifier.add_counters_to(counters);
    }
}
