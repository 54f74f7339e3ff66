//! Searches for literals by probing a few of their bytes, 32 positions at a time.
//!
//! For `NoRouteToHost` the probes might be `N` at offset 0, `R` at 2 and `H` at 9: three loads and three comparisons rule
//! out nearly every position, and the whole literal is compared at the rest. For several literals, or for sets of bytes, a probe
//! looks up both nibbles of a byte to get the buckets of literals that allow it there, as in the Teddy algorithm.

use std::array::from_fn;

use super::{Cycles, Frequencies};
use crate::analysis::{ByteSet, Literal, RequiredLiterals};
use crate::simd::{LANES, Vector};

const BUCKETS: usize = 8;
/// Probes lie within this many bytes of a literal's start.
const PROBED_BYTES: usize = 32;
/// The work at a position that passes the probes, most of it a mispredicted branch.
const COMPARE_COST: Cycles = 30;

/// The work that a hit leads to: if it is the match, if it tells the start, if the start must be looked for, and if
/// that can be anywhere before it.
const COMPLETE_HIT_COST: f32 = 10.0;
const FIXED_HIT_COST: f32 = 60.0;
const INNER_HIT_COST: f32 = 250.0;
const UNBOUNDED_HIT_COST: f32 = 20_000.0;
/// For 1,024 bytes. A literal that tells the start also saves work at each real match, which frequencies cannot count.
const INNER_HANDICAP: f32 = 100.0;

/// The end of one search.
pub(crate) struct Hit {
    /// Where a literal starts, or where the search stopped.
    pub at: usize,
    /// The length of the literal, if one was found.
    pub length: Option<usize>,
    /// The work at positions that passed the probes and held no literal.
    pub wasted: Cycles,
}

#[derive(Clone, Copy)]
struct ByteProbe {
    offset: usize,
    /// Or-ed into the byte before it is compared.
    ignored: u8,
    value: u8,
}

#[derive(Clone, Copy)]
struct NibbleProbe {
    offset: usize,
    low: [u8; 16],
    high: [u8; 16],
}

enum Probes {
    Bytes([ByteProbe; 3]),
    ThreeNibbles([NibbleProbe; 3]),
    FourNibbles([NibbleProbe; 4]),
}

pub(crate) struct LiteralSearch {
    pub literals: RequiredLiterals,
    probes: Probes,
    /// The literals in each bucket, as bits. There are at most 64 literals.
    buckets: [u64; BUCKETS],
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
        let list = &literals.literals;
        // Sorted, so that literals that are alike share a bucket.
        let mut order: Vec<usize> = (0..list.len()).collect();
        order.sort_by_key(|&index| &list[index]);
        let mut buckets = [0; BUCKETS];
        for (rank, index) in order.into_iter().enumerate() {
            buckets[rank * BUCKETS / list.len()] |= 1 << index;
        }
        let shortest = list.iter().map(Vec::len).fold(PROBED_BYTES, usize::min);
        let column =
            |offset: usize, members: u64| ones(members).fold(ByteSet::EMPTY, |all, index| all | list[index][offset]);
        let columns: Vec<[ByteSet; BUCKETS]> =
            (0..shortest).map(|offset| buckets.map(|members| column(offset, members))).collect();

        // One literal that allows any literal's bytes can be probed by comparing, which is cheaper than looking up.
        let masks: Vec<(u8, u8)> = columns
            .iter()
            .map(|sets| sets.iter().fold(ByteSet::EMPTY, |all, set| all | *set).differing_bits())
            .collect();
        let masked = |&(ignored, value): &(u8, u8)| {
            [if ignored.count_ones() > 4 { 1.0 } else { frequencies.of(spread(ignored, value)) }]
        };
        let ([a, b, c], byte_rate) = rarest(&masks.iter().map(masked).collect::<Vec<_>>());
        let byte_probe = |offset: usize| ByteProbe { offset, ignored: masks[offset].0, value: masks[offset].1 };

        let shares: Vec<[f32; BUCKETS]> = columns.iter().map(|sets| sets.map(|set| frequencies.of(set))).collect();
        let ((three, three_rate), (four, four_rate)) = (rarest(&shares), rarest(&shares));
        let nibble_probe = |offset: usize| NibbleProbe::new(offset, &columns[offset]);
        let options = [
            (Probes::Bytes([a, b, c].map(byte_probe)), 70, byte_rate),
            (Probes::ThreeNibbles(three.map(nibble_probe)), 190, three_rate),
            (Probes::FourNibbles(four.map(nibble_probe)), 245, four_rate),
        ];
        let total = |option: &(Probes, Cycles, f32)| option.1 + (option.2 * 1024.0 * COMPARE_COST as f32) as Cycles;
        let (probes, cost, pass_rate) = options.into_iter().min_by_key(total).expect("there are three options");
        let expected_cost = cost as f32
            + pass_rate * 1024.0 * COMPARE_COST as f32
            + LiteralSearch::follow_up_cost(literals, frequencies);
        LiteralSearch { literals: literals.clone(), probes, buckets, cost, expected_cost }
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
    pub fn find<V: Vector>(&self, v: V, text: &[u8], at: usize, end: usize, max_waste: Cycles) -> Hit {
        match &self.probes {
            Probes::Bytes(probes) => self.scan(v, text, at..end, max_waste, probes),
            Probes::ThreeNibbles(probes) => self.scan(v, text, at..end, max_waste, probes),
            Probes::FourNibbles(probes) => self.scan(v, text, at..end, max_waste, probes),
        }
    }

    #[inline(always)]
    fn scan<V: Vector, P: Probe, const N: usize>(
        &self,
        v: V,
        text: &[u8],
        range: std::ops::Range<usize>,
        max_waste: Cycles,
        probes: &[P; N],
    ) -> Hit {
        const STEP: usize = 2 * LANES;
        /// Covers a step at any probe's offset.
        const SPAN: usize = STEP + PROBED_BYTES;
        let (mut at, mut wasted, probes) = (range.start, 0, *probes);
        // If the next stretch is first checked for absent bytes, that check should not wait for memory either.
        let prefetched = if self.literals.absent.is_empty() { 2 << 10 } else { 17 << 10 };
        let mut tail = [0; SPAN];
        while at < range.end {
            let mut allowed;
            loop {
                let span = match text.get(at..at + SPAN).and_then(<[u8]>::first_chunk::<SPAN>) {
                    Some(span) => span,
                    None => pad(&mut tail, &text[at.min(text.len())..]),
                };
                v.prefetch(text, at + prefetched);
                allowed = [v.splat(0xFF); 2];
                for probe in &probes {
                    let offset = probe.offset() % PROBED_BYTES;
                    allowed[0] = v.and(allowed[0], probe.buckets(v, v.load_at(span, offset)));
                    allowed[1] = v.and(allowed[1], probe.buckets(v, v.load_at(span, offset + LANES)));
                }
                if P::passed(v, v.or(allowed[0], allowed[1])) != 0 {
                    break;
                }
                at += STEP;
                if at >= range.end {
                    return Hit { at: range.end, length: None, wasted };
                }
            }
            let buckets = [v.to_array(allowed[0]), v.to_array(allowed[1])];
            for lane in ones(u64::from(P::passed(v, allowed[0])) | u64::from(P::passed(v, allowed[1])) << LANES) {
                if at + lane >= range.end {
                    break;
                }
                if let Some(length) =
                    self.compare(&text[(at + lane).min(text.len())..], buckets[lane / LANES][lane % LANES])
                {
                    return Hit { at: at + lane, length: Some(length), wasted };
                }
                wasted += COMPARE_COST;
            }
            at += STEP;
            if wasted > max_waste {
                break;
            }
        }
        Hit { at: at.min(range.end), length: None, wasted }
    }

    /// The length of the first literal in these buckets with which `text` starts.
    #[inline(always)]
    fn compare(&self, text: &[u8], buckets: u8) -> Option<usize> {
        let candidates = match buckets {
            0xFF => u64::MAX >> (64 - self.literals.literals.len()),
            _ => ones(buckets.into()).fold(0, |all, bucket| all | self.buckets[bucket]),
        };
        let starts_text = |literal: &&Literal| {
            literal.len() <= text.len() && literal.iter().zip(text).all(|(set, &byte)| set.contains(byte))
        };
        ones(candidates).map(|index| &self.literals.literals[index]).find(starts_text).map(Vec::len)
    }
}

#[cold]
fn pad<'a, const N: usize>(buffer: &'a mut [u8; N], rest: &[u8]) -> &'a [u8; N] {
    buffer[..rest.len()].copy_from_slice(rest);
    buffer
}

trait Probe: Copy {
    fn offset(&self) -> usize;
    /// For each byte, the buckets that allow it.
    fn buckets<V: Vector>(&self, v: V, bytes: V::Bytes) -> V::Bytes;
    /// A bit for each byte that some bucket allows.
    fn passed<V: Vector>(v: V, buckets: V::Bytes) -> u32;
}

impl Probe for ByteProbe {
    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    fn buckets<V: Vector>(&self, v: V, bytes: V::Bytes) -> V::Bytes {
        v.equal(v.or(bytes, v.splat(self.ignored)), v.splat(self.value))
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, buckets: V::Bytes) -> u32 {
        v.mask(buckets)
    }
}

impl NibbleProbe {
    fn new(offset: usize, sets: &[ByteSet; BUCKETS]) -> NibbleProbe {
        let mut probe = NibbleProbe { offset, low: [0; 16], high: [0; 16] };
        for (bucket, set) in sets.iter().enumerate() {
            for byte in set.iter() {
                probe.low[usize::from(byte & 0x0F)] |= 1 << bucket;
                probe.high[usize::from(byte >> 4)] |= 1 << bucket;
            }
        }
        probe
    }
}

impl Probe for NibbleProbe {
    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    fn buckets<V: Vector>(&self, v: V, bytes: V::Bytes) -> V::Bytes {
        let low = v.lookup(v.table(&self.low), v.and(bytes, v.splat(0x0F)));
        v.and(low, v.lookup(v.table(&self.high), v.high_nibbles(bytes)))
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, buckets: V::Bytes) -> u32 {
        v.nonzero(buckets)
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

/// The bytes that equal `value` once `blur` is or-ed in.
fn spread(ignored: u8, value: u8) -> ByteSet {
    let subsets = std::iter::successors(Some(ignored), |&bits| (bits != 0).then(|| (bits - 1) & ignored));
    subsets.map(|bits| value & !bits).collect()
}

/// The chance of a byte with this share, given its neighbours: text is far from random.
fn likelihood(share: f32) -> f32 {
    let root = share.sqrt();
    root * root.sqrt()
}

/// The `N` offsets at which the fewest positions should pass, and the share that should.
/// `shares` has, for each offset and bucket, the share of bytes that pass.
fn rarest<const N: usize, const B: usize>(shares: &[[f32; B]]) -> ([usize; N], f32) {
    let mut rates = [1.0; B];
    let mut chosen: Vec<usize> = Vec::with_capacity(N);
    let offsets = from_fn(|_| {
        let with = |offset: usize| -> [f32; B] {
            let is_near = chosen.iter().any(|other| other.abs_diff(offset) == 1);
            from_fn(|bucket| match shares[offset][bucket] {
                _ if chosen.contains(&offset) => rates[bucket],
                share if is_near => rates[bucket] * likelihood(share),
                share => rates[bucket] * share,
            })
        };
        let totals = (0..shares.len()).map(|offset| (with(offset).iter().sum::<f32>(), offset));
        let offset = totals.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1);
        rates = with(offset);
        chosen.push(offset);
        offset
    });
    (offsets, rates.iter().sum())
}
