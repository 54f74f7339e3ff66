//! `pyre sub`: `rewrite` makes a block's new text, which goes to the output, into the file (`in_place`) or into a
//! patch (`diff`). Each pair of a pattern and its replacement is a `step`. What a set of rules replaces is `merged` first.
//! A long `--whole` input is rewritten as it comes (`streaming`), by the same steps as `stages`. So is that of `pyre redact`.

mod diff;
mod edits;
mod exec;
mod in_place;
mod merged;
mod redact;
mod rewrite;
mod stages;
mod step;
mod streaming;

use anyhow::Result;

pub use self::diff::Differ;
pub use self::edits::Stats;
use self::edits::{in_pieces, push_start};
pub use self::in_place::Editor;
pub use self::redact::Redactor;
use self::rewrite::{Rewriter, Substitutions};
use self::stages::{StagedRewriter, Stages};
use crate::input::blocks::{Block, Origin};
use crate::input::decode::Charset;
use crate::job::Sub;
use crate::output::{Buffer, Out};
use crate::pipeline::{Command, Piece, Requirements, Stop, Ticket};

pub struct Substituter<'a> {
    job: &'a Sub,
    substitutions: Substitutions<'a>,
}

impl<'a> Substituter<'a> {
    pub fn new(job: &'a Sub) -> Result<Substituter<'a>> {
        Ok(Substituter { job, substitutions: Substitutions::new(job)? })
    }
}

impl<'a> Command for Substituter<'a> {
    type Scratch<'t>
        = (Rewriter<'t>, Buffer)
    where
        Self: 't;
    type Carried = Option<StagedRewriter<'a>>;

    fn requirements(&self) -> Requirements {
        Requirements { line_numbers: self.job.table.is_some(), ..edits::requirements(self.job) }
    }

    fn scratch(&self) -> Self::Scratch<'_> {
        (self.substitutions.rewriter(), Buffer::default())
    }

    fn process(
        &self,
        (rewriter, buffer): &mut (Rewriter, Buffer),
        block: &Block,
        _: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        if let Some(table) = &self.job.table {
            return rewriter.describe(table, block, out, found);
        }
        if self.job.writes_utf8 {
            return rewriter.rewrite(block, out, found);
        }
        if block.offset == 0 {
            push_start(block.origin, out);
        }
        if block.encoder().only_charset().is_some_and(Charset::is_utf8) {
            return rewriter.rewrite(block, out, found);
        }
        in_pieces(rewriter, buffer, block, found, |piece| {
            out.push(piece.bytes);
            if self.job.runs_commands() {
                out.hand_over();
            }
            Ok(())
        })
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        // A row has all the text of its subject.
        self.job.table.is_none()
    }

    fn process_piece(
        &self,
        _: &mut (Rewriter, Buffer),
        piece: &Piece,
        ticket: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let Some(place) = ticket.wait() else { return Ok(0) };
        if place.is_none() && !self.job.writes_utf8 {
            push_start(piece.block.origin, out);
        }
        let rewriter = Stages::kept_in(place, self.job)?;
        rewriter.print(piece, self.job.writes_utf8, out, found)?;
        Ok(rewriter.undecided())
    }
}
