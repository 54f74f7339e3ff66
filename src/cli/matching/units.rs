//! What spans and columns count.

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
}
