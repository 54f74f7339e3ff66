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
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn find_avx2(text: &[u8], from: usize, test: impl Fn(u8, u8) -> bool + Copy) -> usize {
            find_portably(text, from, test)
        }
        #[allow(unsafe_code)]
        // SAFETY: the processor has AVX2, which is all that the function asks for.
        return unsafe { find_avx2(text, from, test) };
    }
    find_portably(text, from, test)
}

#[inline(always)]
fn find_portably(text: &[u8], mut at: usize, test: impl Fn(u8, u8) -> bool + Copy) -> usize {
    while let Some(bytes) = text[at..].first_chunk::<{ STEP + 1 }>() {
        let mut hits = [0; STEP];
        for (index, hit) in hits.iter_mut().enumerate() {
            *hit = u8::from(test(bytes[index], bytes[index + 1])).wrapping_neg();
        }
        if hits.iter().fold(0, |any, hit| any | hit) != 0 {
            for (index, &word) in hits.as_chunks().0.iter().enumerate() {
                if let word @ 1.. = u64::from_le_bytes(word) {
                    return at + index * 8 + word.trailing_zeros() as usize / 8;
                }
            }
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
                assert_eq!((find(&text, from, test), find_portably(&text, from, test)), (expected, expected));
            }
        }
    }
}
