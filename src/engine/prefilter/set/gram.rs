//! The *gram* by which a literal is found: four of its bytes, the same for either case of an ASCII letter.

use crate::analysis::ByteSet;

/// The bytes of a gram.
pub(super) const GRAM: usize = 4;
/// And-ed into every byte of a gram, so that the cases of an ASCII letter give one gram, and any byte has only 64 values.
pub(super) const GRAM_FOLD: u8 = 0x5F;

/// The values that a set of bytes has in a gram.
pub(super) fn folded(bytes: ByteSet) -> ByteSet {
    bytes.iter().map(|byte| byte & GRAM_FOLD).collect()
}

/// The position of the first of 64 probes, and a bit for each that a filter has let through.
pub(super) type Row = (usize, u64);

/// The rows in which some probe has passed.
pub(super) struct Passed<'a> {
    rows: &'a mut [Row],
    count: usize,
}

impl<'a> Passed<'a> {
    /// No rows yet, with room in `buffer` for those of `text`.
    #[inline(always)]
    pub fn new(buffer: &'a mut Vec<Row>, text: &[u8]) -> Passed<'a> {
        buffer.resize(buffer.len().max(text.len().div_ceil(64)), (0, 0));
        Passed { rows: buffer, count: 0 }
    }

    /// Keeps a row if any probe in it passed. That is hard to predict, so no branch depends on it.
    #[inline(always)]
    pub fn add(&mut self, position: usize, probes: u64) {
        self.rows[self.count] = (position, probes);
        self.count += usize::from(probes != 0);
    }

    #[inline(always)]
    pub fn rows(&self) -> &[Row] {
        &self.rows[..self.count]
    }
}
