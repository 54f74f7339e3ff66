//! Prints subjects as the lines that they are.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::{Found, Subject};

use super::context::ContextState;
use super::printer::{Place, Printer, Role, Sink};
use super::selector::{Selector, finished};
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::output::{Ink, Out};
use crate::pipeline::Stop;

/// A stretch of a match that has one colour, as offsets in the input. An empty match has an empty one.
pub struct Mark {
    range: Range<u64>,
    group: usize,
}

/// Prints the selected subjects with nothing added. Those that are next to each other are copied in one piece.
pub(super) fn copy_selected(
    selector: &mut Selector,
    block: &Block,
    out: &mut Out,
    found: &mut u64,
) -> Result<(), Stop> {
    let (text, invert) = (block.text, selector.invert);
    let (mut run, mut matching) = (0..0, 0);
    let result = selector.viewer.matching_subjects(&mut selector.scanners, block, |subject| {
        if invert {
            out.push(&text[run.start..subject.start]);
            run.start = subject.next;
        } else if subject.start == run.end {
            run.end = subject.next;
        } else {
            out.push(&text[std::mem::replace(&mut run, subject.start..subject.next)]);
        }
        matching += 1;
        Continue(())
    });
    *found = matching;
    if invert {
        let finished = finished(block, &result);
        run.end = finished.text.len();
        // Only whether it is 0 matters, and the text that was printed says so without a count of its lines.
        *found = u64::from(!run.is_empty() || !out.held().is_empty() || finished.count_subjects() as u64 > matching);
    }
    out.push(&text[run.clone()]);
    if !run.is_empty() && run.end == text.len() && block.lacks_line_end() {
        out.byte(block.origin.row_end());
    }
    result
}

impl Printer<'_, '_, '_> {
    fn needs_marks(&self) -> bool {
        (self.sink.palette.is_on() && !self.sink.is_tallying()) || self.sink.job.prefix.column
    }

    /// Prints a subject whose first line has the number `number`.
    #[inline]
    pub fn lines(
        &mut self,
        block: &Block,
        subject: Subject,
        number: u64,
        role: Role,
        has_matches: bool,
    ) -> Result<(), Stop> {
        if self.needs_marks() && !self.sink.job.whole {
            self.workspace.marks.clear();
            if has_matches {
                self.scan(&block.only(subject, number), |_| ())?;
            }
        }
        let marks = &self.workspace.marks;
        if matches!(block.layout, Layout::Lines) || self.sink.is_tallying() {
            self.sink.line(block, subject, number, role, marks);
        } else {
            let lines = Block { layout: Layout::Lines, ..*block }.subjects_in(subject.start..subject.next);
            lines.zip(number..).for_each(|(line, number)| self.sink.line(block, line, number, role, marks));
        }
        Ok(())
    }

    /// Prints the lines of a whole input that its matches touch.
    pub fn touched_lines(&mut self, whole: &Block, found: &mut u64) -> Result<(), Stop> {
        let block = Block { layout: Layout::Lines, ..*whole };
        // Neighbours are kept as one run, so that this stays small however many lines match.
        let mut runs: Vec<Range<usize>> = Vec::new();
        self.workspace.marks.clear();
        let result = self.scan(whole, |span| {
            *found = 1;
            let (covered, last_byte) =
                (runs.last().map_or(0, |run| run.end), span.end.saturating_sub(1).max(span.start));
            if last_byte >= covered && (covered < block.text.len()) {
                let touched = block.subject_at(span.start.max(covered)).start..block.subject_at(last_byte).next;
                match runs.last_mut() {
                    Some(run) if run.end == touched.start => run.end = touched.end,
                    _ => runs.push(touched),
                }
            }
        });
        let touched = runs.into_iter().flat_map(|run| block.subjects_in(run));
        match &self.sink.job.context {
            Some(context) => ContextState::default().print(context, self, &block, touched)?,
            None => {
                let mut lines = LineCounter::new(&block);
                touched.into_iter().try_for_each(|line| self.subject(&block, line, &mut lines, Role::Selected))?;
            }
        }
        result
    }

    /// Calls `each` with the span of every match in `block`, and marks it if marks are needed.
    fn scan(&mut self, block: &Block, mut each: impl FnMut(Range<usize>)) -> Result<(), Stop> {
        let needs_marks = self.needs_marks();
        let (patterns, workspace) = (&self.sink.job.patterns, &mut *self.workspace);
        workspace.viewer.each_part(block, |part| {
            part.matches(&mut workspace.scanners, |found| {
                each(part.range_in_block(found.span()));
                if needs_marks {
                    each_colour(&found, patterns.list[found.pattern()].groups(), |range, group| {
                        let Range { start, end } = part.range_in_block(range);
                        workspace
                            .marks
                            .push(Mark { range: block.offset + start as u64..block.offset + end as u64, group });
                    });
                }
                Continue(())
            })
        })
    }
}

impl Sink<'_, '_> {
    #[inline]
    fn line(&mut self, block: &Block, line: Subject, number: u64, role: Role, marks: &[Mark]) {
        let offset = block.offset + line.start as u64;
        // The marks from this line on, as positions in it.
        let within = |at: u64| line.start + (at.saturating_sub(offset) as usize).min(line.end - line.start);
        let marks = &marks[marks.partition_point(|mark| mark.range.start < offset && mark.range.end <= offset)..];
        let mut marks = marks.iter().take_while(|mark| mark.range.start <= block.offset + line.end as u64).peekable();
        let column = (self.job.prefix.column && role == Role::Selected).then(|| {
            let first_match = marks.peek().map_or(line.start, |mark| within(mark.range.start));
            1 + self.job.patterns.units.count(&block.text[line.start..first_match])
        });
        self.prefix(role, Place { line: number, column, offset });
        let mut done = line.start;
        if self.palette.is_on() && !self.is_tallying() {
            for mark in marks {
                let (start, end) = (within(mark.range.start).max(done), within(mark.range.end));
                if start < end {
                    self.out.push(&block.text[done..start]);
                    self.palette.paint(self.out, Ink::Group(mark.group), |out| out.push(&block.text[start..end]));
                    done = end;
                }
            }
        }
        if line.next > line.end && !self.is_tallying() {
            self.out.push(&block.text[done..line.next]);
        } else if self.is_tallying() && !matches!(block.layout, Layout::Lines) {
            // Subjects that are the same but for their line ends are one row to a tally.
            let lines = Block { layout: Layout::Lines, ..*block }.subjects_in(line.start..line.next);
            self.out.separated(lines, b"\n", |out, line| out.push(&block.text[line.start..line.end]));
            self.end_row(&[]);
        } else {
            self.out.push(&block.text[done..line.end]);
            self.end_row(&[self.job.row_end]);
        }
    }
}

/// Cuts a match where its colour changes: each stretch goes to the last of the `groups` that covers it.
pub fn each_colour(found: &Found, groups: usize, mut each: impl FnMut(Range<usize>, usize)) {
    let Range { start: mut at, end } = found.span();
    loop {
        let (mut group, mut until) = (0, end);
        for (number, span) in (1..=groups).filter_map(|number| Some((number, found.group(number)?))) {
            if span.contains(&at) {
                (group, until) = (number, span.end.min(end));
            } else if span.start > at && !span.is_empty() {
                until = until.min(span.start);
            }
        }
        each(at..until, group);
        at = until;
        if at >= end {
            return;
        }
    }
}
