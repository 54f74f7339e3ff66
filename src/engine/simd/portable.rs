//! [`Vector`] in plain Rust, for any processor. The compiler vectorizes what it can.

use std::array::from_fn;

use super::pair::Pair;
use super::vector::{LANES, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

type Bytes = [u8; LANES];

impl Vector for Portable {
    type Bytes = Bytes;
    type By64 = Pair<Portable>;
    type Common = Portable;
    const IS_NATIVE: bool = false;

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn by_64(self) -> Pair<Portable> {
        Pair(self)
    }

    #[inline]
    fn common(self) -> Portable {
        self
    }

    #[inline]
    fn load(self, bytes: &Bytes) -> Bytes {
        *bytes
    }

    #[inline]
    fn load_at(self, text: &[u8], at: usize) -> Bytes {
        let rest = text.get(at..).unwrap_or_default();
        rest.first_chunk().copied().unwrap_or_else(|| padded(rest))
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

    #[inline(never)]
    fn lookup(self, table: Bytes, bytes: Bytes) -> Bytes {
        from_fn(|lane| if bytes[lane] < 0x80 { table[lane & 16 | usize::from(bytes[lane] & 0x0F)] } else { 0 })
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
    fn min(self, one: Bytes, other: Bytes) -> Bytes {
        from_fn(|lane| one[lane].min(other[lane]))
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
    fn mask(self, bytes: Bytes) -> u32 {
        // The product gathers the top bits of eight bytes in its highest byte.
        let gather = |eight: &[u8; 8]| {
            (u64::from_le_bytes(*eight) & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56
        };
        bytes.as_chunks().0.iter().rfold(0, |mask, eight| mask << 8 | gather(eight) as u32)
    }
}

#[cold]
fn padded(rest: &[u8]) -> Bytes {
    let mut bytes = [0; LANES];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}
