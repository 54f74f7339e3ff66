//! Turns the byte positions of matches into lines, columns and spans.

use std::ops::Range;

use pyre_engine::block::{Separator, Subject};

use super::Units;

/// The bytes from one checkpoint to the next.
const STRIDE: usize = 256;

/// Counts characters from the start of a subject. Each count goes on from the one before or from a checkpoint nearby, so
/// that all the matches of a long subject together cost one pass, however far apart their groups are.
pub struct Ruler<'a> {
    text: &'a [u8],
    separator: Separator,
    units: Units,
    subject: Option<Subject>,
    /// Whether each byte of the subject is one unit.
    flat: bool,
    /// The units of the first subject that lie before the text, and those of the current one.
    before_text: usize,
    before_subject: usize,
    at: usize,
    counted: usize,
    /// For each [`STRIDE`] bytes of the subject, as far as needed: where a character starts, and the units before it.
    checkpoints: Vec<(usize, usize)>,
}

impl<'a> Ruler<'a> {
    /// Measures from the start of each subject.
    pub fn for_spans(text: &'a [u8], separator: Separator, units: Units) -> Ruler<'a> {
        Ruler {
            text,
            separator,
            units,
            subject: None,
            flat: true,
            before_text: 0,
            before_subject: 0,
            at: 0,
            counted: 0,
            checkpoints: Vec::new(),
        }
    }

    /// Measures from the start of each line, also inside a subject of several.
    pub fn for_columns(text: &'a [u8], separator: Separator, units: Units) -> Ruler<'a> {
        let separator = if separator == Separator::None { Separator::Lf } else { separator };
        Ruler::for_spans(text, separator, units)
    }

    /// For a text that starts so many `units` into a subject.
    pub fn starting_at(self, units: usize) -> Ruler<'a> {
        Ruler { before_text: units, ..self }
    }

    /// Turns to the subject that holds the position `at`, and says if that is a change.
    #[inline]
    pub fn enter(&mut self, at: usize) -> bool {
        if self.subject.is_some_and(|subject| subject.start <= at && at <= subject.end) {
            return false;
        }
        let subject = self.separator.subject_at(self.text, at);
        self.flat = self.units == Units::Bytes || self.text[subject.start..subject.end].is_ascii();
        (self.subject, self.at, self.counted) = (Some(subject), subject.start, 0);
        self.before_subject = if subject.start == 0 { self.before_text } else { 0 };
        self.checkpoints.clear();
        true
    }

    /// The units before the position `at`, in the subject last entered.
    #[inline]
    pub fn measure(&mut self, at: usize) -> usize {
        if self.flat {
            return self.before_subject + at.saturating_sub(self.at);
        }
        if at.abs_diff(self.at) > STRIDE {
            (self.at, self.counted) = self.checkpoint_near(at);
        }
        if at >= self.at {
            self.counted += self.units.count(&self.text[self.at..at]);
        } else {
            self.counted = self.counted.saturating_sub(self.units.count(&self.text[at..self.at]));
        }
        self.at = at;
        self.before_subject + self.counted
    }

    fn checkpoint_near(&mut self, at: usize) -> (usize, usize) {
        let start = self.subject.map_or(0, |subject| subject.start);
        let wanted = at.saturating_sub(start) / STRIDE;
        while self.checkpoints.len() <= wanted {
            let (last, counted) = self.checkpoints.last().copied().unwrap_or((start, 0));
            let next = start + STRIDE * self.checkpoints.len();
            // No character has more than three continuation bytes.
            let inside = self.text[next..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
            self.checkpoints.push((next + inside, counted + self.units.count(&self.text[last..next + inside])));
        }
        self.checkpoints[wanted]
    }

    #[inline]
    pub fn span(&mut self, range: Range<usize>) -> Range<u64> {
        self.measure(range.start) as u64..self.measure(range.end) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_jumps_count_as_a_count_from_the_start_does() {
        let (mut rng, letters) = (fastrand::Rng::with_seed(1), ["a", "é", "中", "😀"]);
        let line: String = (0..3000).map(|_| letters[rng.usize(..4)]).collect();
        let (text, starts) = (format!("é\n{line}"), line.char_indices().map(|(at, _)| at + 3).collect::<Vec<_>>());
        let mut ruler = Ruler::for_spans(text.as_bytes(), Separator::Lf, Units::Characters);
        ruler.enter(3);
        for index in std::iter::repeat_with(|| rng.usize(..starts.len())).take(500) {
            assert_eq!(ruler.measure(starts[index]), index);
        }
        assert!(ruler.checkpoints.len() > 20);
    }
}
