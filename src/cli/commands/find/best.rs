//! `--best`: of each input, the last subject that its highest-ranked rule matches.

use std::ops::ControlFlow::Continue;

use pyre_engine::block::Subject;

use super::context::ContextState;
use super::printer::{Printer, Workspace};
use super::selector::Selector;
use super::whole;
use crate::input::blocks::{Block, Layout, LineCounter};
use crate::job::{Find, Report};
use crate::output::rows::{Role, Rows, Tally};
use crate::output::{Buffer, Out};
use crate::pipeline::Stop;

/// A subject that would be the best of its block.
#[derive(Clone, Copy)]
pub struct Contender {
    rule: usize,
    /// A position in it.
    at: usize,
}

/// The best subject so far, as it will be printed or counted if no better one comes.
#[derive(Default)]
pub struct Best {
    rule: Option<usize>,
    pub rows: Buffer,
    pub tally: Option<Tally>,
    /// What is owed to it.
    context: ContextState,
    /// That of a search that selects nothing, so that it holds the subjects before each block.
    earlier: ContextState,
}

pub fn contender(selector: &mut Selector, block: &Block) -> Result<Option<Contender>, Stop> {
    let mut best: Option<Contender> = None;
    for (start, scope) in block.in_scope() {
        let result = selector.viewer.first_rules(&mut selector.scanners, &scope, |at, rule| {
            best = best.filter(|best| best.rule < rule).or(Some(Contender { rule, at: start + at }));
            Continue(())
        });
        result.map_err(|stop| stop.shifted(start))?;
    }
    Ok(best)
}

impl Best {
    pub fn exists(&self) -> bool {
        self.rule.is_some()
    }

    /// Takes the next block of the input into account.
    pub fn advance(
        &mut self,
        job: &Find,
        workspace: &mut Workspace,
        block: &Block,
        contender: Option<Contender>,
    ) -> Result<(), Stop> {
        let winner = contender.filter(|contender| self.rule.is_none_or(|rule| contender.rule <= rule));
        self.rule = winner.map(|winner| winner.rule).or(self.rule);
        if !job.report.prints_text() || winner.is_none() && job.context.is_none() {
            return Ok(());
        }
        let mut out = Out::default();
        out.push(&self.rows);
        let mut result = Ok(());
        for (start, scope) in block.in_scope() {
            let starts = start..start + scope.text.len() + usize::from(block.lacks_line_end());
            let subject =
                winner.filter(|winner| starts.contains(&winner.at)).map(|winner| scope.subject_at(winner.at - start));
            result = result.and_then(|()| {
                self.print(job, workspace, &scope, subject, &mut out).map_err(|stop| stop.shifted(start))
            });
        }
        self.rows = out.finish();
        result
    }

    /// Replaces what `out` holds by the rows of `subject`, if there is one, and adds the context that `block` has.
    fn print(
        &mut self,
        job: &Find,
        workspace: &mut Workspace,
        block: &Block,
        subject: Option<Subject>,
        out: &mut Out,
    ) -> Result<(), Stop> {
        if subject.is_some() {
            out.clear();
            self.tally = job.table.totalling.map(|totalling| Tally::new(totalling.measure));
            self.context = self.earlier.clone();
        }
        let rows = Rows::new(&job.table, &job.patterns, block.origin, out);
        let rows = if let Some(tally) = &mut self.tally { rows.added_to(tally) } else { rows };
        let printer = &mut Printer::new(job, workspace, rows);
        printer.rule = self.rule;
        match (&job.context, subject) {
            (_, Some(_)) if matches!((block.layout, &job.report), (Layout::Whole, Report::Lines)) => {
                whole::print_touched_lines(printer, block, &mut 0)
            }
            (Some(context), _) => {
                self.context.print(context, printer, block, subject.into_iter())?;
                self.earlier.print(context, printer, block, std::iter::empty())
            }
            (None, Some(subject)) => printer.subject(block, subject, &mut LineCounter::new(block), Role::Selected),
            (None, None) => Ok(()),
        }
    }
}
