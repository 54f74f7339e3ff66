//! How often grams occur in a sample of the text.

use super::gram::{GRAM, GRAM_FOLD};

/// The table has 2 to the power of this many counts, so that the 50,000 keys of a sample seldom share one.
const SLOT_BITS: u32 = 17;
/// Marks a key of three bytes. No folded byte has this bit.
const THREE_BYTES: u32 = 1 << 31;

/// It counts by hash, so a count may be too high.
pub(crate) struct GramCounts {
    counts: Vec<u16>,
    /// The positions of text that have been counted.
    positions: usize,
}

fn slot(key: u32) -> usize {
    (key.wrapping_mul(0x9E37_79B1) >> (32 - SLOT_BITS)) as usize
}

impl GramCounts {
    pub fn new() -> GramCounts {
        GramCounts { counts: vec![0; 1 << SLOT_BITS], positions: 0 }
    }

    /// Counts every gram of `text`, and the first three bytes of each.
    pub fn add_text(&mut self, text: &[u8]) {
        for bytes in text.windows(GRAM) {
            let gram = u32::from_le_bytes(std::array::from_fn(|index| bytes[index] & GRAM_FOLD));
            for key in [gram, gram & 0x00FF_FFFF | THREE_BYTES] {
                self.counts[slot(key)] = self.counts[slot(key)].saturating_add(1);
            }
            self.positions += 1;
        }
    }

    /// The share of the text's positions at which a gram starts.
    pub(super) fn share(&self, gram: u32) -> f32 {
        f32::from(self.counts[slot(gram)]) / self.positions.max(1) as f32
    }

    /// The same for the first three bytes of a gram.
    pub(super) fn share_of_three(&self, gram: u32) -> f32 {
        self.share(gram & 0x00FF_FFFF | THREE_BYTES)
    }
}
