//! Tells whether a literal is at a position, with one comparison of vectors.

use super::Literal;
use crate::simd::{LANES, Vector};

/// A literal's first 32 bytes, each as the bits that may differ, and its value with those bits set.
pub(super) struct Comparer {
    ignored: [u8; LANES],
    values: [u8; LANES],
    pub length: usize,
    /// Only the literal passes. Otherwise it is longer, or some set is no mere choice of bits.
    is_exact: bool,
}

impl Comparer {
    pub fn new(literal: &Literal) -> Comparer {
        let length = literal.len();
        let mut comparer =
            Comparer { ignored: [0xFF; LANES], values: [0xFF; LANES], length, is_exact: length <= LANES };
        for (lane, set) in literal.iter().take(LANES).enumerate() {
            (comparer.ignored[lane], comparer.values[lane]) = set.differing_bits();
            comparer.is_exact &= set.len() == 1 << comparer.ignored[lane].count_ones();
        }
        comparer
    }

    /// `literal` gives the literal that this was made from.
    #[inline(always)]
    pub fn is_at<'a, V: Vector>(&self, v: V, text: &[u8], at: usize, literal: impl FnOnce() -> &'a Literal) -> bool {
        if V::IS_NATIVE {
            let bytes = v.or(v.load_at(text, at), v.load(&self.ignored));
            if v.any(v.xor(v.equal(bytes, v.load(&self.values)), v.splat(0xFF))) {
                return false;
            }
        }
        self.length <= text.len() - at
            && (V::IS_NATIVE && self.is_exact
                || literal().iter().zip(&text[at..]).all(|(set, &byte)| set.contains(byte)))
    }
}
