//! `pyre search`, `match`, `fullmatch`, `findall` and `finditer`.
//!
//! A block is dealt with in two steps: the [`Selector`] lists its selected subjects, and the [`Printer`] makes rows of
//! their lines or matches. Between the two, `-m` shortens the list and `context` adds to it. Those and `best` are all
//! that depends on earlier blocks. Counts, rows of matches and bare lines need no list, and are made in one step.
//! A long `--whole` input is searched and printed as it comes (`streaming`).

mod best;
mod context;
mod history;
mod printer;
mod printing;
mod rule_counts;
mod selector;
mod streaming;
mod tallies;
mod whole;

use anyhow::Result;
use pyre_engine::block::{Function, Query};
use pyre_engine::stream::More;

use self::best::{Best, Winner};
use self::context::ContextState;
use self::printer::Workspace;
use self::printing::Printing;
use self::selector::{Selector, Shown, finished};
use self::streaming::{StreamedSubject, Wanted};
use self::tallies::Tallies;
use crate::input::blocks::{Block, Layout, Origin};
use crate::job::{Find, Report};
use crate::output::Out;
use crate::output::rows::{Column, GAP, Heading, Role, Totalling};
use crate::pipeline::{Command, Piece, Requirements, Stop, Ticket};

pub struct Finder {
    job: &'static Find,
    /// Says which subjects have a match.
    selects: Query,
    /// Finds the matches that are printed, marked or counted.
    reports: Query,
    tallies: Option<Tallies>,
    /// What comes before the first row, and is dropped there.
    separators: Vec<u8>,
}

pub struct Scratch<'a> {
    selector: Selector<'a>,
    printing: Printing<'a>,
}

/// What the earlier blocks of an input have left.
#[derive(Default)]
pub struct Carried {
    selected: u64,
    context: ContextState,
    best: Best,
    heading: Heading,
    streamed: Option<Box<StreamedSubject>>,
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
            separators: [
                job.context.as_ref().and_then(|context| context.separator.as_deref()).unwrap_or_default(),
                job.table.headings.as_ref().map_or(b"", |_| GAP),
            ]
            .concat(),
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

    /// Whether the block is a whole input, of which the lines that matches touch are printed.
    fn prints_touched_lines(&self, block: &Block) -> bool {
        matches!((block.layout, &self.job.report), (Layout::Whole, Report::Lines)) && !self.job.invert
    }

    fn find_one(&self, selector: &mut Selector, block: &Block, found: &mut u64) -> Result<(), Stop> {
        selector.select(block, 1)?;
        let Some(at) = selector.end_of_selection() else { return Ok(()) };
        *found = 1;
        Err(if let Report::Nothing = self.job.report { Stop::Answered { at } } else { Stop::Enough { at } })
    }

    /// Reports every selected subject of the block.
    fn report(&self, scratch: &mut Scratch, block: &Block, out: &mut Out, found: &mut u64) -> Result<(), Stop> {
        let (job, origin, Scratch { selector, printing }) = (self.job, block.origin, scratch);
        match &job.report {
            Report::Count if job.function == Function::FindAll && !job.invert => {
                printing.workspace.count_matches(block, found)
            }
            Report::Count => selector.count(block, found),
            Report::Matches(rows) if !job.invert => {
                printing.with(origin, out, |printer| printer.matches(rows, block, Role::Selected, None, found))
            }
            _ if self.prints_touched_lines(block) => {
                printing.with(origin, out, |printer| whole::print_touched_lines(printer, block, found))
            }
            Report::Lines if job.table.bare_text(origin).is_some() && printing.tally.is_none() => {
                selector.copy_selected(block, out, found)
            }
            _ => {
                let selecting = selector.select(block, u64::MAX);
                *found = selector.selected().len() as u64;
                printing.with(origin, out, |printer| printer.print(block, selector.selected())).and(selecting)
            }
        }
    }

    /// Selects subjects side by side with other blocks, and reports them once it is known what those have selected.
    fn report_in_order(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let most = self.job.most_selected.unwrap_or(u64::MAX);
        let selecting = scratch.selector.select(block, most);
        let Some(carried) = ticket.wait() else { return Ok(()) };
        scratch.printing.heading = std::mem::take(&mut carried.heading);
        scratch.selector.keep_first(most - carried.selected);
        let (count, end) = (scratch.selector.selected().len() as u64, scratch.selector.end_of_selection());
        carried.selected += count;
        // What goes wrong after the last subject that is wanted does not matter.
        let selecting = if carried.selected == most { Ok(()) } else { selecting };
        if let Some(context) = self.job.context.as_ref().filter(|_| !self.prints_touched_lines(block)) {
            *found = count;
            let (block, state, selector) = (&finished(block, &selecting), &mut carried.context, &scratch.selector);
            scratch.printing.with(block.origin, out, |printer| {
                let (earlier, wanted) = state.enter(context, block, selector.selected().next());
                for (kept, range) in earlier.last(block.origin, wanted) {
                    printer.print(&kept, state.as_context(&kept, range)).map_err(|stop| stop.moved_to(0))?;
                }
                printer.print(block, state.around(context, block, selector.selected()))
            })?;
            state.leave(context, block);
        } else if let Some(end) = end {
            self.report(scratch, &block.until(end), out, found)?;
        }
        carried.heading = std::mem::take(&mut scratch.printing.heading);
        let is_done = carried.selected == most && !carried.context.wants_more();
        if is_done { Err(Stop::Enough { at: end.unwrap_or(0) }) } else { selecting }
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
        let contenders = scratch.selector.best(block, self.job.best_of_each_job)?;
        let Some(Carried { best, .. }) = ticket.wait() else { return Ok(()) };
        best.advance(self.job.context.as_ref(), block, contenders, self.job.best_of_each_job);
        if !block.last {
            return Ok(());
        }
        *found = best.winners().count() as u64;
        if !self.job.report.prints_text() || self.one_is_enough(block.origin) {
            return Ok(());
        }
        scratch.printing.heading = Heading::default();
        best.winners().try_for_each(|winner| self.print_winner(&mut scratch.printing, winner, block.origin, out))
    }

    fn print_winner(
        &self,
        printing: &mut Printing,
        winner: &Winner,
        origin: &Origin,
        out: &mut Out,
    ) -> Result<(), Stop> {
        let subject = winner.subject(origin);
        let printed = printing.with(origin, out, |printer| {
            if self.prints_touched_lines(&subject) {
                return whole::print_touched_lines(printer, &subject, &mut 0);
            }
            printer.start_group();
            winner.pieces(origin).try_for_each(|(piece, range, role)| {
                let rule = Some(winner.rule);
                printer.print(&piece, piece.subjects_in(range).map(|one| Shown { role, rule, ..Shown::selected(one) }))
            })
        });
        // The subject is in an earlier block, so a position in this one cannot name its line.
        printed.map_err(|stop| match stop {
            Stop::Aborted { error, .. } => Stop::Failed(error.context(format!("line {}", subject.line))),
            other => other.moved_to(0),
        })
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
        let names_bad_number = job.best && job.table.totalling.is_some_and(Totalling::sums);
        Requirements {
            line_numbers: prints_text && (job.table.shows(Column::Line) || names_bad_number),
            offsets: job.table.shows(Column::Offset) || job.context.is_some(),
            all_subjects: job.best,
            carries_state: job.best
                || job.most_selected.is_some()
                || job.context.is_some()
                || job.table.headings.is_some(),
            stops_early: job.most_selected.is_some()
                || job.hides_binary
                || !(prints_text || matches!(job.report, Report::Count)),
            ..Requirements::default()
        }
    }

    fn scratch(&self) -> Scratch<'_> {
        let (job, workspace) = (self.job, Workspace::new(self.job, &self.selects, &self.reports));
        Scratch {
            selector: Selector::new(
                &self.selects,
                job.invert,
                job.table.shows(Column::Rule) && job.report.prints_text(),
            ),
            printing: Printing {
                job,
                workspace,
                tally: self.tallies.as_ref().map(Tallies::share),
                heading: Heading::default(),
            },
        }
    }

    fn begin_run(&self, several_inputs: bool, out: &mut Out) {
        if let Report::Matches(rows) = &self.job.report {
            self.job.table.print_header(&rows.cells, several_inputs, out);
        }
    }

    fn group_separator(&self) -> &[u8] {
        &self.separators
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
            self.find_one(&mut scratch.selector, block, found)
        } else if self.requirements().carries_state {
            self.report_in_order(scratch, block, ticket, out, found)
        } else {
            self.report(scratch, block, out, found)
        }
    }

    fn takes_pieces(&self, origin: &Origin) -> bool {
        Wanted::of(self.job, self.one_is_enough(origin)).is_some()
    }

    fn process_piece(
        &self,
        scratch: &mut Scratch,
        piece: &Piece,
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let (job, Block { origin, text, .. }) = (self.job, piece.block);
        let Some(carried) = ticket.wait().filter(|_| job.most_selected != Some(0)) else {
            return Err(Stop::Enough { at: 0 });
        };
        let wanted = Wanted::of(job, self.one_is_enough(origin)).expect("it takes pieces");
        let new_subject = || StreamedSubject::new(job, wanted, &self.selects, &self.reports).map(Box::new);
        let mut subject = carried.streamed.take().map_or_else(new_subject, Ok).map_err(Stop::Failed)?;
        std::mem::swap(&mut scratch.printing.heading, &mut carried.heading);
        let added = subject.add(&mut scratch.printing, piece, out, found);
        std::mem::swap(&mut scratch.printing.heading, &mut carried.heading);
        let is_selected = added.map_err(|stop| subject.locate(stop, piece))?;
        if is_selected && wanted == Wanted::Unmatched {
            let whole = subject.as_block(origin);
            self.process(scratch, &whole, ticket, out, found).map_err(|stop| subject.locate(stop, piece))?;
        } else if is_selected {
            carried.selected += 1;
            if let Report::Nothing = job.report {
                return Err(Stop::Answered { at: text.len() });
            } else if self.one_is_enough(origin) || Some(carried.selected) == job.most_selected {
                return Err(Stop::Enough { at: text.len() });
            }
        }
        if piece.more == More::Never {
            subject.reset();
        }
        Ok(ticket.wait().map_or(0, |carried| carried.streamed.insert(subject).undecided()))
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
