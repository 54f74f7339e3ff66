//! Hands the subjects and matches of one block to its [`Rows`], with what the table wants to know of each.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use pyre_engine::block::{Found, Query, Subject};

use super::rule_counts::RuleCounts;
use super::selector::Shown;
use crate::commands::common::{Part, Progress, RowTemplate, Viewer, until_error};
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::job::{Find, MatchRows, Report};
use crate::matching::{Ruler, Scanners, Units};
use crate::output::rows::{Cells, Column, Format, Mark, MarkedLines, Place, Role, Rows, ShownLine};
use crate::output::{Out, each_colour};
use crate::pipeline::Stop;

/// What a thread keeps for printing.
pub struct Workspace<'a> {
    scanners: Scanners<'a>,
    /// Tells which rule is a subject's first.
    first_rules: Scanners<'a>,
    viewer: Viewer,
    /// Room for [`MarkedLines`].
    marks: Vec<Mark>,
    /// A row's own text, if it is the same groups for every match.
    bare_row: Option<RowTemplate>,
    rule_counts: RuleCounts,
}

impl<'a> Workspace<'a> {
    /// Calls `each` for the matches in a block of one subject, until it breaks. If a `rule` has selected that, it leaves out
    /// those of the others, unless each match has a row of its own.
    fn each_match(
        &mut self,
        job: &Find,
        subject: &Block,
        rule: Option<usize>,
        mut each: impl FnMut(&Part, Found) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        let rule = rule.filter(|_| job.best || !matches!(&job.table.format, Format::Text(text) if text.line_per_match));
        self.viewer.each_part(subject, |part| {
            part.matches(&mut self.scanners, |found| match rule {
                Some(rule) if rule != found.pattern() => Continue(()),
                _ => each(&part, found),
            })
        })
    }

    pub fn count_matches(&mut self, block: &Block, found: &mut u64) -> Result<(), Stop> {
        self.viewer.each_part(block, |part| {
            part.match_batches(&mut self.scanners, |batch| {
                *found += batch.count() as u64;
                Continue(())
            })
        })
    }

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
        Workspace {
            scanners,
            first_rules,
            viewer: Viewer::default(),
            marks: Vec::new(),
            bare_row,
            rule_counts: RuleCounts::default(),
        }
    }
}

/// What is held of a subject that comes in pieces, in place of a block's own parts.
pub struct HeldPart<'h> {
    pub part: &'h Part<'h>,
    pub scanners: &'h mut Scanners<'static>,
    /// The units before the part in its subject, and in its line.
    pub span_offset: usize,
    pub column_offset: usize,
    /// Sees the rule of each match and the output so far, and says whether the match gets a row.
    pub admits: Option<Admits<'h>>,
}

pub type Admits<'a> = &'a mut dyn FnMut(usize, &mut Out) -> bool;

pub struct Printer<'p, 'w, 'o> {
    pub job: &'p Find,
    rows: Rows<'p, 'o>,
    workspace: &'p mut Workspace<'w>,
    numbers_lines: bool,
    needs_marks: bool,
    shows_rule: bool,
}

impl<'p, 'w, 'o> Printer<'p, 'w, 'o> {
    pub fn new(job: &'p Find, workspace: &'p mut Workspace<'w>, rows: Rows<'p, 'o>) -> Self {
        let (numbers_lines, shows_rule) = (job.table.shows(Column::Line), job.table.shows(Column::Rule));
        Printer { job, rows, workspace, numbers_lines, needs_marks: job.table.needs_marks(), shows_rule }
    }

    fn group_separator(&self) -> &'p [u8] {
        self.job.context.as_ref().and_then(|context| context.separator.as_deref()).unwrap_or_default()
    }

    pub fn start_group(&mut self) {
        let separator = self.group_separator();
        self.rows.out().push(separator);
    }

    /// Prints subjects of `block`, which come in order.
    pub fn print(&mut self, block: &Block, mut shown: impl Iterator<Item = Shown>) -> Result<(), Stop> {
        let mut counter = LineCounter::new(block);
        shown.try_for_each(|shown| {
            self.subject(block, shown, &mut counter).map_err(|stop| stop.shifted(shown.subject.start))
        })
    }

    /// A stop's position is one in the subject.
    #[inline]
    fn subject(&mut self, block: &Block, shown: Shown, counter: &mut LineCounter) -> Result<(), Stop> {
        let Shown { subject, role, rule, starts_group } = shown;
        if starts_group {
            self.start_group();
        }
        let has_matches = (role == Role::Selected) != self.job.invert;
        match &self.job.report {
            Report::Matches(rows) if has_matches => {
                let alone = block.only(subject, if self.numbers_lines { counter.line_at(subject.start) } else { 0 });
                return self.matches(rows, &alone, role, rule.filter(|_| self.job.best), &mut 0);
            }
            Report::Matches(rows) if rows.like_grep_o => return Ok(()),
            _ => {}
        }
        let (rule, numbers_lines) = (rule.filter(|_| has_matches), self.numbers_lines);
        let name = rule.filter(|_| self.shows_rule).and_then(|rule| self.job.patterns.rule_name(rule));
        let mut shown_line = |line: Subject| {
            let number = if numbers_lines { counter.pass_line(line) } else { 0 };
            ShownLine {
                line,
                place: Place { role, line: number, rule: name, ..Place::at(block, line.start) },
                before: b"",
            }
        };
        let aborted = |error| Stop::Aborted { at: 0, error };
        let is_line = matches!(block.layout, Layout::Lines);
        if is_line && !self.needs_marks {
            return self.rows.line(block.text, shown_line(subject)).map_err(aborted);
        }
        let scanned = (has_matches && self.needs_marks).then(|| block.only(subject, 0));
        let all_lines = Block { layout: Layout::Lines, ..*block };
        let lines = all_lines.subjects_in(subject.start..subject.next);
        if is_line || !self.rows.is_tallying() {
            return self.marked_lines(block.text, lines.map(shown_line), subject.start, scanned, rule);
        }
        let mut focus = subject.start;
        if let Some(alone) = &scanned {
            self.workspace.each_match(self.job, alone, rule, |part, found| {
                focus += part.in_block(found.span().start);
                Break(())
            })?;
        }
        let place = shown_line(all_lines.subject_at(subject.start)).place;
        self.rows.joined_lines(place, block.text, subject.start..focus, lines).map_err(aborted)
    }

    /// Prints lines of a whole input, in which the matches of `rule` are marked. They are searched for again, unless
    /// their `marks` are given.
    pub fn lines_of_whole(
        &mut self,
        whole: &Block,
        rule: Option<usize>,
        marks: Option<&[Mark]>,
        shown: impl Iterator<Item = Shown>,
    ) -> Result<(), Stop> {
        let name = rule.filter(|_| self.shows_rule).and_then(|rule| self.job.patterns.rule_name(rule));
        let (mut counter, numbers_lines, separator) =
            (LineCounter::new(whole), self.numbers_lines, self.group_separator());
        let mut lines = shown.map(|Shown { subject: line, role, starts_group, .. }| {
            let number = if numbers_lines { counter.pass_line(line) } else { 0 };
            let place = Place {
                role,
                line: number,
                rule: name.filter(|_| role == Role::Selected),
                ..Place::at(whole, line.start)
            };
            ShownLine { line, place, before: if starts_group { separator } else { b"" } }
        });
        let Some(marks) = marks else {
            return self.marked_lines(whole.text, lines, 0, self.needs_marks.then_some(*whole), rule);
        };
        let mut lines = MarkedLines::new(whole.text, &mut lines, &mut self.workspace.marks);
        let printed = marks.iter().try_for_each(|mark| {
            mark.match_end.map_or(Ok(()), |_| lines.print_before(mark.range.start, &mut self.rows))?;
            lines.add(mark.clone());
            Ok(())
        });
        let printed = printed.and_then(|()| lines.print_before(usize::MAX, &mut self.rows));
        printed.map_err(|error| Stop::Aborted { at: lines.position(), error })
    }

    /// Prints `lines` of the subject at `start` in `text`. If that is given to be `scanned`, its matches are marked.
    fn marked_lines<'l>(
        &mut self,
        text: &[u8],
        mut lines: impl Iterator<Item = ShownLine<'l>>,
        start: usize,
        scanned: Option<Block>,
        rule: Option<usize>,
    ) -> Result<(), Stop> {
        let (job, rows, mut marks) = (self.job, &mut self.rows, std::mem::take(&mut self.workspace.marks));
        let mut lines = MarkedLines::new(text, &mut lines, &mut marks);
        let (mut printed, mut result) = (Ok(()), Ok(()));
        if let Some(subject) = scanned {
            let one_is_enough = matches!(subject.layout, Layout::Lines) && !job.table.needs_every_mark();
            result = self.workspace.each_match(job, &subject, rule, |part, found| {
                let position = |at| start + part.in_block(at);
                printed = lines.print_before(position(found.span().start), rows);
                each_mark(job, &found, position, |mark| lines.add(mark));
                if printed.is_err() || one_is_enough { Break(()) } else { Continue(()) }
            });
        }
        let printed = printed.and_then(|()| lines.print_before(usize::MAX, rows));
        let at = lines.position().saturating_sub(start);
        self.workspace.marks = marks;
        printed.map_err(|error| Stop::Aborted { at, error }).and(result)
    }

    /// Prints the rows of the matches in `block`, or of those of one rule, and counts the matches.
    pub fn matches(
        &mut self,
        shown: &MatchRows,
        block: &Block,
        role: Role,
        only_rule: Option<usize>,
        found: &mut u64,
    ) -> Result<(), Stop> {
        self.rows_of_matches(shown, block, role, only_rule, None, found)
    }

    /// The same for the matches that become decided in what is held of a subject, which is `block`.
    pub fn decided_matches(
        &mut self,
        shown: &MatchRows,
        block: &Block,
        held: HeldPart,
        found: &mut u64,
    ) -> Result<(), Stop> {
        self.rows_of_matches(shown, block, Role::Selected, None, Some(held), found)
    }

    fn rows_of_matches(
        &mut self,
        shown: &MatchRows,
        block: &Block,
        role: Role,
        only_rule: Option<usize>,
        mut held: Option<HeldPart>,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let (job, rows, numbers_lines) = (self.job, &mut self.rows, self.numbers_lines);
        let mut admits = held.as_mut().and_then(|held| held.admits.take());
        let (span_offset, column_offset) = held.as_ref().map_or((0, 0), |held| (held.span_offset, held.column_offset));
        let Workspace { scanners, viewer, bare_row, rule_counts, .. } = &mut *self.workspace;
        let each_part = |print: &mut dyn FnMut(&Part, &mut Scanners) -> Result<(), Stop>| match held {
            Some(held) => print(held.part, held.scanners),
            None => viewer.each_part(block, |part| print(&part, scanners)),
        };
        let takes_all = only_rule.is_none() && admits.is_none();
        if let Some(template) = bare_row.as_ref().filter(|_| takes_all && job.table.bare_text(block.origin).is_some()) {
            return each_part(&mut |part, scanners| {
                print_bare(template, shown.like_grep_o, scanners, part, rows, found)
            });
        }
        if takes_all && !shown.like_grep_o && matches!(shown.cells, Cells::None) && job.table.shows_only(Column::Rule) {
            return each_part(&mut |part, scanners| {
                let result = rule_counts.add(part, scanners);
                for (rule, count) in rule_counts.take() {
                    *found += count;
                    rows.tally_place(&Place { role, rule: job.patterns.rule_name(rule), ..Place::at(block, 0) }, count);
                }
                result
            });
        }
        let (mut lines, shows_position) = (LineCounter::new(block), job.table.shows(Column::Position));
        let shows_subject = job.table.shows(Column::Text);
        each_part(&mut |part, scanners| {
            let mut spans = Ruler::for_spans(part.text, part.separator, job.patterns.units).starting_at(span_offset);
            let mut positions =
                Ruler::for_columns(part.text, part.separator, column_units(job)).starting_at(column_offset);
            until_error(scanners, part, |one| {
                let is_refused = admits.as_mut().is_some_and(|admits| !admits(one.pattern(), rows.out()));
                if is_refused || only_rule.is_some_and(|rule| rule != one.pattern()) {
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
                    subject: match shows_subject.then(|| part.separator.subject_at(part.text, span.start)) {
                        Some(subject) => &part.text[subject.start..subject.end],
                        None => b"",
                    },
                    rule: job.patterns.rule_name(one.pattern()),
                    ..Place::at(block, start)
                };
                rows.found(&place, &shown.cells, &one, part.text, &mut spans)
            })
        })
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

    /// Calls `each` with the span of every match in `block` that is marked if `rule` has selected it.
    pub fn each_span(
        &mut self,
        block: &Block,
        rule: Option<usize>,
        mut each: impl FnMut(Range<usize>),
    ) -> Result<(), Stop> {
        self.workspace.each_match(self.job, block, rule, |part, found| {
            each(part.range_in_block(found.span()));
            Continue(())
        })
    }
}

/// What the column of a match counts.
pub fn column_units(job: &Find) -> Units {
    if let Format::Text(text) = &job.table.format { text.position_units } else { job.patterns.units }
}

/// Gives `add` the parts of a match that have one colour each. `position` maps a position of the match to that of a mark.
pub fn each_mark(job: &Find, found: &Found, position: impl Fn(usize) -> usize, mut add: impl FnMut(Mark)) {
    let (mut match_end, pattern) = (Some(position(found.span().end)), found.pattern());
    each_colour(found, job.patterns.list[pattern].groups(), |range, group| {
        add(Mark { range: position(range.start)..position(range.end), group, match_end: match_end.take(), pattern });
    });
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
