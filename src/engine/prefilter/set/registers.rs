//! A Bloom filter so small that it fits in vector registers, for up to a few hundred grams. Every position is a probe.
//!
//! Each byte of a gram is replaced through a fixed table, and five different xors of the four results are its hashes.
//! The first hash puts the gram in one of eight buckets. Each hash has a table of 128 entries with a bit for each bucket,
//! and a probe passes if all five tables give it the same bucket. Only AVX-512 looks up 128 entries in one instruction.

use super::gram::{GRAM, Passed};
use crate::analysis::ByteSet;
use crate::simd::{BucketTable, Vector, Vector64};

const HASHES: usize = 5;
const ENTRIES: usize = 128;
const BUCKETS: usize = 8;
/// If a larger share of probes would pass by chance, comparing at those takes longer than a filter in memory does.
const MAX_PASSING: f32 = 1.0 / 128.0;

/// For each byte of a gram, an entry for its low six bits. It depends only on the low five, which folding keeps.
const REPLACEMENTS: [[u8; 64]; GRAM] = {
    let (mut tables, mut index, mut number) = ([[0; 64]; GRAM], 0, 0);
    while index < 32 * GRAM {
        // This generator gives each number below 128 once, and the shift mixes its high bits into the low ones.
        number = (37 * number + 71) % ENTRIES;
        tables[index / 32][index % 32] = (number ^ number >> 3) as u8;
        tables[index / 32][index % 32 + 32] = tables[index / 32][index % 32];
        index += 1;
    }
    tables
};

pub(super) struct RegisterFilter {
    tables: [BucketTable; HASHES],
}

/// The first leaves out the last byte, so all the grams of a literal of three bytes are in one bucket.
#[inline(always)]
fn hashes<T: Copy>(bytes: [T; GRAM], xor: impl Fn(T, T) -> T) -> [T; HASHES] {
    let (front, back) = (xor(bytes[0], bytes[1]), xor(bytes[2], bytes[3]));
    [xor(front, bytes[2]), xor(front, bytes[3]), xor(back, bytes[0]), xor(back, bytes[1]), xor(front, back)]
}

impl RegisterFilter {
    /// The grams of more literals fill the tables, unless they are much alike, so it is not worth trying.
    pub const MAX_LITERALS: usize = 1024;

    /// `None` if too many probes would pass.
    pub fn new(grams: impl Iterator<Item = u32>) -> Option<RegisterFilter> {
        let mut sets = [[ByteSet::EMPTY; BUCKETS]; HASHES];
        for gram in grams {
            let replaced = std::array::from_fn(|at| REPLACEMENTS[at][usize::from(gram.to_le_bytes()[at]) % 64]);
            let hashes = hashes(replaced, |one, other| one ^ other);
            sets.iter_mut().zip(hashes).for_each(|(sets, hash)| sets[usize::from(hashes[0]) % BUCKETS].insert(hash));
        }
        let passing =
            |bucket: usize| sets.iter().map(|sets| sets[bucket].len() as f32 / ENTRIES as f32).product::<f32>();
        let is_sparse = (0..BUCKETS).map(passing).sum::<f32>() <= MAX_PASSING;
        is_sparse.then(|| RegisterFilter { tables: sets.each_ref().map(BucketTable::new) })
    }

    /// Adds the positions of `text` at which one of its grams may start, and perhaps some past its end.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], passed: &mut Passed) {
        let (w, tables, mut at) = (v.by_64(), self.tables.clone(), 0);
        while let Some(span) = text[at..].first_chunk::<{ 64 + GRAM - 1 }>() {
            passed.add(
                at,
                passing(
                    w,
                    &tables,
                    #[inline(always)]
                    |offset| w.load(span[offset..].first_chunk().expect("the span covers a gram")),
                ),
            );
            at += 64;
        }
        for at in (at..text.len()).step_by(64) {
            passed.add(
                at,
                passing(
                    w,
                    &tables,
                    #[inline(always)]
                    |offset| w.load_at(text, at + offset),
                ),
            );
        }
    }
}

/// A bit for each of 64 grams that passes. `load` gives the bytes at an offset in each.
#[inline(always)]
fn passing<W: Vector64>(w: W, tables: &[BucketTable; HASHES], load: impl Fn(usize) -> W::Bytes) -> u64 {
    let mut bytes = [w.splat(0); GRAM];
    for at in 0..GRAM {
        bytes[at] = w.lookup(&REPLACEMENTS[at], load(at));
    }
    let hashes = hashes(
        bytes,
        #[inline(always)]
        |one, other| w.xor(one, other),
    );
    let mut buckets = w.splat(0xFF);
    for index in 0..HASHES {
        buckets = w.and(buckets, w.buckets(&tables[index], hashes[index]));
    }
    w.bits(w.nonzero(buckets))
}
