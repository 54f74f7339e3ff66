//! Tests 32 bytes at a time for membership in a set.

use super::{LANES, Vector};
use crate::analysis::{ByteSet, Separator};

/// The bit that stands for each high nibble in a row of a [`ByteTable`].
const COLUMN_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// A set of bytes as a matrix of bits: the low nibble picks the row, and the high nibble the column.
#[derive(Clone, Debug)]
pub(crate) struct ByteTable {
    ascii_rows: [u8; 16],
    high_rows: [u8; 16],
    pub set: ByteSet,
}

impl ByteTable {
    pub fn new(set: ByteSet) -> ByteTable {
        // Whichever of the set and its complement is smaller is walked.
        let is_dense = set.len() > 128;
        let mut rows = [[if is_dense { 0xFF } else { 0 }; 16]; 2];
        for byte in (if is_dense { !set } else { set }).iter() {
            rows[usize::from(byte >> 7)][usize::from(byte & 0x0F)] ^= COLUMN_BITS[usize::from(byte >> 4)];
        }
        ByteTable { ascii_rows: rows[0], high_rows: rows[1], set }
    }

    /// A bit for each byte that is a member.
    #[inline(always)]
    pub fn members<V: Vector>(&self, v: V, bytes: V::Bytes) -> u32 {
        let high_rows = v.lookup(v.table(&self.high_rows), v.xor(bytes, v.splat(0x80)));
        select(v, v.or(v.lookup(v.table(&self.ascii_rows), bytes), high_rows), bytes)
    }

    /// A bit for each byte that is an ASCII member.
    #[inline(always)]
    pub fn ascii_members<V: Vector>(&self, v: V, bytes: V::Bytes) -> u32 {
        select(v, v.lookup(v.table(&self.ascii_rows), bytes), bytes)
    }

    /// The first position from `at` on whose byte is a member, or `end` if there is none before it.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], mut at: usize, end: usize) -> usize {
        if !V::IS_NATIVE {
            return (at..end).find(|&at| self.set.contains(text[at])).unwrap_or(end);
        }
        loop {
            let members = self.members(v, v.load_at(text, at));
            if members != 0 || at + LANES >= end {
                return end.min(at + members.trailing_zeros() as usize);
            }
            at += LANES;
        }
    }

    /// The first position from `at` on whose byte is an ASCII member, or the end of `text`.
    #[inline(always)]
    pub fn find_ascii<V: Vector>(&self, v: V, text: &[u8], at: usize) -> usize {
        let mut ascii = self.clone();
        (ascii.high_rows, ascii.set) = ([0; 16], self.set & ByteSet::ASCII);
        ascii.find(v, text, at, text.len())
    }

    /// The last position in `start..end` whose byte is a member.
    #[inline(always)]
    pub fn rfind<V: Vector>(&self, v: V, text: &[u8], start: usize, end: usize) -> Option<usize> {
        if !V::IS_NATIVE {
            return (start..end).rfind(|&at| self.set.contains(text[at]));
        }
        rfind_by(
            v,
            text,
            start,
            end,
            #[inline(always)]
            |bytes| self.members(v, bytes),
        )
    }
}

#[inline(always)]
fn select<V: Vector>(v: V, rows: V::Bytes, bytes: V::Bytes) -> u32 {
    let columns = v.lookup(v.table(&COLUMN_BITS), v.high_nibbles(bytes));
    v.mask(v.equal(v.and(rows, columns), columns))
}

#[inline(always)]
fn rfind_by<V: Vector>(
    v: V,
    text: &[u8],
    start: usize,
    mut end: usize,
    test: impl Fn(V::Bytes) -> u32,
) -> Option<usize> {
    while end > start {
        let from = end.saturating_sub(LANES);
        let members = test(v.load_at(text, from)) << (LANES - (end - from));
        if members != 0 {
            return Some(end - 1 - members.leading_zeros() as usize).filter(|&at| at >= start);
        }
        end = from;
    }
    None
}

#[inline(always)]
fn either<V: Vector>(v: V, bytes: V::Bytes, [one, other]: [u8; 2]) -> u32 {
    v.mask(v.or(v.equal(bytes, v.splat(one)), v.equal(bytes, v.splat(other))))
}

/// The last position of `byte` in `start..end`.
#[inline(always)]
pub(crate) fn rfind_byte<V: Vector>(v: V, byte: u8, text: &[u8], start: usize, end: usize) -> Option<usize> {
    rfind_by(
        v,
        text,
        start,
        end,
        #[inline(always)]
        |bytes| v.mask(v.equal(bytes, v.splat(byte))),
    )
}

/// [`Separator::find`] without the cost of a call, which matters for short lines.
#[inline(always)]
pub(crate) fn find_separator<V: Vector>(v: V, separator: Separator, text: &[u8], mut at: usize) -> Option<usize> {
    let stops = separator.bytes()?;
    while let Some(chunk) = text.get(at..).and_then(<[u8]>::first_chunk::<{ 2 * LANES }>).filter(|_| V::IS_NATIVE) {
        let found = u64::from(either(v, v.load_at(chunk, 0), stops))
            | u64::from(either(v, v.load_at(chunk, LANES), stops)) << LANES;
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += chunk.len();
    }
    separator.find(text, at)
}

/// The position after the last separator in `floor..at`, or else `floor`.
#[inline(always)]
pub(crate) fn last_subject_start<V: Vector>(v: V, separator: Separator, text: &[u8], floor: usize, at: usize) -> usize {
    match separator.bytes() {
        Some(stops) if V::IS_NATIVE => rfind_by(
            v,
            text,
            floor,
            at,
            #[inline(always)]
            |bytes| either(v, bytes, stops),
        )
        .map_or(floor, |stop| stop + 1),
        _ => floor + separator.last_start(&text[floor..at]),
    }
}

#[inline(always)]
pub(crate) fn is_ascii<V: Vector>(v: V, text: &[u8]) -> bool {
    let (chunks, rest) = text.as_chunks::<{ 4 * LANES }>();
    for chunk in chunks {
        let (front, back) =
            (v.or(v.load_at(chunk, 0), v.load_at(chunk, 32)), v.or(v.load_at(chunk, 64), v.load_at(chunk, 96)));
        if v.mask(v.or(front, back)) != 0 {
            return false;
        }
    }
    rest.is_ascii()
}
