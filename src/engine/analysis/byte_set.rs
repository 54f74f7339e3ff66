//! Sets of bytes, and the bytes with which the characters of a set begin.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use crate::unicode::{CharSet, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);
    pub const ASCII: ByteSet = ByteSet([u64::MAX, u64::MAX, 0, 0]);
    /// The bytes that continue a character of UTF-8.
    pub const CONTINUATIONS: ByteSet = ByteSet([0, 0, u64::MAX, 0]);
    /// ASCII letters, digits and the underscore.
    pub const WORD: ByteSet = ByteSet([0x03FF_0000_0000_0000, 0x07FF_FFFE_87FF_FFFE, 0, 0]);

    pub fn single(byte: u8) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        set.insert(byte);
        set
    }

    /// The members of `set` that are one byte wherever that byte stands.
    pub fn whole_chars(set: &CharSet, unit: Unit) -> ByteSet {
        let last_byte = if unit == Unit::Byte { 0xFF } else { 0x7F };
        let mut bytes = ByteSet::EMPTY;
        for &(first, last) in set.ranges().iter().take_while(|range| range.0 <= last_byte) {
            set_bits(&mut bytes.0, first, last.min(last_byte));
        }
        bytes
    }

    /// The bytes with which a member of `set` can begin, and perhaps more that are not ASCII.
    pub fn leads(set: &CharSet, unit: Unit) -> ByteSet {
        /// For each kind of non-ASCII character: its range, and the shift and tag that make its first byte.
        const KINDS: [(u32, u32, u32, u8); 4] = [
            (0x80, 0x7FF, 6, 0xC0),
            (0x800, 0xFFFF, 12, 0xE0),
            (0x1_0000, 0x10_FFFF, 18, 0xF0),
            (0xDC80, 0xDCFF, 0, 0),
        ];
        let mut leads = ByteSet::whole_chars(set, unit);
        if unit == Unit::Byte {
            return leads;
        }
        let (ranges, mut kinds) = (set.ranges(), &KINDS[..]);
        // A class like `\w` has members under nearly every lead, and ruling out the others is not worth the lookups.
        if ranges.len() > 200 {
            set_bits(&mut leads.0, 0xC2, 0xF4);
            kinds = &KINDS[3..];
        }
        for &(mut next, last, shift, tag) in kinds {
            while let Some(&(first, _)) = ranges.get(ranges.partition_point(|range| range.1 < next))
                && first.max(next) <= last
            {
                let lead = first.max(next) >> shift;
                leads.insert(lead as u8 | tag);
                next = (lead + 1) << shift;
            }
        }
        leads
    }

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    /// A bit for each ASCII byte.
    pub fn ascii_words(&self) -> &[u64] {
        &self.0[..2]
    }

    /// A bit for each byte.
    pub fn to_le_bytes(self) -> [u8; 32] {
        std::array::from_fn(|index| self.0[index / 8].to_le_bytes()[index % 8])
    }

    pub fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let mut words = self.0;
        std::iter::from_fn(move || {
            let index = words.iter().position(|&word| word != 0)?;
            let bit = words[index].trailing_zeros();
            words[index] &= words[index] - 1;
            Some(index as u8 * 64 + bit as u8)
        })
    }

    /// The bits in which the members differ, and a member with those bits set.
    /// Every member, with the first or-ed in, equals the second.
    pub fn differing_bits(&self) -> (u8, u8) {
        let (any, all) = self.iter().fold((0, 0xFF), |(any, all), byte| (any | byte, all & byte));
        (any & !all, any)
    }
}

/// Sets the bits from `first` to `last`.
pub(crate) fn set_bits(words: &mut [u64], first: u32, last: u32) {
    for word in first / 64..=last / 64 {
        let (from, to) = (first.max(word * 64) % 64, last.min(word * 64 + 63) % 64);
        words[word as usize] |= u64::MAX << from & u64::MAX >> (63 - to);
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

/// The bytes of one character in a subject.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    bytes: [u8; 4],
    length: u8,
}

impl Spelling {
    /// `None` for a surrogate: whether a byte reads as one depends on its neighbours.
    pub fn of(character: u32, unit: Unit) -> Option<Spelling> {
        let mut bytes = [0; 4];
        let length = match unit {
            Unit::Byte => {
                bytes[0] = u8::try_from(character).ok()?;
                1
            }
            Unit::Utf8 => char::from_u32(character)?.encode_utf8(&mut bytes).len() as u8,
        };
        Some(Spelling { bytes, length })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }
}
