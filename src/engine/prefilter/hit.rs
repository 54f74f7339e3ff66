//! What a search for literals or keywords comes back with.

use std::ops::Range;

use super::Cycles;
use crate::analysis::Separator;
use crate::simd::{Vector, find_separator};

/// The end of a search for one literal.
pub(crate) struct Hit {
    /// Where a literal starts, or where the search stopped.
    pub at: usize,
    /// The length of the literal, if one was found.
    pub length: Option<usize>,
    /// The work at positions that passed the probes and held no literal.
    pub wasted: Cycles,
}

/// The end of a search that fills a list of spans.
pub(crate) struct Hits {
    /// The spans that it wrote.
    pub count: usize,
    /// Where the search would go on.
    pub at: usize,
    pub wasted: Cycles,
}

/// Room for the hits of a search.
pub(crate) struct Spans<'a> {
    pub room: &'a mut [[usize; 2]],
    /// If there is one, each span goes on to the next separator, or else to the text's end. So a subject has one at most.
    pub reach: Separator,
}

impl Spans<'_> {
    /// Notes a hit. False if there is no room for another.
    #[inline(always)]
    pub(super) fn add<V: Vector>(&mut self, v: V, text: &[u8], hit: Range<usize>, hits: &mut Hits) -> bool {
        hits.at = match self.reach {
            Separator::None => hit.end,
            separator => find_separator(v, separator, text, hit.end).unwrap_or(text.len()),
        };
        self.room[hits.count] = [hit.start, hits.at];
        hits.count += 1;
        hits.count < self.room.len()
    }
}

impl Hits {
    /// Runs a search with room for one span.
    #[inline(always)]
    pub(super) fn first(search: impl FnOnce(Spans) -> Hits) -> Hit {
        let mut room = [[0; 2]];
        let (Hits { count, at, wasted }, [[start, end]]) =
            (search(Spans { room: &mut room, reach: Separator::None }), room);
        if count == 0 { Hit { at, length: None, wasted } } else { Hit { at: start, length: Some(end - start), wasted } }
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
