//! A repeat of one class, such as `\d+` or `.*?`, matched 32 bytes at a time.

use std::ops::Range;

use super::class::{Class, Wide};
use crate::analysis::{ByteSet, First};
use crate::simd::{ByteTable, LANES, Vector};
use crate::syntax::tree::Greed;
use crate::unicode::{Unit, utf8};

/// In place of a maximum.
pub(super) const UNBOUNDED: usize = usize::MAX / 2;
/// The bytes that one step stands for where characters are decoded one by one.
pub(super) const WIDE_BYTES_PER_STEP: usize = 4;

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
    pub never_gives_back_bytes: bool,
    /// It is `(?s:.*)`, which has nothing to look for.
    takes_all: bool,
    pub follow: First,
    /// The bytes with which what follows can start.
    ends: ByteTable,
    /// Where a lazy run must pause: at those, and at any byte that it cannot simply pass.
    pub pauses: ByteTable,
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
        // Characters beyond ASCII need no decoding if all are members, none is counted, and no end is inside one.
        let passes_wide =
            matches!(class.wide, Wide::All) && max == UNBOUNDED && (follow.bytes & ByteSet::CONTINUATIONS).is_empty();
        let passed = if passes_wide { class.bytes | !ByteSet::ASCII } else { class.bytes };
        Run {
            stops: ByteTable::new(!class.bytes),
            min,
            max,
            taken_at_once: if greed == Greed::Lazy { min } else { max },
            greed,
            never_gives_back_bytes: greed == Greed::Possessive
                || (class.bytes & follow.bytes).is_empty()
                || is_in_word && follow.splits_no_word,
            ends: ByteTable::new(follow.bytes),
            pauses: ByteTable::new(if greed == Greed::Lazy { follow.bytes | !passed } else { ByteSet::EMPTY }),
            takes_all: (min, max) == (0, UNBOUNDED)
                && (!class.bytes & if matches!(class.wide, Wide::All) { ByteSet::ASCII } else { ByteSet::ALL })
                    .is_empty(),
            follow,
            class,
            unit,
        }
    }

    /// Takes as many characters from `at` as it can, up to `most`. If that is fewer than `min`, the error has those.
    /// The subject ends at `end`, but `text` may be read beyond that.
    #[inline(always)]
    pub fn take<V: Vector>(&self, v: V, text: &[u8], at: usize, end: usize, most: usize) -> Result<Taken, Taken> {
        if self.takes_all && most == UNBOUNDED {
            return Ok(Taken { end, floor: at, is_bytewise: self.unit == Unit::Byte });
        }
        let limit = end.min(at + most);
        let stop = self.stops.find(v, text, at, limit);
        if stop < limit && text[stop] >= 0x80 && self.class.has_wide_members() {
            return v.run(
                #[inline(always)]
                || self.take_wide(v, &text[..end], at, stop, most),
            );
        }
        let taken = Taken { end: stop, floor: at + self.min, is_bytewise: true };
        if stop - at < self.min { Err(taken) } else { Ok(taken) }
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
    ) -> Result<Taken, Taken> {
        let (mut count, mut floor, plane) = (at - start, start + self.min, self.class.plane());
        while count < most && at < subject.len() {
            if count >= self.min && most == UNBOUNDED && matches!(self.class.wide, Wide::All) {
                at = self.stops.find_ascii(v, subject, at);
                break;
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
        let taken = Taken { end: at, floor, is_bytewise: false };
        if count < self.min { Err(taken) } else { Ok(taken) }
    }

    /// The steps that a call of [`Run::take`] from `at` is charged.
    #[inline(always)]
    pub fn steps<V: Vector>(&self, at: usize, taken: Result<Taken, Taken>) -> i64 {
        if self.takes_all {
            return 0;
        }
        let (Ok(Taken { end, is_bytewise, .. }) | Err(Taken { end, is_bytewise, .. })) = taken;
        if is_bytewise { scan_steps::<V>(at, end) } else { ((end - at) / WIDE_BYTES_PER_STEP) as i64 }
    }

    /// Whether a greedy run could help what follows by ending earlier.
    #[inline(always)]
    pub fn may_give_back(&self, taken: Taken) -> bool {
        !(self.never_gives_back_bytes && taken.is_bytewise
            || self.greed == Greed::Possessive
            || taken.end == taken.floor)
    }

    #[inline(always)]
    pub fn may_end_at(&self, subject: &[u8], at: usize) -> bool {
        self.follow.allows(subject.get(at).copied())
    }

    /// The last place in `range`, all of which it has taken, at which what follows may start.
    #[inline(always)]
    pub fn last_end<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        Range { start: floor, end: mut below }: Range<usize>,
        steps_left: &mut i64,
    ) -> Option<usize> {
        loop {
            let found = self.ends.rfind(v, text, floor, below);
            *steps_left -= scan_steps::<V>(found.unwrap_or(floor), below);
            below = found?;
            if self.is_char_start(text, below) {
                return Some(below);
            }
            *steps_left -= 1;
        }
    }

    /// The first such place. `range` may hold `end`, where the subject ends.
    #[inline(always)]
    pub fn first_end<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        end: usize,
        mut range: Range<usize>,
        steps_left: &mut i64,
    ) -> Option<usize> {
        while !range.is_empty() {
            let found = self.ends.find(v, text, range.start, range.end.min(end));
            *steps_left -= 1 + scan_steps::<V>(range.start, found);
            if found < range.end && self.may_end_at(&text[..end], found) && self.is_char_start(text, found) {
                return Some(found);
            }
            range.start = found + 1;
        }
        None
    }

    #[inline(always)]
    fn is_char_start(&self, text: &[u8], at: usize) -> bool {
        self.unit == Unit::Byte || utf8::char_start(text, at) == at
    }

    /// For a lazy run: the first place from `range.start` on, within `left` more members, at which what follows may start,
    /// and what is left there. The subject ends at `range.end`. If there is no such place, the error is how far it looked.
    #[inline(always)]
    pub fn seek<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        Range { start: mut at, end }: Range<usize>,
        mut left: usize,
        steps_left: &mut i64,
    ) -> Result<(usize, usize), usize> {
        loop {
            let pause = self.pauses.find(v, text, at, end.min(at + left));
            *steps_left -= scan_steps::<V>(at, pause);
            left -= pause - at;
            if self.may_end_at(&text[..end], pause) {
                return Ok((pause, left));
            }
            (at, left) = self.take_one(&text[..end], pause, left).ok_or(pause)?;
            *steps_left -= 1;
        }
    }

    #[inline(always)]
    pub fn take_one(&self, subject: &[u8], at: usize, left: usize) -> Option<(usize, usize)> {
        Some((at + self.class.length_at(subject, at)?, left.checked_sub(1)?))
    }
}

/// The steps that a vector scan from `start` to `end` is charged.
#[inline(always)]
fn scan_steps<V: Vector>(start: usize, end: usize) -> i64 {
    ((end - start) / if V::IS_NATIVE { LANES } else { WIDE_BYTES_PER_STEP }) as i64
}
