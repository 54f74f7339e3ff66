//! `pyre split`.

use std::ops::ControlFlow;

use anyhow::Result;
use pyre_engine::block::{Function, Query, Separator};

use super::common::{Progress, RowTemplate, Viewer};
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::job::{FieldRange, Split};
use crate::matching::Scanners;
use crate::output::Out;
use crate::output::rows::{Column, Field, Format, Place, Rows, Text};
use crate::pipeline::{Command, Requirements, Stop, Ticket};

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
    viewer: Viewer,
    fields: Vec<Field>,
    chosen: Vec<Field>,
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
        let mut part = scratch.viewer.view(block.text, 0..block.text.len(), block.origin.separator, block.origin);
        part.separator = if block.origin.separator == Separator::Nul { Separator::Nul } else { Separator::Lf };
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
        let Scratch { scanners, viewer, fields, chosen } = scratch;
        let (job, mut lines) = (self.job, LineCounter::new(block));
        let (mut rows, numbers_lines) =
            (Rows::new(&job.table, &job.patterns, block.origin, out), job.table.shows(Column::Line));
        viewer.each_part(block, |part| {
            let mut subjects = part.separator.subjects(part.text).peekable();
            let mut field_start = 0;
            fields.clear();
            // Prints the rows of the subjects that end before `at`.
            let mut catch_up = |at: usize, field_start: &mut usize, fields: &mut Vec<Field>| {
                while let Some(subject) = subjects.next_if(|subject| subject.end < at) {
                    fields.push(Some(*field_start..subject.end));
                    let start = part.in_block(subject.start);
                    let place =
                        Place { line: if numbers_lines { lines.line_at(start) } else { 0 }, ..Place::at(block, start) };
                    rows.fields(
                        &place,
                        part.text,
                        if job.fields.is_empty() { fields } else { choose(&job.fields, fields, chosen) },
                    );
                    fields.clear();
                    *field_start = subject.next;
                }
            };
            let result = part.matches(scanners, |separator| {
                let span = separator.span();
                catch_up(span.start, &mut field_start, fields);
                fields.push(Some(field_start..span.start.max(field_start)));
                fields.extend((1..=self.groups[separator.pattern()]).map(|number| separator.group(number)));
                field_start = span.end.max(field_start);
                *found += 1;
                ControlFlow::Continue(())
            });
            catch_up(if result.is_ok() { usize::MAX } else { part.finished_until(&result) }, &mut field_start, fields);
            result
        })
    }
}

impl Command for Splitter<'_> {
    type Scratch<'t>
        = Scratch<'t>
    where
        Self: 't;
    type Carried = ();

    fn requirements(&self) -> Requirements {
        Requirements { line_numbers: self.job.table.shows(Column::Line), ..Requirements::default() }
    }

    fn scratch(&self) -> Scratch<'_> {
        Scratch {
            scanners: Scanners::new(&self.query),
            viewer: Viewer::default(),
            fields: Vec::new(),
            chosen: Vec::new(),
        }
    }

    fn process(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        _: &mut Ticket<()>,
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
}

/// The fields that `--fields` lists. One that is named but missing is still a cell, so that columns stay in line.
fn choose<'a>(list: &[FieldRange], all: &[Field], chosen: &'a mut Vec<Field>) -> &'a [Field] {
    let count = all.len() as isize;
    let index = |number: isize| if number < 0 { count + number } else { number - 1 };
    chosen.clear();
    for &range in list {
        match range {
            FieldRange::One(number) => {
                chosen.push(usize::try_from(index(number)).ok().and_then(|index| all.get(index)?.clone()))
            }
            FieldRange::Span { first, last } => {
                let (start, end) = (index(first).clamp(0, count), (index(last) + 1).clamp(0, count));
                chosen.extend_from_slice(&all[start as usize..end.max(start) as usize]);
            }
        }
    }
    chosen
}
