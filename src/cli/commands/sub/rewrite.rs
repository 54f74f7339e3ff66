//! Makes the replacements in a block.
//!
//! One pattern on lines needs no notion of a line: the text between matches is copied in one piece. Several pairs,
//! `--where`, `--exec` and `--json` go subject by subject, and but for `--json` only to those that can change.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use anyhow::Result;
use memchr::memchr_iter;
use pyre_engine::Template;
use pyre_engine::block::{Function, Query, Separator, Subject};

use super::exec;
use super::merged::MergedSpans;
use crate::commands::common::{Part, Progress, RowTemplate, Viewer, until_error};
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

/// One pair of a pattern and its replacement.
struct Step<'a> {
    pair: &'a Pair,
    query: Query,
    /// The replacement, if it is the same text and groups for every match.
    row_template: Option<RowTemplate>,
    /// Whether a replacement can have a `\n` that the match has not.
    adds_newlines: bool,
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
    replacement: Vec<u8>,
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
                replacement: Vec::new(),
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
                let (mut done_here, scratch) = (0, &mut chain.replacement);
                let mut splice = Splice { source: scope.text, done: &mut done_here, newline, scratch, out, count };
                let result = viewer.each_part(&scope, |part| step.apply(&mut chain.scanners[0], &part, &mut splice));
                done += done_here;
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
        let line_ends = if let Layout::Lines = block.layout { Separator::None } else { block.origin.separator };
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
            _ => self.apply(block.origin, text, block.origin.separator, newline, count),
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
            let (mut out, mut done) = (Out::reusing(std::mem::take(&mut self.spare)), 0);
            let mut splice =
                Splice { source, done: &mut done, newline, scratch: &mut self.replacement, out: &mut out, count };
            step.apply(scanners, &part, &mut splice)?;
            out.push(&source[done..]);
            self.spare = std::mem::replace(&mut self.current, out.finish());
        }
        Ok(())
    }
}

/// A copy of `source` in the making, which has reached the position `done`.
struct Splice<'a, 'o> {
    source: &'a [u8],
    done: &'a mut usize,
    newline: &'a [u8],
    scratch: &'a mut Vec<u8>,
    out: &'a mut Out<'o>,
    count: &'a mut u64,
}

impl<'a> Step<'a> {
    fn new(pair: &'a Pair) -> Result<Step<'a>> {
        let (groups, row_template, adds_newlines) = match &pair.replacement {
            Replacement::Command(_) => (true, None, true),
            Replacement::Templates(templates) => {
                let row_template =
                    if let [template] = &templates[..] { RowTemplate::of_template(template) } else { None };
                (
                    templates.iter().any(Template::uses_groups),
                    row_template,
                    pair.replacement.fixed_text().contains(&b'\n'),
                )
            }
        };
        let query = pair.patterns.query(Function::Sub, groups || pair.groups.is_some())?;
        Ok(Step { pair, query, row_template: row_template.filter(|_| pair.groups.is_none()), adds_newlines })
    }

    /// Copies the source up to the last match in `part`, which is a view of it, with each match replaced.
    fn apply(&self, scanners: &mut Scanners, part: &Part, splice: &mut Splice) -> Result<(), Stop> {
        if self.pair.patterns.are_rules() {
            return self.apply_rules(scanners, part, splice);
        }
        let (source, out) = (splice.source, &mut *splice.out);
        let mut progress = Progress { done: *splice.done, matches: 0 };
        let result = match &self.row_template {
            Some(row_template) if part.is_all_of(source) && splice.newline == b"\n" => {
                row_template.splice(scanners, part, &mut progress, out)
            }
            _ => until_error(scanners, part, |found| {
                let group = self.pair.groups.as_ref().map_or(0, |groups| groups[found.pattern()]);
                let Some(replaced) = found.group(group) else { return Ok(()) };
                let (span, done) = (part.range_in_block(replaced.clone()), progress.done);
                if group > 0 && span.start < done && span.end <= done {
                    // A group in a lookaround may lie in what an earlier match has replaced.
                    return Ok(());
                }
                self.compute(found.pattern(), |number| found.group(number), part.text, replaced, splice.scratch)?;
                out.copy(source, done..span.start.max(done));
                write_with_newline(out, splice.scratch, splice.newline);
                progress = Progress { done: span.end.max(done), matches: progress.matches + 1 };
                Ok(())
            }),
        };
        *splice.done = progress.done;
        *splice.count += progress.matches;
        result
    }

    fn apply_rules(&self, scanners: &mut Scanners, part: &Part, splice: &mut Splice) -> Result<(), Stop> {
        let mut all = MergedSpans::default();
        let result = all.find(self.pair, scanners, part);
        for merged in &all.spans {
            let span = part.range_in_block(merged.span.clone());
            self.compute(
                merged.rule,
                |number| all.group(merged, number),
                part.text,
                merged.span.clone(),
                splice.scratch,
            )
            .map_err(|error| Stop::Aborted { at: span.start, error })?;
            splice.out.copy(splice.source, *splice.done..span.start);
            write_with_newline(splice.out, splice.scratch, splice.newline);
            (*splice.done, *splice.count) = (span.end, *splice.count + 1);
        }
        result
    }

    /// Puts in `replacement` that for a part of `text`, given a match of this pattern and its groups.
    fn compute(
        &self,
        pattern: usize,
        span_of: impl Fn(usize) -> Option<Range<usize>>,
        text: &[u8],
        replaced: Range<usize>,
        replacement: &mut Vec<u8>,
    ) -> Result<()> {
        let group = |number| span_of(number).map(|range| &text[range]);
        replacement.clear();
        match &self.pair.replacement {
            Replacement::Templates(templates) => templates[pattern].append(replacement, group)?,
            Replacement::Command(script) => {
                let groups =
                    (1..=self.pair.patterns.list[pattern].groups()).map(|number| group(number).unwrap_or_default());
                *replacement = exec::run(script, &text[replaced], groups)?;
            }
        }
        Ok(())
    }
}

/// Writes `text`, with `newline` for each `\n` that does not follow a CR.
fn write_with_newline(out: &mut Out, text: &[u8], newline: &[u8]) {
    let mut done = 0;
    if newline != b"\n" {
        for at in memchr_iter(b'\n', text).filter(|&at| !text[..at].ends_with(b"\r")) {
            out.push(&text[done..at]);
            out.push(newline);
            done = at + 1;
        }
    }
    out.push(&text[done..]);
}
