//! Searches for up to 64 literals by probing a few of their bytes, 128 positions at a time.
//!
//! For `NoRouteToHost` the *probes* might be `N` at offset 0 and `H` at 9: two loads and two comparisons rule out nearly
//! every position, and the whole literal is compared at the rest. For several literals, or for sets of bytes, a probe looks a
//! byte up to get the *buckets* of literals that allow it there, as in the Teddy algorithm. A position that passes the probes
//! and holds no literal is a *miss*. The probes are chosen once, by the frequencies of bytes in a sample of the text.

mod compare;
mod layout;
mod probe;
mod scalar;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

use self::compare::Comparer;
pub(super) use self::layout::MISS_COST;
use self::layout::{BUCKETS, ProbeKind, ProbeLayout};
use self::probe::{BucketProbe, ByteProbe, MAX_PROBES, STEP};
use self::scalar::ScalarSearch;
use super::hits::{HitList, Hits, ones};
use super::{Cycles, Frequencies};
use crate::analysis::ByteSet;
use crate::simd::Vector;

/// Each literal has one bit of a `u64`.
pub(crate) const MAX_LITERALS: usize = 64;

/// One set of bytes for each byte in a row.
pub(crate) type Literal = Vec<ByteSet>;

enum Probes {
    Bytes([ByteProbe; MAX_PROBES]),
    Buckets(Box<[BucketProbe; MAX_PROBES]>),
}

pub(crate) struct LiteralSearch {
    /// Of two at one position, the earlier is found.
    pub literals: Vec<Literal>,
    /// Those that rule out the most come first, and `probe_count` of them are used.
    probes: Probes,
    probe_count: usize,
    /// The literals in each bucket, as bits.
    buckets: [u64; BUCKETS],
    comparers: Vec<Comparer>,
    scalar: OnceLock<Box<ScalarSearch>>,
    /// The work of probing 1,024 bytes, and that together with the misses that are expected in them.
    pub cost: Cycles,
    pub cost_with_misses: f32,
}

impl LiteralSearch {
    pub fn new(literals: Vec<Literal>, frequencies: &Frequencies) -> LiteralSearch {
        debug_assert!((1..=MAX_LITERALS).contains(&literals.len()) && !literals.iter().any(Vec::is_empty));
        let ProbeLayout { buckets, columns, kind, offsets, count, expected_cost } =
            ProbeLayout::new(&literals, frequencies);
        let probes = match kind {
            ProbeKind::Bytes => Probes::Bytes(offsets.map(|offset| ByteProbe::new(offset, &columns[offset]))),
            ProbeKind::Buckets => {
                Probes::Buckets(Box::new(offsets.map(|offset| BucketProbe::new(offset, &columns[offset]))))
            }
        };
        LiteralSearch {
            probes,
            probe_count: count,
            buckets,
            comparers: literals.iter().map(Comparer::new).collect(),
            scalar: OnceLock::new(),
            cost: kind.cost(count),
            cost_with_misses: expected_cost,
            literals,
        }
    }

    /// False if no literal starts from `at` on. It only probes, in a loop that needs no setting up, which suits a short text.
    #[inline(always)]
    pub fn may_occur<V: Vector>(&self, v: V, text: &[u8], at: usize) -> bool {
        match &self.probes {
            _ if !V::IS_NATIVE => true,
            Probes::Bytes(probes) => probe::any_passes_bytes(v.by_64(), probes, text, at),
            Probes::Buckets(probes) => probe::any_passes(v.by_64(), probes, text, at),
        }
    }

    /// Lists the literals that start in `range`, which lies in `text`. It stops early once misses have cost over `max_waste`.
    #[inline(always)]
    pub fn find<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        range: Range<usize>,
        max_waste: Cycles,
        mut list: HitList,
    ) -> Hits {
        let (end, mut hits) = (range.end, Hits { count: 0, searched_to: range.start, wasted: 0 });
        while hits.searched_to < end && hits.wasted <= max_waste {
            let (base, mut passed) = match &self.probes {
                _ if !V::IS_NATIVE => self.scalar().next(text, hits.searched_to..end),
                Probes::Bytes(probes) => probe::next(v, probes, self.probe_count, text, hits.searched_to..end),
                Probes::Buckets(probes) => probe::next(v, probes, self.probe_count, text, hits.searched_to..end),
            };
            while passed != 0 {
                let start = base + passed.trailing_zeros() as usize;
                passed &= passed - 1;
                if start < hits.searched_to || start >= end {
                    continue;
                }
                let Some(length) = self.compare(v, text, start) else {
                    hits.wasted += MISS_COST;
                    continue;
                };
                if !list.add(v, text, start..start + length, &mut hits) {
                    return hits;
                }
                passed &= u128::MAX.unbounded_shl((hits.searched_to - base).min(STEP) as u32);
            }
            hits.searched_to = hits.searched_to.max(end.min(base + if V::IS_NATIVE { STEP } else { 1 }));
        }
        hits
    }

    /// The length of the first literal that is at `at`.
    #[inline(always)]
    fn compare<V: Vector>(&self, v: V, text: &[u8], at: usize) -> Option<usize> {
        let candidates = match &self.probes {
            Probes::Buckets(probes) if self.comparers.len() > 1 => {
                let buckets = probes[..3].iter().fold(0xFF, |buckets, probe| buckets & probe.buckets_at(text, at));
                if self.comparers.len() <= BUCKETS {
                    buckets.into()
                } else {
                    ones(buckets.into()).fold(0, |all, bucket| all | self.buckets[bucket])
                }
            }
            _ => u64::MAX >> (64 - self.comparers.len()),
        };
        for index in ones(candidates) {
            let comparer = &self.comparers[index];
            if comparer.is_at(v, text, at, || &self.literals[index]) {
                return Some(comparer.length);
            }
        }
        None
    }

    fn scalar(&self) -> &ScalarSearch {
        let offsets = match &self.probes {
            Probes::Bytes(probes) => probes.each_ref().map(|probe| probe.offset),
            Probes::Buckets(probes) => probes.each_ref().map(|probe| probe.offset),
        };
        self.scalar.get_or_init(|| Box::new(ScalarSearch::new(&self.literals, &offsets)))
    }
}
