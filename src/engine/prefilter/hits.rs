//! What a search for literals or keywords is asked for, and what it comes back with.

use std::ops::Range;

use super::Cycles;
use crate::analysis::Separator;
use crate::simd::{Vector, find_separator};

/// The list into which a search writes its hits, each of which starts after the end of the last.
pub(crate) struct HitList<'a> {
    /// The start and end of each hit. The search stops when this is full.
    pub spans: &'a mut [[usize; 2]],
    /// Unless this is `None`, each span is extended to the next separator or to the text's end, so a subject has one at most.
    pub extend_to: Separator,
}

pub(crate) struct Hits {
    /// The number of spans that were written.
    pub count: usize,
    /// Where the search would go on. Every hit that starts before this position is in the list, or overlaps one that is.
    pub searched_to: usize,
    /// The work spent at positions that passed the first test and held no hit.
    pub wasted: Cycles,
}

impl HitList<'_> {
    /// False if the list is now full.
    #[inline(always)]
    pub(super) fn add<V: Vector>(&mut self, v: V, text: &[u8], hit: Range<usize>, hits: &mut Hits) -> bool {
        hits.searched_to = match self.extend_to {
            Separator::None => hit.end,
            separator => find_separator(v, separator, text, hit.end).unwrap_or(text.len()),
        };
        self.spans[hits.count] = [hit.start, hits.searched_to];
        hits.count += 1;
        hits.count < self.spans.len()
    }
}

/// The places of the ones, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
