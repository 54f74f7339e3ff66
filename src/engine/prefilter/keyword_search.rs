//! Searches for the words of a long list: finds runs of their bytes with vectors, and hashes the start of each.

use super::hit::ones;
use super::{Cycles, Hit};
use crate::analysis::Keywords;
use crate::simd::{ByteTable, LANES, Vector};

const HASH_COST: Cycles = 4;
const MAX_IN_BUCKET: u32 = 24;

pub(crate) struct KeywordSearch {
    bytes: ByteTable,
    length: usize,
    /// A bit for each hash that some key has.
    hashes: Vec<u64>,
    shift: u32,
    /// If the pattern is nothing but words: the words by their hashes, and otherwise in its order.
    words: Vec<Box<[u8]>>,
    /// Where the words start whose hashes are in each word of `hashes`, and where the last end.
    buckets: Vec<u32>,
}

impl KeywordSearch {
    /// The work of finding the runs in 1,024 bytes.
    pub const COST: Cycles = 400;

    pub fn new(keywords: Keywords) -> KeywordSearch {
        let bits = (keywords.keys.len() * 128).next_power_of_two().clamp(1 << 14, 1 << 26);
        let (bytes, length, hashes) = (ByteTable::new(keywords.bytes), keywords.length, vec![0; bits / 64]);
        let mut search =
            KeywordSearch { bytes, length, hashes, shift: 64 - bits.ilog2(), words: Vec::new(), buckets: Vec::new() };
        for key in keywords.keys {
            let hash = search.hash(key);
            search.hashes[hash / 64] |= 1 << (hash % 64);
        }
        keywords.words.into_iter().for_each(|words| search.keep(words));
        search
    }

    /// Keeps the words for comparing, unless so many begin alike that the backtracker's tree of them is faster.
    fn keep(&mut self, mut words: Vec<Box<[u8]>>) {
        let bucket = |word: &[u8]| {
            let start = word.iter().take(8).rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
            self.hash(Keywords::key(start, self.length)) / 64
        };
        let mut buckets = vec![0; self.hashes.len() + 1];
        words.iter().for_each(|word| buckets[bucket(word) + 1] += 1);
        if buckets.iter().all(|&count| count <= MAX_IN_BUCKET) {
            words.sort_by_cached_key(|word| bucket(word));
            (1..buckets.len()).for_each(|index| buckets[index] += buckets[index - 1]);
            (self.words, self.buckets) = (words, buckets);
        }
    }

    /// Whether finding a word is finding a match.
    pub fn is_complete(&self) -> bool {
        !self.words.is_empty()
    }

    /// The length of the word with this hash that `text` starts with. Without the words, any start will do.
    #[inline(always)]
    fn compare(&self, text: &[u8], hash: usize) -> Option<usize> {
        let Some(&[start, end]) = self.buckets.get(hash / 64..hash / 64 + 2) else { return Some(self.length) };
        self.words[start as usize..end as usize].iter().find(|word| text.starts_with(word)).map(|word| word.len())
    }

    #[inline(always)]
    fn hash(&self, key: u64) -> usize {
        ((key >> (64 - 8 * self.length)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// The first position in `at..end` at which a word may start.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], mut at: usize, end: usize) -> Hit {
        /// A run that starts in a step, and the eight bytes hashed there, end within the 64 bytes tested.
        const STEP: usize = 56;
        // Three doublings give a run of any length from 3 to 8.
        let shifts = [1, (self.length - 2).min(2), self.length.saturating_sub(4)];
        let (mut wasted, mut tail) = (0, [0; 2 * LANES]);
        while at < end {
            let rest = &text[at.min(text.len())..];
            let span = rest.first_chunk().unwrap_or_else(|| {
                tail[..rest.len()].copy_from_slice(rest);
                &tail
            });
            let (front, back) =
                (self.bytes.members(v, v.load_at(span, 0)), self.bytes.members(v, v.load_at(span, LANES)));
            let runs =
                shifts.iter().fold(u64::from(front) | u64::from(back) << LANES, |runs, shift| runs & runs >> shift);
            for lane in ones(runs & ((1 << STEP) - 1)) {
                let bytes = span[lane..].first_chunk().map_or(0, |eight| u64::from_le_bytes(*eight));
                let hash = self.hash(Keywords::key(bytes, self.length));
                if self.hashes[hash / 64] >> (hash % 64) & 1 != 0
                    && at + lane < end
                    && let length @ Some(_) = self.compare(&rest[lane.min(rest.len())..], hash)
                {
                    return Hit { at: at + lane, length, wasted };
                }
                wasted += HASH_COST;
            }
            at += STEP;
        }
        Hit { at: end, length: None, wasted }
    }
}
