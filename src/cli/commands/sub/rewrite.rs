//! Makes the replacements in a block.
//!
//! One pattern on lines needs no notion of a line: the text between matches is copied in one piece. Several pairs,
//! `--where`, `--exec` and `--json` go subject by subject, and but for `--json` only to those that can change.

use std::ops::ControlFlow::{Break, Continue};

use anyhow::Result;
use pyre_engine::block::{Function, Query, Separator, Subject};

use super::step::{self, Splice, Step, write_with_newline};
use crate::commands::common::{Progress, Viewer};
use crate::input::blocks::{Block, Layout, LineCounter, Origin};
use crate::job::{Pair, Replacement, Sub};
use crate::matching::Scanners;
use crate::output::rows::{Place, Rows, Table};
use crate::output::{Buffer, Out};
use crate::pipeline::Stop;

/// The queries of a job, shared by all threads.
pub struct Substitutions<'a> {
    job: &'a Sub,
    steps: Vec<Step<'a>>,
    /// Finds the subjects that may change, unless all can be scanned at once.
    filter: Option<Query>,
}

/// One thread's means to apply the [`Substitutions`].
pub struct Rewriter<'a> {
    substitutions: &'a Substitutions<'a>,
    filter: Option<Scanners<'a>>,
    viewer: Viewer,
    chain: Chain<'a>,
}

/// Applies the steps in order to one subject.
struct Chain<'a> {
    steps: &'a [Step<'a>],
    scanners: Vec<Scanners<'a>>,
    viewer: Viewer,
    /// The result so far, and room for the next.
    current: Buffer,
    spare: Buffer,
    scratch: step::Scratch,
}

impl<'a> Substitutions<'a> {
    pub fn new(job: &'a Sub) -> Result<Substitutions<'a>> {
        match (&job.only_where, &job.pairs[..]) {
            (None, [pair @ Pair { replacement: Replacement::Templates(_), .. }]) => {
                Ok(Substitutions { job, steps: vec![Step::new(pair)?], filter: None })
            }
            _ => Substitutions::by_subject(job),
        }
    }

    /// Substitutions for [`Rewriter::each_subject`].
    pub fn by_subject(job: &'a Sub) -> Result<Substitutions<'a>> {
        let filter = match (&job.only_where, &job.pairs[..]) {
            (Some(patterns), _) => Some(patterns.query(Function::Search, false)?),
            // If none of the patterns matches a subject as it came, no step changes it.
            (None, pairs) => {
                let mut any = pairs[0].patterns.clone();
                any.list.extend(pairs[1..].iter().flat_map(|pair| pair.patterns.list.iter().cloned()));
                Some(any.query(Function::Search, false)?)
            }
        };
        Ok(Substitutions { job, steps: job.pairs.iter().map(Step::new).collect::<Result<_>>()?, filter })
    }

    pub fn rewriter(&self) -> Rewriter<'_> {
        Rewriter {
            substitutions: self,
            filter: self.filter.as_ref().map(Scanners::new),
            viewer: Viewer::default(),
            chain: Chain {
                steps: &self.steps,
                scanners: self.steps.iter().map(|step| Scanners::new(&step.query)).collect(),
                viewer: Viewer::default(),
                current: Buffer::default(),
                spare: Buffer::default(),
                scratch: step::Scratch::default(),
            },
        }
    }
}

impl Rewriter<'_> {
    /// Writes the block with its replacements made, and counts them.
    pub fn rewrite(&mut self, block: &Block, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let (text, mut done) = (block.text, 0);
        let result = if self.filter.is_some() {
            let is_slow = self.substitutions.job.runs_commands();
            self.each_subject(block, count, |subject, new_text| {
                out.copy(text, done..subject.start);
                new_text.write(out);
                done = subject.end;
                if is_slow {
                    out.push(&text[done..subject.next]);
                    out.hand_over();
                    done = subject.next;
                }
            })
        } else {
            let Rewriter { viewer, chain, .. } = self;
            let (step, newline) = (&chain.steps[0], chain.newline_for(block));
            block.in_scope().try_for_each(|(start, scope)| {
                out.push(&text[std::mem::replace(&mut done, start)..start]);
                let mut splice = Splice { source: scope.text, newline, out, progress: Progress::default() };
                let result = viewer.each_part(&scope, |part| {
                    step.apply(&mut chain.scanners[0], &part, &mut splice, &mut chain.scratch)
                });
                done += splice.progress.done;
                *count += splice.progress.matches;
                result.map_err(|stop| stop.shifted(start))
            })
        };
        let end = match &result {
            Err(Stop::GaveUp { at, .. } | Stop::Aborted { at, .. }) => block.subject_at(*at).start,
            _ => text.len(),
        };
        out.push(&text[done.min(end)..end]);
        result
    }

    /// Calls `each` for the subjects that may change, by [`Substitutions::by_subject`], and counts the replacements.
    #[inline]
    pub fn each_subject(
        &mut self,
        block: &Block,
        count: &mut u64,
        mut each: impl FnMut(Subject, NewText),
    ) -> Result<(), Stop> {
        let Rewriter { filter, viewer, chain, .. } = self;
        let filter = filter.as_mut().expect("rules that go by subject have a filter");
        let newline = chain.newline_for(block);
        block.in_scope().try_for_each(|(start, scope)| {
            let mut result = Ok(());
            let filtered = viewer.matching_subjects(filter, &scope, |subject| {
                result = chain.apply_to(&scope, subject, newline, count).map_err(|stop| stop.moved_to(subject.start));
                if result.is_err() {
                    return Break(());
                }
                let newline = if let Layout::Lines = block.layout { newline } else { b"\n" };
                let subject =
                    Subject { start: start + subject.start, end: start + subject.end, next: start + subject.next };
                each(subject, NewText { text: &chain.current, newline });
                Continue(())
            });
            result.and(filtered).map_err(|stop| stop.shifted(start))
        })
    }

    /// Writes a row for each subject: what `re.subn` returns for it.
    pub fn describe(&mut self, table: &Table, block: &Block, out: &mut Out, total: &mut u64) -> Result<(), Stop> {
        let Rewriter { substitutions, filter, viewer, chain } = self;
        let (mut rows, mut lines) =
            (Rows::new(table, &substitutions.job.pairs[0].patterns, block.origin, out), LineCounter::new(block));
        let line_ends = if let Layout::Lines = block.layout { Separator::None } else { block.origin.separator() };
        for (subject, is_in_scope) in block.subjects_and_scope() {
            let part = viewer.view(block.text, subject.start..subject.end, line_ends, block.origin);
            let (mut text, mut count) = (part.text, 0);
            if is_in_scope && filter.as_mut().map_or(Ok(true), |filter| part.has_match(filter))? {
                chain
                    .apply(block.origin, text, Separator::None, b"\n", &mut count)
                    .map_err(|stop| stop.moved_to(subject.start))?;
                text = &chain.current;
            }
            rows.replaced(
                &Place { line: lines.line_at(subject.start), ..Place::at(block, subject.start) },
                text,
                count,
            );
            *total += count;
            if count > 0 && substitutions.job.runs_commands() {
                rows.out().hand_over();
            }
        }
        Ok(())
    }
}

/// What a subject has become.
pub struct NewText<'a> {
    text: &'a [u8],
    newline: &'a [u8],
}

impl NewText<'_> {
    pub fn write(&self, out: &mut Out) {
        write_with_newline(out, self.text, self.newline);
    }
}

impl Chain<'_> {
    /// What a replacement's `\n` is written as.
    fn newline_for(&self, block: &Block) -> &'static [u8] {
        let may_write_newlines =
            !matches!(block.layout, Layout::Lines) || self.steps.iter().any(|step| step.adds_newlines);
        if may_write_newlines { block.origin.first_line_end.get() } else { b"\n" }
    }

    /// A line stays one subject whatever is put into it, so its new line ends are left for the caller to convert.
    fn apply_to(&mut self, block: &Block, subject: Subject, newline: &[u8], count: &mut u64) -> Result<(), Stop> {
        let text = &block.text[subject.start..subject.end];
        match block.layout {
            Layout::Lines => self.apply(block.origin, text, Separator::None, b"\n", count),
            _ => self.apply(block.origin, text, block.origin.separator(), newline, count),
        }
    }

    /// Leaves the result in `self.current`.
    fn apply(
        &mut self,
        origin: &Origin,
        subject: &[u8],
        line_ends: Separator,
        newline: &[u8],
        count: &mut u64,
    ) -> Result<(), Stop> {
        for (index, (step, scanners)) in self.steps.iter().zip(&mut self.scanners).enumerate() {
            let source = if index == 0 { subject } else { &self.current };
            let part = self.viewer.view(source, 0..source.len(), line_ends, origin);
            let mut out = Out::reusing(std::mem::take(&mut self.spare));
            let mut splice = Splice { source, newline, out: &mut out, progress: Progress::default() };
            let result = step.apply(scanners, &part, &mut splice, &mut self.scratch);
            let Progress { done, matches } = splice.progress;
            *count += matches;
            result?;
            out.push(&source[done..]);
            self.spare = std::mem::replace(&mut self.current, out.finish());
        }
        Ok(())
    }
}
