//! One thread's search for the literals of a set, a window at a time.

use std::ops::Range;

use crate::prefilter::{SetCache, SetHit, SetPrefilter};
use crate::strategy::{Counter, Counters, SetMatchers, SetRevision};

pub(super) struct SetHits {
    revision: SetRevision,
    cache: SetCache,
    hits: Vec<SetHit>,
    counters: Counters,
}

impl SetHits {
    pub fn new(set: &SetMatchers) -> SetHits {
        SetHits {
            revision: SetRevision::new(set),
            cache: SetCache::default(),
            hits: Vec::new(),
            counters: Counters::default(),
        }
    }

    pub fn begin_text(&mut self, set: &SetMatchers, text: &[u8]) {
        self.revision.begin_text(set, text);
        self.hits.clear();
    }

    #[inline]
    pub fn prefilter(&self) -> &SetPrefilter {
        self.revision.prefilter()
    }

    /// Those of the last window, by position.
    #[inline]
    pub fn hits(&self) -> &[SetHit] {
        &self.hits
    }

    pub fn search(&mut self, text: &[u8], window: Range<usize>) {
        self.hits.clear();
        self.counters.add(Counter::SetBytes, window.len());
        self.counters.add(Counter::RegisterBytes, if self.prefilter().is_in_registers() { window.len() } else { 0 });
        self.revision.prefilter().find(text, window, &mut self.cache, &mut self.hits);
        self.counters.add(Counter::SetHits, self.hits.len());
        self.hits.sort_unstable_by_key(|hit| (hit.at, hit.rule));
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add(Counter::SetRevisions, self.revision.revisions());
    }
}
