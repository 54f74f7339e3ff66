//! Goes back from a literal over what a match can hold before it.

use crate::analysis::{ByteSet, Lead, Separator};
use crate::simd::{ByteTable, Instructions, Portable, Vector, with_vector};

/// A run of up to this many bytes is passed faster without vectors.
const SHORT_RUN: usize = 8;

/// A [`Lead`], ready for vector searches.
pub(crate) struct LeadSearch {
    /// For each run, the nearest to the literal first: the bytes that stop it, and its most bytes.
    runs: Vec<(ByteTable, usize)>,
    /// The most bytes of all runs together.
    pub max_bytes: usize,
}

impl LeadSearch {
    pub fn new(lead: &Lead, separator: Separator) -> LeadSearch {
        let separators: ByteSet = separator.bytes().into_iter().flatten().collect();
        let runs = lead.runs().map(|run| (ByteTable::new(!run.bytes | separators), run.max)).collect();
        LeadSearch { runs, max_bytes: lead.max_bytes() }
    }

    /// The earliest start, from `floor` on, of any match whose literal is at or after `hit`.
    #[inline(always)]
    pub fn earliest_start(&self, instructions: Instructions, text: &[u8], floor: usize, hit: usize) -> usize {
        let mut start = hit.max(floor);
        for (stops, max) in &self.runs {
            let lowest = start.saturating_sub(*max).max(floor);
            let stop = if start - lowest <= SHORT_RUN {
                stops.rfind(Portable, text, lowest, start)
            } else {
                with_vector!(instructions, v => v.run(
                    #[inline(always)]
                    move || stops.rfind(v, text, lowest, start),
                ))
            };
            start = stop.map_or(lowest, |stop| stop + 1);
        }
        start
    }
}
