//! Searches for literals by probing a few of their bytes, 128 positions at a time.
//!
//! For `NoRouteToHost` the *probes* might be `N` at offset 0 and `H` at 9: two loads and two comparisons rule out nearly
//! every position, and the whole literal is compared at the rest. For several literals, or for sets of bytes, a probe looks a
//! byte up to get the *buckets* of literals that allow it there, as in the Teddy algorithm. A position that passes the probes
//! and holds no literal is a *miss*. The search starts with as few probes as the text's frequencies suggest, and takes more
//! while its misses cost more than they would.

mod compare;
mod plan;
mod probe;
mod probe_count;
mod scalar;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

use self::compare::Comparer;
use self::plan::{BUCKETS, Kind, MISS_COST, Plan, likelihood};
use self::probe::{BucketProbe, ByteProbe, MAX_PROBES, STEP};
use self::probe_count::ProbeCount;
use self::scalar::ScalarSearch;
use super::hit::{Hit, Hits, Spans, ones};
use super::{Cycles, Frequencies};
use crate::analysis::{Literal, RequiredLiterals};
use crate::simd::Vector;

/// Up to so many bytes are first probed in line, which for most lines spares the call and the setting up of the loop.
const SHORT_RANGE: usize = 192;

/// The work that a hit leads to: if it is the match, if it tells the start, if the start must be looked for, and if
/// that can be anywhere before it.
const COMPLETE_HIT_COST: f32 = 10.0;
const FIXED_HIT_COST: f32 = 60.0;
const INNER_HIT_COST: f32 = 250.0;
const UNBOUNDED_HIT_COST: f32 = 20_000.0;
/// For 1,024 bytes. A literal that tells the start also saves work at each real match, which frequencies cannot count.
const INNER_HANDICAP: f32 = 100.0;

enum Probes {
    Bytes([ByteProbe; MAX_PROBES]),
    Buckets(Box<[BucketProbe; MAX_PROBES]>),
}

pub(crate) struct LiteralSearch {
    pub literals: RequiredLiterals,
    /// The most telling first.
    probes: Probes,
    count: ProbeCount,
    /// The literals in each bucket, as bits. There are at most 64 literals.
    buckets: [u64; BUCKETS],
    comparers: Vec<Comparer>,
    scalar: OnceLock<Box<ScalarSearch>>,
    /// The work of probing 1,024 bytes.
    pub cost: Cycles,
    /// The work for 1,024 bytes, with what the literals found lead to.
    pub expected_cost: f32,
}

impl LiteralSearch {
    /// The search, out of `choices`, that should be fastest on text with these frequencies.
    pub fn best(choices: &[RequiredLiterals], frequencies: &Frequencies) -> Option<LiteralSearch> {
        let searches = choices.iter().map(|literals| LiteralSearch::new(literals, frequencies));
        searches.min_by(|one, other| one.expected_cost.total_cmp(&other.expected_cost))
    }

    fn new(literals: &RequiredLiterals, frequencies: &Frequencies) -> LiteralSearch {
        let plan = Plan::new(&literals.literals, frequencies);
        let probes = match plan.kind {
            Kind::Bytes => Probes::Bytes(plan.offsets.map(|offset| ByteProbe::new(offset, &plan.columns[offset]))),
            Kind::Buckets => {
                Probes::Buckets(Box::new(plan.offsets.map(|offset| BucketProbe::new(offset, &plan.columns[offset]))))
            }
        };
        LiteralSearch {
            literals: literals.clone(),
            probes,
            count: ProbeCount::new(plan.count, plan.distinct, plan.kind.probe_cost()),
            buckets: plan.buckets,
            comparers: literals.literals.iter().map(Comparer::new).collect(),
            scalar: OnceLock::new(),
            cost: plan.kind.cost(plan.count),
            expected_cost: plan.expected_cost + LiteralSearch::follow_up_cost(literals, frequencies),
        }
    }

    /// The work that the literals found in 1,024 bytes are expected to lead to.
    fn follow_up_cost(literals: &RequiredLiterals, frequencies: &Frequencies) -> f32 {
        let chance = |literal: &Literal| literal.iter().map(|set| likelihood(frequencies.of(*set))).product::<f32>();
        let found: f32 = literals.literals.iter().map(chance).sum();
        let (per_hit, handicap) = match literals.lead.offset {
            _ if literals.complete => (COMPLETE_HIT_COST, 0.0),
            Some(_) => (FIXED_HIT_COST, 0.0),
            None if literals.lead.is_unbounded() => (UNBOUNDED_HIT_COST, INNER_HANDICAP),
            None => (INNER_HIT_COST, INNER_HANDICAP),
        };
        handicap + 1024.0 * found * per_hit
    }

    /// The first literal that starts in `at..end`. It stops early once it has wasted more than `max_waste`.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], mut at: usize, end: usize, max_waste: Cycles) -> Hit {
        if V::IS_NATIVE && end.min(text.len()).wrapping_sub(at) <= SHORT_RANGE {
            let passing = match &self.probes {
                Probes::Bytes(probes) => probe::skip_short_by_bytes(v.by_64(), probes, text, at..end),
                Probes::Buckets(probes) => probe::skip_short(v.by_64(), probes, text, at..end),
            };
            let Some(passing) = passing else { return Hit { at: end, length: None, wasted: 0 } };
            at = passing;
        }
        Hits::first(
            #[inline(always)]
            |spans| self.find_all(v, text, at..end, max_waste, spans),
        )
    }

    /// Fills `spans` with the literals that start in `range`, each after the end of the last.
    #[inline(always)]
    pub fn find_all<V: Vector>(&self, v: V, text: &[u8], range: Range<usize>, max_waste: Cycles, spans: Spans) -> Hits {
        v.run(
            #[inline(always)]
            || self.scan(v, text, range, max_waste, spans),
        )
    }

    #[inline(always)]
    fn scan<V: Vector>(&self, v: V, text: &[u8], range: Range<usize>, max_waste: Cycles, mut spans: Spans) -> Hits {
        let (end, mut hits) = (range.end.min(text.len()), Hits { count: 0, at: range.start, wasted: 0 });

        while hits.at < end && hits.wasted <= max_waste {
            let (from, count, wasted_before) = (hits.at, self.count.get(), hits.wasted);
            let (base, passed) = match &self.probes {
                _ if !V::IS_NATIVE => self.scalar().next(text, from..end),
                Probes::Bytes(probes) => probe::next(v, probes, count, text, from..end),
                Probes::Buckets(probes) => probe::next(v, probes, count, text, from..end),
            };
            let mut left = passed;
            while left != 0 {
                let start = base + left.trailing_zeros() as usize;
                left &= left - 1;
                if start < hits.at || start >= end {
                    continue;
                }
                let Some(length) = self.compare(v, text, start) else {
                    hits.wasted += MISS_COST;
                    continue;
                };
                if !spans.add(v, text, start..start + length, &mut hits) {
                    self.count.record(start - from, hits.wasted - wasted_before);
                    return hits;
                }
                left &= u128::MAX.unbounded_shl((hits.at - base).min(STEP) as u32);
            }
            hits.at = hits.at.max(end.min(base + if V::IS_NATIVE { STEP } else { 1 }));
            self.count.record(hits.at - from, hits.wasted - wasted_before);
        }
        if hits.at >= end {
            hits.at = if hits.count == 0 { range.end } else { hits.at.max(range.end) };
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
            if comparer.is_at(v, text, at, || &self.literals.literals[index]) {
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
        self.scalar.get_or_init(|| Box::new(ScalarSearch::new(&self.literals.literals, &offsets)))
    }
}
