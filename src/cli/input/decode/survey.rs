//! One quick pass for the rare bytes that call for a closer look at a text. Every block of every input takes it.

/// What a text may have. It surely lacks what is `false`.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Survey {
    /// A NUL, or a byte of the mark of UTF-16.
    pub other_encoding: bool,
    /// A CR after a CR.
    pub doubled_returns: bool,
    pub beyond_ascii: bool,
}

/// The bytes that the quickest test takes at a time. Once one has failed it, the rest get the full one.
const PIECE: usize = 8192;

/// Whether UTF-16 or UTF-32 may show by this byte.
#[inline]
pub fn is_sign(byte: u8) -> bool {
    matches!(byte, 0 | 0xfe | 0xff)
}

impl Survey {
    #[allow(unsafe_code)]
    pub fn of(text: &[u8]) -> Survey {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx512bw")]
            fn with_avx512(text: &[u8]) -> Survey {
                scan(text)
            }
            #[target_feature(enable = "avx2")]
            fn with_avx2(text: &[u8]) -> Survey {
                scan(text)
            }
            let width = pyre_engine::register_bytes();
            if width >= 64 && is_x86_feature_detected!("avx512bw") {
                // SAFETY: the processor has the feature.
                return unsafe { with_avx512(text) };
            }
            if width >= 32 && is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has the feature.
                return unsafe { with_avx2(text) };
            }
        }
        scan(text)
    }
}

/// Each test is a running minimum, with no branch, so that the compiler makes vector code of it for any processor.
#[inline(always)]
fn scan(mut text: &[u8]) -> Survey {
    loop {
        let (piece, rest) = text.split_at(text.len().min(PIECE));
        let (mut least, mut returns) = (i8::MAX, u8::MAX);
        for &byte in piece {
            (least, returns) = (least.min(byte.cast_signed()), returns.min(byte ^ b'\r'));
        }
        if least <= 0 || returns == 0 {
            return scan_pairs(text);
        }
        if rest.is_empty() {
            return Survey::default();
        }
        text = rest;
    }
}

#[inline(always)]
fn scan_pairs(text: &[u8]) -> Survey {
    let Some((&last, _)) = text.split_last() else { return Survey::default() };
    // Adding 2 makes 0xFE, 0xFF and 0 the three lowest values.
    let (mut single, mut returns, mut all) = (last.wrapping_add(2), u8::MAX, last);
    for (&byte, &next) in text.iter().zip(&text[1..]) {
        single = single.min(byte.wrapping_add(2));
        all |= byte;
        returns = returns.min((byte ^ b'\r') | (next ^ b'\r'));
    }
    Survey { other_encoding: single <= 2, doubled_returns: returns == 0, beyond_ascii: !all.is_ascii() }
}

#[cfg(test)]
mod tests {
    use bstr::ByteSlice;

    use super::*;

    #[test]
    fn a_sign_is_found_at_any_place_and_nothing_else_is() {
        let (mut rng, mut seen) = (fastrand::Rng::with_seed(3), [0; 4]);
        for _ in 0..600 {
            let mut text = b"plain\n".repeat(rng.choice([0, 9, PIECE / 6, PIECE / 3]).unwrap());
            text.extend(b"a\r\n\xef\xbc\x8c\x01\xfd\xbb".repeat(rng.usize(..60) * rng.usize(..2)));
            for _ in 0..rng.usize(..3) {
                let piece = rng.choice([&b"\0"[..], b"\xfe", b"\xff", b"\r\r", b"\r"]).unwrap();
                let at = if rng.bool() { rng.usize(..=text.len()) } else { text.len() };
                text.splice(at..at, piece.iter().copied());
            }
            let other_encoding = text.iter().copied().any(is_sign);
            let expected =
                Survey { other_encoding, doubled_returns: text.contains_str("\r\r"), beyond_ascii: !text.is_ascii() };
            assert_eq!([Survey::of(&text), scan(&text)], [expected; 2]);
            seen[usize::from(other_encoding) * 2 + usize::from(expected.doubled_returns)] += 1;
        }
        assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
    }
}
