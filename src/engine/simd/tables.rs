//! Tables in the forms that vector instructions can look bytes up in.

use crate::analysis::ByteSet;

/// The bit that stands for each high nibble in a row of a [`SetMatrix`].
pub(crate) const COLUMN_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// A set of bytes as a matrix of bits: the low nibble picks the row, and the high nibble the column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SetMatrix {
    /// The rows for ASCII, and those for the other bytes.
    pub rows: [[u8; 16]; 2],
}

impl SetMatrix {
    pub fn new(set: ByteSet) -> SetMatrix {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        /// Gives each of eight bits a byte of its own, as its lowest bit.
        fn spread(bits: u8) -> u64 {
            let in_place = (u64::from(bits) * ONES) & 0x8040_2010_0804_0201;
            // Adding 127 carries a byte's one bit, wherever it stands, into the top bit.
            ((in_place + 127 * ONES) >> 7) & ONES
        }
        let bits = set.to_le_bytes();
        let rows = [&bits[..16], &bits[16..]].map(|half| {
            let columns =
                half.as_chunks().0.iter().map(|&[low, high]| u128::from(spread(low)) | u128::from(spread(high)) << 64);
            columns.rfold(0, |rows, column| rows << 1 | column).to_le_bytes()
        });
        SetMatrix { rows }
    }
}

/// Eight sets of bytes, called buckets. A lookup gives a bit for each bucket that holds a byte, and perhaps for others:
/// it goes by the two nibbles apart, or by the low seven bits.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct BucketTable {
    pub(super) by_seven_bits: [[u8; 64]; 2],
    pub(super) by_low_nibble: [u8; 16],
    pub(super) by_high_nibble: [u8; 16],
}

impl BucketTable {
    pub fn new(sets: &[ByteSet; 8]) -> BucketTable {
        let full = sets.iter().rfold(0, |full, set| full << 1 | u8::from(*set == ByteSet::ALL));
        let mut table =
            BucketTable { by_seven_bits: [[full; 64]; 2], by_low_nibble: [full; 16], by_high_nibble: [full; 16] };
        for (bucket, set) in sets.iter().enumerate().filter(|(_, set)| **set != ByteSet::ALL) {
            for byte in set.iter().map(usize::from) {
                table.by_seven_bits.as_flattened_mut()[byte & 0x7F] |= 1 << bucket;
                table.by_low_nibble[byte & 0x0F] |= 1 << bucket;
                table.by_high_nibble[byte >> 4] |= 1 << bucket;
            }
        }
        table
    }

    /// The buckets for one byte.
    #[inline(always)]
    pub fn get(&self, byte: u8) -> u8 {
        self.by_seven_bits.as_flattened()[usize::from(byte & 0x7F)]
    }
}
