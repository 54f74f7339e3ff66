//! [`Vector64`] as two vectors of 32 bytes.

use super::tables::{BucketTable, SetMatrix};
use super::vector::{LANES, Vector, Vector64};

#[derive(Clone, Copy)]
pub(crate) struct Pair<V>(pub(super) V);

/// For each eight bits, the places of their ones, a byte each.
const PLACES: [u64; 256] = {
    let (mut table, mut index) = ([0; 256], 0);
    while index < 256 {
        let mut bits = index as u8;
        while bits != 0 {
            table[index] = table[index] << 8 | bits.ilog2() as u64;
            bits ^= 1 << bits.ilog2();
        }
        index += 1;
    }
    table
};

impl<V: Vector> Pair<V> {
    #[inline(always)]
    fn lookup_half(self, table: &[u8; 64], bytes: V::Bytes) -> V::Bytes {
        let v = self.0;
        let (low, quarters, mut found) = (v.and(bytes, v.splat(0x0F)), v.and(bytes, v.splat(0x30)), v.splat(0));
        for (entries, quarter) in table.as_chunks().0.iter().zip([0x00, 0x10, 0x20, 0x30]) {
            found = v.or(found, v.and(v.lookup(v.table(entries), low), v.equal(quarters, v.splat(quarter))));
        }
        found
    }

    #[inline(always)]
    fn buckets_half(self, table: &BucketTable, bytes: V::Bytes) -> V::Bytes {
        let v = self.0;
        let low = v.lookup(v.table(&table.by_low_nibble), v.and(bytes, v.splat(0x0F)));
        v.and(low, v.lookup(v.table(&table.by_high_nibble), v.high_nibbles(bytes)))
    }
}

impl<V: Vector> Vector64 for Pair<V> {
    type Bytes = [V::Bytes; 2];
    /// The top bit of each byte.
    type Flags = [V::Bytes; 2];

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> Self::Bytes {
        let halves = bytes.as_chunks().0;
        [self.0.load(&halves[0]), self.0.load(&halves[1])]
    }

    #[inline(always)]
    fn load_at(self, text: &[u8], at: usize) -> Self::Bytes {
        [self.0.load_at(text, at), self.0.load_at(text, at + LANES)]
    }

    #[inline(always)]
    fn to_array(self, [front, back]: Self::Bytes) -> [u8; 64] {
        let mut array = [0; 64];
        array[..LANES].copy_from_slice(&self.0.to_array(front));
        array[LANES..].copy_from_slice(&self.0.to_array(back));
        array
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Bytes {
        [self.0.splat(byte); 2]
    }

    #[inline(always)]
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.and(one[0], other[0]), self.0.and(one[1], other[1])]
    }

    #[inline(always)]
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.or(one[0], other[0]), self.0.or(one[1], other[1])]
    }

    #[inline(always)]
    fn min(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.min(one[0], other[0]), self.0.min(one[1], other[1])]
    }

    #[inline(always)]
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        [self.0.xor(one[0], other[0]), self.0.xor(one[1], other[1])]
    }

    #[inline(always)]
    fn reverse(self, [front, back]: Self::Bytes) -> Self::Bytes {
        [self.0.reverse(back), self.0.reverse(front)]
    }

    #[inline(always)]
    fn lookup(self, table: &[u8; 64], [front, back]: Self::Bytes) -> Self::Bytes {
        [self.lookup_half(table, front), self.lookup_half(table, back)]
    }

    #[inline(always)]
    fn buckets(self, table: &BucketTable, [front, back]: Self::Bytes) -> Self::Bytes {
        [self.buckets_half(table, front), self.buckets_half(table, back)]
    }

    #[inline(always)]
    fn select(self, flags: Self::Flags, chosen: Self::Bytes, other: Self::Bytes) -> Self::Bytes {
        let whole = self.equal(self.and(flags, self.splat(0x80)), self.splat(0x80));
        self.xor(other, self.and(whole, self.xor(chosen, other)))
    }

    #[inline(always)]
    fn compress(self, bytes: Self::Bytes, kept: u64, out: &mut [u8; 64]) {
        // Each eight bytes are packed in place, and then written after those before them.
        let (kept, mut places) = (kept.to_le_bytes(), [0; 64]);
        for (index, eight) in places.as_chunks_mut().0.iter_mut().enumerate() {
            *eight = (PLACES[usize::from(kept[index])] + index as u64 % 2 * 0x0808_0808_0808_0808).to_le_bytes();
        }
        let places = self.load(&places);
        let packed = self.to_array([self.0.lookup(bytes[0], places[0]), self.0.lookup(bytes[1], places[1])]);
        let mut length = 0;
        for (eight, kept) in packed.as_chunks::<8>().0.iter().zip(kept) {
            out[length..length + 8].copy_from_slice(eight);
            length += kept.count_ones() as usize;
        }
    }

    #[inline(always)]
    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Flags {
        [self.0.equal(one[0], other[0]), self.0.equal(one[1], other[1])]
    }

    #[inline(always)]
    fn nonzero(self, bytes: Self::Bytes) -> Self::Flags {
        self.xor(self.equal(bytes, self.splat(0)), self.splat(0xFF))
    }

    #[inline(always)]
    fn high(self, bytes: Self::Bytes) -> Self::Flags {
        bytes
    }

    #[inline(always)]
    fn members(self, set: &SetMatrix, [front, back]: Self::Bytes) -> Self::Flags {
        [self.0.members(set, front), self.0.members(set, back)]
    }

    #[inline(always)]
    fn ascii_members(self, set: &SetMatrix, [front, back]: Self::Bytes) -> Self::Flags {
        [self.0.ascii_members(set, front), self.0.ascii_members(set, back)]
    }

    #[inline(always)]
    fn either(self, one: Self::Flags, other: Self::Flags) -> Self::Flags {
        self.or(one, other)
    }

    #[inline(always)]
    fn any(self, [front, back]: Self::Flags) -> bool {
        self.0.any(self.0.or(front, back))
    }

    #[inline(always)]
    fn bits(self, [front, back]: Self::Flags) -> u64 {
        self.0.mask_pair(front, back)
    }
}
