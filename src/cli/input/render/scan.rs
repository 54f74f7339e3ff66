//! Skips clean text, many bytes a step.
//!
//! The test is a plain function of a byte and the one after it, without branches, which the compiler applies to a whole
//! vector at once.

use std::ops::Range;

/// The bytes that are tested in one step.
pub const STEP: usize = 64;

/// Two steps. Most lines of a log are shorter.
pub const LINE: usize = 2 * STEP;

/// A loop over text, which is compiled once for each set of vector instructions.
pub trait Scan {
    type Output;

    /// `first_hit` gives the index of the first of [`hits`] that is set, or else [`STEP`].
    /// An implementation is `#[inline(always)]`, so that it is compiled with its caller's instructions.
    fn run(self, first_hit: impl Fn([u8; STEP]) -> usize) -> Self::Output;
}

/// Runs `scan` with the widest vectors that help.
#[inline]
pub fn run<S: Scan>(scan: S) -> S::Output {
    #[cfg(target_arch = "x86_64")]
    if pyre_engine::register_bytes() >= 32 && is_x86_feature_detected!("avx2") {
        #[allow(unsafe_code)]
        // SAFETY: the processor has AVX2, which is all that the function asks for.
        return unsafe { run_with_avx2(scan) };
    }
    scan.run(first_hit)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn run_with_avx2<S: Scan>(scan: S) -> S::Output {
    use std::arch::x86_64::{__m256i, _mm256_movemask_epi8};

    scan.run(|hits| {
        #[allow(unsafe_code)]
        // SAFETY: both types are 64 bytes, of which every value is valid.
        let halves = unsafe { std::mem::transmute::<[u8; STEP], [__m256i; 2]>(hits) };
        let bits = |half| u64::from(_mm256_movemask_epi8(half).cast_unsigned());
        (bits(halves[0]) | bits(halves[1]) << 32).trailing_zeros() as usize
    })
}

#[inline(always)]
fn first_hit(hits: [u8; STEP]) -> usize {
    let mut words = hits.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).enumerate();
    words.find(|&(_, word)| word != 0).map_or(STEP, |(index, word)| index * 8 + word.trailing_zeros() as usize / 8)
}

/// For each byte of a step, all bits if `test` holds for it and the next, and else none.
#[inline(always)]
pub fn hits(bytes: &[u8; STEP + 1], test: impl Fn(u8, u8) -> bool) -> [u8; STEP] {
    let mut hits = [0; STEP];
    for (index, hit) in hits.iter_mut().enumerate() {
        *hit = u8::from(test(bytes[index], bytes[index + 1])).wrapping_neg();
    }
    hits
}

/// The index of the first of [`LINE`] bytes for which `test` holds, or else their number. It has no branch, which a line's
/// length would make hard to predict.
#[inline(always)]
pub fn first_in_line(bytes: &[u8; LINE], test: impl Fn(u8) -> bool, first_hit: impl Fn([u8; STEP]) -> usize) -> usize {
    let mut hits = [[0; STEP]; 2];
    for (hit, &byte) in hits.as_flattened_mut().iter_mut().zip(bytes) {
        *hit = u8::from(test(byte)).wrapping_neg();
    }
    let (first, second) = (first_hit(hits[0]), first_hit(hits[1]));
    first + std::hint::select_unpredictable(first < STEP, 0, second)
}

/// Appends `text[range]`. A copy of a fixed size is a few instructions, where one of the right size would be a call.
#[inline(always)]
pub fn append_line(out: &mut Vec<u8>, text: &[u8], range: Range<usize>) {
    match text[range.start..].first_chunk::<LINE>() {
        Some(bytes) if range.len() <= LINE => {
            let length = out.len() + range.len();
            out.extend_from_slice(bytes);
            out.truncate(length);
        }
        _ => out.extend_from_slice(&text[range]),
    }
}

/// The first place in `text`, from `from` on, at which `test` holds for the byte and the next, or else the end.
/// A line feed stands in for the byte after the last.
#[inline]
pub fn find(text: &[u8], from: usize, test: impl Fn(u8, u8) -> bool + Copy) -> usize {
    run(Find { text, from, test })
}

/// The loop of [`find`], for use inside another.
pub struct Find<'a, T> {
    pub text: &'a [u8],
    pub from: usize,
    pub test: T,
}

impl<T: Fn(u8, u8) -> bool + Copy> Scan for Find<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run(self, first_hit: impl Fn([u8; STEP]) -> usize) -> usize {
        let Find { text, from: mut at, test } = self;
        while let Some(bytes) = text[at..].first_chunk() {
            let hits = hits(bytes, test);
            if hits.iter().fold(0, |any, hit| any | hit) != 0 {
                return at + first_hit(hits);
            }
            at += STEP;
        }
        (at..text.len()).find(|&at| test(text[at], text.get(at + 1).copied().unwrap_or(b'\n'))).unwrap_or(text.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_versions_find_a_pair_at_every_place() {
        let test = |byte, next| (byte == b'a') & (next == b'b');
        for at in 0..3 * STEP {
            let mut text = [b'a'; 3 * STEP + 1];
            text[at + 1] = b'b';
            for from in [0, 1, at, at + 1] {
                let expected = if from <= at { at } else { text.len() };
                assert_eq!(
                    (find(&text, from, test), Find { text: &text, from, test }.run(first_hit)),
                    (expected, expected)
                );
            }
        }
    }
}
