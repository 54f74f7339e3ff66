//! A copy of a text in which each letter of uneven case is replaced by its usual one.

use crate::analysis::{UNEVEN_LEADS, usual_case};
use crate::simd::{ByteTable, Vector};
use crate::unicode::utf8;

pub(super) struct EvenText {
    leads: ByteTable,
    pub copy: Vec<u8>,
    /// The end in the copy of each replaced letter, once for each byte that it lost.
    shortened: Vec<usize>,
}

impl Default for EvenText {
    fn default() -> EvenText {
        EvenText { leads: ByteTable::new(UNEVEN_LEADS.into_iter().collect()), copy: Vec::new(), shortened: Vec::new() }
    }
}

impl EvenText {
    /// Makes the copy. False if `text` has no such letter, and so needs none.
    #[inline(always)]
    pub fn rewrite<V: Vector>(&mut self, v: V, text: &[u8]) -> bool {
        self.copy.clear();
        self.shortened.clear();
        let (mut copied, mut at) = (0, self.leads.find(v, text, 0, text.len()));
        while at < text.len() {
            let (character, length) = utf8::decode(text, at);
            if let Some(usual) = usual_case(character) {
                self.copy.extend_from_slice(&text[copied..at]);
                self.copy.extend_from_slice(usual.encode_utf8(&mut [0; 4]).as_bytes());
                self.shortened.extend(std::iter::repeat_n(self.copy.len(), length - usual.len_utf8()));
                copied = at + length;
            }
            at = self.leads.find(v, text, at + length, text.len());
        }
        if copied > 0 {
            self.copy.extend_from_slice(&text[copied..]);
        }
        copied > 0
    }

    /// Where a position of the copy is in the text.
    pub fn original(&self, at: usize) -> usize {
        at + self.shortened.partition_point(|&end| end <= at)
    }
}
