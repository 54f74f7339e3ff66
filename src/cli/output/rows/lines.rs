//! A line as a row: its matches in colour, and no more of it than is asked for.

use std::ops::Range;

use pyre_engine::block::Subject;

use crate::matching::Units;
use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

const ELLIPSIS: &[u8] = "…".as_bytes();

/// A part of a match that has one colour, as offsets in the input. An empty match has an empty one.
pub struct Mark {
    pub range: Range<u64>,
    pub group: usize,
    /// The end of the match, if this is its first part.
    pub match_end: Option<u64>,
    pub pattern: usize,
}

pub struct Line<'a> {
    /// The block that it is in.
    pub text: &'a [u8],
    /// The offset of that block in the input.
    pub base: u64,
    pub subject: Subject,
    /// Those of its subject, or more.
    pub marks: &'a [Mark],
}

impl<'a> Line<'a> {
    /// The marks that touch it.
    pub(super) fn own_marks(&self) -> impl Iterator<Item = &'a Mark> + use<'a> {
        let (start, end) = (self.base + self.subject.start as u64, self.base + self.subject.end as u64);
        let first = self.marks.partition_point(|mark| mark.range.start < start && mark.range.end <= start);
        self.marks[first..].iter().take_while(move |mark| mark.range.start <= end)
    }

    /// The place in the line that is nearest to an offset in the input.
    fn nearest(&self, offset: u64) -> usize {
        (offset.saturating_sub(self.base) as usize).clamp(self.subject.start, self.subject.end)
    }

    /// What the line has of the match that starts, or goes on, with `mark`.
    pub(super) fn match_at(&self, mark: &Mark) -> Range<usize> {
        self.nearest(mark.range.start)..self.nearest(mark.match_end.unwrap_or(mark.range.end))
    }

    /// The `width` units of the line that have `focus` in their middle, or that start with it if it is longer.
    pub(super) fn excerpt(&self, focus: Range<usize>, width: usize, units: Units) -> Range<usize> {
        let (Subject { start, end, .. }, text) = (self.subject, self.text);
        let forward = |from: usize, count| from + units.head(&text[from..end], count);
        let back = |from: usize, count| from - units.tail(&text[start..from], count);
        let shown_focus = units.count(&text[focus.start..focus.end.min(forward(focus.start, width))]);
        let last = forward(back(focus.start, width.saturating_sub(shown_focus) / 2), width);
        back(last, width)..last
    }

    /// Writes a part of the line, without its line end.
    pub(super) fn write(&self, shown: Range<usize>, palette: Option<&Palette>, out: &mut Out) {
        if shown.start > self.subject.start {
            out.push(ELLIPSIS);
        }
        let mut done = shown.start;
        if let Some(palette) = palette {
            for mark in self.own_marks() {
                let (start, end) =
                    (self.nearest(mark.range.start).max(done), self.nearest(mark.range.end).min(shown.end));
                if start < end {
                    out.push(&self.text[done..start]);
                    palette.paint(out, Ink::Group(mark.group), |out| out.push(&self.text[start..end]));
                    done = end;
                }
            }
        }
        out.push(&self.text[done..shown.end]);
        if shown.end < self.subject.end {
            out.push(ELLIPSIS);
        }
    }
}
