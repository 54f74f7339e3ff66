//! The operations on 32 and on 64 bytes that the filters are written in.

use super::tables::{BucketTable, COLUMN_BITS, SetMatrix};

/// The bytes in a [`Vector`].
pub(crate) const LANES: usize = 32;

/// Proof that the processor has some set of instructions, and the way to use them.
///
/// Code that is generic over it must be `#[inline(always)]` up to a call of [`Vector::run`]: only there is the
/// compiler allowed to use those instructions.
pub(crate) trait Vector: Copy {
    type Bytes: Copy;
    type By64: Vector64;
    type Common: Vector;

    /// Whether an operation is one instruction, not a loop over the bytes.
    const IS_NATIVE: bool;

    /// Calls `work` in a function of its own that is compiled for these instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// The same instructions, on 64 bytes at a time.
    fn by_64(self) -> Self::By64;
    /// The instructions for large code that gains little from vectors. Several sets share them, and so one copy of it.
    fn common(self) -> Self::Common;

    fn load(self, bytes: &[u8; LANES]) -> Self::Bytes;
    /// The 32 bytes at `at`, with zeros for those past the end of `text`. It reads nothing outside `text`.
    fn load_at(self, text: &[u8], at: usize) -> Self::Bytes;
    fn to_array(self, bytes: Self::Bytes) -> [u8; LANES];
    fn splat(self, byte: u8) -> Self::Bytes;
    /// A table for [`Vector::lookup`].
    fn table(self, entries: &[u8; 16]) -> Self::Bytes;
    /// The entry for each byte's low four bits, from the same half of `table`, or 0 for a byte whose top bit is set.
    fn lookup(self, table: Self::Bytes, bytes: Self::Bytes) -> Self::Bytes;
    fn high_nibbles(self, bytes: Self::Bytes) -> Self::Bytes;
    /// All ones in each byte that is equal.
    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn min(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn reverse(self, bytes: Self::Bytes) -> Self::Bytes;
    /// The top bit of each byte. NEON needs several instructions for it, so a loop asks [`Vector::any`] first.
    fn mask(self, bytes: Self::Bytes) -> u32;

    /// [`Vector::mask`] of two vectors, the first in the low bits.
    #[inline(always)]
    fn mask_pair(self, front: Self::Bytes, back: Self::Bytes) -> u64 {
        u64::from(self.mask(front)) | u64::from(self.mask(back)) << LANES
    }

    /// Whether any byte has its top bit set.
    #[inline(always)]
    fn any(self, bytes: Self::Bytes) -> bool {
        self.mask(bytes) != 0
    }

    /// All ones in each byte that is a member.
    #[inline(always)]
    fn members(self, set: &SetMatrix, bytes: Self::Bytes) -> Self::Bytes {
        let high_rows = self.lookup(self.table(&set.rows[1]), self.xor(bytes, self.splat(0x80)));
        in_column(self, self.or(self.lookup(self.table(&set.rows[0]), bytes), high_rows), bytes)
    }

    /// All ones in each byte that is an ASCII member.
    #[inline(always)]
    fn ascii_members(self, set: &SetMatrix, bytes: Self::Bytes) -> Self::Bytes {
        in_column(self, self.lookup(self.table(&set.rows[0]), bytes), bytes)
    }

    /// The low bits of `bits`, moved in order to the places of the ones in `places`.
    #[inline(always)]
    fn deposit(self, mut bits: u64, places: u64) -> u64 {
        if bits == 0 || places == u64::MAX {
            return bits;
        }
        let mut deposited = 0;
        for shift in (0..64).step_by(4) {
            let nibble = (places >> shift & 0x0F) as usize;
            deposited |= u64::from(NIBBLE_DEPOSITS[nibble][bits as usize & 0x0F]) << shift;
            bits >>= [0u8, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4][nibble];
        }
        deposited
    }
}

/// Operations on 64 bytes: one register of AVX-512, two of AVX2, or four of NEON or SSSE3.
///
/// A test gives [`Vector64::Flags`], which stay in the form that the processor has for them until they are asked for as bits.
pub(crate) trait Vector64: Copy {
    type Bytes: Copy;
    /// True or false for each byte.
    type Flags: Copy;

    fn load(self, bytes: &[u8; 64]) -> Self::Bytes;
    /// The 64 bytes at `at`, with zeros for those past the end of `text`. It reads nothing outside `text`.
    fn load_at(self, text: &[u8], at: usize) -> Self::Bytes;
    fn to_array(self, bytes: Self::Bytes) -> [u8; 64];
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn or(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn xor(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn min(self, one: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    fn reverse(self, bytes: Self::Bytes) -> Self::Bytes;
    /// The entry for each byte's low six bits.
    fn lookup(self, table: &[u8; 64], bytes: Self::Bytes) -> Self::Bytes;
    /// For each byte, a bit for each bucket that may hold it.
    fn buckets(self, table: &BucketTable, bytes: Self::Bytes) -> Self::Bytes;
    /// The bytes of `chosen` where `flags` are true, and elsewhere those of `other`.
    fn select(self, flags: Self::Flags, chosen: Self::Bytes, other: Self::Bytes) -> Self::Bytes;
    /// Writes the bytes whose bits are set in `kept` to the front of `out`. The rest of `out` may get anything.
    fn compress(self, bytes: Self::Bytes, kept: u64, out: &mut [u8; 64]);

    /// Writes the places of the ones in `bits`, counted from `base`, to the front of `out`. The rest of `out` may get anything.
    #[inline(always)]
    fn places(self, mut bits: u64, base: usize, out: &mut [usize; 64]) {
        // Writing too many is cheaper than a loop whose length is hard to predict.
        for eight in &mut out.as_chunks_mut::<8>().0[..bits.count_ones().div_ceil(8) as usize] {
            for place in eight {
                *place = base + bits.trailing_zeros() as usize;
                bits &= bits.wrapping_sub(1);
            }
        }
    }

    fn equal(self, one: Self::Bytes, other: Self::Bytes) -> Self::Flags;
    fn nonzero(self, bytes: Self::Bytes) -> Self::Flags;
    /// True for each byte that is not ASCII.
    fn high(self, bytes: Self::Bytes) -> Self::Flags;
    fn members(self, set: &SetMatrix, bytes: Self::Bytes) -> Self::Flags;
    fn ascii_members(self, set: &SetMatrix, bytes: Self::Bytes) -> Self::Flags;

    fn either(self, one: Self::Flags, other: Self::Flags) -> Self::Flags;
    /// Cheaper than [`Vector64::bits`].
    fn any(self, flags: Self::Flags) -> bool;
    fn bits(self, flags: Self::Flags) -> u64;
}

#[inline(always)]
fn in_column<V: Vector>(v: V, rows: V::Bytes, bytes: V::Bytes) -> V::Bytes {
    let columns = v.lookup(v.table(&COLUMN_BITS), v.high_nibbles(bytes));
    v.equal(v.and(rows, columns), columns)
}

/// [`Vector::deposit`] for four places, by the places and then the bits.
const NIBBLE_DEPOSITS: [[u8; 16]; 16] = {
    let (mut table, mut index) = ([[0; 16]; 16], 0);
    while index < 256 {
        let (mut places, mut bits) = (index as u8 >> 4, index as u8 & 0x0F);
        while places != 0 {
            table[index >> 4][index & 0x0F] |= (places & places.wrapping_neg()) * (bits & 1);
            (places, bits) = (places & (places - 1), bits >> 1);
        }
        index += 1;
    }
    table
};
