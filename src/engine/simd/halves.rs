//! [`Vector`] as two registers of 16 bytes, which NEON and SSSE3 share.

use super::pair::Pair;
use super::vector::{LANES, Vector};

/// The operations of [`Vector`] on 16 bytes.
pub(crate) trait Half: Copy {
    type Bytes: Copy;
    type Common: Vector;

    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn common(self) -> Self::Common;
    fn load(self, bytes: &[u8; 16]) -> Self::Bytes;
    fn to_array(self, bytes: Self::Bytes) -> [u8; 16];
    fn splat(self, byte: u8) -> Self::Bytes;
    fn lookup(self, table: Self::Bytes, bytes: Self::Bytes) -> Self::Bytes;
    fn high_nibbles(self, bytes: Self::Bytes) -> Self::Bytes;
    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn min(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn any(self, bytes: Self::Bytes) -> bool;
    fn mask_of_two(self, bytes: [Self::Bytes; 2]) -> u32;
    fn mask_of_four(self, bytes: [Self::Bytes; 4]) -> u64;
}

/// The 16 entries from `n` on move a register's bytes down by `n`, and fill it with zeros.
const SHIFTS: [u8; 32] = {
    let (mut shifts, mut index) = ([0x80; 32], 0);
    while index < 16 {
        shifts[index] = index as u8;
        index += 1;
    }
    shifts
};

/// [`Vector::load_at`] near the end of `text`: each half is loaded from as far on as it can be, and shifted into place.
/// Nearly every loop has a copy of it, so a debug build, in which it is several times as large, calls it instead.
#[cfg_attr(debug_assertions, inline(never))]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn load_tail<H: Half>(h: H, text: &[u8], at: usize) -> [H::Bytes; 2] {
    match text.len().checked_sub(16) {
        Some(last) => {
            let (front, back) = (at.min(last), (at + 16).min(last));
            [shift(h, h.load(sixteen(text, front)), at - front), shift(h, h.load(sixteen(text, back)), at + 16 - back)]
        }
        None => [shift(h, h.load(&short_text(text).to_le_bytes()), at), h.splat(0)],
    }
}

#[inline(always)]
fn shift<H: Half>(h: H, bytes: H::Bytes, by: usize) -> H::Bytes {
    h.lookup(bytes, h.load(sixteen(&SHIFTS, by.min(16))))
}

#[inline(always)]
fn sixteen(bytes: &[u8], at: usize) -> &[u8; 16] {
    bytes[at..].first_chunk().expect("the caller leaves 16 bytes")
}

/// A text of under 16 bytes as a little-endian number, from loads that may overlap.
#[inline(always)]
fn short_text(text: &[u8]) -> u128 {
    let length = text.len();
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        u128::from(u64::from_le_bytes(*first)) | u128::from(u64::from_le_bytes(*last)) << (8 * (length - 8))
    } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)))
    } else if length > 0 {
        let placed = |at: usize| u32::from(text[at]) << (8 * at);
        u128::from(placed(0) | placed(length / 2) | placed(length - 1))
    } else {
        0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Halves<H>(pub(super) H);

impl<H: Half> Vector for Halves<H> {
    type Bytes = [H::Bytes; 2];
    type By64 = Pair<Self>;
    type Common = H::Common;
    const IS_NATIVE: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.run(work)
    }

    #[inline(always)]
    fn by_64(self) -> Pair<Self> {
        Pair(self)
    }

    #[inline(always)]
    fn common(self) -> H::Common {
        self.0.common()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; LANES]) -> Self::Bytes {
        [self.0.load(sixteen(bytes, 0)), self.0.load(sixteen(bytes, 16))]
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> Self::Bytes {
        match text.get(at..at + LANES).and_then(<[u8]>::first_chunk) {
            Some(bytes) => self.load(bytes),
            None => load_tail(self.0, text, at),
        }
    }

    #[inline(always)]
    fn to_array(self, [front, back]: Self::Bytes) -> [u8; LANES] {
        let mut array = [0; LANES];
        array[..16].copy_from_slice(&self.0.to_array(front));
        array[16..].copy_from_slice(&self.0.to_array(back));
        array
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Bytes {
        [self.0.splat(byte); 2]
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Self::Bytes {
        [self.0.load(entries); 2]
    }

    #[inline(always)]
    fn lookup(self, table: Self::Bytes, bytes: Self::Bytes) -> Self::Bytes {
        [self.0.lookup(table[0], bytes[0]), self.0.lookup(table[1], bytes[1])]
    }

    #[inline(always)]
    fn high_nibbles(self, [front, back]: Self::Bytes) -> Self::Bytes {
        [self.0.high_nibbles(front), self.0.high_nibbles(back)]
    }

    #[inline(always)]
    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.equal(one[0], other[0]), self.0.equal(one[1], other[1])]
    }

    #[inline(always)]
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.and(one[0], other[0]), self.0.and(one[1], other[1])]
    }

    #[inline(always)]
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.or(one[0], other[0]), self.0.or(one[1], other[1])]
    }

    #[inline(always)]
    fn min(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.min(one[0], other[0]), self.0.min(one[1], other[1])]
    }

    #[inline(always)]
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.xor(one[0], other[0]), self.0.xor(one[1], other[1])]
    }

    #[inline(always)]
    fn reverse(self, [front, back]: Self::Bytes) -> Self::Bytes {
        self.lookup([back, front], self.table(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]))
    }

    #[inline(always)]
    fn mask(self, bytes: Self::Bytes) -> u32 {
        self.0.mask_of_two(bytes)
    }

    #[inline(always)]
    fn mask_pair(self, front: Self::Bytes, back: Self::Bytes) -> u64 {
        self.0.mask_of_four([front[0], front[1], back[0], back[1]])
    }

    #[inline(always)]
    fn any(self, [front, back]: Self::Bytes) -> bool {
        self.0.any(self.0.or(front, back))
    }
}
