//! `pyre redact`: a streaming `sub` that replaces the spans which two [`View`]s of the text lead to (`spans`).
//!
//! The view without markup is searched in a first pass over each block, and the text as it is in a second, so that two
//! threads can work on successive blocks.

mod spans;
mod view;

use anyhow::Result;
use pyre_engine::block::{Function, GaveUp, Query};
use pyre_engine::stream::More;

use self::spans::SecretSpans;
use self::view::{Findings, View};
use super::edits::{Stats, push_start, refuse_compressed};
use super::in_place::{FileEdit, refusal};
use super::streaming::{Rewrite, StreamRewriter};
use crate::input::blocks::{Block, Origin};
use crate::input::render::Stripping;
use crate::job::{Redact, Role};
use crate::output::Out;
use crate::pipeline::{Command, Piece, Requirements, Stop, Ticket};

pub struct Redactor<'a> {
    job: &'a Redact,
    query: Query,
    /// Those of the edits, if the files are edited in place.
    edits: Option<&'a Stats>,
}

/// How far an input has come.
#[derive(Default)]
pub struct Carried<'a> {
    /// That of the first pass. The other fields are the second's.
    without_markup: Option<View<'a>>,
    rewriter: Option<StreamRewriter<Hider<'a>>>,
    edit: FileEdit,
}

#[derive(Default)]
pub struct Scratch<'a> {
    /// What the first pass has found in the thread's block.
    findings: Option<Result<Findings, GaveUp>>,
    /// Those of the thread's last input, since a directory may have many small files.
    spare_view: Option<View<'a>>,
    spare_rewriter: Option<StreamRewriter<Hider<'a>>>,
}

impl<'a> Redactor<'a> {
    pub fn new(job: &'a Redact, edits: Option<&'a Stats>) -> Result<Redactor<'a>> {
        let needs_groups = job.secrets.roles.iter().any(|role| matches!(role, Role::Secret { group: 1.., .. }));
        Ok(Redactor { job, query: job.secrets.patterns.query(Function::FindAll, needs_groups)?, edits })
    }

    /// The second pass.
    fn redact(
        &self,
        scratch: &mut Scratch<'a>,
        Carried { rewriter: place, edit, .. }: &mut Carried<'a>,
        piece: &Piece,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        if place.is_none() {
            match self.edits {
                Some(_) => refuse_compressed(piece.block.origin).map_err(|error| refusal(Stop::Failed(error)))?,
                None if self.job.writes_utf8 => {}
                None => push_start(piece.block.origin, out),
            }
        }
        let new = || StreamRewriter::new(Hider::new(self.job, &self.query));
        let rewriter = place.get_or_insert_with(|| scratch.spare_rewriter.take().unwrap_or_else(new));
        rewriter.rewrite.without_markup = scratch.findings.take();
        let undecided = match self.edits {
            Some(stats) => edit.add_piece(rewriter, piece, found, stats)?,
            None => rewriter.print(piece, self.job.writes_utf8, out, found).map(|()| rewriter.undecided())?,
        };
        if piece.more == More::Never {
            scratch.spare_rewriter = place.take();
        }
        Ok(undecided)
    }
}

impl<'a> Command for Redactor<'a> {
    type Scratch<'t>
        = Scratch<'a>
    where
        Self: 't;
    type Carried = Carried<'a>;

    fn requirements(&self) -> Requirements {
        Requirements { all_subjects: true, passes_text_through: true, has_first_pass: true, ..Requirements::default() }
    }

    fn scratch(&self) -> Scratch<'a> {
        Scratch::default()
    }

    fn first_pass(&self, scratch: &mut Scratch<'a>, text: &[u8], more: More, carried: &mut Carried<'a>) {
        let (place, new) = (&mut carried.without_markup, || View::new(self.job, &self.query, Stripping::Markup));
        let findings = place.get_or_insert_with(|| scratch.spare_view.take().unwrap_or_else(new)).search(text, more);
        if more == More::Never && findings.is_ok() {
            scratch.spare_view = place.take();
        }
        scratch.findings = Some(findings);
    }

    fn process(
        &self,
        scratch: &mut Scratch<'a>,
        block: &Block,
        _: &mut Ticket<Carried<'a>>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let all = Piece { block: *block, more: More::Never, is_in_scope: true };
        self.redact(scratch, &mut Carried::default(), &all, out, found).map(drop)
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        true
    }

    fn process_piece(
        &self,
        scratch: &mut Scratch<'a>,
        piece: &Piece,
        ticket: &mut Ticket<Carried<'a>>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        ticket.wait().map_or(Ok(0), |carried| self.redact(scratch, carried, piece, out, found))
    }
}

struct Hider<'a> {
    job: &'a Redact,
    as_it_is: View<'a>,
    /// The findings of the first pass, which come with the first piece of each block.
    without_markup: Option<Result<Findings, GaveUp>>,
    spans: SecretSpans<'a>,
    /// The bytes of old text that the last piece has decided.
    answered: usize,
}

impl<'a> Hider<'a> {
    fn new(job: &'a Redact, query: &Query) -> Hider<'a> {
        let as_it_is = View::new(job, query, Stripping::LineEnds);
        Hider { job, as_it_is, without_markup: None, spans: SecretSpans::new(job), answered: 0 }
    }

    fn search(&mut self, text: &[u8], more: More) -> Result<(), GaveUp> {
        if let Some(findings) = self.without_markup.take() {
            self.spans.add(Stripping::Markup, findings?);
        }
        self.spans.add(Stripping::LineEnds, self.as_it_is.search(text, more)?);
        Ok(())
    }
}

impl Rewrite for Hider<'_> {
    fn rewrite(&mut self, earlier: &[u8], piece: &Piece, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let (Piece { block: Block { text, origin, .. }, more, .. }, start) = (*piece, self.spans.released());
        self.answered = 0;
        // The place of the error is one in a view of the text, so the line that is named is the first that was not written.
        let gave_up = |error| {
            Stop::GaveUp { at: 0, error }.in_last_piece(&[earlier, text].concat(), text.len(), origin.separator())
        };
        self.search(text, more).map_err(gave_up)?;
        let copy = |out: &mut Out, from: u64, to: u64| {
            let (from, to, seam) = ((from - start) as usize, (to - start) as usize, earlier.len());
            out.push(&earlier[from.min(seam)..to.min(seam)]);
            out.push(&text[from.saturating_sub(seam)..to.saturating_sub(seam)]);
        };
        let mut done = start;
        self.spans.release(|span| {
            copy(out, done, span.start);
            out.push(&self.job.replacement);
            (done, *count) = (span.end, *count + 1);
        });
        copy(out, done, self.spans.released());
        self.answered = (self.spans.released() - start) as usize;
        if more == More::Never {
            debug_assert_eq!(self.answered, earlier.len() + text.len());
            self.spans = SecretSpans::new(self.job);
        }
        Ok(())
    }

    fn answered(&self, _: &[u8], _: &Piece) -> usize {
        self.answered
    }
}
