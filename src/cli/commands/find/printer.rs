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
    /// Tells which rule is a subject's first.
    first_rules: Scanners<'a>,
    pub viewer: Viewer,
    /// The matches in the subject that is being printed, if the table needs them.
    marks: Vec<Mark>,
    /// A row's own text, if it is the same groups for every match.
    bare_row: Option<RowTemplate>,
}

impl<'a> Workspace<'a> {
    pub fn new(job: &Find, selects: &'a Query, reports: &'a Query) -> Workspace<'a> {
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
        let (scanners, first_rules) = (Scanners::new(reports), Scanners::new(selects));
        Workspace { scanners, first_rules, viewer: Viewer::default(), marks: Vec::new(), bare_row }
    }
}

pub struct Printer<'p, 'w, 'o> {
    pub job: &'p Find,
    pub rows: Rows<'p, 'o>,
    /// The rule that has selected what is printed, if that is known. The matches of others are left out.
    pub rule: Option<usize>,
    workspace: &'p mut Workspace<'w>,
    numbers_lines: bool,
    needs_marks: bool,
}

impl<'p, 'w, 'o> Printer<'p, 'w, 'o> {
    pub fn new(job: &'p Find, workspace: &'p mut Workspace<'w>, rows: Rows<'p, 'o>) -> Self {
        let (numbers_lines, needs_marks) = (job.table.shows(Column::Line), job.table.needs_marks());
        Printer { job, rows, rule: None, workspace, numbers_lines, needs_marks }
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
        let only_rule = self.rule;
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
                if only_rule.is_some_and(|rule| rule != one.pattern()) {
                    return Ok(());
                }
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
                    rule: job.patterns.rule_name(one.pattern()),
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
        let rule = match has_matches && self.job.table.shows(Column::Rule) {
            true if self.rule.is_none() => self.first_rule(&block.only(subject, number))?,
            is_shown => self.rule.filter(|_| is_shown),
        };
        if self.needs_marks && !self.job.whole {
            self.workspace.marks.clear();
            if has_matches {
                self.scan(&block.only(subject, number), rule, |_| ())?;
            }
        }
        let rule = rule.and_then(|rule| self.job.patterns.rule_name(rule));
        let place = |line: Subject, number| Place { role, line: number, rule, ..Place::at(block, line.start) };
        let line = |subject| Line { text: block.text, base: block.offset, subject, marks: &self.workspace.marks };
        let lines = || Block { layout: Layout::Lines, ..*block }.subjects_in(subject.start..subject.next);
        let printed = match block.layout {
            Layout::Lines => self.rows.line(place(subject, number), &line(subject)),
            _ if self.rows.is_tallying() => self.rows.joined_lines(place(subject, number), &line(subject), lines()),
            _ => {
                let mut numbers = LineCounter::new(&block.only(subject, number));
                lines().try_for_each(|one| {
                    let number = if self.numbers_lines { numbers.line_at(one.start - subject.start) } else { 0 };
                    self.rows.line(place(one, number), &line(one))
                })
            }
        };
        printed.map_err(|error| Stop::Aborted { at: 0, error })
    }

    /// The highest-ranked rule that matches in a block of one subject.
    pub fn first_rule(&mut self, block: &Block) -> Result<Option<usize>, Stop> {
        let (Workspace { first_rules, viewer, .. }, mut first) = (&mut *self.workspace, None);
        viewer.first_rules(first_rules, block, |_, rule| {
            first = Some(rule);
            Continue(())
        })?;
        Ok(first)
    }

    /// Calls `each` with the span of every match in `block`, and marks them if the table needs that. Given a `rule`, it
    /// leaves out those of the others, unless each match has a row of its own.
    pub fn scan(&mut self, block: &Block, rule: Option<usize>, mut each: impl FnMut(Range<usize>)) -> Result<(), Stop> {
        let Workspace { scanners, viewer, marks, .. } = &mut *self.workspace;
        let rule = rule
            .filter(|_| self.job.best || !matches!(&self.job.table.format, Format::Text(text) if text.line_per_match));
        marks.clear();
        viewer.each_part(block, |part| {
            let offset = |at| block.offset + part.in_block(at) as u64;
            part.matches(scanners, |found| {
                if rule.is_some_and(|rule| rule != found.pattern()) {
                    return Continue(());
                }
                each(part.range_in_block(found.span()));
                if self.needs_marks {
                    let mut match_end = Some(offset(found.span().end));
                    each_colour(&found, self.job.patterns.list[found.pattern()].groups(), |range, group| {
                        marks.push(Mark {
                            range: offset(range.start)..offset(range.end),
                            group,
                            match_end: match_end.take(),
                            pattern: found.pattern(),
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
