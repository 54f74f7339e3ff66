//! Reads the prefixes of successive lines, most of which differ only in the digits of their times.

use super::prefix::Prefix;
use super::scan::STEP;
use super::services::{self, gh};

/// A prefix with any digits in its time. To test a line for that takes a few vector instructions, and then nothing has to
/// wait for the prefix's length.
pub struct Form {
    prefix: Prefix,
    /// The least value of each byte after gh's columns, and how far above that it may be.
    least: [u8; STEP],
    span: [u8; STEP],
}

impl Form {
    pub const NONE: Form =
        Form { prefix: Prefix { length: 0, time: 0..0, columns: 0, piece: None }, least: [0; STEP], span: [0; STEP] };

    /// The prefix of the line with which `text` starts, if it has gh's `columns`, or a time where there are none.
    #[inline(always)]
    pub fn read(&mut self, text: &[u8], columns: &[u8], first_hit: impl Fn([u8; STEP]) -> usize) -> Option<Prefix> {
        if self.fits(text, columns, first_hit) { Some(self.prefix.clone()) } else { self.learn(text, columns) }
    }

    /// Whether the line with which `text` starts has just this prefix.
    #[inline(always)]
    fn fits(&self, text: &[u8], columns: &[u8], first_hit: impl Fn([u8; STEP]) -> usize) -> bool {
        let Some(bytes) = text.get(columns.len()..).and_then(<[u8]>::first_chunk::<STEP>) else { return false };
        let mut misfits = [0; STEP];
        for (index, misfit) in misfits.iter_mut().enumerate() {
            *misfit = u8::from(bytes[index].wrapping_sub(self.least[index]) > self.span[index]).wrapping_neg();
        }
        self.prefix.length > 0
            && self.prefix.columns == columns.len()
            && first_hit(misfits) == STEP
            && (columns.is_empty() || text.starts_with(columns))
            && !services::starts_with_stream(&text[self.prefix.length..])
    }

    /// Reads the prefix of a line that has these `columns`, and takes on its form.
    #[inline(never)]
    fn learn(&mut self, text: &[u8], columns: &[u8]) -> Option<Prefix> {
        let prefix = if columns.is_empty() { services::timed_prefix(text) } else { gh::same_columns(text, columns) }?;
        let bytes = &text[columns.len()..prefix.length];
        // A prefix that has no last byte of its own depends on what follows it.
        if let [.., b' ' | b'+'] = bytes {
            (self.prefix, self.least, self.span) = (prefix.clone(), [0; STEP], [u8::MAX; STEP]);
            for (index, &byte) in bytes.iter().enumerate() {
                let is_free = byte.is_ascii_digit() && prefix.time.contains(&(columns.len() + index));
                (self.least[index], self.span[index]) = if is_free { (b'0', 9) } else { (byte, 0) };
            }
        }
        Some(prefix)
    }
}
