//! Finds and replaces letters of uneven case, such as the Kelvin sign, which literals do not allow for.
//!
//! The prefilter of one pattern leaves the text around such a letter to other filters. That of a set searches a copy.

use std::ops::Range;
use std::sync::LazyLock;

use crate::analysis::{UNEVEN_LEADS, usual_case};
use crate::simd::{ByteTable, Instructions, Vector, is_ascii, with_vector};
use crate::unicode::utf8;

static LEADS: LazyLock<ByteTable> = LazyLock::new(|| ByteTable::new(UNEVEN_LEADS.into_iter().collect()));

/// The first such letter that starts in `range`, or else the end of `range`.
pub(crate) fn find_uneven(
    instructions: Instructions,
    text: &[u8],
    Range { start: mut at, end }: Range<usize>,
) -> usize {
    with_vector!(instructions, v => v.run(
        #[inline(always)]
        || {
            if is_ascii(v, &text[at..end]) {
                return end;
            }
            loop {
                at = LEADS.find(v, text, at, end);
                if at == end || usual_case(utf8::decode(text, at).0).is_some() {
                    return at;
                }
                at += 1;
            }
        },
    ))
}

/// A copy of a text in which each such letter is replaced by its usual case.
#[derive(Default)]
pub(super) struct EvenCopy {
    text: Vec<u8>,
    /// The end in the copy of each replaced letter, once for each byte that it lost.
    shortened: Vec<usize>,
}

impl EvenCopy {
    /// Copies `text`. `None` if it has no such letter, and so needs no copy.
    pub fn of(&mut self, instructions: Instructions, text: &[u8]) -> Option<&EvenCopy> {
        self.text.clear();
        self.shortened.clear();
        let mut copied = 0;
        while let at = find_uneven(instructions, text, copied..text.len())
            && at < text.len()
        {
            let (character, length) = utf8::decode(text, at);
            let usual = usual_case(character)?;
            self.text.extend_from_slice(&text[copied..at]);
            self.text.extend_from_slice(usual.encode_utf8(&mut [0; 4]).as_bytes());
            self.shortened.extend(std::iter::repeat_n(self.text.len(), length - usual.len_utf8()));
            copied = at + length;
        }
        (copied > 0).then(|| {
            self.text.extend_from_slice(&text[copied..]);
            &*self
        })
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Where a position of the copy is in the original.
    pub fn original(&self, at: usize) -> usize {
        at + self.shortened.partition_point(|&end| end <= at)
    }
}
