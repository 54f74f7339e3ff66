//! `pyre sections`: a log's table of contents.
//!
//! The input has already been cut into stretches, and its times noted. In the order of the blocks, a [`Timeline`] works
//! out how long each stretch has lasted.

mod timeline;

use std::sync::{Mutex, PoisonError};

use self::timeline::Timeline;
use crate::input::blocks::{Block, LineCounter, Origin};
use crate::output::Out;
use crate::output::rows::{Chart, Contents, ContentsRow};
use crate::pipeline::{Command, Requirements, Stop, Ticket};

pub struct SectionLister<'a> {
    contents: &'a Contents,
    /// Whether `--job` leaves out the lines that have no job.
    wants_jobs: bool,
    charts: Mutex<Charts>,
}

/// The rows that are kept for bars.
#[derive(Default)]
struct Charts {
    /// Those of the inputs that threads have finished, each under its input's name.
    finished: Vec<(Vec<u8>, Chart)>,
    /// The same, once their inputs have had their turn in the output.
    in_order: Vec<Chart>,
}

#[derive(Default)]
pub struct Carried {
    timeline: Timeline,
    /// The input's rows so far, for bars.
    kept: Vec<ContentsRow>,
}

impl<'a> SectionLister<'a> {
    pub fn new(contents: &'a Contents, wants_jobs: bool) -> SectionLister<'a> {
        SectionLister { contents, wants_jobs, charts: Mutex::default() }
    }

    /// Prints or keeps the rows that are settled, and counts them.
    fn report(&self, carried: &mut Carried, origin: &Origin, out: &mut Out, found: &mut u64) {
        let is_wanted =
            |row: &ContentsRow| row.title.is_wanted && row.job.as_ref().map_or(!self.wants_jobs, |job| job.is_wanted);
        for row in carried.timeline.settled().filter(is_wanted) {
            *found += 1;
            if self.contents.has_bars() { carried.kept.push(row) } else { self.contents.print_row(origin, &row, out) }
        }
    }
}

impl Command for SectionLister<'_> {
    type Scratch<'t>
        = ()
    where
        Self: 't;
    type Carried = Carried;

    fn requirements(&self) -> Requirements {
        Requirements { line_numbers: true, all_subjects: true, carries_state: true, ..Requirements::default() }
    }

    fn scratch(&self) {}

    fn begin_run(&self, _several_inputs: bool, out: &mut Out) {
        self.contents.print_header(out);
    }

    fn process(
        &self,
        (): &mut (),
        block: &Block,
        ticket: &mut Ticket<Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let Some(carried) = ticket.wait() else { return Ok(()) };
        let mut lines = LineCounter::new(block);
        for (range, stretch) in block.annotations.each_stretch(block.text.len()).filter(|(range, _)| !range.is_empty())
        {
            if stretch.is_first || carried.timeline.is_empty() {
                carried.timeline.begin(lines.line_at(range.start), stretch);
            }
            let times = block.annotations.times_in(range);
            if let (Some((_, first)), Some((_, last))) = (times.first(), times.last()) {
                carried.timeline.add_times(*first, *last);
            }
            self.report(carried, block.origin, out, found);
        }
        if block.last {
            carried.timeline.end();
            self.report(carried, block.origin, out, found);
            let path = self.contents.path(block.origin).map(Vec::from);
            let chart = (!carried.kept.is_empty()).then(|| Chart { path, rows: std::mem::take(&mut carried.kept) });
            let finished = &mut self.charts.lock().unwrap_or_else(PoisonError::into_inner).finished;
            finished.extend(chart.map(|chart| (block.origin.name.clone(), chart)));
        }
        Ok(())
    }

    fn cut_off(&self, origin: &Origin, ticket: &mut Ticket<Carried>, out: &mut Out, found: &mut u64) {
        if let Some(carried) = ticket.wait() {
            carried.timeline.cut_off();
            self.report(carried, origin, out, found);
        }
    }

    fn end_input(&self, origin: &Origin, _found: u64, _out: &mut Out) {
        let Charts { finished, in_order } = &mut *self.charts.lock().unwrap_or_else(PoisonError::into_inner);
        let place = finished.iter().position(|(name, _)| *name == origin.name);
        in_order.extend(place.map(|place| finished.swap_remove(place).1));
    }

    fn end_run(&self, out: &mut Out) {
        self.contents.print_charts(&self.charts.lock().unwrap_or_else(PoisonError::into_inner).in_order, out);
    }
}
