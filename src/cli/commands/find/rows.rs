//! Prints a row for each match: plain, with spans, or as CSV.

use std::ops::ControlFlow::Continue;

use pyre_engine::block::Found;

use super::json::JsonRows;
use super::lines::each_colour;
use super::printer::{Place, Printer, Role, Sink};
use crate::commands::common::{Part, Progress, RowTemplate, expand, until_error};
use crate::input::blocks::{Block, LineCounter};
use crate::job::{Find, Report, Rows, Style};
use crate::matching::{Ruler, Scanners};
use crate::output::rows::Cells;
use crate::output::rows::csv::{self, Formulas};
use crate::output::{Ink, Out};
use crate::pipeline::Stop;

impl Printer<'_, '_, '_> {
    /// Prints the rows of all matches in `block`, and counts the matches.
    pub fn rows(&mut self, rows: &Rows, block: &Block, role: Role, found: &mut u64) -> Result<(), Stop> {
        let Printer { finder, workspace, sink } = self;
        let (job, scanners) = (sink.job, &mut workspace.scanners);
        let mut lines = LineCounter::new(block);
        if rows.style == Style::Json {
            let json = JsonRows::new(&finder.json, block, rows.like_grep_o, job.patterns.units);
            return workspace.viewer.each_part(block, |part| json.print(scanners, &part, &mut lines, sink.out, found));
        }
        let bare = rows.style == Style::Plain && job.prints_bare_text(block.origin.one_of_several);
        workspace.viewer.each_part(block, |part| match &finder.bare_row {
            Some(row_template) if bare => print_bare(row_template, rows.like_grep_o, scanners, &part, sink, found),
            _ => {
                let units = job.patterns.units;
                let (mut spans, mut columns) = (
                    Ruler::for_spans(part.text, part.separator, units),
                    Ruler::for_columns(part.text, part.separator, units),
                );
                until_error(scanners, &part, |one| {
                    *found += 1;
                    let span = one.span();
                    if rows.like_grep_o && span.is_empty() {
                        return Ok(());
                    }
                    let start = part.in_block(span.start);
                    let place = Place {
                        line: if job.prefix.line { lines.line_at(start) } else { 0 },
                        column: job.prefix.column.then(|| {
                            columns.enter(span.start);
                            columns.measure(span.start) + 1
                        }),
                        offset: block.offset + start as u64,
                    };
                    match (&rows.cells, rows.style) {
                        (Cells::Groups { by_pattern, .. }, Style::Csv(formulas)) => {
                            sink.csv_row(block, place, &by_pattern[one.pattern()], &one, part.text, formulas);
                            return Ok(());
                        }
                        (Cells::Groups { by_pattern, .. }, _) => {
                            sink.prefix(role, place);
                            let spans = (rows.style == Style::Spans).then_some(&mut spans);
                            sink.cells(&by_pattern[one.pattern()], &one, part.text, spans);
                        }
                        (Cells::Template(templates), _) => {
                            sink.prefix(role, place);
                            expand(&templates[one.pattern()], &one, part.text, sink.out)?;
                        }
                    }
                    sink.end_row(&[job.row_end]);
                    Ok(())
                })
            }
        })
    }
}

/// A row's own text, if it is the same groups for every match. A tally takes rows without their end.
pub fn bare_row(job: &Find) -> Option<RowTemplate> {
    let Report::Rows(Rows { cells, .. }) = &job.report else { return None };
    let end = if job.tally.is_some() { &[][..] } else { &[job.row_end] };
    match cells {
        Cells::Groups { by_pattern, .. } if by_pattern.len() == 1 => Some(RowTemplate::of_row(&by_pattern[0], end)),
        _ => None,
    }
}

/// The commonest case, and the one whose cost shows: groups, and nothing else.
fn print_bare(
    row_template: &RowTemplate,
    skips_empty: bool,
    scanners: &mut Scanners,
    part: &Part,
    sink: &mut Sink,
    found: &mut u64,
) -> Result<(), Stop> {
    let mut progress = Progress::default();
    let result = if sink.is_tallying() {
        part.matches(scanners, |one| {
            progress.matches += 1;
            if !(skips_empty && one.span().is_empty()) {
                row_template.write(part.text, &one, sink.out);
                sink.end_row(&[]);
            }
            Continue(())
        })
    } else {
        row_template.rows(scanners, part, skips_empty, &mut progress, sink.out)
    };
    *found += progress.matches;
    result
}

impl Sink<'_, '_> {
    #[inline]
    fn cells(&mut self, groups: &[usize], found: &Found, text: &[u8], mut spans: Option<&mut Ruler>) {
        let (palette, patterns) = (self.palette, &self.job.patterns);
        // Rows that are the same but for their colours are one row to a tally.
        let coloured = palette.is_on() && !self.is_tallying();
        if let Some(ruler) = &mut spans {
            ruler.enter(found.span().start);
        }
        self.out.separated(groups, b"\t", |out, &group| {
            let range = found.group(group);
            if let Some(ruler) = &mut spans {
                palette.paint(out, Ink::Position, |out| match range.clone().map(|range| ruler.span(range)) {
                    Some(span) => {
                        out.number(span.start);
                        out.byte(b'-');
                        out.number(span.end);
                    }
                    None => out.push(b"-1--1"),
                });
                out.byte(b':');
            }
            match range.unwrap_or_default() {
                range if !coloured || range.is_empty() => out.copy(text, range),
                range if group > 0 => palette.paint(out, Ink::Group(group), |out| out.copy(text, range)),
                _ => each_colour(found, patterns.list[found.pattern()].groups(), |range, group| {
                    palette.paint(out, Ink::Group(group), |out| out.copy(text, range));
                }),
            }
        });
    }

    fn csv_row(
        &mut self,
        block: &Block,
        place: Place,
        groups: &[usize],
        found: &Found,
        text: &[u8],
        formulas: Formulas,
    ) {
        let prefix = &self.job.prefix;
        let has_path = prefix.naming.names(block.origin.one_of_several);
        if has_path {
            csv::cell(self.out, &block.origin.name, formulas, false);
            self.out.byte(b',');
        }
        let numbers = [
            prefix.line.then_some(place.line),
            place.column.map(|column| column as u64),
            prefix.offset.then_some(place.offset),
        ];
        for number in numbers.into_iter().flatten() {
            self.out.number(number);
            self.out.byte(b',');
        }
        let alone = groups.len() == 1 && !has_path && numbers == [None; 3] && !self.is_tallying();
        self.out.separated(groups, b",", |out, &group| {
            csv::cell(out, &text[found.group(group).unwrap_or_default()], formulas, alone)
        });
        self.end_row(csv::ROW_END);
    }
}

pub fn print_csv_header(job: &Find, several_inputs: bool, out: &mut Out) {
    let Report::Rows(Rows { cells: Cells::Groups { titles, .. }, style: Style::Csv(formulas), .. }) = &job.report
    else {
        return;
    };
    let prefix = &job.prefix;
    let added = [
        ("count", job.tally.is_some()),
        ("path", prefix.naming.names(several_inputs)),
        ("line", prefix.line),
        ("column", prefix.column),
        ("offset", prefix.offset),
    ];
    let added = added.into_iter().filter_map(|(title, shown)| shown.then_some(title));
    out.separated(added.chain(titles.iter().map(String::as_str)), b",", |out, title| {
        csv::cell(out, title.as_bytes(), *formulas, false)
    });
    out.push(csv::ROW_END);
}
