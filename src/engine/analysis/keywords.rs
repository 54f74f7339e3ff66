//! The first few bytes of every word in a long list, for a prefilter that hashes them.

use super::{ByteSet, LoosePattern, Piece, Spelling};

const MAX_KEYS: usize = 1 << 22;
/// Shorter keys would hit nearly everywhere.
const MIN_BYTES: usize = 3;
/// A larger set is no mere choice of case.
const MAX_VARIANTS: u32 = 4;

/// Every match starts with `length` bytes from `bytes` that give one of `keys`.
pub(crate) struct Keywords {
    pub keys: Vec<u64>,
    pub length: usize,
    pub bytes: ByteSet,
    /// The pattern, if it is nothing but a choice of words, in its order.
    pub words: Option<Vec<Box<[u8]>>>,
}

/// The start of a match, as far as it is known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    key: u64,
    length: usize,
    can_grow: bool,
}

impl Keywords {
    /// Or-ed into every byte, so that the two cases of an ASCII letter give one key.
    const FOLD: u8 = 0x20;

    pub fn of(loose: &LoosePattern) -> Option<Keywords> {
        if loose.depth > 8 {
            return None;
        }
        let mut bytes = ByteSet::EMPTY;
        let mut prefixes = vec![Prefix { key: 0, length: 0, can_grow: true }];
        grow(loose, loose.root().items(), &mut prefixes, &mut bytes)?;
        let length = prefixes.iter().map(|prefix| prefix.length).min().filter(|&length| length >= MIN_BYTES)?;
        let keys = prefixes.iter().map(|prefix| Keywords::key(prefix.key, length)).collect();
        Some(Keywords { keys, length, bytes, words: plain_words(loose) })
    }

    /// The key for the first `length` of eight bytes, read in little-endian order.
    #[inline(always)]
    pub fn key(bytes: u64, length: usize) -> u64 {
        (bytes | u64::from_le_bytes([Keywords::FOLD; 8])) << (64 - 8 * length)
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

fn grow(loose: &LoosePattern, items: &[Piece], prefixes: &mut Vec<Prefix>, bytes: &mut ByteSet) -> Option<()> {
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
                    Some(spellings) => append(prefixes, &spellings, bytes),
                    None => stop(prefixes),
                }
            }
            Piece::Sequence(items) => grow(loose, items, prefixes, bytes)?,
            Piece::Alternation(branches) => {
                let heads: Vec<Prefix> = prefixes.extract_if(.., |prefix| prefix.can_grow).collect();
                for branch in branches {
                    let mut grown = heads.clone();
                    grow(loose, branch.items(), &mut grown, bytes)?;
                    prefixes.append(&mut grown);
                    (prefixes.len() <= MAX_KEYS).then_some(())?;
                }
            }
            Piece::Repeat { body, min, .. } => {
                if *min > 0 {
                    grow(loose, body.items(), prefixes, bytes)?;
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
fn append(prefixes: &mut Vec<Prefix>, spellings: &[Spelling], bytes: &mut ByteSet) {
    let heads: Vec<Prefix> = prefixes.extract_if(.., |prefix| prefix.can_grow).collect();
    for head in heads {
        for spelling in spellings {
            let mut grown = head;
            for &byte in spelling.bytes().iter().take(8 - head.length) {
                bytes.insert(byte);
                grown.key |= u64::from(byte | Keywords::FOLD) << (8 * grown.length);
                grown.length += 1;
            }
            grown.can_grow = grown.length < 8;
            if prefixes.last() != Some(&grown) {
                prefixes.push(grown);
            }
        }
    }
}
