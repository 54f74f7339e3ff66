//! The first few bytes of every word in a long list, for a prefilter that hashes them.

use super::{ByteSet, LoosePattern, Piece, Spelling};

const MAX_KEYS: usize = 1 << 22;
/// Shorter keys would hit nearly everywhere.
const MIN_BYTES: usize = 3;
/// A larger set is no mere choice of case.
const MAX_VARIANTS: u32 = 4;
/// The longest run that is looked for. A longer one would leave little of a vector to start in.
const MAX_RUN: usize = 24;

/// Every match starts with one of `keys`, and with `run` bytes that are each in one of the first `run` columns.
pub(crate) struct Keywords {
    /// None is shorter than both `run` and [`Key::MAX_BYTES`].
    pub keys: Vec<Key>,
    pub run: usize,
    /// The bytes at each offset. As far as a key goes, its bytes are in their own columns.
    pub columns: Vec<ByteSet>,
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

/// The start of a match, as far as it is known.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Prefix {
    key: u64,
    /// The least bytes that it has. It is exact while they fit the key.
    length: usize,
    can_grow: bool,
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
    pub fn of(loose: &LoosePattern) -> Option<Keywords> {
        if loose.depth > 8 {
            return None;
        }
        // Past its key a word matters only as far as the shortest goes, which has about two bytes for each piece at most.
        let reach = match loose.root() {
            Piece::Alternation(branches) => 2 * branches.iter().map(|branch| branch.items().len()).min()?,
            _ => MAX_RUN,
        };
        let mut columns = vec![ByteSet::EMPTY; reach.clamp(Key::MAX_BYTES, MAX_RUN)];
        let mut prefixes = vec![Prefix { key: 0, length: 0, can_grow: true }];
        grow(loose, loose.root().items(), &mut prefixes, &mut columns)?;
        let shortest = prefixes.iter().map(|prefix| prefix.length).min().filter(|&length| length >= MIN_BYTES)?;
        let keys = prefixes.iter().map(|prefix| Key::new(prefix.key, prefix.length.min(Key::MAX_BYTES))).collect();
        let run = shortest.min(columns.len());
        Some(Keywords { keys, run, columns, words: plain_words(loose) })
    }
}

fn plain_words(loose: &LoosePattern) -> Option<Vec<Box<[u8]>>> {
    let (Piece::Alternation(branches), true) = (loose.root(), loose.is_exact()) else { return None };
    let word = |branch: &Piece| {
        let mut word = Vec::with_capacity(branch.items().len());
        for item in branch.items() {
            let Piece::Set(set) = item else { return None };
            match *loose.sets[*set as usize].ranges() {
                // A carriage return may turn out to be half of a separator.
                [(first, last)] if first == last && first != u32::from(b'\r') => {
                    word.extend(Spelling::of(first, loose.unit)?.bytes())
                }
                _ => return None,
            }
        }
        Some(word.into())
    };
    branches.iter().map(word).collect()
}

/// Adds `items` to the prefixes that can grow, and their bytes to the column of each one's offset.
fn grow(loose: &LoosePattern, items: &[Piece], prefixes: &mut Vec<Prefix>, columns: &mut [ByteSet]) -> Option<()> {
    let stop = |prefixes: &mut Vec<Prefix>| prefixes.iter_mut().for_each(|prefix| prefix.can_grow = false);
    for item in items {
        if !prefixes.iter().any(|prefix| prefix.can_grow) {
            break;
        }
        match item {
            Piece::Set(set) => {
                let set = &loose.sets[*set as usize];
                let spell =
                    || set.chars().map(|character| Spelling::of(character, loose.unit)).collect::<Option<Vec<_>>>();
                match (set.ranges().len() <= MAX_VARIANTS as usize && set.len() <= MAX_VARIANTS).then(spell).flatten() {
                    Some(spellings) => append(prefixes, &spellings, columns),
                    None => stop(prefixes),
                }
            }
            Piece::Sequence(items) => grow(loose, items, prefixes, columns)?,
            Piece::Alternation(branches) => {
                let heads: Vec<Prefix> = prefixes.extract_if(.., |prefix| prefix.can_grow).collect();
                for branch in branches {
                    let mut grown = heads.clone();
                    grow(loose, branch.items(), &mut grown, columns)?;
                    prefixes.append(&mut grown);
                    (prefixes.len() <= MAX_KEYS).then_some(())?;
                }
            }
            Piece::Repeat { body, min, .. } => {
                if *min > 0 {
                    grow(loose, body.items(), prefixes, columns)?;
                }
                stop(prefixes);
            }
            _ => {}
        }
        (prefixes.len() <= MAX_KEYS).then_some(())?;
    }
    Some(())
}

/// Replaces each prefix that can grow by one for each spelling.
fn append(prefixes: &mut Vec<Prefix>, spellings: &[Spelling], columns: &mut [ByteSet]) {
    let heads: Vec<Prefix> = prefixes.extract_if(.., |prefix| prefix.can_grow).collect();
    let least = spellings.iter().map(|spelling| spelling.bytes().len()).min().unwrap_or(0);
    for head in heads {
        for spelling in spellings {
            let mut grown = head;
            for (offset, &byte) in (head.length..columns.len()).zip(spelling.bytes()) {
                columns[offset].insert(byte);
                grown.key |= u64::from(byte | FOLD).checked_shl(8 * offset as u32).unwrap_or(0);
            }
            // Past the key all spellings give one prefix. A byte may then be in an earlier column than its own, which is as good.
            grown.length += if head.length < Key::MAX_BYTES { spelling.bytes().len() } else { least };
            grown.can_grow = grown.length < columns.len();
            if prefixes.last() != Some(&grown) {
                prefixes.push(grown);
            }
        }
    }
}
