//! A repeat of one class, such as `\d+` or `.*?`, matched 32 bytes at a time.

use std::sync::OnceLock;

use super::class::{Class, Wide};
use super::program::UNSET;
use crate::analysis::{ByteSet, First};
use crate::simd::{ByteTable, LANES, Vector, rfind_byte};
use crate::syntax::tree::Greed;
use crate::unicode::{Unit, utf8};

/// In place of a maximum.
pub(super) const UNBOUNDED: usize = usize::MAX / 2;

#[derive(Clone)]
pub(super) struct Run {
    pub class: Class,
    /// The bytes that are not members by themselves.
    stops: ByteTable,
    pub min: usize,
    pub max: usize,
    pub greed: Greed,
    /// The most characters that it takes before what follows is tried.
    pub taken_at_once: usize,
    /// What follows cannot start within a run of single bytes, so giving any back is useless.
    keeps_bytes: bool,
    follow: First,
    /// Where a search for the next end to try must pause.
    pauses: ByteTable,
    /// The ASCII members, and the lead bytes of two-byte characters that are all members.
    sure_leads: OnceLock<ByteTable>,
    unit: Unit,
}

/// The characters that a run has taken.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub end: usize,
    /// Where the mandatory ones end.
    pub floor: usize,
    pub is_bytewise: bool,
}

impl Run {
    pub fn new(class: Class, unit: Unit, min: u32, max: Option<u32>, greed: Greed, follow: First) -> Run {
        let is_in_word = min > 0 && (class.bytes & !ByteSet::WORD).is_empty();
        let greed = match greed {
            _ if max == Some(min) => Greed::Possessive,
            Greed::Greedy if follow.certain => Greed::Possessive,
            other => other,
        };
        let (min, max) = (min as usize, max.map_or(UNBOUNDED, |max| UNBOUNDED.min(max as usize)));
        Run {
            stops: ByteTable::new(!class.bytes),
            min,
            max,
            taken_at_once: if greed == Greed::Lazy { min } else { max },
            greed,
            keeps_bytes: greed == Greed::Possessive
                || (class.bytes & follow.bytes).is_empty()
                || is_in_word && follow.splits_no_word,
            pauses: ByteTable::new(if greed == Greed::Lazy { follow.bytes | !class.bytes } else { follow.bytes }),
            sure_leads: OnceLock::new(),
            follow,
            class,
            unit,
        }
    }

    /// Takes as many characters from `at` as it can, up to `most`. If that is fewer than `min`, the error is how far it got.
    /// The subject ends at `end`, but `text` may be read beyond that.
    #[inline(always)]
    pub fn take<V: Vector>(&self, v: V, text: &[u8], at: usize, end: usize, most: usize) -> Result<Taken, usize> {
        let limit = end.min(at + most);
        let stop = self.stops.find(v, text, at, limit);
        if stop < limit && text[stop] >= 0x80 && !matches!(self.class.wide, Wide::None) {
            return v.run(
                #[inline(always)]
                || self.take_wide(v, &text[..end], at, stop, most),
            );
        }
        if stop - at < self.min { Err(stop) } else { Ok(Taken { end: stop, floor: at + self.min, is_bytewise: true }) }
    }

    /// Goes on from `at`, where a run from `start` has met its first non-ASCII byte.
    #[inline(always)]
    fn take_wide<V: Vector>(
        &self,
        v: V,
        subject: &[u8],
        start: usize,
        mut at: usize,
        most: usize,
    ) -> Result<Taken, usize> {
        let (mut count, mut floor, plane) = (at - start, start + self.min, self.class.plane());
        while count < most && at < subject.len() {
            if count >= self.min && most == UNBOUNDED && matches!(self.class.wide, Wide::All) {
                at = self.stops.find_ascii(v, subject, at);
                break;
            }
            if count >= self.min && most == UNBOUNDED && V::IS_NATIVE {
                at += self.sure_length(v, subject, at);
                if subject.get(at).is_none_or(|&byte| byte.is_ascii() && !self.class.bytes.contains(byte)) {
                    break;
                }
            }
            let (character, length) = utf8::decode(subject, at);
            if !plane
                .get(character as usize / 64)
                .map_or_else(|| self.class.holds_wide(character), |bits| bits >> (character % 64) & 1 != 0)
            {
                break;
            }
            (count, at) = (count + 1, at + length);
            if count == self.min {
                floor = at;
            }
        }
        if count < self.min { Err(at) } else { Ok(Taken { end: at, floor, is_bytewise: false }) }
    }

    /// How many of the 32 bytes at `at` are members by their first byte alone, as Cyrillic and Greek words are of `\w`.
    #[inline(always)]
    fn sure_length<V: Vector>(&self, v: V, subject: &[u8], at: usize) -> usize {
        let table = self.sure_leads.get_or_init(|| {
            let is_full = |&lead: &u8| self.class.plane().get(usize::from(lead & 0x1F)) == Some(&u64::MAX);
            ByteTable::new(self.class.bytes | (0xC2..=0xDF).filter(is_full).collect())
        });
        let bytes = v.load_at(subject, at);
        let (members, high) = (table.members(v, bytes), v.mask(bytes));
        let leads = members & high & v.mask(v.equal(v.and(bytes, v.splat(0xC0)), v.splat(0x80))) >> 1;
        (subject.len() - at).min((members & !high | leads | leads << 1).trailing_ones() as usize)
    }

    /// The steps that a call of [`Run::take`] from `at` is charged.
    #[inline(always)]
    pub fn steps<V: Vector>(&self, at: usize, taken: Result<Taken, usize>) -> i64 {
        match taken {
            Ok(Taken { end, is_bytewise: false, .. }) => (end - at) as i64 / 4,
            Ok(Taken { end, .. }) | Err(end) => scan_steps::<V>(at, end),
        }
    }

    /// Whether a greedy run could help what follows by ending earlier.
    #[inline(always)]
    pub fn may_give_back(&self, taken: Taken) -> bool {
        !(self.keeps_bytes && taken.is_bytewise || self.greed == Greed::Possessive || taken.end == taken.floor)
    }

    #[inline(always)]
    pub fn may_end_at(&self, subject: &[u8], at: usize) -> bool {
        self.follow.allows(subject.get(at).copied())
    }

    /// The last place in `floor..below` at which what follows may start.
    #[inline(always)]
    pub fn give_back<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        slots: &[usize],
        floor: usize,
        mut below: usize,
    ) -> Option<usize> {
        // Before a backreference, the group's own first byte is far rarer than all that it could have been.
        let group = self.follow.echo.map(|group| 2 * group as usize).filter(|&slot| slots[slot + 1] != UNSET);
        let echo = group.and_then(|slot| text.get(slots[slot]));
        loop {
            below = match echo {
                Some(&byte) => rfind_byte(v, byte, text, floor, below)?,
                None => self.pauses.rfind(v, text, floor, below)?,
            };
            if self.unit == Unit::Byte || utf8::char_start(text, below) == below {
                return Some(below);
            }
        }
    }

    /// The first place from `at` on, within `left` more members, at which what follows may start, and what is left there.
    /// If there is none, the error is how far it looked.
    #[inline(always)]
    pub fn seek<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        mut at: usize,
        end: usize,
        mut left: usize,
    ) -> Result<(usize, usize), usize> {
        loop {
            let pause = self.pauses.find(v, text, at, end.min(at + left));
            left -= pause - at;
            if self.may_end_at(&text[..end], pause) {
                return Ok((pause, left));
            }
            (at, left) = self.take_one(&text[..end], pause, left).ok_or(pause)?;
        }
    }

    #[inline(always)]
    pub fn take_one(&self, subject: &[u8], at: usize, left: usize) -> Option<(usize, usize)> {
        Some((at + self.class.length_at(subject, at)?, left.checked_sub(1)?))
    }
}

/// The steps that a vector scan from `start` to `end` is charged.
#[inline(always)]
pub(super) fn scan_steps<V: Vector>(start: usize, end: usize) -> i64 {
    ((end - start) / if V::IS_NATIVE { LANES } else { 4 }) as i64
}
