//! Turns the byte positions of matches into lines, columns and spans.

use std::ops::Range;

use pyre_engine::block::{Separator, Subject};

use super::Units;

/// Counts characters from the start of a subject. Each count goes on from the one before, so that all the matches of
/// a long subject together cost one pass.
pub struct Ruler<'a> {
    text: &'a [u8],
    separator: Separator,
    units: Units,
    subject: Option<Subject>,
    /// Whether each byte of the subject is one unit.
    flat: bool,
    at: usize,
    counted: usize,
}

impl<'a> Ruler<'a> {
    /// Measures from the start of each subject.
    pub fn for_spans(text: &'a [u8], separator: Separator, units: Units) -> Ruler<'a> {
        Ruler { text, separator, units, subject: None, flat: true, at: 0, counted: 0 }
    }

    /// Measures from the start of each line, also inside a subject of several.
    pub fn for_columns(text: &'a [u8], separator: Separator, units: Units) -> Ruler<'a> {
        let separator = if separator == Separator::None { Separator::Lf } else { separator };
        Ruler::for_spans(text, separator, units)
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
        true
    }

    /// The units before the position `at`, in the subject last entered.
    #[inline]
    pub fn measure(&mut self, at: usize) -> usize {
        if self.flat {
            return at.saturating_sub(self.at);
        }
        if at >= self.at {
            self.counted += self.units.count(&self.text[self.at..at]);
        } else {
            self.counted = self.counted.saturating_sub(self.units.count(&self.text[at..self.at]));
        }
        self.at = at;
        self.counted
    }

    #[inline]
    pub fn span(&mut self, range: Range<usize>) -> Range<u64> {
        self.measure(range.start) as u64..self.measure(range.end) as u64
    }
}
