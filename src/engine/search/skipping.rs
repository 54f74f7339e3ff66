//! Skips from one literal or keyword to the next.

use super::cut::Barriers;
use super::iter::MatchIter;
use crate::analysis::{LoosePattern, Separator, Shape, Widths};
use crate::backtrack::GaveUp;
use crate::prefilter::{Cycles, Skipper, Spans};
use crate::simd::{Vector, is_ascii};
use crate::strategy::{Counter, Goal, Pass, Proof, SkipChoice, SkipMeter, Task};

/// The least and the most text that is checked at once for bytes that the literals assume absent.
const MIN_STRETCH: usize = 1 << 10;
const MAX_STRETCH: usize = 16 << 10;

/// Text in which one skipper holds.
#[derive(Clone, Copy)]
struct Stretch {
    /// After a barrier, or `usize::MAX`.
    end: usize,
    widths: Widths,
}

pub(super) struct Skipping {
    pub choice: SkipChoice,
    stretch: Option<Stretch>,
    /// The starts before this position are left to the window filters.
    handed_over_to: usize,
    barriers: Barriers,
}

impl Skipping {
    pub fn new() -> Skipping {
        Skipping { choice: SkipChoice::new(), stretch: None, handed_over_to: 0, barriers: Barriers::default() }
    }

    #[inline(always)]
    pub fn begin_text(&mut self) {
        (self.stretch, self.handed_over_to) = (None, 0);
        self.barriers.begin_text();
    }

    /// For a text whose literals have been looked for already.
    #[inline(always)]
    pub fn hand_over_all(&mut self) {
        self.handed_over_to = usize::MAX;
    }

    /// Moves `iter` on, and has the starts tried that hits point at. Or else returns the position up to which the window
    /// filters, which cost `window_cost` for 1,024 bytes, must take over.
    pub fn run<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        iter: &mut MatchIter,
        window_cost: Cycles,
    ) -> Result<Option<usize>, GaveUp> {
        let Some(accelerators) = self.choice.active(task, iter.at) else { return Ok(Some(usize::MAX)) };
        if iter.at < self.handed_over_to {
            return Ok(Some(self.handed_over_to));
        }
        let stretch = match self.stretch.filter(|stretch| iter.at < stretch.end) {
            Some(stretch) => stretch,
            None => self.next_stretch(v, task, &accelerators.loose, iter),
        };
        self.stretch = Some(stretch);
        let handed_over = match self.choice.skipper(task, stretch.widths, iter.at, window_cost) {
            Some((skipper, meter)) if hits_are_answers(task, iter, skipper) => {
                take_hits(v, task, iter, skipper, meter, stretch.end);
                None
            }
            Some((skipper, meter)) => v.run(
                #[inline(always)]
                || follow_hits(v, task, iter, skipper, meter, stretch.end),
            )?,
            None => Some(stretch.end),
        };
        if self.choice.review(task.time_at(iter.at)) {
            self.stretch = None;
        }
        self.handed_over_to = handed_over.unwrap_or(0);
        Ok(handed_over.filter(|&end| iter.at < end && iter.wants_more()))
    }

    /// The lines ahead that lack the bytes that the better literals assume absent, or else some that do not.
    fn next_stretch<V: Vector>(&mut self, v: V, task: &Task, loose: &LoosePattern, iter: &MatchIter) -> Stretch {
        let (text, at, barriers) = (task.text, iter.at, &mut self.barriers);
        let mut end_near = |target: usize| {
            let end = barriers.after(text, loose.barrier, target.min(iter.stop), MAX_STRETCH)?;
            Some(if end == text.len() { usize::MAX } else { end })
        };
        let absent = self.choice.skipper(task, Widths::Shortest, at, 0).map(|(skipper, _)| &skipper.absent);
        let size = iter.progress().clamp(MIN_STRETCH, MAX_STRETCH);
        let checked = absent.filter(|absent| !absent.set.is_empty()).map(|absent| (absent, end_near(at + size)));
        let Some((absent, Some(end))) = checked else {
            // Lines are not worth finding if all the rest is to be searched.
            let end = if iter.stop >= text.len() { None } else { end_near(iter.stop) };
            let widths = if checked.is_some() { Widths::All } else { Widths::Shortest };
            return Stretch { end: end.unwrap_or(usize::MAX), widths };
        };
        let (from, to) = (at.saturating_sub(loose.reach_in_bytes()), end.min(text.len()));
        let found = v.run(
            #[inline(always)]
            || if is_ascii(v, &text[from..to]) { to } else { absent.find(v, text, from, to) },
        );
        if found == to {
            return Stretch { end, widths: Widths::Shortest };
        }
        match loose.barrier.last_start(&text[from..found]) + from {
            clean_end if clean_end > at + size / 16 => Stretch { end: clean_end, widths: Widths::Shortest },
            _ => Stretch { end: end_near(found.max(at) + size / 8).unwrap_or(end), widths: Widths::All },
        }
    }
}

/// Whether a hit tells all that is wanted: the span of a match, or that its line has one.
#[inline(always)]
fn hits_are_answers(task: &Task, iter: &MatchIter, skipper: &Skipper) -> bool {
    let proof = SkipChoice::proof(task, skipper, 1);
    match task.goal {
        Goal::Matches => proof == Proof::Length(1) && iter.takes_every_span(task),
        Goal::Subjects => proof != Proof::None && task.separator != Separator::None,
    }
}

/// Has the skipper find its hits up to `stretch_end` many at a time, and makes each an entry of the batch.
#[inline(always)]
fn take_hits<V: Vector>(
    v: V,
    task: &Task,
    iter: &mut MatchIter,
    skipper: &Skipper,
    mut meter: SkipMeter,
    stretch_end: usize,
) {
    /// The hits between two reviews by the meter.
    const BURST: usize = 128;
    // What a hit costs more than a match from a window's candidates, which needs a matcher unless its shape is fixed.
    let needs_no_matcher = task.goal == Goal::Subjects || matches!(task.matchers.plan.shape, Shape::Fixed { .. });
    let hit_cost: Cycles = if needs_no_matcher { 4 } else { -40 };
    let end = stretch_end.min(iter.stop);
    while iter.wants_more() && iter.at < end {
        let (from, wanted) = (iter.at, iter.slots_wanted().div_ceil(2).min(BURST));
        let find = |room: &mut [[usize; 2]], reach| {
            skipper.find_all(v, task.text, from..end, meter.max_waste(), Spans { room: &mut room[..wanted], reach })
        };
        let hits;
        if task.goal == Goal::Matches {
            hits = find(iter.batch.spare(2 * wanted).as_chunks_mut().0, Separator::None);
            iter.batch.keep(2 * hits.count);
        } else {
            let mut room = [[0; 2]; BURST];
            hits = find(&mut room, task.separator);
            iter.take_subjects(v, task, &room[..hits.count]);
        }
        iter.at = iter.at.max(hits.at);
        let (searched, wasted) = (hits.at - from, hits.wasted + hit_cost * hits.count as Cycles);
        iter.verifier.counters.add(SkipChoice::counter(skipper), searched);
        iter.verifier.counters.add(Counter::Candidates, hits.count);
        if !meter.record(task.time_at(iter.at), Pass { searched, skipped: searched, wasted, needs_window: false }) {
            break;
        }
    }
}

/// Goes from hit to hit up to `stretch_end`. Returns the position up to which the window filters must take over, if they must.
#[inline(always)]
fn follow_hits<V: Vector>(
    v: V,
    task: &Task,
    iter: &mut MatchIter,
    skipper: &Skipper,
    mut meter: SkipMeter,
    stretch_end: usize,
) -> Result<Option<usize>, GaveUp> {
    let (text, end) = (task.text, stretch_end.min(iter.stop));
    let (offset, is_line_anchored) = (skipper.offset.unwrap_or(0), task.is_line_anchored());
    let end_of_hits =
        if skipper.offset.is_some() { end.saturating_add_signed(offset) } else { stretch_end.min(text.len()) };
    while iter.wants_more() && iter.at < end {
        let (from, search_from) = (iter.at, iter.at.saturating_add_signed(offset));
        let hit = skipper.find(v, text, search_from..end_of_hits, meter.max_waste());
        let searched = hit.at.saturating_sub(search_from);
        iter.verifier.counters.add(SkipChoice::counter(skipper), searched);
        iter.verifier.wasted = 0;
        // The starts that this hit can belong to.
        let (mut start, last, proof) = match (skipper.offset, hit.length) {
            (_, None) if hit.at >= end_of_hits => (end, 0, Proof::None),
            (Some(_), length) => {
                let start = hit.at.saturating_add_signed(-offset).clamp(from, end);
                (start, length.map_or(0, |_| start + 1), SkipChoice::proof(task, skipper, length.unwrap_or(0)))
            }
            (None, length) => {
                let start = skipper.earliest_start(v, text, from, hit.at).min(end);
                (start, length.map_or(0, |_| end.min(hit.at + 1)), Proof::None)
            }
        };
        iter.at = start;
        while start < last {
            if skipper.offset.is_some() || iter.first_bytes.allows(text, start) {
                let matcher = iter.verifier.first_matcher(task, proof, start);
                iter.try_start(v, task, start, proof, matcher, |_| None)?;
            } else {
                iter.at += 1;
            }
            // Only the earliest start can be that of a subject.
            if is_line_anchored && iter.at > start {
                iter.at = iter.at.max(last);
            }
            if iter.verifier.wasted > meter.line_cost() / 4 || iter.at == start || !iter.wants_more() {
                break;
            }
            start = iter.at;
        }
        // A search that stopped early, and could rule out nothing, leaves what it read to a window as well.
        let handed_over = if iter.at == from && hit.length.is_none() { hit.at.max(from) + 1 } else { last };
        let needs_window = iter.at < handed_over;
        // A window filter would have had to read what a match lets us skip, too.
        let pass = Pass { searched, skipped: iter.at - from, wasted: hit.wasted + iter.verifier.wasted, needs_window };
        let goes_on = meter.record(task.time_at(iter.at), pass);
        iter.verifier.review(task);
        if needs_window || !goes_on {
            return Ok(needs_window.then_some(handed_over));
        }
    }
    Ok(None)
}
