//! What spans and columns count.

use bstr::ByteSlice;
use pyre_engine::block::count_chars;

/// A text pattern counts characters, and a bytes pattern bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Characters,
    Bytes,
}

impl Units {
    #[inline]
    pub fn count(self, text: &[u8]) -> usize {
        match self {
            Units::Characters => count_chars(text),
            Units::Bytes => text.len(),
        }
    }

    /// The bytes in the first `count` units of `text`, or in all of it.
    pub fn head(self, text: &[u8], count: usize) -> usize {
        match self {
            Units::Characters => text.char_indices().nth(count).map_or(text.len(), |(start, ..)| start),
            Units::Bytes => text.len().min(count),
        }
    }

    /// The bytes in the last `count` units of `text`, or in all of it.
    pub fn tail(self, text: &[u8], count: usize) -> usize {
        match self {
            Units::Characters => text.len() - text.char_indices().nth_back(count).map_or(0, |(_, end, _)| end),
            Units::Bytes => text.len().min(count),
        }
    }
}
