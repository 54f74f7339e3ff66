//! `pyre redact`: a streaming `sub` whose one [`Stage`] replaces the spans that a [`SecretFinder`] gives it.

mod finder;
mod view;

use anyhow::Result;
use pyre_engine::block::{Function, Query};
use pyre_engine::stream::More;

use self::finder::SecretFinder;
use super::edits::{Stats, push_start, refuse_compressed};
use super::in_place::{FileEdit, refusal};
use super::stages::Stage;
use super::streaming::StreamRewriter;
use crate::input::blocks::{Block, Origin};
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
    rewriter: Option<StreamRewriter<'a>>,
    edit: FileEdit,
}

impl<'a> Redactor<'a> {
    pub fn new(job: &'a Redact, edits: Option<&'a Stats>) -> Result<Redactor<'a>> {
        let needs_groups = job.secrets.roles.iter().any(|role| matches!(role, Role::Secret { group: 1.., .. }));
        Ok(Redactor { job, query: job.secrets.patterns.query(Function::FindAll, needs_groups)?, edits })
    }

    /// A thread keeps the rewriter of its last input in `spare`, since a directory may have many small files.
    fn redact(
        &self,
        spare: &mut Option<StreamRewriter<'a>>,
        Carried { rewriter: place, edit }: &mut Carried<'a>,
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
        let new = || StreamRewriter::new(vec![Box::new(Hider::new(self.job, &self.query))]);
        let rewriter = place.get_or_insert_with(|| spare.take().unwrap_or_else(new));
        let undecided = match self.edits {
            Some(stats) => edit.add_piece(rewriter, piece, found, stats)?,
            None => rewriter.print(piece, self.job.writes_utf8, out, found).map(|()| rewriter.undecided())?,
        };
        if piece.more == More::Never {
            *spare = place.take();
        }
        Ok(undecided)
    }
}

impl<'a> Command for Redactor<'a> {
    type Scratch<'t>
        = Option<StreamRewriter<'a>>
    where
        Self: 't;
    type Carried = Carried<'a>;

    fn requirements(&self) -> Requirements {
        Requirements { all_subjects: true, passes_text_through: true, ..Requirements::default() }
    }

    fn scratch(&self) -> Self::Scratch<'_> {
        None
    }

    fn process(
        &self,
        spare: &mut Option<StreamRewriter<'a>>,
        block: &Block,
        _: &mut Ticket<Carried<'a>>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let all = Piece { block: *block, more: More::Never, is_in_scope: true };
        self.redact(spare, &mut Carried::default(), &all, out, found).map(drop)
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        true
    }

    fn process_piece(
        &self,
        spare: &mut Option<StreamRewriter<'a>>,
        piece: &Piece,
        ticket: &mut Ticket<Carried<'a>>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        ticket.wait().map_or(Ok(0), |carried| self.redact(spare, carried, piece, out, found))
    }
}

struct Hider<'a> {
    replacement: &'a [u8],
    finder: SecretFinder<'a>,
    /// The text that has not been written, and its offset in the input.
    held: Vec<u8>,
    offset: u64,
}

impl<'a> Hider<'a> {
    fn new(job: &'a Redact, query: &Query) -> Hider<'a> {
        Hider { replacement: &job.replacement, finder: SecretFinder::new(job, query), held: Vec::new(), offset: 0 }
    }
}

impl Stage for Hider<'_> {
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let Hider { replacement, finder, held, offset } = self;
        held.extend_from_slice(text);
        let (position, mut done) = (|at: u64| (at - *offset) as usize, 0);
        let decided = finder.feed(text, more, |span| {
            out.push(&held[done..position(span.start)]);
            out.push(replacement);
            (done, *count) = (position(span.end), *count + 1);
        });
        // The place of the error is one in a view of the text, so the line that is named is the first that was not written.
        let gave_up = |error| Stop::GaveUp { at: 0, error }.in_last_piece(held, text.len(), origin.separator);
        let end = position(decided.map_err(gave_up)?);
        out.push(&held[done..end]);
        held.drain(..end);
        *offset += end as u64;
        if more == More::Never {
            debug_assert!(held.is_empty());
            finder.reset();
            *offset = 0;
        }
        Ok(())
    }

    fn undecided(&self) -> usize {
        self.held.len()
    }
}
