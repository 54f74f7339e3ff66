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
        let mut carry =
            u64::from(text.get(range.start.wrapping_sub(1)).is_none_or(|&byte| self.separators.set.contains(byte)));
        let w = v.by_64();
        candidates.words.clear();
        for base in range.clone().step_by(64) {
            let bytes = w.load_at(text, base);
            let mut word = w.bits(w.members(&self.bytes.matrix, bytes));
            word |= u64::from(self.may_match_at_end && text.len() - base < 64) << ((text.len() - base) % 64);
            if at_subject_starts {
                let ends = w.bits(w.ascii_members(&self.separators.matrix, bytes));
                word &= ends << 1 | std::mem::replace(&mut carry, ends >> 63);
            }
            candidates.words.push(word);
        }
        candidates.cover(range.start, range.end);
    }
}
