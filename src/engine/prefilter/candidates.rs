//! A piece of the text, and the positions in it at which a match may start.

use std::ops::Range;

/// A piece of the text, in the narrow form, with what is known about its surroundings.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    /// One byte for each character.
    pub text: &'a [u8],
    /// No byte is above 127.
    pub is_ascii: bool,
    pub starts_subject: bool,
    pub end: WindowEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WindowEnd {
    /// After a barrier, across which no attempt looks.
    Barrier,
    /// Where the text ends, and with it a subject.
    Text,
    /// Within a subject. Anything may follow, so positions near it are marked for safety.
    Open,
}

/// A bit for each position from `base` on.
#[derive(Default)]
pub(crate) struct Candidates {
    pub words: Vec<u64>,
    pub base: usize,
    /// The positions from here on are not covered, and their bits are clear.
    pub end: usize,
}

impl Candidates {
    /// Covers `range`, in which only the first position is marked.
    #[inline(always)]
    pub fn mark_first(&mut self, range: Range<usize>) {
        self.words.clear();
        self.words.push(1);
        self.cover(range.start, range.end);
    }

    /// Places the bits at `base..end`.
    #[inline(always)]
    pub fn cover(&mut self, base: usize, end: usize) {
        (self.base, self.end) = (base, end);
        self.words.resize((end - base) / 64 + 1, 0);
        self.words[(end - base) / 64] &= (1 << ((end - base) % 64)) - 1;
    }

    /// Whether a position from `base` on is marked.
    #[inline(always)]
    pub fn contains(&self, at: usize) -> bool {
        self.words.get((at - self.base) / 64).is_some_and(|word| word >> ((at - self.base) % 64) & 1 != 0)
    }

    #[inline(always)]
    pub fn marks(&self) -> Marks<'_> {
        Marks { candidates: self, word_base: 0, word: 0 }
    }
}

/// Goes through the marked positions in order.
pub(crate) struct Marks<'a> {
    candidates: &'a Candidates,
    /// The bits from the last position given on, as far as they are in one word, and the position of that word's first.
    word: u64,
    word_base: usize,
}

impl Marks<'_> {
    /// The first marked position from `at` on, which never decreases.
    #[inline(always)]
    pub fn next(&mut self, at: usize) -> Option<usize> {
        let Candidates { words, base, .. } = self.candidates;
        // The mark after the last one is found without `at`, so the processor can start on it before it knows where the last
        // match ends.
        if self.word != 0 && self.lowest() < at {
            self.word &= self.word - 1;
            while self.word == 0 {
                self.word_base += 64;
                self.word = *words.get((self.word_base - base) / 64)?;
            }
            if at <= self.lowest() {
                return Some(self.lowest());
            }
        }
        let mut index = (at - base) / 64;
        let mut word = words.get(index)? & u64::MAX << ((at - base) % 64);
        while word == 0 {
            index += 1;
            word = *words.get(index)?;
        }
        (self.word, self.word_base) = (word, base + index * 64);
        Some(self.lowest())
    }

    #[inline(always)]
    fn lowest(&self) -> usize {
        self.word_base + self.word.trailing_zeros() as usize
    }
}
