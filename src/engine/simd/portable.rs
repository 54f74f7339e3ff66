//! [`Vector`] in plain Rust, for any processor. The compiler vectorizes what it can.

use std::array::from_fn;

use super::{LANES, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

type Bytes = [u8; LANES];

impl Vector for Portable {
    type Bytes = Bytes;
    const IS_NATIVE: bool = false;

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn load(self, bytes: &Bytes) -> Bytes {
        *bytes
    }

    #[inline]
    fn to_array(self, bytes: Bytes) -> Bytes {
        bytes
    }

    #[inline]
    fn splat(self, byte: u8) -> Bytes {
        [byte; LANES]
    }

    #[inline]
    fn table(self, entries: &[u8; 16]) -> Bytes {
        from_fn(|lane| entries[lane % 16])
    }

    #[inline]
    fn lookup(self, table: Bytes, bytes: Bytes) -> Bytes {
        bytes.map(|byte| if byte < 0x80 { table[usize::from(byte & 0x0F)] } else { 0 })
    }

    #[inline]
    fn high_nibbles(self, bytes: Bytes) -> Bytes {
        bytes.map(|byte| byte >> 4)
    }

    #[inline]
    fn equal(self, one: Bytes, other: Bytes) -> Bytes {
        from_fn(|lane| if one[lane] == other[lane] { 0xFF } else { 0 })
    }

    #[inline]
    fn and(self, one: Bytes, other: Bytes) -> Bytes {
        from_fn(|lane| one[lane] & other[lane])
    }

    #[inline]
    fn or(self, one: Bytes, other: Bytes) -> Bytes {
        from_fn(|lane| one[lane] | other[lane])
    }

    #[inline]
    fn xor(self, one: Bytes, other: Bytes) -> Bytes {
        from_fn(|lane| one[lane] ^ other[lane])
    }

    #[inline]
    fn reverse(self, mut bytes: Bytes) -> Bytes {
        bytes.reverse();
        bytes
    }

    #[inline]
    fn outside(self, bytes: Bytes, low: Bytes, width: Bytes) -> u32 {
        self.nonzero(from_fn(|lane| bytes[lane].wrapping_sub(low[lane]).saturating_sub(width[lane])))
    }

    #[inline]
    fn mask(self, bytes: Bytes) -> u32 {
        // The product gathers the top bits of eight bytes in its highest byte.
        let gather = |eight: &[u8; 8]| {
            (u64::from_le_bytes(*eight) & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56
        };
        bytes.as_chunks().0.iter().rfold(0, |mask, eight| mask << 8 | gather(eight) as u32)
    }

    #[inline]
    fn deposit(self, mut bits: u64, mut places: u64) -> u64 {
        let mut deposited = 0;
        while places != 0 && bits != 0 {
            deposited |= (places & places.wrapping_neg()) * (bits & 1);
            places &= places - 1;
            bits >>= 1;
        }
        deposited
    }
}
