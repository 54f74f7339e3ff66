//! A Bloom filter in memory, for any number of grams.
//!
//! Every second position is a *probe*: its four bytes are hashed to a byte of the filter and two bits in that. Hashing and
//! testing are done with vectors, in passes over a chunk, so a probe costs little more than its one load.

use super::gram::{GRAM_FOLD, Passed};
use crate::simd::{Vector, Vector64};

/// The probes that are tested at once, and the bytes that their grams cover.
const GROUP: usize = 64;
const GROUP_BYTES: usize = 2 * GROUP + 2;
/// The groups of one chunk, whose hashes stay in the fastest cache.
const CHUNK: usize = 8;
/// The probes whose loads are written out in a row. The compiler keeps a loop for more, which takes a third longer.
const UNROLLED: usize = 32;
const MAX_BYTES: usize = 1 << 16;
/// The bytes of the filter for each gram, where there is room. About one probe in 500 then passes by chance.
const BYTES_PER_GRAM: usize = 16;
/// The two bits for each tag.
const TAG_BITS: [u8; 64] = {
    let (mut bits, mut tag) = ([0; 64], 0);
    while tag < 64 {
        bits[tag] = 1 << (tag % 8) | 1 << ((tag + 1 + tag / 8 % 7) % 8);
        tag += 1;
    }
    bits
};

pub(super) struct BloomFilter {
    bytes: Box<[u8; MAX_BYTES]>,
    /// By how many bits an index is shortened, so that a small set touches less of the cache.
    shift: u32,
}

/// One thread's buffers for the passes over a chunk.
#[repr(C, align(64))]
pub(super) struct Probes {
    indexes: [[u16; GROUP]; CHUNK],
    tags: [[u8; GROUP]; CHUNK],
    filtered: [[u8; GROUP]; CHUNK],
}

impl Default for Probes {
    fn default() -> Probes {
        Probes { indexes: [[0; GROUP]; CHUNK], tags: [[0; GROUP]; CHUNK], filtered: [[0; GROUP]; CHUNK] }
    }
}

/// The filter's index and tag for the halves of a gram, in operations that vectors have for 16 bits.
#[inline(always)]
fn hash(front: u16, back: u16, shift: u32) -> (u16, u8) {
    let fold = u16::from_le_bytes([GRAM_FOLD; 2]);
    let (front, back) = (front & fold, back & fold);
    let index = front.wrapping_mul(0x9E37).wrapping_add(back.wrapping_mul(0x6A4D).rotate_left(5));
    let tag = front.wrapping_mul(0xB5A7).wrapping_add(back.wrapping_mul(0xD3C5));
    (index >> (shift & 15), (tag >> 10) as u8)
}

#[inline(always)]
fn hash_group(bytes: &[u8; GROUP_BYTES], shift: u32, indexes: &mut [u16; GROUP], tags: &mut [u8; GROUP]) {
    let (fronts, backs) = (bytes.as_chunks::<2>().0, bytes[2..].as_chunks::<2>().0);
    let (mut own_indexes, mut own_tags) = ([0; GROUP], [0; GROUP]);
    for probe in 0..GROUP {
        (own_indexes[probe], own_tags[probe]) =
            hash(u16::from_le_bytes(fronts[probe]), u16::from_le_bytes(backs[probe]), shift);
    }
    (*indexes, *tags) = (own_indexes, own_tags);
}

impl BloomFilter {
    pub fn new(grams: impl ExactSizeIterator<Item = u32>) -> BloomFilter {
        let size = (grams.len() * BYTES_PER_GRAM).next_power_of_two().clamp(1 << 12, MAX_BYTES);
        let bytes = vec![0; MAX_BYTES].try_into().expect("it has that length");
        let mut filter = BloomFilter { bytes, shift: (MAX_BYTES / size).ilog2() };
        for gram in grams {
            let (index, tag) = hash(gram as u16, (gram >> 16) as u16, filter.shift);
            filter.bytes[usize::from(index)] |= TAG_BITS[usize::from(tag)];
        }
        filter
    }

    /// Adds the even positions of `text` at which one of its grams may start.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], probes: &mut Probes, passed: &mut Passed) {
        let wide = v.by_64();
        for (number, chunk) in text.chunks(2 * GROUP * CHUNK).enumerate() {
            let (start, groups) = (number * 2 * GROUP * CHUNK, chunk.len().div_ceil(2 * GROUP));
            v.run(
                #[inline(always)]
                || self.probe(&text[start..], groups, probes),
            );
            for group in 0..groups {
                let bits = wide.lookup(&TAG_BITS, wide.load(&probes.tags[group]));
                let lanes = wide.bits(wide.equal(wide.and(wide.load(&probes.filtered[group]), bits), bits));
                passed.add(start + 2 * GROUP * group, lanes);
            }
        }
    }

    /// Fills in so many groups of probes. The loops have plain indexes, so that every kind of build makes vector code of them.
    #[inline(always)]
    fn probe(&self, text: &[u8], groups: usize, Probes { indexes, tags, filtered }: &mut Probes) {
        let (filter, shift, groups) = (&*self.bytes, self.shift, groups.min(CHUNK));
        for group in 0..groups {
            let (rest, mut padded) = (&text[2 * GROUP * group..], None);
            let bytes: &[u8; GROUP_BYTES] = rest.first_chunk().unwrap_or_else(|| {
                let padded = padded.insert([0; GROUP_BYTES]);
                padded[..rest.len()].copy_from_slice(rest);
                padded
            });
            hash_group(bytes, shift, &mut indexes[group], &mut tags[group]);
        }
        let rows = indexes[..groups].as_flattened().as_chunks::<UNROLLED>().0;
        for (indexes, filtered) in rows.iter().zip(filtered.as_flattened_mut().as_chunks_mut::<UNROLLED>().0) {
            for probe in 0..UNROLLED {
                filtered[probe] = filter[usize::from(indexes[probe])];
            }
        }
    }
}
