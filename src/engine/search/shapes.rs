//! Makes matches straight from proven candidates, for the patterns whose start tells the rest.

use super::batch::Slots;
use crate::analysis::Shape;
use crate::backtrack::UNSET;
use crate::prefilter::{Candidates, ones};
use crate::simd::{Vector, Vector64};
use crate::strategy::{Matchers, Proof, Task};
use crate::syntax::tree::Iteration;
use crate::unicode::utf8;

/// A pattern whose matches all have the same number of characters, with their groups at the same offsets.
pub(super) struct FixedShape {
    width: usize,
    /// The slots after the first two, for a match that starts at 0 and has a byte for each character.
    groups: Vec<usize>,
}

impl FixedShape {
    pub fn new(Matchers { plan, layout, .. }: &Matchers) -> Option<FixedShape> {
        let Shape::Fixed { width, groups } = &plan.shape else { return None };
        let mut slots = vec![UNSET; layout.reported];
        for (group, span) in groups.iter().filter(|_| plan.reports_groups) {
            slots[2 * *group as usize..][..2].copy_from_slice(&[span.start, span.end]);
            slots[layout.lastindex()] = *group as usize;
        }
        Some(FixedShape { width: *width, groups: slots.split_off(2) })
    }

    /// Writes the match at `start`, which has a byte for each character, to the batch's spare room. Returns its end.
    #[inline(always)]
    pub fn write(&self, batch: &mut Slots, start: usize) -> usize {
        let (span, groups) = batch.spare(2 + self.groups.len()).split_at_mut(2);
        span.copy_from_slice(&[start, start + self.width]);
        if let (Some((offsets, extras)), Some((spans, room))) =
            (self.groups.split_last_chunk::<2>(), groups.split_last_chunk_mut())
        {
            spans.iter_mut().zip(offsets).for_each(|(slot, offset)| *slot = offset.saturating_add(start));
            *room = *extras;
        }
        start + self.width
    }

    #[inline(always)]
    pub fn can_take_all(&self, task: &Task, proof: Proof) -> bool {
        (proof == Proof::NarrowStart || proof == Proof::Start && self.groups.is_empty())
            && (self.width > 0 || task.matchers.plan.iteration == Iteration::Current)
    }

    /// Adds the matches at the candidates from `at` on. Returns the next position at which one may start.
    #[inline(always)]
    pub fn take_all<V: Vector>(
        &self,
        v: V,
        batch: &mut Slots,
        task: &Task,
        candidates: &Candidates,
        mut at: usize,
        proof: Proof,
    ) -> usize {
        if self.width == 0 && self.groups.is_empty() {
            take_empty(v, batch, task, candidates, at);
            return candidates.end;
        }
        let mut cursor = candidates.cursor();
        while let Some(start) = cursor.next(at) {
            let mut end = self.write(batch, start);
            if proof == Proof::Start {
                end = after_chars(task.text, start, self.width);
                batch.spare(2)[1] = end;
            }
            let is_in_crlf = self.width == 0 && is_in_crlf(task, start);
            batch.keep(if is_in_crlf { 0 } else { 2 + self.groups.len() });
            at = end.max(start + 1);
        }
        at.max(candidates.end)
    }
}

/// Each candidate from `at` on is an empty match.
#[inline(always)]
fn take_empty<V: Vector>(v: V, batch: &mut Slots, task: &Task, candidates: &Candidates, at: usize) {
    let (w, mut places) = (v.by_64(), [0; 64]);
    for (base, mut word) in candidates.words_from(at) {
        let line_feeds = word & w.bits(w.equal(w.load_at(task.text, base), w.splat(b'\n')));
        ones(line_feeds).for_each(|lane| word ^= u64::from(is_in_crlf(task, base + lane)) << lane);
        w.places(word, base, &mut places);
        let count = word.count_ones() as usize;
        let bursts = &places.as_chunks::<8>().0[..count.div_ceil(8).max(1)];
        for (spans, places) in batch.spare(128).as_chunks_mut::<16>().0.iter_mut().zip(bursts) {
            *spans = std::array::from_fn(|slot| places[slot / 2]);
        }
        batch.keep(2 * count);
    }
}

/// Only an empty match could be marked inside a line end.
#[inline(always)]
fn is_in_crlf(task: &Task, at: usize) -> bool {
    task.separator.joins_crlf() && at > 0 && task.text[at - 1..].starts_with(b"\r\n")
}

/// For a run of at least `min` characters: each stretch of candidates from `at` on is one match, which goes on for
/// `min - 1` characters after it.
#[inline(always)]
pub(super) fn take_runs<V: Vector>(
    v: V,
    batch: &mut Slots,
    text: &[u8],
    candidates: &Candidates,
    at: usize,
    min: usize,
    proof: Proof,
) {
    let (earlier, mut carry) = (batch.len(), 0);
    for (base, word) in candidates.words_from(at) {
        let edges = word ^ (word << 1 | std::mem::replace(&mut carry, word >> 63));
        v.by_64().places(edges, base, batch.spare(64).first_chunk_mut().expect("there is that much room"));
        batch.keep(edges.count_ones() as usize);
    }
    if min > 1 {
        for [_, end] in batch[earlier..].as_chunks_mut().0 {
            *end = if proof == Proof::NarrowStart { *end + min - 1 } else { after_chars(text, *end, min - 1) };
        }
    }
}

#[inline(always)]
fn after_chars(text: &[u8], at: usize, count: usize) -> usize {
    (0..count).fold(at, |at, _| at + utf8::decode(text, at).1)
}
