//! The matches that are found before any is handed over, and the view of one.

use std::ops::{Deref, Range};

use crate::backtrack::UNSET;

/// One match. Positions are bytes from the start of the block.
#[derive(Clone, Copy, Debug)]
pub struct Found<'a> {
    slots: &'a [usize],
}

impl<'a> Found<'a> {
    #[inline(always)]
    pub(crate) fn new(slots: &'a [usize]) -> Found<'a> {
        Found { slots }
    }

    /// Where the match is.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.slots[0]..self.slots[1]
    }

    /// Where a group is, unless it did not take part or does not exist. Group 0 is the match.
    #[inline(always)]
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        self.spans().get(number).and_then(Found::span_in)
    }

    #[inline(always)]
    pub(crate) fn slots(&self) -> &'a [usize] {
        self.slots
    }

    /// The start and end of each group from 0 on.
    #[inline(always)]
    pub(crate) fn spans(&self) -> &'a [[usize; 2]] {
        self.slots[..(self.slots.len() - 2).max(2)].as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn span_in(&[start, end]: &[usize; 2]) -> Option<Range<usize>> {
        (end != UNSET).then_some(start..end)
    }

    /// The number of the group that closed last.
    #[inline]
    pub fn lastindex(&self) -> Option<usize> {
        self.slots[2..].last_chunk().map(|&[lastindex, _]| lastindex).filter(|&number| number != UNSET)
    }

    /// The index of the pattern that matched, unless [`Options::pattern_index`](crate::block::Options::pattern_index) is off.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.slots[2..].last().copied().filter(|&index| index != UNSET).unwrap_or(0)
    }
}

/// A list of slots, with initialised space after its end, so that a matcher can write a match straight into it.
#[derive(Default)]
pub(super) struct Slots {
    all: Vec<usize>,
    length: usize,
}

impl Slots {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    /// The space for `count` more slots. [`Slots::keep`] makes them part of the list.
    #[inline(always)]
    pub fn spare(&mut self, count: usize) -> &mut [usize] {
        if self.all[self.length..].len() < count {
            return self.grow(count);
        }
        &mut self.all[self.length..][..count]
    }

    #[cold]
    fn grow(&mut self, count: usize) -> &mut [usize] {
        self.all.resize(2 * self.length + count, 0);
        &mut self.all[self.length..][..count]
    }

    #[inline(always)]
    pub fn keep(&mut self, count: usize) {
        self.length += count;
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, slots: [usize; N]) {
        self.spare(N).copy_from_slice(&slots);
        self.keep(N);
    }

    #[inline(always)]
    pub fn extend(&mut self, slots: &[usize]) {
        self.spare(slots.len()).copy_from_slice(slots);
        self.keep(slots.len());
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.length = length;
    }
}

impl Deref for Slots {
    type Target = [usize];

    #[inline(always)]
    fn deref(&self) -> &[usize] {
        &self.all[..self.length]
    }
}
