//! [`Vector`] on x86-64 with AVX2 and the bit instructions that came with it. AVX-512 shares it, as an [`Extension`].
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::halves::load_tail;
use super::pair::Pair;
use super::ssse3::{Ssse3, opaque};
use super::vector::{LANES, Vector, Vector64};

/// Proof that the processor has the features that [`Avx2::detect`] checks, and those of `E`.
#[derive(Clone, Copy)]
pub(crate) struct Avx2<E = NoExtension>(pub(super) E);

/// What differs between processors that have AVX2. A value exists only on one that has the features.
pub(crate) trait Extension: Copy {
    type By64: Vector64;

    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn by_64(self) -> Self::By64;
    fn common(self) -> Avx2;
    fn load_at(self, text: &[u8], at: usize) -> __m256i;
}

#[derive(Clone, Copy)]
pub(crate) struct NoExtension(Ssse3);

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        Ssse3::detect().filter(|_| supported).map(NoExtension).map(Avx2)
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Runs code that touches no memory, and is unsafe only because it needs the detected features.
macro_rules! detected {
    ($code:expr) => {
        // SAFETY: every use is in a method of `Avx2` or `NoExtension`, a value of which proves that the features are present.
        unsafe { $code }
    };
}

impl Extension for NoExtension {
    type By64 = Pair<Avx2>;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        detected!(enabled(work))
    }

    #[inline(always)]
    fn by_64(self) -> Pair<Avx2> {
        Pair(Avx2(self))
    }

    #[inline(always)]
    fn common(self) -> Avx2 {
        Avx2(self)
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> __m256i {
        if let Some(bytes) = text.get(at..at + LANES).and_then(<[u8]>::first_chunk) {
            return Avx2(self).load(bytes);
        }
        let [front, back] = load_tail(self.0, text, at);
        detected!(_mm256_set_m128i(back, front))
    }
}

impl<E: Extension> Vector for Avx2<E> {
    type Bytes = __m256i;
    type By64 = E::By64;
    type Common = Avx2;
    const IS_NATIVE: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.run(work)
    }

    #[inline(always)]
    fn by_64(self) -> E::By64 {
        self.0.by_64()
    }

    #[inline(always)]
    fn common(self) -> Avx2 {
        self.0.common()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; LANES]) -> __m256i {
        // SAFETY: `self` proves AVX2, the reference covers the 32 bytes read, and the load needs no alignment.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> __m256i {
        self.0.load_at(text, at)
    }

    #[inline(always)]
    fn to_array(self, bytes: __m256i) -> [u8; LANES] {
        // SAFETY: both types are 32 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute(bytes) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        detected!(_mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves AVX2, the reference covers the 16 bytes read, and the load needs no alignment.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())) }
    }

    #[inline(always)]
    fn lookup(self, table: __m256i, bytes: __m256i) -> __m256i {
        detected!(_mm256_shuffle_epi8(table, bytes))
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: __m256i) -> __m256i {
        self.and(detected!(_mm256_srli_epi16::<4>(bytes)), self.splat(0x0F))
    }

    #[inline(always)]
    fn equal(self, one: __m256i, other: __m256i) -> __m256i {
        detected!(_mm256_cmpeq_epi8(one, other))
    }

    #[inline(always)]
    fn and(self, one: __m256i, other: __m256i) -> __m256i {
        detected!(_mm256_and_si256(one, other))
    }

    #[inline(always)]
    fn or(self, one: __m256i, other: __m256i) -> __m256i {
        detected!(_mm256_or_si256(one, other))
    }

    #[inline(always)]
    fn min(self, one: __m256i, other: __m256i) -> __m256i {
        detected!(_mm256_min_epu8(one, other))
    }

    #[inline(always)]
    fn xor(self, one: __m256i, other: __m256i) -> __m256i {
        detected!(_mm256_xor_si256(one, other))
    }

    #[inline(always)]
    fn reverse(self, bytes: __m256i) -> __m256i {
        let halves = self.lookup(bytes, self.table(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]));
        detected!(_mm256_permute4x64_epi64::<0b0100_1110>(halves))
    }

    #[inline(always)]
    fn mask(self, bytes: __m256i) -> u32 {
        detected!(_mm256_movemask_epi8(bytes)) as u32
    }

    #[inline(always)]
    fn mask_pair(self, front: __m256i, back: __m256i) -> u64 {
        u64::from(opaque(self.mask(front))) | u64::from(opaque(self.mask(back))) << LANES
    }

    #[inline(always)]
    fn deposit(self, bits: u64, places: u64) -> u64 {
        detected!(_pdep_u64(bits, places))
    }
}
