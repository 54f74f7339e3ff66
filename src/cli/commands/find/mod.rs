//! `pyre search`, `match`, `fullmatch`, `findall` and `finditer`.
//!
//! A [`Finder`] has a [`Selector`] select subjects and a [`Printer`] print them, as lines (`lines`) or as a row for
//! each match (`rows`, `json`). Only `-m` and context lines (`context`) depend on earlier blocks.

mod context;
mod json;
mod lines;
mod printer;
mod rows;
mod selector;

use std::ops::ControlFlow::{Break, Continue};

use anyhow::Result;
use pyre_engine::block::{Function, Query, Subject};

use self::context::ContextState;
use self::printer::{Printer, Role, Workspace};
use self::selector::{Selector, finished};
use super::common::{RowTemplate, Viewer};
use crate::input::blocks::{Block, Layout, LineCounter, Origin};
use crate::job::{Find, Report, Style};
use crate::matching::Scanners;
use crate::output::rows::csv;
use crate::output::rows::tally::Tally;
use crate::output::{Out, Palette};
use crate::pipeline::{Command, Needs, Stop, Turn};

pub struct Finder<'a> {
    job: &'a Find,
    /// Says which subjects have a match.
    selects: Query,
    /// Finds the matches that are printed, marked or counted.
    reports: Query,
    palette: Palette,
    json: json::Shapes,
    bare_row: Option<RowTemplate>,
}

pub struct Scratch<'a> {
    selector: Selector<'a>,
    workspace: Workspace<'a>,
    selected: Vec<Subject>,
    tally: Tally,
}

/// What the earlier blocks of an input have left.
#[derive(Default)]
pub struct Carried {
    selected: u64,
    context: ContextState,
}

impl<'a> Finder<'a> {
    pub fn new(job: &'a Find) -> Result<Finder<'a>> {
        let (every_match, groups) = match &job.report {
            Report::Rows(rows) => (rows.like_grep_o, rows.cells.use_groups() || (job.coloured && rows.like_grep_o)),
            Report::Lines => (true, job.coloured),
            _ => (false, false),
        };
        let selects = if job.function == Function::FindAll { Function::Search } else { job.function };
        let reports = if every_match && job.function == Function::Search { Function::FindAll } else { job.function };
        Ok(Finder {
            job,
            selects: job.patterns.query(selects, false)?,
            reports: job.patterns.query(reports, groups)?,
            palette: Palette::new(job.coloured),
            json: json::Shapes::new(job),
            bare_row: rows::bare_row(job),
        })
    }

    /// Whether all that matters of this input is if a subject is selected.
    fn one_is_enough(&self, origin: &Origin) -> bool {
        match self.job.report {
            Report::Nothing | Report::FilesWithMatch | Report::FilesWithoutMatch => true,
            Report::Count => false,
            Report::Lines | Report::Rows(_) => self.job.hides_binary && origin.binary,
        }
    }

    fn find_one(&self, scratch: &mut Scratch, block: &Block, found: &mut u64) -> Result<(), Stop> {
        let mut first = None;
        scratch.selector.each(block, |subject| {
            first = Some(subject);
            Break(())
        })?;
        let Some(Subject { next: at, .. }) = first else { return Ok(()) };
        *found = 1;
        Err(if let Report::Nothing = self.job.report { Stop::Answered { at } } else { Stop::Enough { at } })
    }

    /// Reports every selected subject of the block.
    fn report(&self, scratch: &mut Scratch, block: &Block, out: &mut Out, found: &mut u64) -> Result<(), Stop> {
        let Scratch { selector, workspace, tally, .. } = scratch;
        let job = self.job;
        if let Report::Count = job.report {
            return self.count(selector, workspace, block, found);
        }
        let mut row = Out::default();
        if job.tally.is_some() {
            self.print(selector, &mut Printer::new(self, workspace, block.origin, &mut row, Some(tally)), block, found)
        } else if matches!(job.report, Report::Lines)
            && job.prints_bare_text(block.origin.one_of_several)
            && !self.selects_lines_of(block)
        {
            lines::copy_selected(selector, block, out, found)
        } else {
            self.print(selector, &mut Printer::new(self, workspace, block.origin, out, None), block, found)
        }
    }

    /// Whether the block is a whole input, of which the lines that matches touch are printed.
    fn selects_lines_of(&self, block: &Block) -> bool {
        matches!((block.layout, &self.job.report), (Layout::Whole, Report::Lines)) && !self.job.invert
    }

    fn print(
        &self,
        selector: &mut Selector,
        printer: &mut Printer,
        block: &Block,
        found: &mut u64,
    ) -> Result<(), Stop> {
        if let Report::Rows(rows) = &self.job.report
            && !self.job.invert
        {
            return printer.rows(rows, block, Role::Selected, found);
        }
        if self.selects_lines_of(block) {
            return printer.touched_lines(block, found);
        }
        let (mut lines, mut result) = (LineCounter::new(block), Ok(()));
        selector.each(block, |subject| {
            *found += 1;
            result = printer.subject(block, subject, &mut lines, Role::Selected);
            if result.is_ok() { Continue(()) } else { Break(()) }
        })?;
        result
    }

    fn count(
        &self,
        selector: &mut Selector,
        workspace: &mut Workspace,
        block: &Block,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let mut count = 0;
        let mut add = || {
            count += 1;
            Continue(())
        };
        let result = if self.job.function == Function::FindAll && !self.job.invert {
            workspace.viewer.each_part(block, |part| part.matches(&mut workspace.scanners, |_| add()))
        } else if let Layout::Lines = block.layout {
            let counted = selector.scanners.get(block.origin.separator).count_matching_subjects(block.text);
            counted.map(|lines| count = lines as u64).map_err(|error| Stop::GaveUp { at: error.offset(), error })
        } else {
            selector.viewer.matching_subjects(&mut selector.scanners, block, |_| add())
        };
        *found = if self.job.invert { finished(block, &result).count_subjects() as u64 - count } else { count };
        result
    }

    /// Selects subjects side by side with other blocks, and reports them once it is known what those have selected.
    fn report_in_turn(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        turn: &mut Turn<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let most = self.job.most_selected.unwrap_or(u64::MAX);
        scratch.selected.clear();
        let mut result = scratch.selector.each(block, |subject| {
            scratch.selected.push(subject);
            if scratch.selected.len() as u64 >= most { Break(()) } else { Continue(()) }
        });
        let Some(carried) = turn.wait() else { return Ok(()) };
        scratch.selected.truncate((most - carried.selected).try_into().unwrap_or(usize::MAX));
        carried.selected += scratch.selected.len() as u64;
        if carried.selected == most {
            result = Ok(());
        }
        let end = scratch.selected.last().map_or(0, |subject| subject.next);
        if let Some(context) = self.job.context.as_ref().filter(|_| !self.selects_lines_of(block)) {
            *found = scratch.selected.len() as u64;
            let mut printer = Printer::new(self, &mut scratch.workspace, block.origin, out, None);
            carried.context.print(
                context,
                &mut printer,
                &finished(block, &result),
                scratch.selected.iter().copied(),
            )?;
        } else if !scratch.selected.is_empty() {
            self.report(scratch, &block.until(end), out, found)?;
        }
        if carried.selected == most && !carried.context.wants_more() { Err(Stop::Enough { at: end }) } else { result }
    }
}

impl Command for Finder<'_> {
    type Scratch<'t>
        = Scratch<'t>
    where
        Self: 't;
    type Carried = Carried;

    fn needs(&self) -> Needs {
        let job = self.job;
        let prints_text = job.report.prints_text();
        Needs {
            line_numbers: job.report.style() == Some(Style::Json) || (job.prefix.line && prints_text),
            turns: job.most_selected.is_some() || job.context.is_some(),
            stops_early: job.most_selected.is_some()
                || job.hides_binary
                || !(prints_text || matches!(job.report, Report::Count)),
            ..Needs::default()
        }
    }

    fn scratch(&self) -> Scratch<'_> {
        Scratch {
            selector: Selector {
                scanners: Scanners::new(&self.selects),
                viewer: Viewer::default(),
                invert: self.job.invert,
            },
            workspace: Workspace::new(&self.reports),
            selected: Vec::new(),
            tally: Tally::default(),
        }
    }

    fn begin_run(&self, several_inputs: bool, out: &mut Out) {
        rows::print_csv_header(self.job, several_inputs, out);
    }

    fn group_separator(&self) -> &[u8] {
        self.job.context.as_ref().and_then(|context| context.separator.as_deref()).unwrap_or_default()
    }

    fn process(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        turn: &mut Turn<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        if self.job.most_selected == Some(0) {
            Err(Stop::Enough { at: 0 })
        } else if self.one_is_enough(block.origin) {
            self.find_one(scratch, block, found)
        } else if self.needs().turns {
            self.report_in_turn(scratch, block, turn, out, found)
        } else {
            self.report(scratch, block, out, found)
        }
    }

    fn end_input(&self, origin: &Origin, found: u64, out: &mut Out) {
        let prefix = &self.job.prefix;
        match self.job.report {
            Report::FilesWithMatch if found > 0 => printer::path(&self.palette, prefix, origin, b'\n', out),
            Report::FilesWithoutMatch if found == 0 => printer::path(&self.palette, prefix, origin, b'\n', out),
            Report::Count => {
                if prefix.naming.names(origin.one_of_several) {
                    printer::path(&self.palette, prefix, origin, b':', out);
                }
                out.number(found);
                out.byte(b'\n');
            }
            Report::Lines | Report::Rows(_) if found > 0 && self.one_is_enough(origin) => {
                out.push(format!("{}: binary file matches (-a prints the matches)\n", origin.display()).as_bytes());
            }
            _ => {}
        }
    }

    fn end_run(&self, scratch: Vec<Scratch>, out: &mut Out) {
        let Some(look) = self.job.tally else { return };
        let mut tally = Tally::default();
        scratch.into_iter().for_each(|scratch| tally.merge(scratch.tally));
        let in_csv = matches!(self.job.report.style(), Some(Style::Csv(_)));
        let row_end = [self.job.row_end];
        tally.print(out, look, if in_csv { csv::ROW_END } else { &row_end }, &self.palette);
    }
}
