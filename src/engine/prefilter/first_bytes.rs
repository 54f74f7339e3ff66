//! The prefilter that every pattern has: the positions whose byte can begin a match.

use std::ops::Range;

use super::Candidates;
use crate::analysis::{ByteSet, First, Separator};
use crate::simd::{ByteTable, Instructions, Vector, Vector64, with_vector};

pub(crate) struct FirstBytes {
    bytes: ByteTable,
    separators: ByteTable,
    may_match_at_end: bool,
}

impl FirstBytes {
    pub fn new(first: &First, separator: Separator) -> FirstBytes {
        let separators: ByteSet = separator.bytes().into_iter().flatten().collect();
        let ends =
            if first.at_end && !separators.is_empty() { separators | ByteSet::single(b'\r') } else { ByteSet::EMPTY };
        FirstBytes {
            bytes: ByteTable::new(first.bytes | ends),
            separators: ByteTable::new(separators),
            may_match_at_end: first.at_end,
        }
    }

    /// The first such position in a subject from `at` on, or else its end.
    #[inline(always)]
    pub fn find(&self, instructions: Instructions, subject: &[u8], at: usize) -> usize {
        if subject.get(at).is_none_or(|&byte| self.bytes.set.contains(byte)) {
            return at;
        }
        with_vector!(instructions, v => v.run(
            #[inline(always)]
            move || self.bytes.find(v, subject, at, subject.len()),
        ))
    }

    /// Marks such positions in `range`, or with `at_subject_starts` only those at which a subject starts.
    pub fn mark(
        &self,
        instructions: Instructions,
        text: &[u8],
        range: Range<usize>,
        at_subject_starts: bool,
        candidates: &mut Candidates,
    ) {
        with_vector!(instructions, v => v.run(
            #[inline(always)]
            || self.scan(v, text, range, at_subject_starts, candidates),
        ))
    }

    #[inline(always)]
    fn scan<V: Vector>(
        &self,
        v: V,
        text: &[u8],
        range: Range<usize>,
        at_subject_starts: bool,
        candidates: &mut Candidates,
    ) {
        let follows_separator =
            text.get(range.start.wrapping_sub(1)).is_none_or(|&byte| self.separators.set.contains(byte));
        let (w, mut carry) = (v.by_64(), at_subject_starts.then_some(u64::from(follows_separator)));
        candidates.words.resize(range.len().div_ceil(64), 0);
        let (chunks, rest) = text[range.start..].as_chunks();
        for (word, chunk) in candidates.words.iter_mut().zip(chunks) {
            *word = self.marks(w, w.load(chunk), 0, &mut carry);
        }
        if let Some(word) = candidates.words.get_mut(chunks.len()) {
            *word = self.marks(w, w.load_at(rest, 0), u64::from(self.may_match_at_end) << rest.len(), &mut carry);
        }
        candidates.cover(range.start, range.end);
    }

    /// The marks for 64 `bytes`, with the one for the text's end. If only the starts of subjects are wanted, `carry` is 1
    /// when the byte before these is a separator.
    #[inline(always)]
    fn marks<W: Vector64>(&self, w: W, bytes: W::Bytes, end_of_text: u64, carry: &mut Option<u64>) -> u64 {
        let marks = w.bits(w.members(&self.bytes.matrix, bytes)) | end_of_text;
        let Some(carry) = carry else { return marks };
        let separators = w.bits(w.ascii_members(&self.separators.matrix, bytes));
        marks & (separators << 1 | std::mem::replace(carry, separators >> 63))
    }
}
