//! `pyre search`, `match`, `fullmatch`, `findall` and `finditer`.
//!
//! A [`Finder`] has a [`Selector`] select subjects, and a [`Printer`] make rows of their lines or matches. Only `-m`,
//! context lines (`context`) and `--best` (`best`) depend on earlier blocks.

mod best;
mod context;
mod printer;
mod selector;
mod tallies;
mod whole;

use std::ops::ControlFlow::{Break, Continue};

use anyhow::Result;
use pyre_engine::block::{Function, Query, Subject};

use self::best::Best;
use self::context::ContextState;
use self::printer::{Printer, Workspace};
use self::selector::{Selector, copy_selected, finished};
use self::tallies::{Share, Tallies};
use super::common::Viewer;
use crate::input::blocks::{Block, Layout, LineCounter, Origin};
use crate::job::{Find, Report};
use crate::matching::Scanners;
use crate::output::Out;
use crate::output::rows::{Column, Role, Rows};
use crate::pipeline::{Command, Requirements, Stop, Ticket};

pub struct Finder {
    job: &'static Find,
    /// Says which subjects have a match.
    selects: Query,
    /// Finds the matches that are printed, marked or counted.
    reports: Query,
    tallies: Option<Tallies>,
}

pub struct Scratch<'a> {
    selector: Selector<'a>,
    workspace: Workspace<'a>,
    selected: Vec<Subject>,
    tally: Option<Share>,
}

/// What the earlier blocks of an input have left.
#[derive(Default)]
pub struct Carried {
    selected: u64,
    context: ContextState,
    best: Best,
}

impl Finder {
    pub fn new(job: &'static Find) -> Result<Finder> {
        let coloured = job.table.palette.is_on();
        let (every_match, groups) = match &job.report {
            Report::Matches(rows) => (rows.like_grep_o, rows.cells.use_groups() || (coloured && rows.like_grep_o)),
            Report::Lines => (true, coloured),
            _ => (false, false),
        };
        let selects = if job.function == Function::FindAll { Function::Search } else { job.function };
        let reports = if every_match && job.function == Function::Search { Function::FindAll } else { job.function };
        Ok(Finder {
            job,
            selects: job.patterns.query(selects, false)?,
            reports: job.patterns.query(reports, groups)?,
            tallies: Tallies::of(&job.table),
        })
    }

    /// Whether all that matters of this input is if a subject is selected.
    fn one_is_enough(&self, origin: &Origin) -> bool {
        match self.job.report {
            Report::Nothing | Report::FilesWithMatch | Report::FilesWithoutMatch => true,
            Report::Count => false,
            Report::Lines | Report::Matches(_) => self.job.hides_binary && origin.binary,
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
        let (table, patterns, origin) = (&job.table, &job.patterns, block.origin);
        if let Some(tally) = tally {
            let (mut row, mut tally) = (Out::default(), tally.lock());
            let rows = Rows::new(table, patterns, origin, &mut row).added_to(&mut tally);
            return self.print(selector, &mut Printer::new(job, workspace, rows), block, found);
        }
        if matches!(job.report, Report::Lines) && table.bare_text(origin).is_some() && !self.selects_lines_of(block) {
            return copy_selected(selector, block, out, found);
        }
        self.print(selector, &mut Printer::new(job, workspace, Rows::new(table, patterns, origin, out)), block, found)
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
        if let Report::Matches(rows) = &self.job.report
            && !self.job.invert
        {
            return printer.matches(rows, block, Role::Selected, found);
        }
        if self.selects_lines_of(block) {
            return whole::print_touched_lines(printer, block, found);
        }
        let (mut lines, mut result) = (LineCounter::new(block), Ok(()));
        let mut print = |subject, rule| {
            (*found, printer.rule) = (*found + 1, rule);
            result = printer.subject(block, subject, &mut lines, Role::Selected);
            if result.is_ok() { Continue(()) } else { Break(()) }
        };
        if self.job.table.shows(Column::Rule) {
            selector
                .viewer
                .first_rules(&mut selector.scanners, block, |at, rule| print(block.subject_at(at), Some(rule)))?;
        } else {
            selector.each(block, |subject| print(subject, None))?;
        }
        result
    }

    /// Finds the block's best subject side by side with other blocks. The input's last block reports the best of all.
    fn report_best(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let contender = best::contender(&mut scratch.selector, block)?;
        let Some(Carried { best, .. }) = ticket.wait() else { return Ok(()) };
        best.advance(self.job, &mut scratch.workspace, block, contender)?;
        *found = u64::from(block.last && best.exists());
        if block.last && !self.one_is_enough(block.origin) {
            out.push(&best.rows);
            scratch.tally.iter().zip(best.tally.take()).for_each(|(share, tally)| share.lock().merge(tally));
        }
        Ok(())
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
            let part = selector.viewer.lines(block);
            let counted = selector.scanners.get(part.separator).count_matching_subjects(part.text);
            counted.map(|lines| count = lines as u64).map_err(|error| part.gave_up(error))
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
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let most = self.job.most_selected.unwrap_or(u64::MAX);
        scratch.selected.clear();
        let mut result = scratch.selector.each(block, |subject| {
            scratch.selected.push(subject);
            if scratch.selected.len() as u64 >= most { Break(()) } else { Continue(()) }
        });
        let Some(carried) = ticket.wait() else { return Ok(()) };
        scratch.selected.truncate((most - carried.selected).try_into().unwrap_or(usize::MAX));
        carried.selected += scratch.selected.len() as u64;
        if carried.selected == most {
            result = Ok(());
        }
        let end = scratch.selected.last().map_or(0, |subject| subject.next);
        if let Some(context) = self.job.context.as_ref().filter(|_| !self.selects_lines_of(block)) {
            *found = scratch.selected.len() as u64;
            let rows = Rows::new(&self.job.table, &self.job.patterns, block.origin, out);
            let mut printer = Printer::new(self.job, &mut scratch.workspace, rows);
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

impl Command for Finder {
    type Scratch<'t>
        = Scratch<'t>
    where
        Self: 't;
    type Carried = Carried;

    fn requirements(&self) -> Requirements {
        let job = self.job;
        let prints_text = job.report.prints_text();
        Requirements {
            line_numbers: job.table.shows(Column::Line) && prints_text,
            offsets: job.table.shows(Column::Offset) || job.context.is_some(),

            all_subjects: job.best,
            carries_state: job.best || job.most_selected.is_some() || job.context.is_some(),
            stops_early: job.most_selected.is_some()
                || job.hides_binary
                || !(prints_text || matches!(job.report, Report::Count)),
            ..Requirements::default()
        }
    }

    fn scratch(&self) -> Scratch<'_> {
        Scratch {
            selector: Selector {
                scanners: Scanners::new(&self.selects),
                viewer: Viewer::default(),
                invert: self.job.invert,
            },
            workspace: Workspace::new(self.job, &self.selects, &self.reports),
            selected: Vec::new(),
            tally: self.tallies.as_ref().map(Tallies::share),
        }
    }

    fn begin_run(&self, several_inputs: bool, out: &mut Out) {
        if let Report::Matches(rows) = &self.job.report {
            self.job.table.print_header(&rows.cells, several_inputs, out);
        }
    }

    fn group_separator(&self) -> &[u8] {
        self.job.context.as_ref().and_then(|context| context.separator.as_deref()).unwrap_or_default()
    }

    fn process(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        if self.job.most_selected == Some(0) {
            Err(Stop::Enough { at: 0 })
        } else if self.job.best {
            self.report_best(scratch, block, ticket, out, found)
        } else if self.one_is_enough(block.origin) {
            self.find_one(scratch, block, found)
        } else if self.requirements().carries_state {
            self.report_in_turn(scratch, block, ticket, out, found)
        } else {
            self.report(scratch, block, out, found)
        }
    }

    fn end_input(&self, origin: &Origin, found: u64, out: &mut Out) {
        let table = &self.job.table;
        match self.job.report {
            Report::FilesWithMatch if found > 0 => table.print_path(origin, b'\n', out),
            Report::FilesWithoutMatch if found == 0 => table.print_path(origin, b'\n', out),
            Report::Count => {
                if table.naming.names(origin.one_of_several) {
                    table.print_path(origin, b':', out);
                }
                out.number(found);
                out.byte(b'\n');
            }
            Report::Lines | Report::Matches(_) if found > 0 && self.one_is_enough(origin) => {
                out.push(format!("{}: binary file matches (-a prints the matches)\n", origin.display()).as_bytes());
            }
            _ => {}
        }
    }

    fn end_run(&self, out: &mut Out) {
        if let Some(tallies) = &self.tallies {
            tallies.print(out);
        }
    }
}
