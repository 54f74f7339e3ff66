//! `pyre split`. The row of a long `--whole` input is written as its fields come (`streaming`).

mod streaming;

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use anyhow::Result;
use pyre_engine::block::{Found, Function, Query, Separator, Subject};

use self::streaming::StreamedRow;
use super::common::{Part, Progress, RowTemplate, Viewer};
use crate::input::blocks::{Block, Layout, LineCounter, Origin};
use crate::job::{FieldRange, Split};
use crate::matching::Scanners;
use crate::output::Out;
use crate::output::rows::{Column, Field, FieldRow, Format, Place, Rows, Text};
use crate::pipeline::{Command, Piece, Requirements, Stop, Ticket};

pub struct Splitter<'a> {
    job: &'a Split,
    query: Query,
    /// The number of groups in each pattern.
    groups: Vec<usize>,
    /// What takes the place of a match, if all fields are printed and that is the same for every pattern.
    joint: Option<RowTemplate>,
}

pub struct Scratch<'a> {
    scanners: Scanners<'a>,
    /// For the subjects that have too many fields to hold.
    rescanners: Scanners<'a>,
    viewer: Viewer,
    fields: Fields,
}

/// The most fields of one subject that are held. One with more is scanned again for each range of them that is printed.
const MOST_FIELDS: usize = 1 << 14;

/// The fields of the current subject so far.
#[derive(Default)]
struct Fields {
    held: Vec<Field>,
    count: usize,
    /// Where the next one starts.
    start: usize,
}

impl Fields {
    #[inline]
    fn push(&mut self, field: Field) {
        self.held.push(field);
        self.count += 1;
    }

    /// Adds the field that ends at `separator`, and then the separator's own `groups`.
    #[inline]
    fn cut_at(&mut self, separator: &Found, groups: usize) {
        let span = separator.span();
        self.push(Some(self.start..span.start.max(self.start)));
        (1..=groups).for_each(|number| self.push(separator.group(number)));
        self.start = span.end.max(self.start);
    }

    fn clear(&mut self) {
        self.held.clear();
        self.count = 0;
    }
}

impl<'a> Splitter<'a> {
    pub fn new(job: &'a Split) -> Result<Splitter<'a>> {
        let groups: Vec<_> = job.patterns.distinguished().iter().map(|pattern| pattern.groups()).collect();
        let query = job.patterns.query(Function::Split, groups.iter().any(|&count| count > 0))?;
        let joint = match (&job.table.format, &groups[..]) {
            (Format::Text(Text { joiner, .. }), &[count]) if job.fields.is_empty() => {
                Some(RowTemplate::new(joiner, (1..=count).map(|group| (group, &joiner[..]))))
            }
            _ => None,
        };
        Ok(Splitter { job, query, groups, joint })
    }

    /// All fields of a block of lines. That is the block itself, with `joint` in place of each match.
    fn join_lines(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        joint: &RowTemplate,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let mut part = scratch.viewer.view(block.text, 0..block.text.len(), block.origin.separator(), block.origin);
        part.separator = if block.origin.separator() == Separator::Nul { Separator::Nul } else { Separator::Lf };
        let mut progress = Progress::default();
        let result = joint.splice(&mut scratch.scanners, &part, &mut progress, out);
        *found += progress.matches;
        let end = part.finished_until(&result);
        out.push(&part.text[progress.done.min(end)..end]);
        if result.is_ok() && block.lacks_line_end() {
            out.byte(block.origin.row_end());
        }
        result
    }

    /// Gathers the fields of each subject, and then prints its row.
    fn print_rows(&self, scratch: &mut Scratch, block: &Block, out: &mut Out, found: &mut u64) -> Result<(), Stop> {
        let Scratch { scanners, rescanners, viewer, fields } = scratch;
        let (job, mut lines) = (self.job, LineCounter::new(block));
        let (mut rows, numbers_lines) =
            (Rows::new(&job.table, &job.patterns, block.origin, out), job.table.shows(Column::Line));
        viewer.each_part(block, |part| {
            let mut subjects = part.separator.subjects(part.text).peekable();
            fields.clear();
            fields.start = 0;
            // Prints the rows of the subjects that end before `at`.
            let mut catch_up = |at: usize, fields: &mut Fields| {
                while let Some(subject) = subjects.next_if(|subject| subject.end < at) {
                    fields.push(Some(fields.start..subject.end));
                    let start = part.in_block(subject.start);
                    let place = Place {
                        line: if numbers_lines { lines.line_at(start) } else { 0 },
                        subject: &part.text[subject.start..subject.end],
                        ..Place::at(block, start)
                    };
                    let chosen = || choose(&job.fields, fields.count);
                    let mut row =
                        rows.open_fields(&place, chosen().map(|range| range.map_or(1, |range| range.len())).sum());
                    for range in chosen() {
                        match range {
                            None => rows.add_fields(&mut row, part.text, &[None]),
                            Some(range) if range.end <= MOST_FIELDS => {
                                rows.add_fields(&mut row, part.text, &fields.held[range])
                            }
                            Some(range) => (self.rescan(rescanners, &part, subject, range, &mut rows, &mut row))
                                .map_err(|stop| stop.moved_to(start))?,
                        }
                    }
                    rows.close_fields(row);
                    fields.clear();
                    fields.start = subject.next;
                }
                Ok(())
            };
            let mut printed = Ok(());
            let result = part.matches(scanners, |separator| {
                printed = catch_up(separator.span().start, fields);
                fields.cut_at(&separator, self.groups[separator.pattern()]);
                fields.held.truncate(MOST_FIELDS);
                *found += 1;
                if printed.is_ok() { Continue(()) } else { Break(()) }
            });
            printed?;
            catch_up(if result.is_ok() { usize::MAX } else { part.finished_until(&result) }, fields).and(result)
        })
    }

    /// Finds the fields of `subject` again, and adds those with an index in `wanted` to its row.
    #[cold]
    fn rescan(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        subject: Subject,
        wanted: Range<usize>,
        rows: &mut Rows,
        row: &mut FieldRow,
    ) -> Result<(), Stop> {
        let (alone, mut fields) =
            (Part::verbatim(&part.text[subject.start..subject.next], part.separator), Fields::default());
        let mut passed = 0;
        let mut add = |fields: &mut Fields| {
            let index = |of_subject: usize| of_subject.saturating_sub(passed).min(fields.held.len());
            rows.add_fields(row, alone.text, &fields.held[index(wanted.start)..index(wanted.end)]);
            passed += fields.held.len();
            fields.clear();
            if passed < wanted.end { Continue(()) } else { Break(()) }
        };
        alone.matches(scanners, |separator| {
            fields.cut_at(&separator, self.groups[separator.pattern()]);
            add(&mut fields)
        })?;
        fields.push(Some(fields.start..subject.end - subject.start));
        _ = add(&mut fields);
        Ok(())
    }
}

impl Command for Splitter<'_> {
    type Scratch<'t>
        = Scratch<'t>
    where
        Self: 't;
    type Carried = Option<StreamedRow>;

    fn requirements(&self) -> Requirements {
        Requirements { line_numbers: self.job.table.shows(Column::Line), ..Requirements::default() }
    }

    fn scratch(&self) -> Scratch<'_> {
        Scratch {
            scanners: Scanners::new(&self.query),
            rescanners: Scanners::new(&self.query),
            viewer: Viewer::default(),
            fields: Fields::default(),
        }
    }

    fn process(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        _: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        match (&self.joint, block.layout) {
            (Some(joint), Layout::Lines) if self.job.table.bare_text(block.origin).is_some() => {
                self.join_lines(scratch, block, joint, out, found)
            }
            _ => self.print_rows(scratch, block, out, found),
        }
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        StreamedRow::can_print(self.job)
    }

    fn process_piece(
        &self,
        _: &mut Scratch,
        piece: &Piece,
        ticket: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let Some(row) = ticket.wait() else { return Ok(0) };
        row.get_or_insert_with(|| StreamedRow::new(self.job, &self.query)).add(
            self.job,
            &self.groups,
            piece,
            out,
            found,
        )
    }
}

/// The indexes that `--fields` lists, among so many fields. `None` is one that is named but missing, which is still a
/// cell, so that columns stay in line.
#[inline]
fn choose(list: &[FieldRange], count: usize) -> impl Iterator<Item = Option<Range<usize>>> {
    let (list, count) =
        (if list.is_empty() { &[FieldRange::Span { first: 1, last: -1 }] } else { list }, count as isize);
    let index = move |number: isize| if number < 0 { count + number } else { number - 1 };
    list.iter().map(move |&range| match range {
        FieldRange::One(number) => {
            (0..count).contains(&index(number)).then(|| index(number) as usize..index(number) as usize + 1)
        }
        FieldRange::Span { first, last } => {
            let start = index(first).clamp(0, count);
            Some(start as usize..(index(last) + 1).clamp(start, count) as usize)
        }
    })
}
