//! The first few bytes of every word in a long list, for a prefilter that hashes them.

use super::{BytePatterns, ByteSet, ClassId, Prefixes};

/// Bounds the memory for words whose letters each have several keys.
const MAX_KEYS: usize = 1 << 22;
/// Shorter keys would hit nearly everywhere.
const MIN_BYTES: usize = 3;
/// The longest run that is looked for. A longer one would leave little of a vector to start in.
const MAX_RUN: usize = 24;

/// Every match starts with one of `keys`, and with `run` bytes that are each in one of the first `run` columns.
pub(crate) struct Keywords {
    /// None is shorter than both `run` and [`Key::MAX_BYTES`].
    pub keys: Vec<Key>,
    pub run: usize,
    /// The bytes that the words have at each offset.
    pub columns: [ByteSet; MAX_RUN],
    /// The pattern, if it is nothing but a choice of words, in its order.
    pub words: Option<Vec<Box<[u8]>>>,
}

/// The first bytes of a word, the same for either case of an ASCII letter.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    /// In little-endian order. Those past `length` count for nothing.
    bytes: u64,
    length: usize,
}

/// Or-ed into every byte of a key.
const FOLD: u8 = 0x20;

impl Key {
    pub const MAX_BYTES: usize = 8;

    #[inline(always)]
    pub fn new(bytes: u64, length: usize) -> Key {
        debug_assert!((1..=Key::MAX_BYTES).contains(&length));
        Key { bytes, length }
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn cut(self, length: usize) -> Key {
        Key::new(self.bytes, length.min(self.length))
    }

    /// The bytes that it stands for at `offset`, if it is that long.
    pub fn bytes_at(self, offset: usize) -> Option<ByteSet> {
        let byte = *self.number().to_le_bytes()[..self.length].get(offset)?;
        Some([byte, byte & !FOLD].into_iter().collect())
    }

    /// A number that no other key has.
    #[inline(always)]
    pub fn number(self) -> u64 {
        (self.bytes | u64::from_le_bytes([FOLD; 8])) & u64::MAX >> (64 - 8 * self.length)
    }
}

impl Keywords {
    /// The most cases that one letter has. A word ends before a larger set.
    pub const MAX_CASES: usize = 4;

    /// `None` if a prefix is too short for a key.
    pub fn of(patterns: &BytePatterns, prefixes: &Prefixes) -> Option<Keywords> {
        let (mut keys, mut run, mut columns) = (Vec::new(), MAX_RUN, [ByteSet::EMPTY; MAX_RUN]);
        for prefix in &prefixes.list {
            let sets = prefix.classes.iter().map(|&class| patterns.bytes(class));
            let sets = sets.take_while(|set| set.len() <= Keywords::MAX_CASES).zip(&mut columns);
            let first_key = keys.len();
            keys.push(Key { bytes: 0, length: 0 });
            let mut length = 0;
            for (set, column) in sets {
                *column |= set;
                length += 1;
                if length <= Key::MAX_BYTES {
                    extend_keys(&mut keys, first_key, set);
                }
            }
            run = run.min(length);
            (run >= MIN_BYTES && keys.len() <= MAX_KEYS).then_some(())?;
        }
        let word = |classes: &[ClassId]| classes.iter().map(|&class| u8::try_from(class).ok()).collect::<Option<_>>();
        let words = prefixes.is_complete.then(|| prefixes.list.iter().map(|prefix| word(&prefix.classes)).collect());
        Some(Keywords { keys, run, columns, words: words.flatten() })
    }
}

/// Replaces each key from `first` on by one for each byte of `set` that can follow it.
fn extend_keys(keys: &mut Vec<Key>, first: usize, set: ByteSet) {
    let end = keys.len();
    for byte in set.iter().filter(|byte| byte & FOLD != 0 || !set.contains(byte | FOLD)) {
        for index in first..end {
            let Key { bytes, length } = keys[index];
            keys.push(Key::new(bytes | u64::from(byte) << (8 * length), length + 1));
        }
    }
    keys.drain(first..end);
}
