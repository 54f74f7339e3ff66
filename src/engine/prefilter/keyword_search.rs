//! Searches for the words of a long list: finds runs of their bytes with vectors, and hashes the start of each.
//!
//! Byte lookups as in `literal_search` come first, and for a hundred words they leave few positions. Each of those is hashed
//! by as many bytes as the shortest word has. A few short words would then let most of the text through, so the words fall
//! into *tiers* by length, and a position that passes is hashed again by the length of each tier.
//!
//! The search of a set (`set/gram_search`) hashes four bytes from anywhere in a literal. Words in prose share too many of those:
//! a list of 3,000 takes it six times as long.

use std::ops::Range;

use super::hits::ones;
use super::{Cycles, HitList, Hits};
use crate::analysis::{ByteSet, Key, Keywords};
use crate::simd::{BucketTable, ByteTable, Vector, Vector64};

/// The work of hashing at one position.
const HASH_COST: Cycles = 3;
/// The work at a position that holds no word, although some word has its first hash.
const TIERS_COST: Cycles = 12;
/// The bytes that each tier's keys have more than the shortest.
const TIERS: [usize; 3] = [0, 1, 3];
/// The first bytes that are looked up with vectors before any hashing.
const PROBES: usize = 4;
/// With more words than these, nearly every position would pass the lookups.
const MAX_PROBED_WORDS: usize = 400;
/// If more words than this share a hash, the backtracker tells them apart faster than comparing each.
const MAX_IN_CHAIN: u32 = 48;
/// A word's first bytes, which are compared as one number.
const HEAD: usize = 16;
/// Covers the head of a word at any of 64 positions.
const SPAN: usize = 64 + HEAD;

pub(crate) struct KeywordSearch {
    /// For each of a word's first bytes, the buckets of words that allow it.
    probes: Option<[BucketTable; PROBES]>,
    bytes: ByteTable,
    /// Every word starts with a run of so many `bytes`.
    run: usize,
    /// The bytes in a key of each tier.
    tiers: [usize; TIERS.len()],
    /// A bit for each tier that has words, and that is not as long as an earlier one.
    used_tiers: u64,
    /// Of every word's start, as long as a key of the first tier.
    starts: Hashes,
    /// Of every word's key in its own tier.
    keys: Hashes,
    /// If the pattern is nothing but words: the words by their keys' hashes, and otherwise in its order.
    words: Vec<Word>,
    /// Where the words start whose hashes are in each 64 bits of `keys`, and where the last end.
    chains: Vec<u32>,
}

/// A bit for each hash that some key has.
struct Hashes {
    bits: Vec<u64>,
    shift: u32,
}

struct Word {
    head: u128,
    bytes: Box<[u8]>,
    /// Its place in the pattern.
    rank: usize,
}

impl Hashes {
    /// So that about one in this many other keys has the hash of one in the set.
    const BITS_PER_KEY: usize = 128;

    fn new(keys: impl ExactSizeIterator<Item = Key>) -> Hashes {
        let size = (keys.len() * Hashes::BITS_PER_KEY).next_power_of_two().clamp(1 << 15, 1 << 26);
        let mut hashes = Hashes { bits: vec![0; size / 64], shift: 64 - size.ilog2() };
        for key in keys {
            let hash = hashes.hash(key);
            hashes.bits[hash / 64] |= 1 << (hash % 64);
        }
        hashes
    }

    #[inline(always)]
    fn hash(&self, key: Key) -> usize {
        (key.number().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    #[inline(always)]
    fn may_hold(&self, key: Key) -> bool {
        let hash = self.hash(key);
        self.bits[hash / 64] >> (hash % 64) & 1 != 0
    }
}

impl KeywordSearch {
    /// The work of finding the runs in 1,024 bytes.
    pub const COST: Cycles = 250;

    pub fn new(keywords: Keywords) -> KeywordSearch {
        let tiers = TIERS.map(|more| (keywords.run + more).min(Key::MAX_BYTES));
        let tier_of = |key: Key| tiers.partition_point(|&length| length < in_tier(key, tiers).len());
        let mut search = KeywordSearch {
            probes: (keywords.keys.len() <= MAX_PROBED_WORDS).then(|| probes(&keywords)),
            bytes: ByteTable::new(
                keywords.columns[..keywords.run].iter().fold(ByteSet::EMPTY, |all, column| all | *column),
            ),
            run: keywords.run,
            tiers,
            used_tiers: keywords.keys.iter().fold(0, |used, &key| used | 1 << tier_of(key)),
            starts: Hashes::new(keywords.keys.iter().map(|key| key.cut(tiers[0]))),
            keys: Hashes::new(keywords.keys.iter().map(|&key| in_tier(key, tiers))),
            words: Vec::new(),
            chains: Vec::new(),
        };
        keywords.words.into_iter().for_each(|words| search.keep(words));
        search
    }

    /// Keeps the words for comparing, unless so many begin alike that the backtracker's tree of them is faster.
    fn keep(&mut self, words: Vec<Box<[u8]>>) {
        let head = |bytes: &[u8]| bytes.iter().take(HEAD).rfold(0, |head, &byte| head << 8 | u128::from(byte));
        let mut words: Vec<Word> =
            words.into_iter().enumerate().map(|(rank, bytes)| Word { head: head(&bytes), bytes, rank }).collect();
        let chain = |word: &Word| {
            self.keys.hash(in_tier(Key::new(word.head as u64, word.bytes.len().min(Key::MAX_BYTES)), self.tiers)) / 64
        };
        let mut chains = vec![0; self.keys.bits.len() + 1];
        words.iter().for_each(|word| chains[chain(word) + 1] += 1);
        if chains.iter().all(|&count| count <= MAX_IN_CHAIN) {
            words.sort_by_cached_key(chain);
            (1..chains.len()).for_each(|index| chains[index] += chains[index - 1]);
            (self.words, self.chains) = (words, chains);
        }
    }

    /// Whether finding a word is finding a match.
    pub fn is_complete(&self) -> bool {
        !self.words.is_empty()
    }

    /// The length of the first word with which `text` starts, whose first bytes are `head`. Without the words, any key will do.
    #[inline(always)]
    fn compare(&self, text: &[u8], head: u128) -> Option<usize> {
        let key = |tier: usize| Key::new(head as u64, self.tiers[tier]);
        let tiers = match self.used_tiers {
            // The first hash has told all that this one would.
            1 => 1,
            used => used & (0..TIERS.len()).fold(0, |all, tier| all | u64::from(self.keys.may_hold(key(tier))) << tier),
        };
        if !self.is_complete() {
            return (tiers != 0).then_some(self.run);
        }
        let starts_text = |word: &&Word| {
            let length = word.bytes.len();
            (word.head ^ head) << (8 * HEAD.saturating_sub(length)) == 0
                && length <= text.len()
                && (length <= HEAD || text.starts_with(&word.bytes))
        };
        let in_tier = |tier: usize| {
            let chain = self.keys.hash(key(tier)) / 64;
            self.words[self.chains[chain] as usize..self.chains[chain + 1] as usize].iter().find(starts_text)
        };
        ones(tiers).filter_map(in_tier).min_by_key(|word| word.rank).map(|word| word.bytes.len())
    }

    /// Lists the places in `range`, which lies in `text`, at which a word may start.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], range: Range<usize>, mut list: HitList) -> Hits {
        // Each shift at most doubles the length of the runs that are marked.
        let shifts = [1, 2, 4, 8, 16].map(|marked| self.run.saturating_sub(marked).min(marked));
        let (end, mut hits) = (range.end, Hits { count: 0, searched_to: range.start, wasted: 0 });
        let (w, bytes, length) = (v.by_64(), self.bytes.matrix, self.tiers[0]);
        let mut base = range.start;
        while base < end {
            let tail;
            let span: &[u8; SPAN] = match text[base..].first_chunk() {
                Some(span) => span,
                None => {
                    tail = [w.to_array(w.load_at(text, base)), w.to_array(w.load_at(text, base + 64))];
                    tail.as_flattened().first_chunk().expect("the tail holds a span")
                }
            };
            let loaded = w.load(span.first_chunk().expect("a span holds a vector"));
            let mut runs = shifts.iter().fold(w.bits(w.members(&bytes, loaded)), |runs, shift| runs & runs >> shift);
            if runs != 0 {
                if let Some(probes) = &self.probes {
                    let mut buckets = w.buckets(&probes[0], loaded);
                    for (offset, table) in probes.iter().enumerate().skip(1) {
                        let later = span[offset..].first_chunk().expect("a span covers the probes");
                        buckets = w.and(buckets, w.buckets(table, w.load(later)));
                    }
                    runs &= w.bits(w.nonzero(buckets));
                }
                let head = |lane: usize| span[lane % 64..].first_chunk().map_or(0, |head| u128::from_le_bytes(*head));
                // No branch depends on a hash here, since which pass is hard to predict.
                let passes = |lane: usize| self.starts.may_hold(Key::new(head(lane) as u64, length));
                let passed = ones(runs).fold(0, |passed, lane| passed | u64::from(passes(lane)) << lane);
                hits.wasted += HASH_COST * Cycles::from(runs.count_ones());
                for lane in ones(passed) {
                    let start = base + lane;
                    if (hits.searched_to..end).contains(&start) {
                        let Some(length) = self.compare(&text[start..], head(lane)) else {
                            hits.wasted += TIERS_COST;
                            continue;
                        };
                        if !list.add(v, text, start..start + length, &mut hits) {
                            return hits;
                        }
                    }
                }
            }
            // The runs that start later do not end within these 64 bytes.
            base = hits.searched_to.max(base + 65 - self.run);
        }
        hits.searched_to = hits.searched_to.max(end);
        hits
    }
}

/// Shares the words out among eight buckets by their first byte. Those too short for the probes have one of their own.
fn probes(keywords: &Keywords) -> [BucketTable; PROBES] {
    let mut sets = [[ByteSet::EMPTY; 8]; PROBES];
    let shared = if keywords.run < PROBES { 7 } else { 8 };
    for key in &keywords.keys {
        let bytes = key.number().to_le_bytes();
        // Beyond ASCII a whole script has the same few first bytes.
        let telling = if bytes[0].is_ascii() { bytes[0] } else { bytes[1] };
        let bucket = if key.len() < PROBES { 7 } else { usize::from(telling) % shared };
        for (offset, sets) in sets.iter_mut().enumerate() {
            sets[bucket] |= key.bytes_at(offset).map_or(ByteSet::ALL, |bytes| bytes & keywords.columns[offset]);
        }
    }
    sets.each_ref().map(BucketTable::new)
}

/// The key, cut to the longest tier that it fills.
fn in_tier(key: Key, tiers: [usize; TIERS.len()]) -> Key {
    key.cut(tiers.into_iter().rfind(|&length| length <= key.len()).expect("no key is shorter than the first tier"))
}
