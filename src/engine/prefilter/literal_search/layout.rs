//! Chooses the buckets and the probes for a list of literals.

use std::array::from_fn;

use super::Literal;
use super::probe::{ByteProbe, COUNTS, MAX_PROBES, PROBED_BYTES};
use crate::analysis::ByteSet;
use crate::prefilter::frequency::likelihood;
use crate::prefilter::hits::ones;
use crate::prefilter::{Cycles, Frequencies};
use crate::simd::Instructions;

/// A lookup gives one byte, with a bit for each bucket.
pub(super) const BUCKETS: usize = 8;
/// The work at a position that passes the probes, most of it a mispredicted branch.
pub(crate) const MISS_COST: Cycles = 30;
/// A literal of fewer bytes leaves its bucket short of probes, so it shares one with others of its length.
const AMPLE_BYTES: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum ProbeKind {
    Bytes,
    Buckets,
}

impl ProbeKind {
    /// The work of a loop with `count` probes for 1,024 bytes. With 64 bytes in a register a lookup is one instruction.
    pub fn cost(self, count: usize) -> Cycles {
        let each = match self {
            ProbeKind::Bytes => 19,
            ProbeKind::Buckets if Instructions::best().width() == 64 => 24,
            ProbeKind::Buckets => 58,
        };
        13 + each * count as Cycles
    }
}

pub(super) struct ProbeLayout {
    /// The literals in each bucket, as bits.
    pub buckets: [u64; BUCKETS],
    /// For each offset, the bytes that each bucket allows. Past the end of a literal that is any byte.
    pub columns: Vec<[ByteSet; BUCKETS]>,
    pub kind: ProbeKind,
    /// The probes' offsets, those that rule out the most first. In a short literal some repeat.
    pub offsets: [usize; MAX_PROBES],
    /// How many of them are used.
    pub count: usize,
    /// The work for 1,024 bytes, with the misses.
    pub expected_cost: f32,
}

/// An offset to probe, and the share of positions that should pass it and the probes before it.
#[derive(Clone, Copy)]
struct Ranked {
    offset: usize,
    pass_rate: f32,
}

impl ProbeLayout {
    pub fn new(literals: &[Literal], frequencies: &Frequencies) -> ProbeLayout {
        let buckets = fill_buckets(literals);
        let lengths = || literals.iter().map(|literal| literal.len().min(PROBED_BYTES));
        let (shortest, longest) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
        let column = |offset: usize, members: u64| {
            let sets = ones(members).map(|index| literals[index].get(offset).copied().unwrap_or(ByteSet::ALL));
            sets.fold(ByteSet::EMPTY, |all, set| all | set)
        };
        let columns: Vec<_> = (0..longest).map(|offset| buckets.map(|members| column(offset, members))).collect();
        // Beyond ASCII, bytes two apart are still in the same character or in neighbours.
        let reach = if columns[..shortest].iter().any(|sets| (sets[0] & ByteSet::ASCII).is_empty()) { 2 } else { 1 };

        let compared =
            |sets: &[ByteSet; BUCKETS]| [ByteProbe::new(0, sets).passing().map_or(1.0, |set| frequencies.of(set))];
        let byte_shares: Vec<_> = columns[..shortest].iter().map(compared).collect();
        let bucket_shares: Vec<_> = columns.iter().map(|sets| sets.map(|set| frequencies.of(set))).collect();
        let kinds = [(ProbeKind::Bytes, rank(&byte_shares, reach)), (ProbeKind::Buckets, rank(&bucket_shares, reach))];
        let options = kinds.iter().flat_map(|option| COUNTS.map(|count| (option, count))).map(|(option, count)| {
            let (kind, ranked) = option;
            (option, count, kind.cost(count) as f32 + ranked[count - 1].pass_rate * 1024.0 * MISS_COST as f32)
        });
        let (&(kind, ranked), count, expected_cost) =
            options.min_by(|one, other| one.2.total_cmp(&other.2)).expect("there are options");
        ProbeLayout { buckets, columns, kind, offsets: ranked.map(|probe| probe.offset), count, expected_cost }
    }
}

/// Up to eight literals each have the bucket of their own number. Of more, those that are alike share one.
fn fill_buckets(literals: &[Literal]) -> [u64; BUCKETS] {
    if literals.len() <= BUCKETS {
        return from_fn(|bucket| u64::from(bucket < literals.len()) << bucket);
    }
    let mut order: Vec<usize> = (0..literals.len()).collect();
    order.sort_by_key(|&index| (literals[index].len().min(AMPLE_BYTES), &literals[index]));
    let mut buckets = [0; BUCKETS];
    for (rank, index) in order.into_iter().enumerate() {
        buckets[rank * BUCKETS / literals.len()] |= 1 << index;
    }
    buckets
}

/// The offsets at which the fewest positions should pass, chosen one by one. `shares` has, for each offset and bucket, the
/// share of bytes that pass. Bytes within `reach` of each other are neighbours.
fn rank<const B: usize>(shares: &[[f32; B]], reach: usize) -> [Ranked; MAX_PROBES] {
    let (mut rates, mut given_chosen) = ([1.0; B], shares.to_vec());
    from_fn(|_| {
        let total = |shares: &[f32; B]| shares.iter().zip(rates).map(|(share, rate)| share * rate).sum::<f32>();
        let ranked =
            given_chosen.iter().enumerate().map(|(offset, shares)| Ranked { offset, pass_rate: total(shares) });
        let best = ranked.min_by(|one, other| one.pass_rate.total_cmp(&other.pass_rate)).expect("no literal is empty");
        rates = from_fn(|bucket| rates[bucket] * given_chosen[best.offset][bucket]);
        given_chosen[best.offset] = [1.0; B];
        for near in best.offset.saturating_sub(reach)..shares.len().min(best.offset + reach + 1) {
            given_chosen[near] = from_fn(|bucket| given_chosen[near][bucket].max(likelihood(shares[near][bucket])));
        }
        best
    })
}
