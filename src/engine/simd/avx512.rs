//! [`Vector64`], and masked loads for [`Vector`], on x86-64 with AVX-512, as of Ice Lake and Zen 4.
//!
//! The earlier processors with AVX-512 lack its byte permutations, and lower their clock for it. They get AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::{Avx2, Extension};
use super::tables::{BucketTable, COLUMN_BITS, SetMatrix};
use super::vector::{Vector, Vector64};

/// Within so many bytes of a text's end every load is masked, so that a short line takes no branch on its length.
const MASKED_TAIL: usize = 256;

/// Exists only if the processor has the features that [`Avx512::detect`] checks.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Avx2<Avx512>> {
        let supported = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("gfni");
        Avx2::detect().filter(|_| supported).map(Avx512).map(Avx2)
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512vl,avx512bw,avx512vbmi,avx512vbmi2,gfni")]
#[inline(never)]
fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Runs code that touches no memory, and is unsafe only because it needs the detected features.
macro_rules! detected {
    ($code:expr) => {
        // SAFETY: every use is in a method of `Avx512`, a value of which proves that the features are present.
        unsafe { $code }
    };
}

impl Extension for Avx512 {
    type By64 = Avx512;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        detected!(enabled(work))
    }

    #[inline(always)]
    fn by_64(self) -> Avx512 {
        self
    }

    #[inline(always)]
    fn common(self) -> Avx2 {
        self.0
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> __m256i {
        if let Some(bytes) = text.get(at..at + MASKED_TAIL).and_then(<[u8]>::first_chunk) {
            return self.0.load(bytes);
        }
        let mask = self.mask_of_rest(text, at) as u32;
        // SAFETY: `self` proves AVX-512. The mask covers only bytes of `text`, and the others are not read.
        unsafe { _mm256_maskz_loadu_epi8(mask, text.as_ptr().wrapping_add(at).cast()) }
    }
}

impl Avx512 {
    /// A bit for each of the 64 bytes from `at` on that is in `text`.
    #[inline(always)]
    fn mask_of_rest(self, text: &[u8], at: usize) -> u64 {
        detected!(_bzhi_u64(u64::MAX, text.len().saturating_sub(at).min(64) as u32))
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> __m512i {
        detected!(_mm512_broadcast_i32x4(_mm256_castsi256_si128(self.0.table(entries))))
    }

    #[inline(always)]
    fn in_column(self, rows: __m512i, bytes: __m512i) -> u64 {
        // The table repeats, so the bits that the shift brings in from the next byte make no difference.
        detected!(_mm512_test_epi8_mask(
            rows,
            _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), self.table(&COLUMN_BITS))
        ))
    }
}

impl Vector64 for Avx512 {
    type Bytes = __m512i;
    type Flags = u64;

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> __m512i {
        // SAFETY: `self` proves AVX-512, the reference covers the 64 bytes read, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> __m512i {
        // SAFETY: `self` proves AVX-512. The mask covers only bytes of `text`, and the others are not read.
        unsafe { _mm512_maskz_loadu_epi8(self.mask_of_rest(text, at), text.as_ptr().wrapping_add(at).cast()) }
    }

    #[inline(always)]
    fn to_array(self, bytes: __m512i) -> [u8; 64] {
        // SAFETY: both types are 64 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute(bytes) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        detected!(_mm512_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn and(self, one: __m512i, other: __m512i) -> __m512i {
        detected!(_mm512_and_si512(one, other))
    }

    #[inline(always)]
    fn or(self, one: __m512i, other: __m512i) -> __m512i {
        detected!(_mm512_or_si512(one, other))
    }

    #[inline(always)]
    fn min(self, one: __m512i, other: __m512i) -> __m512i {
        detected!(_mm512_min_epu8(one, other))
    }

    #[inline(always)]
    fn xor(self, one: __m512i, other: __m512i) -> __m512i {
        detected!(_mm512_xor_si512(one, other))
    }

    #[inline(always)]
    fn reverse(self, bytes: __m512i) -> __m512i {
        let places = self.load(&std::array::from_fn(|lane| 63 - lane as u8));
        detected!(_mm512_permutexvar_epi8(places, bytes))
    }

    #[inline(always)]
    fn lookup(self, table: &[u8; 64], bytes: __m512i) -> __m512i {
        detected!(_mm512_permutexvar_epi8(bytes, self.load(table)))
    }

    #[inline(always)]
    fn buckets(self, table: &BucketTable, bytes: __m512i) -> __m512i {
        let [front, back] = &table.by_seven_bits;
        detected!(_mm512_permutex2var_epi8(self.load(front), bytes, self.load(back)))
    }

    #[inline(always)]
    fn select(self, flags: u64, chosen: __m512i, other: __m512i) -> __m512i {
        detected!(_mm512_mask_blend_epi8(flags, other, chosen))
    }

    #[inline(always)]
    fn compress(self, bytes: __m512i, kept: u64, out: &mut [u8; 64]) {
        *out = self.to_array(detected!(_mm512_maskz_compress_epi8(kept, bytes)));
    }

    #[inline(always)]
    fn places(self, bits: u64, base: usize, out: &mut [usize; 64]) {
        /// Most words of candidates have fewer ones, and writing too many places is cheaper than a loop of varying length.
        const USUAL_COUNT: usize = 24;
        let mut lanes = [0; 64];
        self.compress(self.load(&std::array::from_fn(|lane| lane as u8)), bits, &mut lanes);
        let mut widen = |range: std::ops::Range<usize>| {
            out[range.clone()]
                .iter_mut()
                .zip(&lanes[range])
                .for_each(|(place, &lane)| *place = base + usize::from(lane));
        };
        widen(0..USUAL_COUNT);
        if bits.count_ones() as usize > USUAL_COUNT {
            widen(USUAL_COUNT..64);
        }
    }

    #[inline(always)]
    fn equal(self, one: __m512i, other: __m512i) -> u64 {
        detected!(_mm512_cmpeq_epi8_mask(one, other))
    }

    #[inline(always)]
    fn nonzero(self, bytes: __m512i) -> u64 {
        detected!(_mm512_test_epi8_mask(bytes, bytes))
    }

    #[inline(always)]
    fn high(self, bytes: __m512i) -> u64 {
        detected!(_mm512_movepi8_mask(bytes))
    }

    #[inline(always)]
    fn members(self, set: &SetMatrix, bytes: __m512i) -> u64 {
        /// A matrix of bits that keeps a byte's low nibble, and moves its top bit to just above that.
        const ROW_NUMBER: i64 = 0x0102_0408_8000_0000;
        let rows = self.0.load_at(set.rows.as_flattened(), 0);
        let numbers = detected!(_mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(ROW_NUMBER)));
        self.in_column(detected!(_mm512_permutexvar_epi8(numbers, _mm512_zextsi256_si512(rows))), bytes)
    }

    #[inline(always)]
    fn ascii_members(self, set: &SetMatrix, bytes: __m512i) -> u64 {
        self.in_column(detected!(_mm512_shuffle_epi8(self.table(&set.rows[0]), bytes)), bytes)
    }

    #[inline(always)]
    fn either(self, one: u64, other: u64) -> u64 {
        one | other
    }

    #[inline(always)]
    fn any(self, flags: u64) -> bool {
        flags != 0
    }

    #[inline(always)]
    fn bits(self, flags: u64) -> u64 {
        flags
    }
}
