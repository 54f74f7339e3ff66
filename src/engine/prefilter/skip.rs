//! The prefilters that skip to the next place where a match can be, behind one interface.

use std::ops::Range;
use std::sync::Arc;

use super::keyword_search::KeywordSearch;
use super::literal_search::LiteralSearch;
use super::{Cycles, Hit, Hits, Spans};
use crate::analysis::{ByteSet, Lead};
use crate::simd::{ByteTable, Vector};

/// A search for text of which every match holds some, and what a hit tells.
pub(crate) struct Skipper {
    pub search: Search,
    /// The bytes from a match's start to a hit, if they are always as many.
    pub offset: Option<isize>,
    /// Otherwise, for each run that can come before a hit, the nearest first: the bytes that stop it, and its most bytes.
    runs: Vec<(ByteTable, usize)>,
    /// A hit is a match.
    pub is_complete: bool,
    /// It holds only for text without these bytes.
    pub absent: ByteTable,
    /// The work of searching 1,024 bytes.
    pub cost: Cycles,
}

#[expect(clippy::large_enum_variant, reason = "there are few, and the probes are read in the hottest loop")]
pub(crate) enum Search {
    Literals(LiteralSearch),
    Keywords(Arc<KeywordSearch>),
}

impl Skipper {
    pub fn new(search: Search) -> Skipper {
        let (lead, is_complete, absent, cost) = match &search {
            Search::Literals(LiteralSearch { literals, cost, .. }) => {
                (literals.lead, literals.complete, literals.absent, *cost)
            }
            Search::Keywords(keywords) => (Lead::NONE, keywords.is_complete(), ByteSet::EMPTY, KeywordSearch::COST),
        };
        let runs =
            lead.runs().filter(|_| lead.offset.is_none()).map(|run| (ByteTable::new(!run.bytes), run.max)).collect();
        Skipper { search, offset: lead.offset, runs, is_complete, absent: ByteTable::new(absent), cost }
    }

    /// The first hit that starts in `range`. It may stop early once it has wasted more than `max_waste`.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], range: Range<usize>, max_waste: Cycles) -> Hit {
        match &self.search {
            Search::Literals(search) => search.find(v, text, range.start, range.end, max_waste),
            Search::Keywords(search) => Hits::first(
                #[inline(always)]
                |spans| search.find_all(v, text, range, spans),
            ),
        }
    }

    /// Fills `spans` with the hits that start in `range`, each after the end of the last. It may stop early as `find` does.
    #[inline(always)]
    pub fn find_all<V: Vector>(&self, v: V, text: &[u8], range: Range<usize>, max_waste: Cycles, spans: Spans) -> Hits {
        match &self.search {
            Search::Literals(search) => search.find_all(v, text, range, max_waste, spans),
            Search::Keywords(search) => search.find_all(v, text, range, spans),
        }
    }

    /// If there is no fixed offset: the earliest start from `floor` on of any match whose hit is at or after `hit`.
    #[inline(always)]
    pub fn earliest_start<V: Vector>(&self, v: V, text: &[u8], floor: usize, hit: usize) -> usize {
        let mut start = hit;
        for (stops, max) in &self.runs {
            let lowest = start.saturating_sub(*max).max(floor);
            start = stops.rfind(v, text, lowest, start).map_or(lowest, |stop| stop + 1);
        }
        start
    }
}
