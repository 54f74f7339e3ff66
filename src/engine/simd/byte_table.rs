//! Tests 32 bytes at a time for membership in a set.

use super::tables::SetMatrix;
use super::vector::{LANES, Vector, Vector64};
use crate::analysis::{ByteSet, Separator};

/// A set of bytes, for vectors and for single bytes.
#[derive(Clone, Debug)]
pub(crate) struct ByteTable {
    pub matrix: SetMatrix,
    pub set: ByteSet,
}

impl ByteTable {
    pub fn new(set: ByteSet) -> ByteTable {
        ByteTable { matrix: SetMatrix::new(set), set }
    }

    /// A bit for each byte that is a member.
    #[inline(always)]
    pub fn members<V: Vector>(&self, v: V, bytes: V::Bytes) -> u32 {
        v.mask(v.members(&self.matrix, bytes))
    }

    /// The first position from `at` on whose byte is a member, or `end` if there is none before it.
    #[inline(always)]
    pub fn find<V: Vector>(&self, v: V, text: &[u8], mut at: usize, end: usize) -> usize {
        /// After so many bytes without a member, wider steps are worth a call.
        const NEAR: usize = 256;
        if !V::IS_NATIVE {
            return (at..end).find(|&at| self.set.contains(text[at])).unwrap_or(end);
        }
        let far = at + NEAR;
        loop {
            let members = self.members(v, v.load_at(text, at));
            if members != 0 || at + LANES >= end {
                return end.min(at + members.trailing_zeros() as usize);
            }
            at += LANES;
            if at == far {
                at = v.run(
                    #[inline(always)]
                    || self.skip_far(v, text, at, end),
                );
            }
        }
    }

    /// Passes over the whole steps of 128 bytes in `at..end` that have no member.
    #[inline(always)]
    fn skip_far<V: Vector>(&self, v: V, text: &[u8], mut at: usize, end: usize) -> usize {
        let (w, matrix) = (v.by_64(), self.matrix);
        for [front, back] in text[at..end].as_chunks::<64>().0.as_chunks().0 {
            if w.any(w.either(w.members(&matrix, w.load(front)), w.members(&matrix, w.load(back)))) {
                break;
            }
            at += 128;
        }
        at
    }

    /// The first position from `at` on whose byte is an ASCII member, or the end of `text`.
    #[inline(always)]
    pub fn find_ascii<V: Vector>(&self, v: V, text: &[u8], at: usize) -> usize {
        let mut ascii = self.clone();
        (ascii.matrix.rows[1], ascii.set) = ([0; 16], self.set & ByteSet::ASCII);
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

/// [`Separator::find`] without the cost of a call, which matters for short lines.
#[inline(always)]
pub(crate) fn find_separator<V: Vector>(v: V, separator: Separator, text: &[u8], mut at: usize) -> Option<usize> {
    let stops = separator.bytes()?;
    if !V::IS_NATIVE {
        return separator.find(text, at);
    }
    let w = v.by_64();
    for bytes in text.get(at..)?.as_chunks().0 {
        let bytes = w.load(bytes);
        let found = w.bits(w.either(w.equal(bytes, w.splat(stops[0])), w.equal(bytes, w.splat(stops[1]))));
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += 64;
    }
    separator.find(text, at)
}

/// The position after the last separator in `floor..at`, or else `floor`.
#[inline(always)]
pub(crate) fn last_subject_start<V: Vector>(v: V, separator: Separator, text: &[u8], floor: usize, at: usize) -> usize {
    match separator.bytes() {
        Some(stops) if at == floor || stops.contains(&text[at - 1]) => at,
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
    if !V::IS_NATIVE {
        return text.is_ascii();
    }
    let (w, (chunks, rest)) = (v.by_64(), text.as_chunks::<128>());
    for chunk in chunks {
        let halves = chunk.as_chunks().0;
        if w.any(w.high(w.or(w.load(&halves[0]), w.load(&halves[1])))) {
            return false;
        }
    }
    let at = text.len() - rest.len();
    !w.any(w.high(w.or(w.load_at(text, at), w.load_at(text, at + 64))))
}
