//! Finds the positions to compare at where there is no vector code, with `memchr`, which has its own for more processors.

use std::ops::Range;

use memchr::memmem::Finder;

use super::Literal;
use crate::analysis::ByteSet;

#[expect(clippy::large_enum_variant, reason = "it is boxed as a whole")]
pub(super) enum ScalarSearch {
    /// There is one literal, with no choice of bytes.
    Whole(Finder<'static>),
    /// Every literal has one of up to three bytes at this offset.
    FewBytes { offset: usize, bytes: Vec<u8> },
    /// For two offsets, the literals that allow each byte there, as bits.
    Tables([(usize, Vec<u64>); 2]),
}

impl ScalarSearch {
    /// `offsets` are those of the probes, the most telling first.
    pub fn new(literals: &[Literal], offsets: &[usize]) -> ScalarSearch {
        if let [literal] = literals
            && literal.iter().all(|set| set.len() == 1)
        {
            let bytes: Vec<u8> = literal.iter().flat_map(ByteSet::iter).collect();
            return ScalarSearch::Whole(Finder::new(&bytes).into_owned());
        }
        let set = |literal: &Literal, offset: usize| literal.get(offset).copied().unwrap_or(ByteSet::ALL);
        let column = literals.iter().fold(ByteSet::EMPTY, |all, literal| all | set(literal, offsets[0]));
        if column.len() <= 3 {
            return ScalarSearch::FewBytes { offset: offsets[0], bytes: column.iter().collect() };
        }
        ScalarSearch::Tables([offsets[0], offsets[1]].map(|offset| {
            let allowing =
                |byte| literals.iter().rfold(0, |all, one| all << 1 | u64::from(set(one, offset).contains(byte)));
            (offset, (0..=u8::MAX).map(allowing).collect())
        }))
    }

    /// The first position in `range` at which a literal may start, and 1. Or else the end of `range`, and 0.
    pub fn next(&self, text: &[u8], range: Range<usize>) -> (usize, u128) {
        let part = |from: usize, to: usize| &text[from.min(text.len())..to.min(text.len())];
        let found = match self {
            ScalarSearch::Whole(finder) => finder.find(part(range.start, range.end + finder.needle().len() - 1)),
            ScalarSearch::FewBytes { offset, bytes } => {
                let part = part(range.start + offset, range.end + offset);
                match bytes[..] {
                    [a] => memchr::memchr(a, part),
                    [a, b] => memchr::memchr2(a, b, part),
                    [a, b, c] => memchr::memchr3(a, b, c, part),
                    _ => None,
                }
            }
            ScalarSearch::Tables([first, second]) => {
                let allowing = |(offset, table): &(usize, Vec<u64>), at: usize| {
                    table[usize::from(text.get(at + offset).copied().unwrap_or(0))]
                };
                range.clone().position(|at| allowing(first, at) & allowing(second, at) != 0)
            }
        };
        found.map_or((range.end, 0), |found| (range.start + found, 1))
    }
}
