//! Finds thousands of literals in one pass, at a cost that hardly depends on their number.
//!
//! Every second position is a *probe*: its four bytes are hashed to a byte of a Bloom filter and two bits in that. Hashing
//! and testing are done with vectors, in passes over a chunk, so a probe costs little more than its one load. The few that
//! pass look up their gram, and compare the literals that have it.

use crate::analysis::ByteSet;
use crate::simd::{Vector, Vector64};

/// The bytes of a gram.
pub(super) const GRAM: usize = 4;
/// And-ed into every byte of a gram, so that the cases of an ASCII letter give one gram, and any byte has only 64 values.
pub(super) const GRAM_FOLD: u8 = 0x5F;
/// The probes that are tested at once, and the bytes that their grams cover.
const GROUP: usize = 64;
const GROUP_BYTES: usize = 2 * GROUP + 2;
/// The groups of one chunk, whose hashes stay in the fastest cache.
const CHUNK: usize = 8;
const FILTER_BYTES: usize = 1 << 16;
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

/// A literal to find.
pub(super) struct GramLiteral {
    pub classes: Vec<ByteSet>,
    /// Where its first gram starts. The second starts one byte later.
    pub gram_at: isize,
}

pub(super) struct GramSearch {
    filter: Box<[u8; FILTER_BYTES]>,
    /// By how many bits an index is shortened, so that a small set touches less of the cache.
    filter_shift: u32,
    /// Sorted by their buckets.
    entries: Vec<Entry>,
    /// Where each bucket's entries start, and where the last end.
    buckets: Vec<u32>,
    bucket_shift: u32,
    /// The literals, eight bytes at a time. A class stands as the bits that its members share.
    words: Vec<Word>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    gram: u32,
    literal: u32,
    first_word: u32,
    /// From the literal's start to the gram's.
    offset: i16,
    length: u16,
}

#[derive(Clone, Copy)]
struct Word {
    mask: u64,
    value: u64,
}

/// One thread's buffers for the passes over a chunk.
#[repr(C, align(64))]
pub(super) struct Probes {
    indexes: [[u16; GROUP]; CHUNK],
    tags: [[u8; GROUP]; CHUNK],
    filtered: [[u8; GROUP]; CHUNK],
}

/// A literal that may stand at a position.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub at: usize,
    pub literal: u32,
}

impl Default for Probes {
    fn default() -> Probes {
        Probes { indexes: [[0; GROUP]; CHUNK], tags: [[0; GROUP]; CHUNK], filtered: [[0; GROUP]; CHUNK] }
    }
}

/// The values that a set of bytes has in a gram.
pub(super) fn folded(bytes: ByteSet) -> ByteSet {
    bytes.iter().map(|byte| byte & GRAM_FOLD).collect()
}

/// The filter's index and tag for the halves of a gram, in operations that vectors have for 16 bits.
#[inline(always)]
fn hash(front: u16, back: u16, shift: u32) -> (u16, u8) {
    let fold = u16::from_le_bytes([GRAM_FOLD; 2]);
    let high = |half: u16, factor: u32| ((u32::from(half) * factor) >> 16) as u16;
    let (front, back) = (front & fold, back & fold);
    let mixed = high(front, 0xB5A7) ^ high(back, 0xD3C5);
    let index = front.wrapping_mul(0x9E37).wrapping_add(back.wrapping_mul(0x6A4D)) ^ mixed;
    (index >> (shift & 15), mixed as u8)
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

/// The eight bytes at `at`, with zeros past the end.
#[inline(always)]
fn word_at(text: &[u8], at: usize) -> u64 {
    let rest = text.get(at..).unwrap_or_default();
    match rest.first_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

impl GramLiteral {
    /// Every value of the gram that starts at `offset`.
    fn grams(&self, offset: isize, grams: &mut Vec<u32>) {
        grams.clear();
        grams.push(0);
        for index in 0..GRAM {
            let class = offset.checked_add_unsigned(index).and_then(|at| self.classes.get(usize::try_from(at).ok()?));
            let (values, known) = (folded(class.copied().unwrap_or(ByteSet::ASCII)), grams.len());
            for value in values.iter() {
                (0..known).for_each(|gram| grams.push(grams[gram] | u32::from(value) << (8 * index)));
            }
            grams.drain(..known);
        }
    }
}

impl Word {
    fn of(classes: &[ByteSet]) -> Word {
        classes.iter().rfold(Word { mask: 0, value: 0 }, |word, class| {
            let (differing, member) = class.differing_bits();
            Word {
                mask: word.mask << 8 | u64::from(!differing),
                value: word.value << 8 | u64::from(member & !differing),
            }
        })
    }
}

impl GramSearch {
    pub fn new(literals: impl Iterator<Item = GramLiteral>) -> GramSearch {
        let (mut unsorted, mut words, mut grams) = (Vec::new(), Vec::new(), Vec::new());
        for (literal, number) in literals.zip(0..) {
            let (first_word, length) = (words.len() as u32, literal.classes.len() as u16);
            words.extend(literal.classes.chunks(8).map(Word::of));
            for offset in [literal.gram_at, literal.gram_at + 1] {
                literal.grams(offset, &mut grams);
                let entry = |&gram| Entry { gram, literal: number, first_word, offset: offset as i16, length };
                unsorted.extend(grams.iter().map(entry));
            }
        }
        let filter_bytes = (unsorted.len() * BYTES_PER_GRAM).next_power_of_two().clamp(1 << 12, FILTER_BYTES);
        let buckets = (2 * unsorted.len()).next_power_of_two().max(2);
        let mut search = GramSearch {
            filter: vec![0; FILTER_BYTES].try_into().expect("it has that length"),
            filter_shift: (FILTER_BYTES / filter_bytes).ilog2(),
            entries: vec![Entry::default(); unsorted.len()],
            buckets: vec![0; buckets + 1],
            bucket_shift: 32 - buckets.ilog2(),
            words,
        };
        search.sort_in(&unsorted);
        search
    }

    /// The number of its grams.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn sort_in(&mut self, entries: &[Entry]) {
        for entry in entries {
            let (index, tag) = hash(entry.gram as u16, (entry.gram >> 16) as u16, self.filter_shift);
            self.filter[usize::from(index)] |= TAG_BITS[usize::from(tag) % TAG_BITS.len()];
            let bucket = self.bucket(entry.gram);
            self.buckets[bucket] += 1;
        }
        (1..self.buckets.len()).for_each(|bucket| self.buckets[bucket] += self.buckets[bucket - 1]);
        for entry in entries {
            let bucket = self.bucket(entry.gram);
            self.buckets[bucket] -= 1;
            self.entries[self.buckets[bucket] as usize] = *entry;
        }
    }

    #[inline(always)]
    fn bucket(&self, gram: u32) -> usize {
        (gram.wrapping_mul(0x9E37_79B1) >> self.bucket_shift) as usize
    }

    /// Adds the literals that lie in `text`, in the order of their grams.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], probes: &mut Probes, found: &mut Vec<Occurrence>) {
        let wide = v.by_64();
        for (number, chunk) in text.chunks(2 * GROUP * CHUNK).enumerate() {
            let (start, groups) = (number * 2 * GROUP * CHUNK, chunk.len().div_ceil(2 * GROUP));
            v.run(
                #[inline(always)]
                || self.probe(&text[start..], groups, probes),
            );
            for group in 0..groups {
                let bits = wide.lookup(&TAG_BITS, wide.load(&probes.tags[group]));
                let mut passed = wide.bits(wide.equal(wide.and(wide.load(&probes.filtered[group]), bits), bits));
                while passed != 0 {
                    self.compare(text, start + 2 * (group * GROUP + passed.trailing_zeros() as usize), found);
                    passed &= passed - 1;
                }
            }
        }
    }

    /// Fills in so many groups of probes. The loops have plain indexes, so that every kind of build makes vector code of them.
    #[inline(always)]
    fn probe(&self, text: &[u8], groups: usize, Probes { indexes, tags, filtered }: &mut Probes) {
        let (filter, shift, groups) = (&*self.filter, self.filter_shift, groups.min(CHUNK));
        for group in 0..groups {
            let (rest, mut padded) = (&text[2 * GROUP * group..], None);
            let bytes: &[u8; GROUP_BYTES] = rest.first_chunk().unwrap_or_else(|| {
                let padded = padded.insert([0; GROUP_BYTES]);
                padded[..rest.len()].copy_from_slice(rest);
                padded
            });
            hash_group(bytes, shift, &mut indexes[group], &mut tags[group]);
        }
        for group in 0..groups {
            for probe in 0..GROUP {
                filtered[group][probe] = filter[usize::from(indexes[group][probe])];
            }
        }
    }

    /// Adds the literals that have their gram at `probe`.
    #[inline(always)]
    fn compare(&self, text: &[u8], probe: usize, found: &mut Vec<Occurrence>) {
        let gram = word_at(text, probe) as u32 & u32::from_le_bytes([GRAM_FOLD; GRAM]);
        let bucket = self.bucket(gram);
        for entry in &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize] {
            if entry.gram == gram
                && let Some(at) = probe.checked_add_signed(-isize::from(entry.offset))
                && at + usize::from(entry.length) <= text.len()
            {
                let words = &self.words[entry.first_word as usize..][..usize::from(entry.length).div_ceil(8)];
                if words.iter().enumerate().all(|(index, word)| word_at(text, at + 8 * index) & word.mask == word.value)
                {
                    found.push(Occurrence { at, literal: entry.literal });
                }
            }
        }
    }
}
