//! Applies one pair of a pattern and its replacement to a text.
//!
//! Where every match gets the same fixed text and groups, a [`RowTemplate`] writes them. Otherwise each span to be
//! replaced goes through [`Splice::replace`], after those of rules have been merged.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use anyhow::{Result, anyhow};
use memchr::memchr_iter;
use pyre_engine::Template;
use pyre_engine::block::{Found, Function, Query};

use super::exec;
use super::merged::{Merged, SpanMerger};
use crate::commands::common::{Decided, Part, Progress, RowTemplate, until_error};
use crate::job::{Pair, Replacement};
use crate::matching::Scanners;
use crate::output::{Buffer, Out};
use crate::pipeline::Stop;

/// How far before its match a rule's group may start, in bytes. Only one in a lookbehind starts before it at all.
const LONGEST_LOOKBEHIND: usize = 64 << 10;

pub struct Step<'a> {
    pub pair: &'a Pair,
    pub query: Query,
    /// The replacement, if it is the same text and groups for every match.
    row_template: Option<RowTemplate>,
    uses_groups: bool,
    /// Whether a replacement can have a `\n` that the match has not.
    pub adds_newlines: bool,
}

/// A thread's buffers for any step.
#[derive(Default)]
pub struct Scratch {
    replacement: Vec<u8>,
    row: Buffer,
    pub merger: SpanMerger,
    /// The spans of rules that have been replaced in a subject that comes in pieces.
    replaced_in_stream: usize,
}

/// A copy of `source` that is being written to `out`, with replacements.
pub struct Splice<'a, 'o> {
    pub source: &'a [u8],
    /// What a replacement's `\n` is written as.
    pub newline: &'a [u8],
    pub out: &'a mut Out<'o>,
    pub progress: Progress,
}

impl Splice<'_, '_> {
    /// Copies the source up to `span`, and writes `text` in its place.
    #[inline]
    fn replace(&mut self, span: Range<usize>, text: &[u8]) {
        let Progress { done, matches } = self.progress;
        self.out.copy(self.source, done..span.start.max(done));
        write_with_newline(self.out, text, self.newline);
        self.progress = Progress { done: span.end.max(done), matches: matches + 1 };
    }
}

impl<'a> Step<'a> {
    pub fn new(pair: &'a Pair) -> Result<Step<'a>> {
        let (uses_groups, row_template, adds_newlines) = match &pair.replacement {
            Replacement::Command(_) => (true, None, true),
            Replacement::Templates(templates) => (
                templates.iter().any(Template::uses_groups),
                if let [template] = &templates[..] { RowTemplate::of_template(template) } else { None },
                pair.replacement.fixed_text().contains(&b'\n'),
            ),
        };
        let query = pair.patterns.query(Function::Sub, uses_groups || pair.groups.is_some())?;
        Ok(Step {
            pair,
            query,
            row_template: row_template.filter(|_| pair.groups.is_none()),
            uses_groups,
            adds_newlines,
        })
    }

    /// The position in a stream's part before which no later match replaces anything.
    pub fn settled(&self, decided: Decided) -> usize {
        if self.pair.groups.is_some() { decided.groups_until } else { decided.until }
    }

    /// Copies the source up to the last match in `part`, which is a view of it, with each match replaced.
    pub fn apply(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        splice: &mut Splice,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let mut in_source = part.locator();
        match &self.row_template {
            _ if self.pair.patterns.are_rules() => self.apply_rules(scanners, part, splice, scratch),
            Some(row_template) if part.is_all_of(splice.source) && splice.newline == b"\n" => {
                row_template.splice(scanners, part, &mut splice.progress, splice.out)
            }
            Some(row_template) if !self.adds_newlines => part.matches(scanners, |found| {
                let (Progress { done, matches }, span) = (splice.progress, found.span());
                splice.out.copy(splice.source, done..in_source(span.start).max(done));
                // Text without a line end is the same whatever the source's line ends are.
                if row_template.copies_newline(part.text, &found) {
                    let mut text = Out::reusing(std::mem::take(&mut scratch.row));
                    row_template.write(part.text, &found, &mut text);
                    scratch.row = text.finish();
                    write_with_newline(splice.out, &scratch.row, splice.newline);
                } else {
                    row_template.write(part.text, &found, splice.out);
                }
                splice.progress = Progress { done: in_source(span.end).max(done), matches: matches + 1 };
                Continue(())
            }),
            _ => until_error(scanners, part, |found| {
                let group = self.pair.groups.as_ref().map_or(0, |groups| groups[found.pattern()]);
                let Some(replaced) = found.group(group) else { return Ok(()) };
                let (span, done) = (in_source(replaced.start)..in_source(replaced.end), splice.progress.done);
                // A group in a lookaround may lie in what an earlier match has replaced.
                if group == 0 || span.start >= done || span.end > done {
                    let text = &mut scratch.replacement;
                    self.compute(found.pattern(), |number| found.group(number), part.text, replaced, text)?;
                    splice.replace(span, text);
                }
                Ok(())
            }),
        }
    }

    fn apply_rules(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        splice: &mut Splice,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let Scratch { replacement, merger, replaced_in_stream, .. } = scratch;
        let (mut subject_end, mut left_in_subject, matches_before) = (None, 0, splice.progress.matches);
        let skipped = scanners.stream().map(|state| state.skipped);
        match skipped {
            // The subject, and the spans that are pending in it, go on from the last piece.
            Some(_) => {
                (subject_end, left_in_subject) =
                    (Some(usize::MAX), self.pair.most_spans.map_or(0, |most| most - *replaced_in_stream))
            }
            None => merger.clear(),
        }
        let mut replace = |Merged { span, pattern, groups }: Merged| {
            if let Some(most) = self.pair.most_spans {
                if subject_end.is_none_or(|end| span.start > end) {
                    (subject_end, left_in_subject) = (Some(part.separator.subject_at(part.text, span.start).end), most);
                }
                let Some(fewer) = left_in_subject.checked_sub(1) else { return Ok(()) };
                left_in_subject = fewer;
            }
            let in_source = part.range_in_block(span.clone());
            let computed = match in_source.start < splice.progress.done {
                true => Err(anyhow!("a rule's group starts over {} KiB before its match", LONGEST_LOOKBEHIND >> 10)),
                false => self.compute(pattern, |number| groups.get(number)?.clone(), part.text, span, replacement),
            };
            computed.map_err(|error| Stop::Aborted { at: in_source.start, error })?;
            splice.replace(in_source, replacement);
            Ok(())
        };
        let (lookbehind, mut replaced) = (if self.pair.groups.is_some() { LONGEST_LOOKBEHIND } else { 0 }, Ok(()));
        let result = part.matches(scanners, |found| {
            if merger.is_full() {
                replaced = merger.release(found.span().start.saturating_sub(lookbehind), &mut replace);
            }
            self.add_span(&found, skipped.unwrap_or(0), merger);
            if replaced.is_ok() { Continue(()) } else { Break(()) }
        });
        replaced?;
        let end = match Decided::of(scanners) {
            _ if result.is_err() => part.finished_until(&result),
            Some(decided) if !decided.is_final => self.settled(decided),
            _ => usize::MAX,
        };
        let result = merger.release(end, replace).and(result);
        *replaced_in_stream += skipped.map_or(0, |_| (splice.progress.matches - matches_before) as usize);
        result
    }

    /// The positions of the match count from `offset`.
    fn add_span(&self, found: &Found, offset: usize, merger: &mut SpanMerger) {
        let rule = found.pattern();
        let span = self.pair.groups.as_ref().and_then(|groups| found.group(groups[rule])).unwrap_or(found.span());
        // A lookaround can capture text although its match is empty.
        if !(span.is_empty() && found.span().is_empty()) {
            let last_group = if self.uses_groups { self.pair.patterns.list[rule].groups() } else { 0 };
            let moved = |span: Range<usize>| offset + span.start..offset + span.end;
            merger.add(moved(span), rule, (0..=last_group).map(|number| found.group(number).map(moved)));
        }
    }

    /// Leaves in `replacement` the new text for `text[replaced]`, given a match of this pattern and its groups.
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
pub fn write_with_newline(out: &mut Out, text: &[u8], newline: &[u8]) {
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
