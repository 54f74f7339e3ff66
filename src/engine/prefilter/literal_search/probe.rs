//! The two kinds of probe, and the loops that run them.

use std::ops::Range;

use crate::analysis::ByteSet;
use crate::simd::{BucketTable, Vector, Vector64};

/// With more probes, bit streams that test the whole pattern would cost about as much.
pub(super) const MAX_PROBES: usize = 5;
/// The numbers of probes for which there is a loop. One alone would be no faster than two, since it waits for the cache.
pub(super) const COUNTS: [usize; 3] = [2, 3, MAX_PROBES];
/// Probes lie within this many bytes of a literal's start.
pub(super) const PROBED_BYTES: usize = 32;
/// The positions that are probed between two branches.
pub(super) const STEP: usize = 128;
/// Covers a step at any probe's offset.
const SPAN: usize = STEP + PROBED_BYTES;
/// The probes for a short text, on which a further one costs less than the branch that would choose.
const SHORT_PROBES: usize = 3;

/// Compares a byte. It serves one literal, or several that are alike.
pub(super) struct ByteProbe {
    pub offset: usize,
    /// Or-ed into the byte before it is compared.
    ignored: u8,
    value: u8,
}

/// Looks a byte up.
pub(super) struct BucketProbe {
    pub offset: usize,
    table: BucketTable,
}

/// A test gives one byte for each of 64 positions. Only `passed` knows which values mean that the position passes.
pub(super) trait Probe {
    fn offset(&self) -> usize;
    fn test<W: Vector64>(&self, w: W, bytes: W::Bytes) -> W::Bytes;
    fn both<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes;
    fn either<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes;
    fn passed<W: Vector64>(w: W, results: W::Bytes) -> W::Flags;
}

impl ByteProbe {
    pub fn new(offset: usize, sets: &[ByteSet]) -> ByteProbe {
        let (ignored, value) = sets.iter().fold(ByteSet::EMPTY, |all, set| all | *set).differing_bits();
        ByteProbe { offset, ignored, value }
    }

    /// The bytes that pass, unless they are so many that the probe is useless.
    pub fn passing(&self) -> Option<ByteSet> {
        let subsets = std::iter::successors(Some(self.ignored), |&bits| (bits != 0).then(|| (bits - 1) & self.ignored));
        (self.ignored.count_ones() <= 4).then(|| subsets.map(|bits| self.value & !bits).collect())
    }
}

impl Probe for ByteProbe {
    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    fn test<W: Vector64>(&self, w: W, bytes: W::Bytes) -> W::Bytes {
        // The bits that differ. With AVX-512 that is one instruction, and comparisons are slower than logic.
        w.xor(w.or(bytes, w.splat(self.ignored)), w.splat(self.value))
    }

    #[inline(always)]
    fn both<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes {
        w.or(one, other)
    }

    #[inline(always)]
    fn either<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes {
        w.min(one, other)
    }

    #[inline(always)]
    fn passed<W: Vector64>(w: W, results: W::Bytes) -> W::Flags {
        w.equal(results, w.splat(0))
    }
}

impl BucketProbe {
    pub fn new(offset: usize, sets: &[ByteSet; 8]) -> BucketProbe {
        BucketProbe { offset, table: BucketTable::new(sets) }
    }

    /// The buckets whose literals may start at `at`.
    #[inline(always)]
    pub fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        self.table.get(text.get(at + self.offset).copied().unwrap_or(0))
    }
}

impl Probe for BucketProbe {
    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    fn test<W: Vector64>(&self, w: W, bytes: W::Bytes) -> W::Bytes {
        w.buckets(&self.table, bytes)
    }

    #[inline(always)]
    fn both<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes {
        w.and(one, other)
    }

    #[inline(always)]
    fn either<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> W::Bytes {
        w.or(one, other)
    }

    #[inline(always)]
    fn passed<W: Vector64>(w: W, results: W::Bytes) -> W::Flags {
        w.nonzero(results)
    }
}

/// The next step in which some position passes the first `count` probes: its start, and a bit for each such position.
/// Those may be past the end of `range`. With no bit set, nothing passes before that step's end.
#[inline(always)]
pub(super) fn next<V: Vector, P: Probe>(
    v: V,
    probes: &[P; MAX_PROBES],
    count: usize,
    text: &[u8],
    range: Range<usize>,
) -> (usize, u128) {
    if range.start + SPAN > text.len() {
        let (w, at, probes) = (v.by_64(), range.start, &probes[..count]);
        let back = if at + 64 < range.end { passing_at(w, probes, text, at + 64) } else { 0 };
        return (at, u128::from(passing_at(w, probes, text, at)) | u128::from(back) << 64);
    }
    match count {
        2 => next_whole(v, &probes[..2], text, range),
        3 => next_whole(v, &probes[..3], text, range),
        _ => next_whole(v, probes, text, range),
    }
}

/// [`next`] where `text` holds a whole span. The loops over `probes` unroll, since each caller's number is constant.
#[inline(always)]
fn next_whole<V: Vector, P: Probe>(v: V, probes: &[P], text: &[u8], range: Range<usize>) -> (usize, u128) {
    let (w, mut at, last) = (v.by_64(), range.start, (range.end - 1).min(text.len() - SPAN));
    // The second step goes back a little, so that the first probe's loads do not straddle cache lines.
    let mut step = STEP - (text.as_ptr().addr() + at + probes[0].offset()) % 64;
    loop {
        let span = text[at..].first_chunk().expect("`last` leaves a span");

        let (front, back) = (results(w, probes, span, 0), results(w, probes, span, 64));
        if w.any(P::passed(w, P::either(w, front, back))) {
            return (at, u128::from(w.bits(P::passed(w, front))) | u128::from(w.bits(P::passed(w, back))) << 64);
        }
        if at + step > last {
            return (at, 0);
        }
        at += std::mem::replace(&mut step, STEP);
    }
}

#[inline(always)]
fn results<W: Vector64, P: Probe>(w: W, probes: &[P], span: &[u8; SPAN], at: usize) -> W::Bytes {
    let bytes = |probe: &P| span[at + probe.offset() % PROBED_BYTES..].first_chunk().expect("the span covers it");
    let mut all = probes[0].test(w, w.load(bytes(&probes[0])));
    for probe in &probes[1..] {
        all = P::both(w, all, probe.test(w, w.load(bytes(probe))));
    }
    all
}

/// A bit for each of the 64 positions from `at` on that passes, however near the end of `text` they are.
#[inline(always)]
fn passing_at<W: Vector64, P: Probe>(w: W, probes: &[P], text: &[u8], at: usize) -> u64 {
    let mut all = probes[0].test(w, w.load_at(text, at + probes[0].offset()));
    for probe in &probes[1..] {
        all = P::both(w, all, probe.test(w, w.load_at(text, at + probe.offset())));
    }
    w.bits(P::passed(w, all))
}

/// Whether some position from `at` on passes the first few probes.
#[inline(always)]
pub(super) fn any_passes<W: Vector64>(w: W, probes: &[BucketProbe; MAX_PROBES], text: &[u8], mut at: usize) -> bool {
    while passing_at(w, &probes[..SHORT_PROBES], text, at) == 0 {
        at += 64;
        if at >= text.len() {
            return false;
        }
    }
    true
}

/// The same with one load for all the probes, whose answers are then shifted. That takes a quarter off a call for a short line.
#[inline(always)]
pub(super) fn any_passes_bytes<W: Vector64>(
    w: W,
    probes: &[ByteProbe; MAX_PROBES],
    text: &[u8],
    mut at: usize,
) -> bool {
    let probes = &probes[..SHORT_PROBES];
    loop {
        let (bytes, mut passed) = (w.load_at(text, at), u64::MAX);
        for probe in probes {
            passed &= w.bits(ByteProbe::passed(w, probe.test(w, bytes))) >> probe.offset;
        }
        // Every literal reaches to every probe, so none starts where one would be past the end.
        if passed != 0 || at + 64 >= text.len() {
            return passed != 0;
        }
        at += 64 - probes.iter().fold(0, |furthest, probe| probe.offset.max(furthest));
    }
}
