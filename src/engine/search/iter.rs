//! Turns candidates into matches, by Python's rules for going from one match to the next.

use std::ops::Range;

use super::batch::Slots;
use crate::analysis::{Function, Separator, Shape, Subject};
use crate::backtrack::{BlockWide, Bounds, GaveUp, Outcome, UNSET, Verdict};
use crate::prefilter::{Candidates, Cycles, FirstBytes};
use crate::simd::{Vector, find_separator, last_subject_start};
use crate::strategy::{Counter, Goal, Matchers, Proof, Task, Verifier, WindowChoice};
use crate::syntax::tree::Iteration;
use crate::unicode::{Unit, utf8};

pub(super) struct MatchIter {
    /// The next position at which a match may start.
    pub at: usize,
    pub stop: usize,
    pub batch: Slots,
    /// Whether the subjects in a batch need their starts. Counting them does not.
    pub reports_starts: bool,
    pub verifier: Verifier,
    pub first_bytes: FirstBytes,
    quota: usize,
    began_at: usize,
    /// The end of the last subject that was reported, after its separator.
    reported_to: usize,
    /// Likewise, of the last in which an attempt was postponed.
    pub postponed_to: usize,
    bounds: Bounds,
    /// The positions before this one are in the subject of `bounds`, or an earlier one.
    subject_known_to: usize,
    /// The matches that the subject may still give.
    left: usize,
    per_subject: usize,
    needs_subject_start: bool,
    /// The slots of a match of fixed shape that starts at 0.
    fixed_slots: Vec<usize>,
}

impl MatchIter {
    pub fn new(matchers: &Matchers, separator: Separator) -> MatchIter {
        let Matchers { plan, options, layout, .. } = matchers;
        let mut fixed_slots = Vec::new();
        if let Shape::Fixed { width, groups } = &plan.shape {
            fixed_slots.extend([0, *width]);
            fixed_slots.resize(layout.reported, UNSET);
            for (group, span) in groups.iter().filter(|_| plan.reports_groups) {
                fixed_slots[2 * *group as usize..][..2].copy_from_slice(&[span.start, span.end]);
                fixed_slots[layout.lastindex()] = *group as usize;
            }
        }
        MatchIter {
            at: 0,
            stop: 0,
            batch: Slots::default(),
            reports_starts: true,
            reported_to: 0,
            postponed_to: 0,
            quota: 0,
            began_at: 0,
            verifier: Verifier::new(matchers),
            first_bytes: FirstBytes::new(&matchers.first, separator),
            bounds: Bounds::default(),
            subject_known_to: 0,
            left: 0,
            per_subject: options.matches_per_subject(),
            needs_subject_start: plan.uses.subject_start || options.is_anchored() || plan.outside_promise().is_some(),
            fixed_slots,
        }
    }

    /// Drops what is left of the last text, and returns how many of its bytes were searched.
    #[inline(always)]
    pub fn end_text(&mut self) -> usize {
        let progress = self.progress();
        self.stop = 0;
        self.batch.truncate(0);
        progress
    }

    #[inline(always)]
    pub fn begin_text(&mut self, starts: Range<usize>) {
        (self.at, self.began_at) = (starts.start, starts.start);
        self.stop = if self.per_subject == 0 { 0 } else { starts.end };
        (self.bounds, self.subject_known_to) = (Bounds::default(), 0);
        (self.reported_to, self.postponed_to) = (0, 0);
        self.verifier.begin_text(starts.start);
    }

    #[inline(always)]
    pub fn begin_batch(&mut self, quota: usize) {
        self.batch.truncate(0);
        self.quota = quota;
    }

    /// The bytes searched since [`MatchIter::begin_text`].
    #[inline(always)]
    pub fn progress(&self) -> usize {
        self.at.min(self.stop).saturating_sub(self.began_at)
    }

    #[inline(always)]
    pub fn wants_more(&self) -> bool {
        self.at < self.stop && self.batch.len() < self.quota
    }

    /// The slots that the batch still has room for.
    #[inline(always)]
    pub fn slots_wanted(&self) -> usize {
        self.quota - self.batch.len()
    }

    /// Whether all matches are wanted, whichever subjects they are in.
    #[inline(always)]
    pub fn takes_every_span(&self, task: &Task) -> bool {
        task.goal == Goal::Matches && self.per_subject == usize::MAX
    }

    /// Tries the candidates, until the batch is full or the wasted work exceeds `max_waste`.
    pub fn follow<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        candidates: &Candidates,
        proof: Proof,
        max_waste: Cycles,
    ) -> Result<(), GaveUp> {
        let takes_all = self.takes_every_span(task) && candidates.end <= self.stop;
        v.run(
            #[inline(always)]
            || {
                match (&task.matchers.plan.shape, proof) {
                    (&Shape::Run { min }, Proof::Start | Proof::NarrowStart) if takes_all => {
                        self.take_runs(task.text, candidates, min, proof)
                    }
                    (&Shape::Fixed { width: width @ 1.., .. }, Proof::NarrowStart) if takes_all => {
                        self.take_fixed(candidates, width)
                    }
                    _ => {
                        let block_wide = self.verifier.block_wide(task, proof);
                        while self.wants_more() && self.at < candidates.end && self.verifier.wasted <= max_waste {
                            match candidates.next(self.at).filter(|&start| start < self.stop) {
                                Some(start) => self.try_start(v, task, start, proof, block_wide)?,
                                None => self.at = candidates.end,
                            }
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Each stretch of candidates is one match, which goes on for `min - 1` characters after it.
    #[inline(always)]
    fn take_runs(&mut self, text: &[u8], candidates: &Candidates, min: usize, proof: Proof) {
        const BURST: usize = 8;
        let (first, skipped, earlier) =
            ((self.at - candidates.base) / 64, (self.at - candidates.base) % 64, self.batch.len());
        let (mut wanted, mut carry) = (u64::MAX << skipped, 0);
        for (index, word) in candidates.words.iter().enumerate().skip(first) {
            let word = word & std::mem::replace(&mut wanted, u64::MAX);
            let mut edges = word ^ (word << 1 | std::mem::replace(&mut carry, word >> 63));
            let (base, count) = (candidates.base + index * 64, edges.count_ones() as usize);
            // Writing too many and keeping some is cheaper than a loop whose length is hard to predict.
            for burst in self.batch.spare(count.next_multiple_of(BURST)).as_chunks_mut::<BURST>().0 {
                for edge in burst {
                    *edge = base + edges.trailing_zeros() as usize;
                    edges &= edges.wrapping_sub(1);
                }
            }
            self.batch.keep(count);
        }
        if min > 1 {
            for [_, end] in self.batch[earlier..].as_chunks_mut().0 {
                *end = if proof == Proof::NarrowStart {
                    *end + min - 1
                } else {
                    (1..min).fold(*end, |end, _| end + utf8::decode(text, end).1)
                };
            }
        }
        self.at = candidates.end;
    }

    #[inline(always)]
    fn take_fixed(&mut self, candidates: &Candidates, width: usize) {
        while let Some(start) = candidates.next(self.at) {
            self.at = self.push_fixed(start, width).end;
        }
        self.at = self.at.max(candidates.end);
    }

    #[inline(always)]
    fn push_fixed(&mut self, start: usize, width: usize) -> Range<usize> {
        self.batch.push([start, start + width]);
        if let Some((spans, extras)) = self.fixed_slots[2..].split_last_chunk::<2>() {
            for &[from, to] in spans.as_chunks().0 {
                self.batch.push([from.saturating_add(start), to.saturating_add(start)]);
            }
            self.batch.push(*extras);
        }
        start..start + width
    }

    /// Adds the match at `start`, if there is one, and moves on.
    #[inline(always)]
    pub fn try_start<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        start: usize,
        proof: Proof,
        block_wide: Option<&BlockWide>,
    ) -> Result<(), GaveUp> {
        let Matchers { plan, layout, .. } = task.matchers;
        self.verifier.counters.add(Counter::Candidates, 1);
        // A match needs no subject, unless the subject's matches are counted.
        let is_uncounted = self.per_subject == usize::MAX;
        let mut is_proven = proof != Proof::None && plan.min_chars > 0;
        if let Some(block_wide) =
            block_wide.filter(|_| !(self.bounds.must_advance && start == self.bounds.search_start))
        {
            match self.verifier.attempt_block_wide(v, task, block_wide, start, self.batch.spare(block_wide.slots())) {
                Verdict::Matched(end) if task.goal == Goal::Matches => {
                    self.batch.keep(layout.reported);
                    self.at = if is_uncounted { end.max(start + 1) } else { self.subject_from(v, task, end).after() };
                    return Ok(());
                }
                Verdict::Matched(_) => is_proven = true,
                Verdict::Failed => {
                    self.at = start + 1;
                    return Ok(());
                }
                Verdict::Unsure => {}
            }
        }
        match (proof, &plan.shape) {
            _ if task.goal == Goal::Subjects && is_proven => {
                self.push_subject(v, task, start, self.subject_from(v, task, start))
            }
            (Proof::Length(length), _) if task.goal == Goal::Matches && is_uncounted => {
                self.at = start + length;
                self.batch.push([start, start + length]);
            }
            (Proof::NarrowStart, &Shape::Fixed { width: width @ 1.., .. })
                if task.goal == Goal::Matches && is_uncounted =>
            {
                self.at = self.push_fixed(start, width).end;
            }
            _ => {
                return v.run(
                    #[inline(always)]
                    || self.try_in_subject(v, task, start, proof),
                );
            }
        }
        Ok(())
    }

    /// The rest of the subject that holds `at`.
    #[inline(always)]
    fn subject_from<V: Vector>(&self, v: V, task: &Task, at: usize) -> Subject {
        task.separator.subject_until(task.text, at, find_separator(v, task.separator, task.text, at))
    }

    /// Reports the subject that holds `at`, and ends as `rest` does.
    #[inline(always)]
    fn push_subject<V: Vector>(&mut self, v: V, task: &Task, at: usize, rest: Subject) {
        let start = if self.reports_starts {
            last_subject_start(v, task.separator, task.text, self.reported_to, at)
        } else {
            at
        };
        self.batch.push([start, rest.end, rest.next]);
        (self.reported_to, self.at) = (rest.next, rest.after());
    }

    #[inline(always)]
    fn try_in_subject<V: Vector>(&mut self, v: V, task: &Task, start: usize, proof: Proof) -> Result<(), GaveUp> {
        let Matchers { plan, options, layout, .. } = task.matchers;
        self.at = start + 1;
        if start >= self.subject_known_to {
            self.enter_subject(v, task, start);
        }
        let is_inside_char = plan.unit == Unit::Utf8 && utf8::char_start(task.text, start) != start;
        if start > self.bounds.subject.end
            || is_inside_char
            || options.is_anchored() && start != self.bounds.search_start
        {
            return Ok(());
        }
        let earlier = self.batch.len();
        let span = match (proof, &plan.shape) {
            (Proof::Start | Proof::NarrowStart | Proof::Length(_), _) if task.goal == Goal::Subjects => start..start,
            (Proof::Length(length), _) => push(&mut self.batch, start..start + length, &[]),
            (Proof::NarrowStart, &Shape::Fixed { width, .. }) => self.push_fixed(start, width),
            _ => {
                match self.verifier.attempt(v, task, &self.bounds, start)? {
                    Outcome::Failed => return Ok(()),
                    // Counted as waste, memoizing pays for the reverse DFA, which may rule out the rest of the subject.
                    Outcome::Postponed => {
                        if start >= std::mem::replace(&mut self.postponed_to, self.subject_known_to) {
                            self.verifier.wasted += WindowChoice::memo_cost(self.postponed_to - start);
                        }
                        self.at = start;
                        return Ok(());
                    }
                    Outcome::SkipTo(position) => {
                        self.at = self.at.max(position);
                        return Ok(());
                    }
                    Outcome::Matched(end) if task.goal == Goal::Subjects => start..end,
                    Outcome::Matched(end) if plan.reports_only_span() => push(&mut self.batch, start..end, &[]),
                    Outcome::Matched(end) => {
                        let slots = &self.verifier.slots()[..layout.reported];
                        push(&mut self.batch, slots[0]..end, &slots[2..])
                    }
                }
            }
        };
        match task.goal {
            Goal::Matches => self.pass_match(task, span, earlier),
            Goal::Subjects => self.push_subject(v, task, start, self.bounds.subject),
        }
        Ok(())
    }

    #[inline(always)]
    fn enter_subject<V: Vector>(&mut self, v: V, task: &Task, at: usize) {
        let floor = self.bounds.subject.next.min(at);
        let start =
            if self.needs_subject_start { last_subject_start(v, task.separator, task.text, floor, at) } else { floor };
        let subject = task.separator.subject_until(task.text, start, find_separator(v, task.separator, task.text, at));
        self.bounds = Bounds { subject, search_start: start.max(self.began_at), must_advance: false };
        (self.subject_known_to, self.left) = (subject.after(), self.per_subject);
        self.verifier.begin_subject(at);
    }

    /// Moves past the match whose slots start at `index` in the batch.
    #[inline(always)]
    fn pass_match(&mut self, task: &Task, Range { start, end }: Range<usize>, index: usize) {
        self.at = end;
        if start == end && !self.pass_empty_match(task, end) {
            return self.batch.truncate(index);
        }
        (self.bounds.search_start, self.bounds.must_advance) = (end, start == end);
        self.left -= 1;
        if self.left == 0 {
            self.at = self.subject_known_to;
        }
    }

    /// False if the match does not count.
    #[inline(always)]
    fn pass_empty_match(&mut self, task: &Task, at: usize) -> bool {
        let Matchers { plan, options, .. } = task.matchers;
        // A fixed shape has no longer match to try at the same place.
        self.at += usize::from(plan.iteration == Iteration::SkipAfterEmpty || !self.fixed_slots.is_empty());
        let touches_last = self.left < self.per_subject && at == self.bounds.search_start;
        plan.iteration == Iteration::Current
            || options.function != Function::Split && !(options.function == Function::Sub && touches_last)
    }
}

/// Adds a match to a batch: its span, and its other slots.
#[inline(always)]
fn push(batch: &mut Slots, span: Range<usize>, slots: &[usize]) -> Range<usize> {
    batch.push([span.start, span.end]);
    // One at a time: a wider load would wait for the separate stores that have just written them.
    for &slot in slots {
        batch.push([slot]);
    }
    span
}
