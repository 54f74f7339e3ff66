//! What a search for literals or keywords comes back with.

use super::Cycles;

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

impl Hits {
    /// The outcome of a search that had room for one span, which is now this.
    #[inline(always)]
    pub(super) fn first(self, [start, end]: [usize; 2]) -> Hit {
        match self.count {
            0 => Hit { at: self.at, length: None, wasted: self.wasted },
            _ => Hit { at: start, length: Some(end - start), wasted: self.wasted },
        }
    }
}

/// The places of the ones, lowest first.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
