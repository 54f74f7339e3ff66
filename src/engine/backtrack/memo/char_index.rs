//! Moves by any number of characters in UTF-8, in time that does not depend on the number.

use crate::unicode::utf8;

/// Where the characters of a subject start, from `base` on. It is extended when a question needs more of it.
#[derive(Default)]
pub(super) struct CharIndex {
    base: usize,
    /// A bit for each byte at which a character starts, and one for the subject's end.
    starts: Vec<u64>,
    /// The bits in the words before each one.
    before: Vec<usize>,
    /// The bits in all words.
    count: usize,
    /// The first start that has no bit yet.
    next: usize,
    /// The length of the subject when it was last asked about. That of a stream grows.
    subject_length: usize,
}

impl CharIndex {
    /// Places an index that is still empty: no question will be about the text before `base`.
    pub fn place(&mut self, base: usize) {
        if self.starts.is_empty() {
            (self.base, self.next) = (base, base);
        }
    }

    /// The position up to which the subject has been read.
    pub fn end(&self) -> usize {
        self.next
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.before[..])
    }

    /// The position `count` characters after `at`, if the subject has so many.
    pub fn advance(&mut self, subject: &[u8], at: usize, count: usize) -> Option<usize> {
        let target = self.rank(subject, at) + count;
        while self.count <= target && self.next <= subject.len() {
            self.extend(subject);
        }
        (target < self.count).then(|| self.select(target))
    }

    /// The position `count` characters before `at`, if that is not before the base.
    pub fn retreat(&mut self, subject: &[u8], at: usize, count: usize) -> Option<usize> {
        self.rank(subject, at).checked_sub(count).map(|target| self.select(target))
    }

    fn extend(&mut self, subject: &[u8]) {
        if self.starts.is_empty() {
            self.base = utf8::char_start(subject, self.base);
            self.next = self.base;
        }
        let (from, mut word) = (self.base + 64 * self.starts.len(), 0);
        if subject.get(from..from + 64).is_some_and(<[u8]>::is_ascii) {
            (word, self.next) = (u64::MAX, from + 64);
        }
        while self.next < from + 64 && self.next <= subject.len() {
            word |= 1 << (self.next - from);
            self.next += if self.next < subject.len() { utf8::decode(subject, self.next).1 } else { 1 };
        }
        self.starts.push(word);
        self.before.push(self.count);
        self.count += word.count_ones() as usize;
    }

    /// The characters from the base to `at`.
    fn rank(&mut self, subject: &[u8], at: usize) -> usize {
        debug_assert!((self.base..=subject.len()).contains(&at));
        let old_length = std::mem::replace(&mut self.subject_length, subject.len());
        if subject.len() > old_length
            && self.next > old_length
            && let Some(last) = self.starts.pop()
        {
            // The last word stops at the old end, so it is made again.
            self.count = self.before.pop().unwrap_or(0);
            self.next = self.base + 64 * self.starts.len() + last.trailing_zeros() as usize;
        }
        while self.base + 64 * self.starts.len() <= at {
            self.extend(subject);
        }
        let (word, bit) = ((at - self.base) / 64, (at - self.base) % 64);
        self.before[word] + (self.starts[word] & ((1 << bit) - 1)).count_ones() as usize
    }

    /// The start of the character with this rank.
    fn select(&self, rank: usize) -> usize {
        let word = self.before.partition_point(|&before| before <= rank) - 1;
        let bits = (self.before[word]..rank).fold(self.starts[word], |bits, _| bits & (bits - 1));
        self.base + 64 * word + bits.trailing_zeros() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_moves_as_decoding_one_character_at_a_time_does() {
        let pieces: [&[u8]; 6] = [b"a", &[b'x'; 130], "é".as_bytes(), "😀".as_bytes(), b"\xe4\xb8", b"\xa9"];
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..100 {
            let subject: Vec<u8> = (0..rng.usize(..60)).flat_map(|_| pieces[rng.usize(..6)]).copied().collect();
            let starts: Vec<usize> = (0..=subject.len()).filter(|&at| utf8::char_start(&subject, at) == at).collect();
            let mut index = CharIndex::default();
            for _ in 0..50 {
                let (from, count) = (rng.usize(..starts.len()), rng.usize(..200));
                assert_eq!(index.advance(&subject, starts[from], count), starts.get(from + count).copied());
                assert_eq!(index.retreat(&subject, starts[from], count), from.checked_sub(count).map(|to| starts[to]));
            }
        }
    }
}
