//! Hands the subjects and matches of one block to its [`Rows`], with what the table wants to know of each.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::{Query, Subject};

use crate::commands::common::{Part, Progress, RowTemplate, Viewer, until_error};
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::job::{Find, MatchRows, Report};
use crate::matching::{Ruler, Scanners};
use crate::output::each_colour;
use crate::output::rows::{Cells, Column, Format, Line, Mark, Place, Role, Rows};
use crate::pipeline::Stop;

/// What a thread keeps for printing.
pub struct Workspace<'a> {
    pub scanners: Scanners<'a>,
    pub viewer: Viewer,
    /// The matches in the subject that is being printed, if the table needs them.
    marks: Vec<Mark>,
    /// A row's own text, if it is the same groups for every match.
    bare_row: Option<RowTemplate>,
}

impl<'a> Workspace<'a> {
    pub fn new(job: &Find, query: &'a Query) -> Workspace<'a> {
        let bare_row = match (&job.report, &job.table.format) {
            (Report::Matches(MatchRows { cells: Cells::Groups { by_pattern, .. }, .. }), Format::Text(text))
                if by_pattern.len() == 1 =>
            {
                // A tally takes rows without their end.
                let end = if job.table.totalling.is_some() { &[][..] } else { &[text.row_end] };
                Some(RowTemplate::of_row(&by_pattern[0], end))
            }
            _ => None,
        };
        Workspace { scanners: Scanners::new(query), viewer: Viewer::default(), marks: Vec::new(), bare_row }
    }
}

pub struct Printer<'p, 'w, 'o> {
    pub job: &'p Find,
    pub rows: Rows<'p, 'o>,
    workspace: &'p mut Workspace<'w>,
    numbers_lines: bool,
    needs_marks: bool,
}

impl<'p, 'w, 'o> Printer<'p, 'w, 'o> {
    pub fn new(job: &'p Find, workspace: &'p mut Workspace<'w>, rows: Rows<'p, 'o>) -> Self {
        let (numbers_lines, needs_marks) = (job.table.shows(Column::Line), job.table.needs_marks());
        Printer { job, rows, workspace, numbers_lines, needs_marks }
    }

    /// Prints one subject of `block`.
    #[inline]
    pub fn subject(
        &mut self,
        block: &Block,
        subject: Subject,
        lines: &mut LineCounter,
        role: Role,
    ) -> Result<(), Stop> {
        let line = match block.layout {
            _ if !self.numbers_lines => 0,
            Layout::Lines => lines.pass_line(subject),
            _ => lines.line_at(subject.start),
        };
        let has_matches = (role == Role::Selected) != self.job.invert;
        let result = match &self.job.report {
            Report::Matches(rows) if has_matches => self.matches(rows, &block.only(subject, line), role, &mut 0),
            Report::Matches(rows) if rows.like_grep_o => Ok(()),
            _ => self.lines(block, subject, line, role, has_matches),
        };
        result.map_err(|stop| stop.shifted(subject.start))
    }

    /// Prints the rows of all matches in `block`, and counts the matches.
    pub fn matches(&mut self, shown: &MatchRows, block: &Block, role: Role, found: &mut u64) -> Result<(), Stop> {
        let (job, rows, numbers_lines) = (self.job, &mut self.rows, self.numbers_lines);
        let Workspace { scanners, viewer, bare_row, .. } = &mut *self.workspace;
        if let Some(template) = bare_row.as_ref().filter(|_| job.table.bare_text(block.origin).is_some()) {
            return viewer
                .each_part(block, |part| print_bare(template, shown.like_grep_o, scanners, &part, rows, found));
        }
        let (mut lines, shows_position) = (LineCounter::new(block), job.table.shows(Column::Position));
        let position_units =
            if let Format::Text(text) = &job.table.format { text.position_units } else { job.patterns.units };
        viewer.each_part(block, |part| {
            let mut spans = Ruler::for_spans(part.text, part.separator, job.patterns.units);
            let mut positions = Ruler::for_columns(part.text, part.separator, position_units);
            until_error(scanners, &part, |one| {
                *found += 1;
                let span = one.span();
                if shown.like_grep_o && span.is_empty() {
                    return Ok(());
                }
                let start = part.in_block(span.start);
                let place = Place {
                    role,
                    line: if numbers_lines { lines.line_of_match(start) } else { 0 },
                    position: shows_position.then(|| {
                        positions.enter(span.start);
                        positions.measure(span.start) as u64 + 1
                    }),
                    ..Place::at(block, start)
                };
                rows.found(&place, &shown.cells, &one, part.text, &mut spans)
            })
        })
    }

    /// Prints a subject whose first line has the number `number`. A stop's position is one in the subject.
    #[inline]
    fn lines(
        &mut self,
        block: &Block,
        subject: Subject,
        number: u64,
        role: Role,
        has_matches: bool,
    ) -> Result<(), Stop> {
        if self.needs_marks && !self.job.whole {
            self.workspace.marks.clear();
            if has_matches {
                self.scan(&block.only(subject, number), |_| ())?;
            }
        }
        let place = |line: Subject, number| Place { role, line: number, ..Place::at(block, line.start) };
        let line = |subject| Line { text: block.text, base: block.offset, subject, marks: &self.workspace.marks };
        let lines = || Block { layout: Layout::Lines, ..*block }.subjects_in(subject.start..subject.next);
        let printed = match block.layout {
            Layout::Lines => self.rows.line(place(subject, number), &line(subject)),
            _ if self.rows.is_tallying() => self.rows.joined_lines(place(subject, number), &line(subject), lines()),
            _ => lines().zip(number..).try_for_each(|(one, number)| self.rows.line(place(one, number), &line(one))),
        };
        printed.map_err(|error| Stop::Aborted { at: 0, error })
    }

    /// Calls `each` with the span of every match in `block`, and marks them if the table needs that.
    pub fn scan(&mut self, block: &Block, mut each: impl FnMut(Range<usize>)) -> Result<(), Stop> {
        let Workspace { scanners, viewer, marks, .. } = &mut *self.workspace;
        marks.clear();
        viewer.each_part(block, |part| {
            let offset = |at| block.offset + part.in_block(at) as u64;
            part.matches(scanners, |found| {
                each(part.range_in_block(found.span()));
                if self.needs_marks {
                    let mut match_end = Some(offset(found.span().end));
                    each_colour(&found, self.job.patterns.list[found.pattern()].groups(), |range, group| {
                        marks.push(Mark {
                            range: offset(range.start)..offset(range.end),
                            group,
                            match_end: match_end.take(),
                        });
                    });
                }
                Continue(())
            })
        })
    }
}

/// The commonest case, and the one whose cost shows: groups, and nothing else.
fn print_bare(
    template: &RowTemplate,
    skips_empty: bool,
    scanners: &mut Scanners,
    part: &Part,
    rows: &mut Rows,
    found: &mut u64,
) -> Result<(), Stop> {
    let mut progress = Progress::default();
    let result = if rows.is_tallying() {
        part.matches(scanners, |one| {
            progress.matches += 1;
            if !(skips_empty && one.span().is_empty()) {
                template.write(part.text, &one, rows.out());
                rows.count_row();
            }
            Continue(())
        })
    } else {
        template.rows(scanners, part, skips_empty, &mut progress, rows.out())
    };
    *found += progress.matches;
    result
}
