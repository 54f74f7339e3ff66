//! Skips clean text, many bytes a step.
//!
//! The test is a plain function of a byte and the one after it, without branches, which the compiler applies to a whole
//! vector at once.

/// The bytes that are tested in one step.
const STEP: usize = 64;

/// The first place in `text`, from `from` on, at which `test` holds for the byte and the next, or else the end.
/// A line feed stands in for the byte after the last.
#[inline]
pub fn find(text: &[u8], from: usize, test: impl Fn(u8, u8) -> bool + Copy) -> usize {
    #[cfg(target_arch = "x86_64")]
    if pyre_engine::register_bytes() >= 32 && is_x86_feature_detected!("avx2") {
        #[allow(unsafe_code)]
        // SAFETY: the processor has AVX2, which is all that the function asks for.
        return unsafe { find_with_avx2(text, from, test) };
    }
    find_by(text, from, test, first_hit)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn find_with_avx2(text: &[u8], from: usize, test: impl Fn(u8, u8) -> bool + Copy) -> usize {
    use std::arch::x86_64::{__m256i, _mm256_movemask_epi8};

    find_by(text, from, test, |hits| {
        #[allow(unsafe_code)]
        // SAFETY: both types are 64 bytes, of which every value is valid.
        let halves = unsafe { std::mem::transmute::<[u8; STEP], [__m256i; 2]>(hits) };
        let bits = |half| u64::from(_mm256_movemask_epi8(half).cast_unsigned());
        (bits(halves[0]) | bits(halves[1]) << 32).trailing_zeros() as usize
    })
}

/// The index of the first byte that is set, of which there is one.
#[inline(always)]
fn first_hit(hits: [u8; STEP]) -> usize {
    let mut words = hits.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).enumerate();
    words.find(|&(_, word)| word != 0).map_or(STEP, |(index, word)| index * 8 + word.trailing_zeros() as usize / 8)
}

#[inline(always)]
fn find_by(
    text: &[u8],
    mut at: usize,
    test: impl Fn(u8, u8) -> bool,
    first_hit: impl Fn([u8; STEP]) -> usize,
) -> usize {
    while let Some(bytes) = text[at..].first_chunk::<{ STEP + 1 }>() {
        let mut hits = [0; STEP];
        for (index, hit) in hits.iter_mut().enumerate() {
            *hit = u8::from(test(bytes[index], bytes[index + 1])).wrapping_neg();
        }
        if hits.iter().fold(0, |any, hit| any | hit) != 0 {
            return at + first_hit(hits);
        }
        at += STEP;
    }
    (at..text.len()).find(|&at| test(text[at], text.get(at + 1).copied().unwrap_or(b'\n'))).unwrap_or(text.len())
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
                assert_eq!((find(&text, from, test), find_by(&text, from, test, first_hit)), (expected, expected));
            }
        }
    }
}
