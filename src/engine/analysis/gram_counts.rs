//! How often grams occur, in the rules of a set or in a sample of its text.

/// The bytes of a gram.
pub(crate) const GRAM: usize = 4;
/// And-ed into every byte of a gram, so that the cases of an ASCII letter give one, and any byte has only 64 values.
pub(crate) const GRAM_FOLD: u8 = 0x5F;
const SLOT_BITS: u32 = 17;
/// Sets three bytes apart from every gram, since no folded byte has it.
const THREE_BYTES: u32 = 1 << 31;

/// Counts by hash, so one may be too high.
pub(crate) struct GramCounts {
    counts: Vec<u16>,
    /// The positions of text that have been counted.
    positions: usize,
}

#[inline(always)]
fn slot(key: u32) -> usize {
    (key.wrapping_mul(0x9E37_79B1) >> (32 - SLOT_BITS)) as usize
}

impl GramCounts {
    pub fn new() -> GramCounts {
        GramCounts { counts: vec![0; 1 << SLOT_BITS], positions: 0 }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, gram: u32) {
        self.counts[slot(gram)] = self.counts[slot(gram)].saturating_add(1);
    }

    /// Counts every gram of `text`, and the first three bytes of each.
    pub fn add_text(&mut self, text: &[u8]) {
        for bytes in text.windows(GRAM) {
            let gram =
                u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) & u32::from_le_bytes([GRAM_FOLD; GRAM]);
            self.add(gram);
            self.add(gram & 0x00FF_FFFF | THREE_BYTES);
            self.positions += 1;
        }
    }

    #[inline(always)]
    pub(super) fn count(&self, gram: u32) -> f32 {
        self.counts[slot(gram)].into()
    }

    /// The share of the text's positions at which a gram starts.
    #[inline(always)]
    pub(super) fn share(&self, gram: u32) -> f32 {
        self.count(gram) / self.positions.max(1) as f32
    }

    /// The same for the first three bytes of one.
    pub(super) fn share_of_three(&self, gram: u32) -> f32 {
        self.share(gram & 0x00FF_FFFF | THREE_BYTES)
    }
}
