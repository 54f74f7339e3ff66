//! [`Half`] on x86-64 with SSSE3.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::halves::Half;
use super::portable::Portable;

/// Exists only if the processor has the features that [`Ssse3::detect`] checks.
#[derive(Clone, Copy)]
pub(crate) struct Ssse3(());

impl Ssse3 {
    pub fn detect() -> Option<Ssse3> {
        (is_x86_feature_detected!("ssse3") && is_x86_feature_detected!("popcnt")).then_some(Ssse3(()))
    }
}

#[target_feature(enable = "ssse3,popcnt")]
#[inline(never)]
fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Runs code that touches no memory, and is unsafe only because it needs the detected features.
macro_rules! detected {
    ($code:expr) => {
        // SAFETY: every use is in a method of `Ssse3`, a value of which proves that the features are present.
        unsafe { $code }
    };
}

impl Half for Ssse3 {
    type Bytes = __m128i;
    type Common = Portable;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        detected!(enabled(work))
    }

    #[inline(always)]
    fn common(self) -> Portable {
        Portable
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; 16]) -> __m128i {
        // SAFETY: the reference covers the 16 bytes read, and the load needs no alignment.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn to_array(self, bytes: __m128i) -> [u8; 16] {
        // SAFETY: both types are 16 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute(bytes) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m128i {
        detected!(_mm_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn lookup(self, table: __m128i, bytes: __m128i) -> __m128i {
        detected!(_mm_shuffle_epi8(table, bytes))
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: __m128i) -> __m128i {
        self.and(detected!(_mm_srli_epi16::<4>(bytes)), self.splat(0x0F))
    }

    #[inline(always)]
    fn equal(self, one: __m128i, other: __m128i) -> __m128i {
        detected!(_mm_cmpeq_epi8(one, other))
    }

    #[inline(always)]
    fn and(self, one: __m128i, other: __m128i) -> __m128i {
        detected!(_mm_and_si128(one, other))
    }

    #[inline(always)]
    fn or(self, one: __m128i, other: __m128i) -> __m128i {
        detected!(_mm_or_si128(one, other))
    }

    #[inline(always)]
    fn min(self, one: __m128i, other: __m128i) -> __m128i {
        detected!(_mm_min_epu8(one, other))
    }

    #[inline(always)]
    fn xor(self, one: __m128i, other: __m128i) -> __m128i {
        detected!(_mm_xor_si128(one, other))
    }

    #[inline(always)]
    fn any(self, bytes: __m128i) -> bool {
        detected!(_mm_movemask_epi8(bytes)) != 0
    }

    #[inline(always)]
    fn mask_of_two(self, [front, back]: [__m128i; 2]) -> u32 {
        let [front, back] = detected!([_mm_movemask_epi8(front), _mm_movemask_epi8(back)]);
        opaque(opaque(front as u32) | opaque(back as u32) << 16)
    }

    #[inline(always)]
    fn mask_of_four(self, [a, b, c, d]: [__m128i; 4]) -> u64 {
        u64::from(self.mask_of_two([a, b])) | u64::from(self.mask_of_two([c, d])) << 32
    }
}

/// Hides where a mask came from, at no cost. LLVM would else join two masks into one vector of booleans, which it
/// rebuilds byte by byte wherever branches meet.
#[inline(always)]
pub(super) fn opaque(mut mask: u32) -> u32 {
    // SAFETY: the template is only a comment.
    unsafe { std::arch::asm!("/* {0:e} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags)) };
    mask
}
