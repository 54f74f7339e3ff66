//! Collects matches into a batch, and keeps the position of the search by Python's rules for going from one match to the next.
//!
//! The methods that may have to find a line's start or end take a [`Vector`]. A caller that has none at hand passes
//! [`Portable`], which uses `memchr`.

use std::ops::Range;

use super::batch::Slots;
use crate::analysis::{Function, Separator, Subject};
use crate::backtrack::Bounds;
use crate::simd::{Portable, Vector, find_separator, last_subject_start, with_vector};
use crate::strategy::{Goal, Matchers, Task};
use crate::syntax::tree::Iteration;
use crate::unicode::{Unit, utf8};

/// What has to be known of a match's subject to go on after the match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// Nothing: every match is wanted.
    AllMatches,
    /// Its end: only its first match is wanted.
    FirstMatches,
    /// Its earlier matches: their number is limited, or older rules for empty matches apply.
    CountedMatches,
    /// Its start and end: the subject is reported in place of the match.
    Subjects,
}

pub(super) struct Collector {
    batch: Slots,
    /// The batch is full once it has this many slots. Each match has `stride`.
    quota: usize,
    stride: usize,
    /// The positions at which a match may still start, and where the search began.
    at: usize,
    stop: usize,
    began_at: usize,
    wanted: Wanted,
    wanted_matches: Wanted,
    /// Whether the subjects in a batch need their true starts. Counting them does not.
    reports_starts: bool,
    /// The end of the last subject that was reported, after its separator.
    reported_to: usize,
    /// The subject that was entered last, and the position from which on it is no longer the current one.
    bounds: Bounds,
    entered_to: usize,
    /// The matches that this subject may still give, out of so many.
    left: usize,
    per_subject: usize,
    needs_subject_start: bool,
    /// A match can start only where the search does.
    is_anchored: bool,
}

impl Collector {
    pub fn new(Matchers { plan, options, layout, .. }: &Matchers) -> Collector {
        let per_subject = options.matches_per_subject();
        let wanted_matches = match per_subject {
            _ if plan.min_chars == 0 && plan.iteration != Iteration::Current => Wanted::CountedMatches,
            usize::MAX => Wanted::AllMatches,
            1 => Wanted::FirstMatches,
            _ => Wanted::CountedMatches,
        };
        Collector {
            batch: Slots::default(),
            quota: 0,
            stride: layout.reported,
            at: 0,
            stop: 0,
            began_at: 0,
            wanted: wanted_matches,
            wanted_matches,
            reports_starts: true,
            reported_to: 0,
            bounds: Bounds::default(),
            entered_to: 0,
            left: 0,
            per_subject,
            needs_subject_start: plan.uses.subject_start || options.is_anchored() || plan.outside_promise().is_some(),
            is_anchored: options.is_anchored(),
        }
    }

    pub fn report_starts(&mut self, wanted: bool) {
        self.reports_starts = wanted;
    }

    /// Starts on a new text, for the matches that start in `starts`.
    #[inline(always)]
    pub fn begin_text(&mut self, goal: Goal, starts: Range<usize>) {
        self.batch.truncate(0);
        (self.at, self.began_at) = (starts.start, starts.start);
        self.stop = if self.per_subject == 0 { 0 } else { starts.end };
        self.wanted = if goal == Goal::Subjects { Wanted::Subjects } else { self.wanted_matches };
        (self.bounds.subject.next, self.bounds.must_advance, self.entered_to, self.reported_to) = (0, false, 0, 0);
    }

    /// Empties the batch, for about `quota` more slots.
    #[inline(always)]
    pub fn begin_batch(&mut self, quota: usize) {
        self.batch.truncate(0);
        self.quota = quota;
    }

    #[inline(always)]
    pub fn batch(&self) -> &[usize] {
        &self.batch
    }

    /// The positions at which a match may still start.
    #[inline(always)]
    pub fn starts(&self) -> Range<usize> {
        self.at..self.stop
    }

    /// The bytes searched in this text.
    #[inline(always)]
    pub fn progress(&self) -> usize {
        self.at.min(self.stop).saturating_sub(self.began_at)
    }

    #[inline(always)]
    pub fn wants_more(&self) -> bool {
        self.at < self.stop && self.batch.len() < self.quota
    }

    /// About how many more matches fit the batch, if they have no groups.
    #[inline(always)]
    pub fn spans_wanted(&self, task: &Task) -> usize {
        let wants_one =
            task.separator == Separator::None && matches!(self.wanted, Wanted::FirstMatches | Wanted::Subjects);
        if wants_one { 1 } else { (self.quota - self.batch.len()).div_ceil(2) }
    }

    #[inline(always)]
    pub fn wants_all_matches(&self) -> bool {
        self.wanted == Wanted::AllMatches
    }

    /// No further match starts before `position`.
    #[inline(always)]
    pub fn skip_to(&mut self, position: usize) {
        self.at = self.at.max(position);
    }

    /// Ends the search of this text.
    pub fn give_up(&mut self) {
        self.stop = self.stop.min(self.at);
    }

    /// Whether the last match was empty and at `start`, so that only a longer one counts there.
    #[inline(always)]
    pub fn must_advance_at(&self, start: usize) -> bool {
        self.bounds.must_advance && start == self.bounds.search_start
    }

    /// Makes the subject that holds `start` the current one, and gives its bounds. `None` if no match can start there.
    #[inline(always)]
    pub fn enter<V: Vector>(&mut self, v: V, task: &Task, start: usize) -> Option<&Bounds> {
        let Task { matchers: Matchers { plan, .. }, separator, text, .. } = *task;
        if start >= self.entered_to {
            let floor = self.bounds.subject.next.min(start);
            let first =
                if self.needs_subject_start { last_subject_start(v, separator, text, floor, start) } else { floor };
            let subject = separator.subject_until(text, first, find_separator(v, separator, text, start));
            self.bounds = Bounds { subject, search_start: first.max(self.began_at), must_advance: false };
            (self.entered_to, self.left) = (subject.after(), self.per_subject);
        }
        let is_possible = start <= self.bounds.subject.end
            && (text.get(start).is_none_or(u8::is_ascii)
                || plan.unit == Unit::Byte
                || utf8::char_start(text, start) == start)
            && (!self.is_anchored || start == self.bounds.search_start);
        is_possible.then_some(&self.bounds)
    }

    /// The first position after the current subject.
    pub fn next_subject(&self) -> usize {
        self.entered_to
    }

    /// Space after the batch, into which a matcher writes a match before that is accepted.
    #[inline(always)]
    pub fn next_slots(&mut self, count: usize) -> &mut [usize] {
        self.batch.spare(count)
    }

    /// The same, with the bounds of the current subject.
    #[inline(always)]
    pub fn bounds_and_next_slots(&mut self, count: usize) -> (&Bounds, &mut [usize]) {
        (&self.bounds, self.batch.spare(count))
    }

    /// Accepts the match in [`Collector::next_slots`]. If it is empty, no other match may have the same start.
    #[inline(always)]
    pub fn accept_sole<V: Vector>(&mut self, v: V, task: &Task, Range { start, end }: Range<usize>) {
        debug_assert!(self.at <= start && start < self.stop && start <= end);
        if self.wanted == Wanted::AllMatches {
            self.batch.keep(self.stride);
            self.at = end.max(start + 1);
        } else if self.wanted == Wanted::CountedMatches {
            self.enter_and_accept(task, start..end);
        } else {
            let rest =
                task.separator.subject_until(task.text, start, find_separator(v, task.separator, task.text, end));
            self.finish_subject(v, task, start, rest);
        }
    }

    #[inline(never)]
    fn enter_and_accept(&mut self, task: &Task, span: Range<usize>) {
        self.enter(Portable, task, span.start);
        self.accept(task, span);
    }

    /// Accepts the match in [`Collector::next_slots`], which lies in the current subject.
    #[inline(always)]
    pub fn accept(&mut self, task: &Task, Range { start, end }: Range<usize>) {
        debug_assert!(end < self.entered_to);
        if self.wanted == Wanted::AllMatches {
            self.batch.keep(self.stride);
            (self.at, self.bounds.search_start, self.bounds.must_advance) = (end, end, start == end);
        } else {
            self.accept_limited(task, start..end);
        }
    }

    /// The same, if not every match is wanted.
    fn accept_limited(&mut self, task: &Task, Range { start, end }: Range<usize>) {
        if self.wanted == Wanted::Subjects {
            return self.finish_subject(Portable, task, self.bounds.subject.end, self.bounds.subject);
        }
        let Matchers { plan, options, .. } = task.matchers;
        self.at = end;
        if start == end && plan.iteration != Iteration::Current {
            self.at += 1;
            let touches_last = self.left < self.per_subject && end == self.bounds.search_start;
            if options.function == Function::Split || options.function == Function::Sub && touches_last {
                return;
            }
        }
        self.batch.keep(self.stride);
        (self.bounds.search_start, self.bounds.must_advance) = (end, start == end);
        self.left -= 1;
        if self.left == 0 {
            self.at = self.entered_to;
        }
    }

    /// Keeps the match at `start`, or else its subject, and moves to the next subject. `rest` is the subject from `start` on.
    #[inline(always)]
    fn finish_subject<V: Vector>(&mut self, v: V, task: &Task, mut start: usize, rest: Subject) {
        if self.wanted == Wanted::Subjects {
            if self.reports_starts {
                start = last_subject_start(v, task.separator, task.text, self.reported_to, start);
            }
            self.batch.push([start, rest.end, rest.next]);
        } else {
            self.batch.keep(self.stride);
        }
        (self.reported_to, self.at) = (rest.next, rest.after());
    }

    /// The separator to which each span for [`Collector::accept_spans`] must be extended.
    #[inline(always)]
    pub fn extend_spans_to(&self, task: &Task) -> Separator {
        if self.wanted == Wanted::Subjects { task.separator } else { Separator::None }
    }

    /// Accepts matches that have no groups, are not empty and do not overlap.
    pub fn accept_spans(&mut self, task: &Task, spans: &[[usize; 2]]) {
        if let (Wanted::AllMatches, Some(&[_, end])) = (self.wanted, spans.last()) {
            self.batch.extend(spans.as_flattened());
            self.at = end;
        } else if self.extend_spans_to(task) != Separator::None {
            with_vector!(task.instructions(), v => v.common().run(
                #[inline(always)]
                || {
                    for &[start, stop] in spans {
                        let rest = task.separator.subject_until(task.text, start, (stop < task.text.len()).then_some(stop));
                        self.finish_subject(v.common(), task, start, rest);
                    }
                },
            ))
        } else {
            for &[start, end] in spans {
                if start >= self.at {
                    self.next_slots(2).copy_from_slice(&[start, end]);
                    self.accept_sole(Portable, task, start..end);
                }
            }
        }
    }

    /// If all matches are wanted: lets `add` append all of them that start before `end`.
    pub fn accept_all_before(&mut self, end: usize, add: impl FnOnce(&mut Slots)) {
        debug_assert!(self.wants_all_matches() && end <= self.stop);
        add(&mut self.batch);
        self.at = end;
    }
}
