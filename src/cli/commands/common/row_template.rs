//! Fixed text and groups, written for each match: the loop in which `findall`, `sub` and `split` spend their time.

use std::ops::ControlFlow::Continue;

use pyre_engine::Template;
use pyre_engine::block::{Batch, Found};

use super::parts::Part;
use crate::matching::Scanners;
use crate::output::{Append, Out, Snippet};
use crate::pipeline::Stop;

pub struct RowTemplate {
    opening: Snippet,
    /// Each group, with the text after it.
    cells: Vec<(usize, Snippet)>,
}

/// How far the writing of a part has got.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The end of the last match.
    pub done: usize,
    pub matches: u64,
}

impl RowTemplate {
    pub fn new<'t>(opening: &[u8], cells: impl Iterator<Item = (usize, &'t [u8])>) -> RowTemplate {
        let cells = cells.map(|(group, text)| (group, Snippet::new(text))).collect();
        RowTemplate { opening: Snippet::new(opening), cells }
    }

    pub fn of_template(template: &Template) -> Option<RowTemplate> {
        template
            .as_plain()
            .map(|(texts, groups)| RowTemplate::new(texts[0], groups.into_iter().zip(texts[1..].iter().copied())))
    }

    /// The groups with tabs between them, and then `end`.
    pub fn of_row(groups: &[usize], end: &[u8]) -> RowTemplate {
        let cells = groups
            .iter()
            .enumerate()
            .map(|(index, &group)| (group, if index + 1 < groups.len() { b"\t" } else { end }));
        RowTemplate::new(if groups.is_empty() { end } else { b"" }, cells)
    }

    /// Whether one of its groups has a line end in this match.
    #[inline]
    pub fn copies_newline(&self, text: &[u8], found: &Found) -> bool {
        self.cells.iter().any(|(group, _)| text[found.group(*group).unwrap_or_default()].contains(&b'\n'))
    }

    #[inline(always)]
    pub fn write(&self, text: &[u8], found: &Found, out: &mut impl Append) -> Option<()> {
        if !self.opening.is_empty() {
            out.append_snippet(&self.opening)?;
        }
        for (group, after) in &self.cells {
            out.append(text, found.group(*group).unwrap_or_default())?;
            out.append_snippet(after)?;
        }
        Some(())
    }

    /// Writes itself for each match in `part`, or for each that is not empty.
    pub fn rows(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        skips_empty: bool,
        progress: &mut Progress,
        out: &mut Out,
    ) -> Result<(), Stop> {
        self.apply::<false>(scanners, part, skips_empty, progress, out)
    }

    /// Copies `part` up to its last match, with itself in place of each.
    pub fn splice(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        progress: &mut Progress,
        out: &mut Out,
    ) -> Result<(), Stop> {
        self.apply::<true>(scanners, part, false, progress, out)
    }

    #[inline(always)]
    fn apply<const SPLICES: bool>(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        skips_empty: bool,
        progress: &mut Progress,
        out: &mut Out,
    ) -> Result<(), Stop> {
        part.match_batches(scanners, |mut batch| {
            let (text, mut now) = (part.text, *progress);
            loop {
                (batch, now) = match self.cells.is_empty() {
                    true => self.while_it_fits::<SPLICES, true>(text, batch, skips_empty, now, out),
                    false => self.while_it_fits::<SPLICES, false>(text, batch, skips_empty, now, out),
                };
                let Some(found) = batch.next() else { break };
                self.step::<SPLICES, false>(text, &found, skips_empty, &mut now, out);
            }
            *progress = now;
            Continue(())
        })
    }

    /// Writes for each match until the cursor of `out` refuses one, and returns the others. In a function of its own, the compiler knows
    /// that writing changes no argument, and keeps them in registers.
    #[inline(never)]
    fn while_it_fits<'b, const SPLICES: bool, const IS_FIXED: bool>(
        &self,
        text: &[u8],
        batch: Batch<'b>,
        skips_empty: bool,
        progress: Progress,
        out: &mut Out,
    ) -> (Batch<'b>, Progress) {
        let (mut left, mut now) = (batch, progress);
        out.while_it_fits(|cursor| {
            let mut rest = left.clone();
            self.step::<SPLICES, IS_FIXED>(text, &rest.next()?, skips_empty, &mut now, cursor)?;
            left = rest;
            Some(())
        });
        (left, now)
    }

    #[inline(always)]
    fn step<const SPLICES: bool, const IS_FIXED: bool>(
        &self,
        text: &[u8],
        found: &Found,
        skips_empty: bool,
        progress: &mut Progress,
        out: &mut impl Append,
    ) -> Option<()> {
        let (span, done) = (found.span(), progress.done);
        if SPLICES {
            out.append(text, done..span.start.max(done))?;
        }
        if SPLICES || !(skips_empty && span.is_empty()) {
            if IS_FIXED { out.append_snippet(&self.opening) } else { self.write(text, found, out) }?;
        }
        *progress = Progress { done: span.end.max(done), matches: progress.matches + 1 };
        Some(())
    }
}
