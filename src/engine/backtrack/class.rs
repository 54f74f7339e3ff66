//! A set of characters, in the form that is quickest to test against a subject.

use std::sync::OnceLock;

use crate::analysis::{ByteSet, set_bits};
use crate::unicode::{CharSet, MAX_CHAR, Unit, utf8};

/// The characters of up to three bytes.
const PLANE: u32 = 0x1_0000;

pub(super) struct Class {
    /// The members that are one byte wherever it stands.
    pub bytes: ByteSet,
    pub wide: Wide,
}

/// Which of the non-ASCII characters of UTF-8 text are members.
pub(super) enum Wide {
    None,
    All,
    /// The bits are made when the first such character is met.
    Some(CharSet, OnceLock<Vec<u64>>),
}

impl Class {
    pub fn new(set: &CharSet, unit: Unit) -> Class {
        let wide = match set.ranges().last() {
            Some(&(0..=0x80, MAX_CHAR)) if unit == Unit::Utf8 => Wide::All,
            Some(&(_, 0x80..)) if unit == Unit::Utf8 => Wide::Some(set.clone(), OnceLock::new()),
            _ => Wide::None,
        };
        Class { bytes: ByteSet::whole_chars(set, unit), wide }
    }

    #[inline(always)]
    pub fn has_wide_members(&self) -> bool {
        !matches!(self.wide, Wide::None)
    }

    /// The length of the character at `at`, if there is one and it is a member.
    #[inline(always)]
    pub fn length_at(&self, subject: &[u8], at: usize) -> Option<usize> {
        let &byte = subject.get(at)?;
        if self.bytes.contains(byte) {
            Some(1)
        } else if byte < 0x80 {
            None
        } else {
            self.wide_length_at(subject, at)
        }
    }

    #[inline(never)]
    fn wide_length_at(&self, subject: &[u8], at: usize) -> Option<usize> {
        let (character, length) = utf8::decode(subject, at);
        self.holds_wide(character).then_some(length)
    }

    /// Whether there is a character from `start` on that ends at `at`, and it is a member.
    #[inline(always)]
    pub fn holds_before(&self, subject: &[u8], start: usize, at: usize) -> bool {
        at > start && {
            let byte = subject[at - 1];
            self.bytes.contains(byte) || byte >= 0x80 && self.holds_wide_before(subject, at)
        }
    }

    #[inline(never)]
    fn holds_wide_before(&self, subject: &[u8], at: usize) -> bool {
        self.holds_wide(utf8::decode_before(subject, at).0)
    }

    /// A bit for each of the first characters. There are at least those of ASCII.
    #[inline(always)]
    pub fn plane(&self) -> &[u64] {
        match &self.wide {
            Wide::Some(set, bits) => bits.get_or_init(|| plane_bits(set)),
            Wide::None | Wide::All => self.bytes.ascii_words(),
        }
    }

    #[inline(always)]
    pub fn holds_wide(&self, character: u32) -> bool {
        match &self.wide {
            Wide::None => false,
            Wide::All => true,
            Wide::Some(set, _) => {
                let bits = self.plane().get(character as usize / 64);
                bits.map_or_else(|| set.contains(character), |bits| bits >> (character % 64) & 1 != 0)
            }
        }
    }
}

fn plane_bits(set: &CharSet) -> Vec<u64> {
    // A pattern may hold very many small sets, so the bits stop at the last member.
    let last_member = set.ranges().last().map_or(0, |range| range.1);
    let mut bits = vec![0; last_member.min(PLANE - 1) as usize / 64 + 1];
    for &(first, last) in set.ranges().iter().take_while(|range| range.0 < PLANE) {
        set_bits(&mut bits, first, last.min(PLANE - 1));
    }
    bits
}
