//! Makes matches straight from proven candidates, for the patterns whose start tells the rest.

use super::batch::Slots;
use crate::analysis::Shape;
use crate::backtrack::UNSET;
use crate::prefilter::Candidates;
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
    pub fn take_all(
        &self,
        batch: &mut Slots,
        task: &Task,
        candidates: &Candidates,
        mut at: usize,
        proof: Proof,
    ) -> usize {
        while let Some(start) = candidates.next(at) {
            let mut end = self.write(batch, start);
            if proof == Proof::Start {
                end = after_chars(task.text, start, self.width);
                batch.spare(2)[1] = end;
            }
            // Only an empty match could be marked inside a line end.
            let is_in_crlf = self.width == 0
                && task.separator.joins_crlf()
                && start > 0
                && task.text[start - 1..].starts_with(b"\r\n");
            batch.keep(if is_in_crlf { 0 } else { 2 + self.groups.len() });
            at = end.max(start + 1);
        }
        at.max(candidates.end)
    }
}

/// For a run of at least `min` characters: each stretch of candidates from `at` on is one match, which goes on for
/// `min - 1` characters after it.
#[inline(always)]
pub(super) fn take_runs(batch: &mut Slots, text: &[u8], candidates: &Candidates, at: usize, min: usize, proof: Proof) {
    const BURST: usize = 8;
    let (first, skipped, earlier) = ((at - candidates.base) / 64, (at - candidates.base) % 64, batch.len());
    let (mut wanted, mut carry) = (u64::MAX << skipped, 0);
    for (index, word) in candidates.words.iter().enumerate().skip(first) {
        let word = word & std::mem::replace(&mut wanted, u64::MAX);
        let mut edges = word ^ (word << 1 | std::mem::replace(&mut carry, word >> 63));
        let (base, count) = (candidates.base + index * 64, edges.count_ones() as usize);
        // Writing too many and keeping some is cheaper than a loop whose length is hard to predict.
        for burst in batch.spare(count.next_multiple_of(BURST)).as_chunks_mut::<BURST>().0 {
            for edge in burst {
                *edge = base + edges.trailing_zeros() as usize;
                edges &= edges.wrapping_sub(1);
            }
        }
        batch.keep(count);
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
