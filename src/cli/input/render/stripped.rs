//! A text from which parts have been taken out, with the way back from its positions to those of the raw text.
//!
//! The raw text `k=p@ss/ ESC[0m w0rd` is `k=p@ss/w0rd` here, with one *seam* at position 7. A span that ends at the seam
//! ends before the escape, and one that starts there starts after it.

use std::ops::Range;

use super::scan;

#[derive(Clone, Default)]
pub struct StrippedText {
    text: Vec<u8>,
    /// The bytes that have been dropped from its start.
    dropped: u64,
    /// In order. The first is at or before the start of `text`, unless that is empty.
    seams: Vec<Seam>,
    /// The raw offset at which the last byte ends.
    raw_end: u64,
    /// Whether a byte that follows in the raw text needs no seam.
    is_in_step: bool,
}

/// A place after which the stripped text is a copy of the raw one, up to the next such place.
#[derive(Clone, Copy)]
struct Seam {
    /// In all of the stripped text so far.
    at: u64,
    /// The raw offsets at which the byte before it ends, and the byte after it starts.
    raw_before: u64,
    raw_after: u64,
}

impl StrippedText {
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Appends a copy of `raw[range]`, where `raw` is the raw text from `offset` on.
    #[inline(always)]
    pub(super) fn copy(&mut self, raw: &[u8], range: Range<usize>, offset: u64) {
        if range.is_empty() {
            return;
        }
        let (raw_start, raw_end) = (offset + range.start as u64, offset + range.end as u64);
        debug_assert!(raw_start >= self.raw_end);
        if !(self.is_in_step && raw_start == self.raw_end) {
            let at = self.dropped + self.text.len() as u64;
            self.seams.push(Seam { at, raw_before: self.raw_end, raw_after: raw_start });
        }
        scan::append_line(&mut self.text, raw, range);
        (self.raw_end, self.is_in_step) = (raw_end, true);
    }

    /// Appends one byte in place of a part of the raw text.
    pub(super) fn substitute(&mut self, byte: u8, raw: Range<u64>) {
        self.copy(&[byte], 0..1, raw.start);
        (self.raw_end, self.is_in_step) = (raw.end, false);
    }

    /// Forgets the first bytes. Positions count from the new start.
    pub fn drop_first(&mut self, count: usize) {
        if count > 0 {
            self.text.drain(..count);
            self.dropped += count as u64;
            self.seams.drain(..self.seams.partition_point(|seam| seam.at <= self.dropped) - 1);
        }
    }

    /// The raw offset at which the byte at `at` starts.
    pub fn raw_start(&self, at: usize) -> u64 {
        self.raw_range(at..at + 1).start
    }

    /// The part of the raw text that a range stands for, which is not empty.
    pub fn raw_range(&self, range: Range<usize>) -> Range<u64> {
        let (start, end) = (self.dropped + range.start as u64, self.dropped + range.end as u64);
        let next = self.seams.partition_point(|seam| seam.at <= start);
        let raw_start = self.seams[next - 1].raw_after + (start - self.seams[next - 1].at);
        // Most ranges end before the next seam, and need no second search.
        let is_plain = range.end < self.text.len() && self.seams.get(next).is_none_or(|seam| end < seam.at);
        raw_start..if is_plain { raw_start + (end - start) } else { self.raw_end(range.end) }
    }

    /// The raw offset at which the byte before `at` ends.
    pub fn raw_end(&self, at: usize) -> u64 {
        if at == self.text.len() {
            return self.raw_end;
        }
        let at = self.dropped + at as u64;
        let seam = self.seams[self.seams.partition_point(|seam| seam.at <= at) - 1];
        if seam.at == at { seam.raw_before } else { seam.raw_after + (at - seam.at) }
    }
}
