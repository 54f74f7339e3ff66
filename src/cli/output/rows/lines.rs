//! A line as a row: its matches in colour, and no more of it than is asked for.

use std::ops::Range;

use pyre_engine::block::Subject;

use super::columns::Place;
use crate::matching::Units;
use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

const ELLIPSIS: &[u8] = "…".as_bytes();

/// A line that is to be printed.
#[derive(Clone, Copy)]
pub struct ShownLine<'a> {
    pub line: Subject,
    pub place: Place<'a>,
    /// What is printed before its row: the separator between groups of context, or nothing.
    pub before: &'a [u8],
}

/// A part of a match that has one colour. An empty match has an empty one.
#[derive(Clone)]
pub struct Mark {
    pub range: Range<usize>,
    pub group: usize,
    /// The end of the match, if this is its first part.
    pub match_end: Option<usize>,
    pub pattern: usize,
}

impl Mark {
    pub(super) fn touches(&self, line: Subject) -> bool {
        self.range.start <= line.end && (self.range.start >= line.start || self.range.end > line.start)
    }

    /// What `line` has of the match that starts, or goes on, with this mark.
    pub(super) fn match_in(&self, line: Subject) -> Range<usize> {
        let nearest = |at: usize| at.clamp(line.start, line.end);
        nearest(self.range.start)..nearest(self.match_end.unwrap_or(self.range.end))
    }
}

/// The text of a line's row, while it is being written.
pub(super) struct LineText {
    line: Subject,
    /// What is left to write of the part that is shown.
    rest: Range<usize>,
}

impl LineText {
    /// Begins to write `shown`, which is a part of `line`.
    pub fn begin(line: Subject, shown: Range<usize>, out: &mut Out) -> LineText {
        if shown.start > line.start {
            out.push(ELLIPSIS);
        }
        LineText { line, rest: shown }
    }

    /// Writes on to the end of the last mark.
    pub fn paint(&mut self, text: &[u8], marks: &[Mark], palette: &Palette, out: &mut Out) {
        for mark in marks {
            let (start, end) = (mark.range.start.max(self.rest.start), mark.range.end.min(self.rest.end));
            if start < end {
                out.push(&text[self.rest.start..start]);
                palette.paint(out, Ink::Group(mark.group), |out| out.push(&text[start..end]));
                self.rest.start = end;
            }
        }
    }

    /// Writes the rest, without the line end.
    pub fn finish(self, text: &[u8], out: &mut Out) {
        out.push(&text[self.rest.clone()]);
        if self.rest.end < self.line.end {
            out.push(ELLIPSIS);
        }
    }
}

/// The `width` units of `line` that have `focus` in their middle, or that start with it if it is longer.
pub(super) fn excerpt(text: &[u8], line: Subject, focus: Range<usize>, width: usize, units: Units) -> Range<usize> {
    let forward = |from: usize, count| from + units.head(&text[from..line.end], count);
    let back = |from: usize, count| from - units.tail(&text[line.start..from], count);
    let shown_focus = units.count(&text[focus.start..focus.end.min(forward(focus.start, width))]);
    let last = forward(back(focus.start, width.saturating_sub(shown_focus) / 2), width);
    back(last, width)..last
}
