//! Turns candidates into matches, by Python's rules for going from one match to the next.

use std::ops::Range;

use super::batch::Slots;
use super::shapes::{FixedShape, take_runs};
use crate::analysis::{Function, Separator, Shape, Subject};
use crate::backtrack::{Bounds, GaveUp, Outcome, Verdict};
use crate::prefilter::{Candidates, Cycles, FirstBytes};
use crate::simd::{Vector, find_separator, last_subject_start};
use crate::strategy::{Counter, DfaUse, FirstMatcher, Goal, Matchers, Proof, Task, Verifier, WindowChoice};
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
    fixed_shape: Option<FixedShape>,
}

impl MatchIter {
    pub fn new(matchers: &Matchers, separator: Separator) -> MatchIter {
        let Matchers { plan, options, .. } = matchers;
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
            fixed_shape: FixedShape::new(matchers),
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
        let (plan, text) = (&task.matchers.plan, task.text);
        let takes_all = self.takes_every_span(task) && candidates.end <= self.stop;
        v.run(
            #[inline(always)]
            || {
                match (&plan.shape, &self.fixed_shape) {
                    (&Shape::Run { min }, _) if takes_all && proof != Proof::None => {
                        take_runs(v, &mut self.batch, text, candidates, self.at, min, proof);
                        self.at = candidates.end;
                    }
                    (_, Some(shape)) if takes_all && shape.can_take_all(task, proof) => {
                        self.at = shape.take_all(v, &mut self.batch, task, candidates, self.at, proof);
                    }
                    _ => {
                        let (matcher, mut cursor) =
                            (self.verifier.first_matcher(task, proof, self.at), candidates.cursor());
                        while self.wants_more() && self.at < candidates.end && self.verifier.wasted <= max_waste {
                            match cursor.next(self.at).filter(|&start| start < self.stop) {
                                Some(start) => self.try_start(v, task, start, proof, matcher, |at| cursor.next(at))?,
                                None => self.at = candidates.end,
                            }
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Adds the match at `start`, if there is one, and moves on. It may go on to later candidates, of which `next` gives
    /// the first from a position on.
    #[inline(always)]
    pub fn try_start<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        mut start: usize,
        proof: Proof,
        matcher: FirstMatcher,
        next: impl FnMut(usize) -> Option<usize>,
    ) -> Result<(), GaveUp> {
        self.verifier.counters.add(Counter::Candidates, 1);
        let is_decided = match matcher {
            _ if self.bounds.must_advance && start == self.bounds.search_start => false,
            FirstMatcher::None => self.take_proven(v, task, start, proof),
            FirstMatcher::OnePass(block_wide) => {
                let slots = self.batch.spare(block_wide.slots());
                let verdict = self.verifier.attempt_onepass(v, task, block_wide, start, slots);
                self.take_verdict(v, task, start, verdict)
            }
            FirstMatcher::Dfa(usage) => {
                !self.enter_at(v, task, start) || self.try_dfa(v, task, usage, &mut start, next)
            }
        };
        if is_decided { Ok(()) } else { self.try_in_subject(v, task, start, proof) }
    }

    /// Has the DFA try `start` and, while it finds plain matches, the subject's next candidates. False if it cannot decide the
    /// last of them, to which it moves `start`.
    #[inline(always)]
    fn try_dfa<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        usage: DfaUse,
        start: &mut usize,
        mut next: impl FnMut(usize) -> Option<usize>,
    ) -> bool {
        let subject = self.bounds.subject;
        let end_of_row =
            if self.takes_every_span(task) && ignores_subject(task) { subject.end.min(self.stop) } else { 0 };
        let (batch, quota, text) = (&mut self.batch, self.quota, &task.text[..end_of_row.min(task.text.len())]);
        let verdict;
        (*start, verdict) = self.verifier.attempt_dfa(
            v,
            task,
            usage,
            (subject, *start),
            #[inline(always)]
            move |span| {
                let is_start = |&at: &usize| text.get(at).is_some_and(|&byte| !utf8::is_continuation(byte));
                let next = (span.end < text.len() && batch.len() < quota).then(|| next(span.end))?.filter(is_start)?;
                batch.push([span.start, span.end]);
                Some(next)
            },
        );
        let Verdict::Matched(end) = verdict else { return self.take_verdict(v, task, *start, verdict) };
        self.batch.spare(2).copy_from_slice(&[*start, end]);
        if end > *start || task.goal == Goal::Subjects {
            return self.take_verdict(v, task, *start, verdict);
        }
        self.batch.keep(2);
        self.pass_match(task, end..end, self.batch.len() - 2);
        true
    }

    /// Takes a candidate that needs neither a matcher nor its subject's start. False if this one does.
    #[inline(always)]
    fn take_proven<V: Vector>(&mut self, v: V, task: &Task, start: usize, proof: Proof) -> bool {
        let end = match (proof, &self.fixed_shape) {
            _ if proof == Proof::None || task.matchers.plan.min_chars == 0 => return false,
            _ if task.goal == Goal::Subjects => start,
            (Proof::Length(length), _) => {
                self.batch.spare(2).copy_from_slice(&[start, start + length]);
                start + length
            }
            (Proof::NarrowStart, Some(shape)) => shape.write(&mut self.batch, start),
            _ => return false,
        };
        self.take_verdict(v, task, start, Verdict::Matched(end))
    }

    /// Moves on by a verdict, whose match is the only one at `start` and lies in the batch's spare room. False if it is none.
    #[inline(always)]
    fn take_verdict<V: Vector>(&mut self, v: V, task: &Task, start: usize, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Matched(_) if task.goal == Goal::Subjects => {
                self.push_subject(v, task, start, self.subject_from(v, task, start));
            }
            Verdict::Matched(end) => {
                let index = self.batch.len();
                self.batch.keep(task.matchers.layout.reported);
                match self.per_subject {
                    usize::MAX if ignores_subject(task) => self.at = end.max(start + 1),
                    1 => self.at = self.subject_from(v, task, end).after(),
                    _ => self.count_match(v, task, start..end, index),
                }
            }
            Verdict::Failed => self.at = start + 1,
            Verdict::Unsure => return false,
        }
        true
    }

    fn count_match<V: Vector>(&mut self, v: V, task: &Task, span: Range<usize>, index: usize) {
        v.run(
            #[inline(always)]
            || self.enter_at(v, task, span.start),
        );
        self.pass_match(task, span, index);
    }

    /// The rest of the subject that holds `at`.
    #[inline(always)]
    fn subject_from<V: Vector>(&self, v: V, task: &Task, at: usize) -> Subject {
        task.separator.subject_until(task.text, at, find_separator(v, task.separator, task.text, at))
    }

    /// Reports the subjects of spans that each go from a match to the next separator, or to the text's end.
    pub fn take_subjects<V: Vector>(&mut self, v: V, task: &Task, spans: &[[usize; 2]]) {
        v.run(
            #[inline(always)]
            || {
                for &[at, stop] in spans {
                    let rest = task.separator.subject_until(task.text, at, (stop < task.text.len()).then_some(stop));
                    self.push_subject(v, task, at, rest);
                }
            },
        );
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

    /// Moves just past `start`, into its subject. False if no match can start there.
    #[inline(always)]
    fn enter_at<V: Vector>(&mut self, v: V, task: &Task, start: usize) -> bool {
        let Matchers { plan, options, .. } = task.matchers;
        self.at = start + 1;
        if start >= self.subject_known_to {
            self.enter_subject(v, task, start);
        }
        start <= self.bounds.subject.end
            && (plan.unit == Unit::Byte || utf8::char_start(task.text, start) == start)
            && (!options.is_anchored() || start == self.bounds.search_start)
    }

    /// The way that serves every candidate.
    fn try_in_subject<V: Vector>(&mut self, v: V, task: &Task, start: usize, proof: Proof) -> Result<(), GaveUp> {
        v.run(
            #[inline(always)]
            || {
                if !self.enter_at(v, task, start) {
                    return Ok(());
                }
                let (index, is_proven) = (self.batch.len(), !Verifier::is_needed(task, proof));
                let outcome = match &self.fixed_shape {
                    _ if is_proven && task.goal == Goal::Subjects => Outcome::Matched(start),
                    Some(shape) if is_proven && proof == Proof::NarrowStart => {
                        let end = shape.write(&mut self.batch, start);
                        self.batch.keep(task.matchers.layout.reported);
                        self.pass_match(task, start..end, index);
                        return Ok(());
                    }
                    _ => self.verifier.attempt(v, task, &self.bounds, start)?,
                };
                self.take_outcome(v, task, start, outcome);
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn take_outcome<V: Vector>(&mut self, v: V, task: &Task, start: usize, outcome: Outcome) {
        let Matchers { plan, layout, .. } = task.matchers;
        match outcome {
            Outcome::Failed => {}
            // Counted as waste, memoizing pays for the reverse DFA, which may rule out the rest of the subject.
            Outcome::Postponed => {
                if start >= std::mem::replace(&mut self.postponed_to, self.subject_known_to) {
                    self.verifier.wasted += WindowChoice::memo_cost(self.postponed_to - start);
                }
                self.at = start;
            }
            Outcome::SkipTo(position) => self.at = self.at.max(position),
            Outcome::Matched(_) if task.goal == Goal::Subjects => {
                self.push_subject(v, task, start, self.bounds.subject)
            }
            Outcome::Matched(end) => {
                let (index, slots) = (self.batch.len(), self.verifier.slots());
                let start = if plan.uses.reset_start { slots[0] } else { start };
                self.batch.push([start, end]);
                self.batch.extend(&slots[2..layout.reported]);
                self.pass_match(task, start..end, index);
            }
        }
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
        self.at += usize::from(plan.iteration == Iteration::SkipAfterEmpty || self.fixed_shape.is_some());
        let touches_last = self.left < self.per_subject && at == self.bounds.search_start;
        plan.iteration == Iteration::Current
            || options.function != Function::Split && !(options.function == Function::Sub && touches_last)
    }
}

/// Whether a match that is not counted needs no subject. Older rules for empty matches look at the subject's last one.
#[inline(always)]
fn ignores_subject(task: &Task) -> bool {
    task.matchers.plan.min_chars > 0 || task.matchers.plan.iteration == Iteration::Current
}
