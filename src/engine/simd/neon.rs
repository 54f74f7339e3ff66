//! [`Half`] on 64-bit ARM.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::arch::asm;

use super::halves::{Half, Halves};

#[derive(Clone, Copy)]
pub(crate) struct Neon;

/// Runs code that touches no memory, and is unsafe only because it needs NEON.
macro_rules! detected {
    ($code:expr) => {
        // SAFETY: this file is compiled only for targets that always have NEON.
        unsafe { $code }
    };
}

impl Neon {
    /// For each byte whose top bit is set, the bit that it has in a byte of a mask. Adding neighbours then makes the mask.
    #[inline(always)]
    fn weighted(self, bytes: uint8x16_t) -> uint8x16_t {
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        self.and(detected!(vcltzq_s8(vreinterpretq_s8_u8(bytes))), weights)
    }

    #[inline(always)]
    fn add_neighbours(self, front: uint8x16_t, back: uint8x16_t) -> uint8x16_t {
        // From `vpaddq_u8` the compiler sees that no bits overlap, and makes two shuffles and an `or` of it.
        let sums;
        detected!(asm!(
            "addp {0:v}.16b, {1:v}.16b, {2:v}.16b",
            lateout(vreg) sums,
            in(vreg) front,
            in(vreg) back,
            options(pure, nomem, nostack, preserves_flags)
        ));
        sums
    }

    #[inline(always)]
    fn low_word(self, bytes: uint8x16_t) -> u64 {
        detected!(vgetq_lane_u64::<0>(vreinterpretq_u64_u8(bytes)))
    }
}

impl Half for Neon {
    type Bytes = uint8x16_t;
    type Common = Halves<Neon>;

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn common(self) -> Halves<Neon> {
        Halves(self)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; 16]) -> uint8x16_t {
        // SAFETY: the reference covers the 16 bytes read, and the load needs no alignment.
        unsafe { vld1q_u8(bytes.as_ptr()) }
    }

    #[inline(always)]
    fn to_array(self, bytes: uint8x16_t) -> [u8; 16] {
        // SAFETY: both types are 16 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute(bytes) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        detected!(vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn lookup(self, table: uint8x16_t, bytes: uint8x16_t) -> uint8x16_t {
        // The compiler drops the `and` where the bytes are known to be nibbles.
        detected!(vqtbl1q_u8(table, self.and(bytes, self.splat(0x8F))))
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: uint8x16_t) -> uint8x16_t {
        detected!(vshrq_n_u8::<4>(bytes))
    }

    #[inline(always)]
    fn equal(self, one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
        detected!(vceqq_u8(one, other))
    }

    #[inline(always)]
    fn and(self, one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
        detected!(vandq_u8(one, other))
    }

    #[inline(always)]
    fn or(self, one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
        detected!(vorrq_u8(one, other))
    }

    #[inline(always)]
    fn min(self, one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
        detected!(vminq_u8(one, other))
    }

    #[inline(always)]
    fn xor(self, one: uint8x16_t, other: uint8x16_t) -> uint8x16_t {
        detected!(veorq_u8(one, other))
    }

    #[inline(always)]
    fn any(self, bytes: uint8x16_t) -> bool {
        self.low_word(detected!(vpmaxq_u8(bytes, bytes))) & 0x8080_8080_8080_8080 != 0
    }

    #[inline(always)]
    fn mask_of_two(self, [front, back]: [uint8x16_t; 2]) -> u32 {
        let twos = self.add_neighbours(self.weighted(front), self.weighted(back));
        let fours = self.add_neighbours(twos, twos);
        self.low_word(self.add_neighbours(fours, fours)) as u32
    }

    #[inline(always)]
    fn mask_of_four(self, [a, b, c, d]: [uint8x16_t; 4]) -> u64 {
        let front = self.add_neighbours(self.weighted(a), self.weighted(b));
        let fours = self.add_neighbours(front, self.add_neighbours(self.weighted(c), self.weighted(d)));
        self.low_word(self.add_neighbours(fours, fours))
    }
}
