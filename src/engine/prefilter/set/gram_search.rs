//! Finds thousands of literals in one pass, at a cost that hardly depends on their number.
//!
//! A filter hashes the text's grams, and lets few *probes* through. Those look up their gram, and compare the literals that
//! have it. The filter is in `registers` if the grams are few and the processor allows it, and otherwise in memory (`bloom`).

use std::ops::RangeInclusive;

use super::bloom::{BloomFilter, Probes};
use super::gram::{GRAM, GRAM_FOLD, Passed, Row, folded};
use super::registers::RegisterFilter;
use crate::analysis::{ByteSet, MAX_LITERAL};
use crate::prefilter::hits::ones;
use crate::simd::{Vector, Vector64};

/// Few buckets have more entries than this.
const USUAL_ENTRIES: u32 = 4;
/// Once so many lookups wait, they are compared before another probe adds its own.
const MAX_LOOKUPS: usize = 1024;

/// A literal to find, of at most [`MAX_LITERAL`] bytes.
pub(super) struct GramLiteral {
    pub classes: Vec<ByteSet>,
    /// If every position is a probe: where its gram starts.
    pub gram_at: isize,
    /// If every second position is: where its first gram starts. The second starts one byte later.
    pub pair_at: isize,
}

enum Filter {
    Registers(Box<RegisterFilter>),
    Bloom(BloomFilter),
}

pub(super) struct GramSearch {
    filter: Filter,
    /// Sorted by their buckets.
    entries: Vec<Entry>,
    /// Where each bucket's entries start, and where the last end.
    buckets: Vec<u32>,
    bucket_shift: u32,
    /// The bytes of all literals, and room for a vector after them. A class stands as the bits in which its members differ,
    /// and its value with those bits set.
    ignored: Vec<u8>,
    values: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    gram: u32,
    literal: u32,
    /// Where the literal starts in `ignored` and `values`.
    first_byte: u32,
    /// From the literal's start to the gram's.
    offset: i16,
    length: u16,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct GramCache {
    probes: Probes,
    rows: Vec<Row>,
    /// Each probe that has passed, with the index of each entry in its bucket.
    lookups: Vec<(usize, u32)>,
}

/// A literal that may stand at a position.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrence {
    pub at: usize,
    pub literal: u32,
}

/// The gram at `at`, with zeros past the end.
#[inline(always)]
fn gram_at(text: &[u8], at: usize) -> u32 {
    let rest = text.get(at..).unwrap_or_default();
    let bytes = match rest.first_chunk() {
        Some(bytes) => u32::from_le_bytes(*bytes),
        None => rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u32::from(byte)),
    };
    bytes & u32::from_le_bytes([GRAM_FOLD; GRAM])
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

/// An entry for every value of each literal's grams at `offsets`.
fn entries(literals: &[GramLiteral], offsets: fn(&GramLiteral) -> RangeInclusive<isize>) -> Vec<Entry> {
    let (mut entries, mut grams, mut first_byte) = (Vec::new(), Vec::new(), 0);
    for (literal, number) in literals.iter().zip(0..) {
        let length = literal.classes.len() as u16;
        for offset in offsets(literal) {
            literal.grams(offset, &mut grams);
            let entry = |&gram| Entry { gram, literal: number, first_byte, offset: offset as i16, length };
            entries.extend(grams.iter().map(entry));
        }
        first_byte += u32::from(length);
    }
    entries
}

impl GramSearch {
    pub fn new(literals: &[GramLiteral], may_use_registers: bool) -> GramSearch {
        let may_fit = may_use_registers && literals.len() <= RegisterFilter::MAX_LITERALS;
        let in_registers =
            may_fit.then(|| entries(literals, |literal| literal.gram_at..=literal.gram_at)).and_then(|entries| {
                let filter = RegisterFilter::new(entries.iter().map(|entry| entry.gram))?;
                Some((Filter::Registers(Box::new(filter)), entries))
            });
        let (filter, unsorted) = in_registers.unwrap_or_else(|| {
            let entries = entries(literals, |literal| literal.pair_at..=literal.pair_at + 1);
            (Filter::Bloom(BloomFilter::new(entries.iter().map(|entry| entry.gram))), entries)
        });
        let buckets = (2 * unsorted.len()).next_power_of_two().max(2);
        let classes = literals.iter().flat_map(|literal| &literal.classes);
        let (ignored, values) = classes.map(ByteSet::differing_bits).chain([(0, 0); MAX_LITERAL]).unzip();
        let mut search = GramSearch {
            filter,
            entries: vec![Entry::default(); unsorted.len()],
            buckets: vec![0; buckets + 1],
            bucket_shift: 32 - buckets.ilog2(),
            ignored,
            values,
        };
        search.sort_in(&unsorted);
        search
    }

    /// The number of its grams.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_in_registers(&self) -> bool {
        matches!(self.filter, Filter::Registers(_))
    }

    fn sort_in(&mut self, entries: &[Entry]) {
        for entry in entries {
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
    pub fn find<V: Vector>(&self, v: V, text: &[u8], cache: &mut GramCache, found: &mut Vec<Occurrence>) {
        let (probes, passed) = (&mut cache.probes, &mut Passed::new(&mut cache.rows, text));
        let step = match &self.filter {
            Filter::Registers(filter) => {
                filter.find(v, text, passed);
                1
            }
            Filter::Bloom(filter) => {
                filter.find(v, text, probes, passed);
                2
            }
        };
        // The size of a bucket and the outcome of a comparison are hard to predict. So each has a loop of its own, which writes
        // its results whether they count or not, and does not branch on them.
        let lookups = &mut cache.lookups;
        for &(first, row) in passed.rows() {
            for probe in ones(row).map(|lane| first + step * lane) {
                let bucket = self.bucket(gram_at(text, probe));
                let (start, end, earlier) = (self.buckets[bucket], self.buckets[bucket + 1], lookups.len());
                lookups.extend((0..USUAL_ENTRIES).map(|index| (probe, start + index)));
                if end - start > USUAL_ENTRIES {
                    lookups.extend((start + USUAL_ENTRIES..end).map(|entry| (probe, entry)));
                }
                lookups.truncate(earlier + (end - start) as usize);
                if lookups.len() >= MAX_LOOKUPS {
                    self.compare(v, text, lookups, found);
                }
            }
        }
        self.compare(v, text, lookups, found);
    }

    /// Takes the lookups, and adds the literals that they find.
    #[inline(always)]
    fn compare<V: Vector>(&self, v: V, text: &[u8], lookups: &mut Vec<(usize, u32)>, found: &mut Vec<Occurrence>) {
        let (w, mut count) = (v.by_64(), found.len());
        found.resize(count + lookups.len(), Occurrence::default());
        for (probe, entry) in lookups.drain(..) {
            let Entry { gram, literal, first_byte, offset, length } = self.entries[entry as usize];
            let Some(at) = probe.checked_add_signed(-isize::from(offset)) else { continue };
            let [ignored, values] = [&self.ignored, &self.values].map(|bytes| {
                bytes[first_byte as usize..].first_chunk::<MAX_LITERAL>().expect("there is room for a vector")
            });
            let differing = w.bits(w.nonzero(w.xor(w.or(w.load_at(text, at), w.load(ignored)), w.load(values))));
            let is_there = (differing.trailing_zeros() >= length.into()) & (at + usize::from(length) <= text.len());
            found[count] = Occurrence { at, literal };
            // Another gram of the same literal may share the bucket, and must not find it again.
            count += usize::from(is_there & (gram == gram_at(text, probe)));
        }
        found.truncate(count);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::simd::{Instructions, with_vector};

    #[test]
    fn each_filter_finds_the_literals_that_a_plain_loop_does() {
        const BYTES: &[u8] = b"abcdefghijklmnop0123 -\0\xE1";
        let (mut in_registers, mut in_memory, mut found) = (0, 0, 0);
        for seed in 0..300 {
            let mut rng = Rng::with_seed(seed);
            let longest = if seed % 3 == 0 { MAX_LITERAL } else { 20 };
            let literal = |rng: &mut Rng| {
                let class = |rng: &mut Rng| match BYTES[rng.usize(..BYTES.len())] {
                    letter @ b'a'..=b'c' => [letter, letter.to_ascii_uppercase()].into_iter().collect(),
                    byte => ByteSet::single(byte),
                };
                let classes: Vec<ByteSet> = (0..rng.usize(3..=longest)).map(|_| class(rng)).collect();
                let last = classes.len() as isize - 3;
                GramLiteral { classes, gram_at: rng.isize(0..=last), pair_at: rng.isize(-1..last) }
            };
            let literals: Vec<GramLiteral> =
                (0..[1, 9, 60, 700][seed as usize % 4]).map(|_| literal(&mut rng)).collect();
            let mut text = Vec::new();
            for _ in 0..rng.usize(..30) {
                text.extend((0..rng.usize(..200) >> rng.usize(..9)).map(|_| BYTES[rng.usize(..BYTES.len())]));
                let planted = &literals[rng.usize(..literals.len())].classes;
                text.extend(planted.iter().filter_map(|set| set.iter().nth(rng.usize(..set.len()))));
            }
            text.truncate(text.len().saturating_sub(rng.usize(..2)));
            let is_at = |&(at, number): &(usize, u32)| {
                let classes = &literals[number as usize].classes;
                at + classes.len() <= text.len()
                    && classes.iter().zip(&text[at..]).all(|(set, &byte)| set.contains(byte))
            };
            let places = (0..text.len()).flat_map(|at| (0..literals.len() as u32).map(move |number| (at, number)));
            let expected: Vec<(usize, u32)> = places.filter(is_at).collect();
            found += expected.len();
            for one in Instructions::available() {
                let (search, mut occurrences) = (GramSearch::new(&literals, one.width() == 64), Vec::new());
                *(if search.is_in_registers() { &mut in_registers } else { &mut in_memory }) += 1;
                with_vector!(one, v => v.run(
                    #[inline(always)]
                    || search.find(v, &text, &mut GramCache::default(), &mut occurrences),
                ));
                let mut occurrences: Vec<_> = occurrences.iter().map(|found| (found.at, found.literal)).collect();
                occurrences.sort_unstable();
                assert_eq!(occurrences, expected, "seed {seed}, {}", one.name());
            }
        }
        let has_wide_registers = Instructions::available().any(|one| one.width() == 64);
        assert!(
            in_memory >= 300 && found > 3000 && (in_registers > 150) == has_wide_registers,
            "{in_registers}, {found}"
        );
    }
}
