//! Where an input has changed its spelling, so that an edit can write each stretch back as it came.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use memchr::memchr_iter;

use super::charset::{Charset, Spelling, Unwritable};

/// The changes so far, in order. The decoder adds each before it gives out the text that follows.
#[derive(Default)]
pub struct Changes(Mutex<Vec<Change>>);

#[derive(Clone)]
struct Change {
    /// In the decoded text.
    offset: u64,
    spelling: Spelling,
}

/// Encodes a part of an input from its start to its end, with what has become of each piece.
#[derive(Clone)]
pub struct Encoder {
    charset: Charset,
    /// Where the part starts in the decoded text.
    start: u64,
    changes: std::sync::Arc<[Change]>,
    /// How many of them have been written.
    written: usize,
}

impl Changes {
    pub(super) fn add(&self, offset: u64, spelling: Spelling) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(Change { offset, spelling });
    }
}

impl Encoder {
    /// For the text at `offsets` of an input that starts in `first`.
    pub fn new(first: &Charset, changes: Option<&Changes>, offsets: Range<u64>) -> Encoder {
        let all = changes.map(|changes| changes.0.lock().unwrap_or_else(PoisonError::into_inner));
        let all = all.as_deref().map_or(&[][..], Vec::as_slice);
        let [start, end] = [offsets.start, offsets.end].map(|at| all.partition_point(|change| change.offset < at));
        let charset = all[..start].last().map_or(first, |change| &change.spelling.charset).clone();
        Encoder { charset, start: offsets.start, changes: all[start..end].into(), written: 0 }
    }

    /// The encoding of all of the part, if it has no change.
    pub fn only_charset(&self) -> Option<&Charset> {
        self.changes.is_empty().then_some(&self.charset)
    }

    /// The positions in the part at which the spelling changes.
    pub fn changes(&self) -> impl Iterator<Item = usize> {
        self.changes.iter().map(|change| (change.offset - self.start) as usize)
    }

    /// Appends `new`, which takes the place of the text `old` at `at` in the part.
    ///
    /// A change within `old` goes to the same line of `new`. The text is readable wherever it goes.
    pub fn spell(&mut self, at: usize, old: &[u8], new: &[u8], out: &mut Vec<u8>) -> Result<(), Unwritable> {
        let start = self.start + at as u64;
        let (mut done, mut places) = (0, None);
        let is_due = |change: &&Change| change.offset <= start || change.offset < start + old.len() as u64;
        while let Some(change) = self.changes.get(self.written).filter(is_due) {
            let place = places.get_or_insert_with(|| Places::new(old, new));
            let end = place.in_new(change.offset.saturating_sub(start) as usize).max(done);
            self.charset.encode(&new[done..end], out)?;
            out.extend_from_slice(change.spelling.mark);
            (self.charset, self.written, done) = (change.spelling.charset.clone(), self.written + 1, end);
        }
        self.charset.encode(&new[done..], out)
    }
}

/// Finds the places in a new text that answer to rising places in the old.
struct Places<'a> {
    old: &'a [u8],
    new: &'a [u8],
    /// How many bytes the two have in common at their start, and at their end.
    same_start: usize,
    same_end: usize,
    /// The starts of the lines that have the same number in both.
    old_line: usize,
    new_line: usize,
}

impl<'a> Places<'a> {
    fn new(old: &'a [u8], new: &'a [u8]) -> Places<'a> {
        let same_start = old.iter().zip(new).take_while(|(one, other)| one == other).count();
        let same_end = old.iter().rev().zip(new.iter().rev()).take_while(|(one, other)| one == other).count();
        Places { old, new, same_start, same_end, old_line: 0, new_line: 0 }
    }

    fn in_new(&mut self, at: usize) -> usize {
        if at <= self.same_start {
            return at;
        }
        let start = self.old_line;
        for line_feed in memchr_iter(b'\n', &self.old[start..at]) {
            let rest = &self.new[self.new_line..];
            self.new_line += memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
            self.old_line = start + line_feed + 1;
        }
        let from_end = self.old.len() - at;
        if at > self.old_line && from_end <= self.same_end { self.new.len() - from_end } else { self.new_line }
    }
}
