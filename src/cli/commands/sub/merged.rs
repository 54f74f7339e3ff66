//! Merges the spans that overlap, so that no part of any is left when they are replaced.

use std::ops::Range;

/// Takes spans in about the order of their starts, and gives them merged and in order.
#[derive(Default)]
pub struct SpanMerger {
    pending: Vec<Pending>,
    /// Those of each pending span's match in turn, from group 0.
    groups: Vec<Option<Range<usize>>>,
    spare_groups: Vec<Option<Range<usize>>>,
    added: u64,
    /// How many spans stayed pending when some were last released.
    left: usize,
}

struct Pending {
    span: Range<usize>,
    /// These three are of the first match in it.
    serial: u64,
    pattern: usize,
    groups: Range<usize>,
}

/// A span to replace, and the first match in it.
pub struct Merged<'a> {
    pub span: Range<usize>,
    pub pattern: usize,
    pub groups: &'a [Option<Range<usize>>],
}

/// The fewest spans that are worth sorting at once.
const BATCH: usize = 1024;

impl SpanMerger {
    pub fn add(&mut self, span: Range<usize>, pattern: usize, groups: impl Iterator<Item = Option<Range<usize>>>) {
        let first_group = self.groups.len();
        self.groups.extend(groups);
        self.pending.push(Pending { span, serial: self.added, pattern, groups: first_group..self.groups.len() });
        self.added += 1;
    }

    /// Whether it is time to release some. It waits until they have doubled, so that sorting takes linear time in all.
    pub fn is_full(&self) -> bool {
        self.pending.len() >= BATCH.max(2 * self.left)
    }

    /// Gives `each` the merged spans that no span from the position `before` on can join, until it fails.
    pub fn release<E>(&mut self, before: usize, mut each: impl FnMut(Merged) -> Result<(), E>) -> Result<(), E> {
        self.pending.sort_by_key(|pending| pending.span.start);
        self.pending.dedup_by(|next, kept| {
            let overlaps = next.span.start < kept.span.end || next.span.start == kept.span.start;
            if overlaps {
                kept.span.end = kept.span.end.max(next.span.end);
                if next.serial < kept.serial {
                    (kept.serial, kept.pattern, kept.groups) = (next.serial, next.pattern, next.groups.clone());
                }
            }
            overlaps
        });
        let done = self.pending.partition_point(|pending| pending.span.start < before && pending.span.end <= before);
        let result = self.pending.drain(..done).try_for_each(|Pending { span, pattern, groups, .. }| {
            each(Merged { span, pattern, groups: &self.groups[groups] })
        });
        self.spare_groups.clear();
        for pending in &mut self.pending {
            let first_group = self.spare_groups.len();
            self.spare_groups.extend_from_slice(&self.groups[pending.groups.clone()]);
            pending.groups = first_group..self.spare_groups.len();
        }
        std::mem::swap(&mut self.groups, &mut self.spare_groups);
        self.left = self.pending.len();
        result
    }

    /// Where the first pending span starts, after a [`release`](Self::release).
    pub fn first_start(&self) -> Option<usize> {
        self.pending.first().map(|pending| pending.span.start)
    }

    /// The first position in any pending span or its groups, after a [`release`](Self::release).
    pub fn first_position(&self) -> Option<usize> {
        self.groups.iter().flatten().map(|group| group.start).chain(self.first_start()).min()
    }

    /// The first `count` bytes of the text have gone.
    pub fn shift(&mut self, count: usize) {
        let spans = self.pending.iter_mut().map(|pending| &mut pending.span).chain(self.groups.iter_mut().flatten());
        spans.for_each(|span| *span = span.start - count..span.end - count);
    }

    /// Forgets the pending spans.
    pub fn clear(&mut self) {
        self.pending.clear();
        self.groups.clear();
        self.left = 0;
    }
}
