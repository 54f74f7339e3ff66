//! A piece of the text, and the positions in it at which a match may start.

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
    /// Places the bits at `base..end`.
    pub fn cover(&mut self, base: usize, end: usize) {
        (self.base, self.end) = (base, end);
        self.words.resize((end - base) / 64 + 1, 0);
        self.words[(end - base) / 64] &= (1 << ((end - base) % 64)) - 1;
    }

    /// The first marked position from `at` on.
    #[inline(always)]
    pub fn next(&self, at: usize) -> Option<usize> {
        let mut index = (at - self.base) / 64;
        let mut word = self.words.get(index)? & u64::MAX << ((at - self.base) % 64);
        while word == 0 {
            index += 1;
            word = *self.words.get(index)?;
        }
        Some(self.base + index * 64 + word.trailing_zeros() as usize)
    }
}
