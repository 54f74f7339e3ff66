//! Sets of characters, as sorted ranges.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use foldhash::fast::FixedState;

/// The largest code point.
pub(crate) const MAX_CHAR: u32 = 0x10_FFFF;

/// An immutable set of code points, surrogates included, that is cheap to clone.
///
/// A pattern may hold `\w`, with its 700 ranges, a million times. So hashing a set, and comparing it with a clone of
/// itself, take constant time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CharSet(Arc<Contents>);

#[derive(Debug, PartialEq, Eq)]
struct Contents {
    hash: u64,
    /// Inclusive, sorted, and neither overlapping nor touching.
    ranges: Box<[(u32, u32)]>,
}

impl Hash for CharSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash.hash(hasher);
    }
}

impl Default for CharSet {
    fn default() -> CharSet {
        CharSet::from_sorted(&[])
    }
}

impl CharSet {
    /// The union of inclusive ranges, given in any order.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        CharSet::from_sorted(&ranges)
    }

    /// A set from ranges that are already sorted, and neither overlap nor touch.
    pub fn from_sorted(ranges: &[(u32, u32)]) -> CharSet {
        CharSet(Arc::new(Contents { hash: FixedState::default().hash_one(ranges), ranges: ranges.into() }))
    }

    /// The bytes that pass a test.
    pub fn of_bytes(test: impl Fn(u8) -> bool) -> CharSet {
        CharSet::new((0..=u8::MAX).filter(|&byte| test(byte)).map(|byte| (byte.into(), byte.into())))
    }

    pub fn single(character: u32) -> CharSet {
        CharSet::from_sorted(&[(character, character)])
    }

    pub fn all() -> CharSet {
        CharSet::from_sorted(&[(0, MAX_CHAR)])
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0.ranges
    }

    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    /// The number of characters.
    pub fn len(&self) -> u32 {
        self.ranges().iter().map(|(first, last)| last - first + 1).sum()
    }

    pub fn chars(&self) -> impl Iterator<Item = u32> {
        self.ranges().iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn contains(&self, character: u32) -> bool {
        let index = self.ranges().partition_point(|&(_, last)| last < character);
        self.ranges().get(index).is_some_and(|&(first, _)| first <= character)
    }

    pub fn complement(&self) -> CharSet {
        let mut gaps = Vec::with_capacity(self.ranges().len() + 1);
        let mut next = 0;
        for &(first, last) in self.ranges() {
            if first > next {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        if next <= MAX_CHAR {
            gaps.push((next, MAX_CHAR));
        }
        CharSet::from_sorted(&gaps)
    }

    pub fn union(&self, other: &CharSet) -> CharSet {
        CharSet::new(self.ranges().iter().chain(other.ranges()).copied())
    }

    pub fn difference(&self, other: &CharSet) -> CharSet {
        self.complement().union(other).complement()
    }
}
