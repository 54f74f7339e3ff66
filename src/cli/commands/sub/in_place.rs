//! `sub --in-place`. Blocks are rewritten side by side, and go in turn into the file's [`Draft`].

use anyhow::{Context, Result};

use super::edits::{self, Piece, Stats, in_pieces, refuse_compressed};
use super::rewrite::{Rewriter, Substitutions};
use super::stages::{StagedRewriter, Stages};
use super::streaming::{Exchange, Rewrite, StreamRewriter};
use crate::input::blocks::{Block, Origin};
use crate::input::walk::Original;
use crate::job::Sub;
use crate::output::edit::{Draft, Durability};
use crate::output::{Buffer, Out};
use crate::pipeline::{self, Command, Requirements, Stop, Ticket};

pub struct Editor<'a> {
    job: &'a Sub,
    substitutions: Substitutions<'a>,
    stats: &'a Stats,
}

/// How far the edit of a file has come.
#[derive(Default)]
pub struct FileEdit {
    /// There is none before the first change, so that a file without one is not touched.
    draft: Option<Draft>,
    /// The bytes between the mark and the first change.
    unchanged: u64,
    replacements: u64,
}

impl<'a> Editor<'a> {
    pub fn new(job: &'a Sub, stats: &'a Stats) -> Result<Editor<'a>> {
        Ok(Editor { job, substitutions: Substitutions::new(job)?, stats })
    }
}

impl FileEdit {
    /// Takes the new text that a `piece` of the file decides, and says how many bytes are undecided.
    pub fn add_piece(
        &mut self,
        rewriter: &mut StreamRewriter<impl Rewrite>,
        piece: &pipeline::Piece,
        found: &mut u64,
        stats: &Stats,
    ) -> Result<usize, Stop> {
        let take = |exchange: Exchange| {
            let (bytes, result) = exchange.spell(exchange.new);
            result?;
            let text = Some(exchange.new).filter(|&new| self.draft.is_none() && new == exchange.old);
            self.add(piece.block.origin, Piece { bytes: &bytes, text }, &mut &exchange.old[..])
        };
        rewriter.exchange(piece, found, take).map_err(refusal)?;
        self.end_block(&piece.block, *found, stats)?;
        Ok(rewriter.undecided())
    }

    /// Counts a block's replacements, and after the last block puts the new file in place.
    fn end_block(&mut self, block: &Block, replacements: u64, stats: &Stats) -> Result<(), Stop> {
        self.replacements += replacements;
        let finished = if block.last { std::mem::take(self).finish(block.origin, stats) } else { Ok(None) };
        finished
            .map_err(|error| refusal(Stop::Failed(error)))?
            .map_or(Ok(()), |warning| Err(Stop::Finished { warning }))
    }

    /// Gives a warning, if the file deserves one.
    fn finish(self, origin: &Origin, stats: &Stats) -> Result<Option<String>> {
        let (original, changed) = (original(origin)?, self.draft.is_some());
        let durability = self.draft.map(|draft| draft.commit(original)).transpose()?;
        stats.add_file(self.replacements, changed);
        if let Some(Durability::Unconfirmed(error)) = durability {
            return Ok(Some(format!("edited, but a power cut may undo that: cannot flush its directory: {error}")));
        }
        Ok((changed && original.target.links > 1)
            .then(|| "the edit has parted it from its other hard links, which it does not change".to_owned()))
    }

    /// Takes the next `piece` of new text. `old` is what is left of the block after the pieces so far.
    fn add(&mut self, origin: &Origin, piece: Piece, old: &mut &[u8]) -> Result<()> {
        if self.draft.is_none()
            && let Some(rest) = piece.text.and_then(|text| old.strip_prefix(text))
        {
            (*old, self.unchanged) = (rest, self.unchanged + piece.bytes.len() as u64);
            return Ok(());
        }
        self.draft(origin)?.write(piece.bytes)
    }

    fn draft(&mut self, origin: &Origin) -> Result<&mut Draft> {
        refuse_compressed(origin)?;
        let kept = origin.spelling.mark.len() as u64 + self.unchanged;
        let draft = self.draft.take().map_or_else(|| Draft::start(original(origin)?, origin.hole, kept), Ok)?;
        Ok(self.draft.insert(draft))
    }
}

fn original(origin: &Origin) -> Result<&Original> {
    origin.original.as_deref().context("it is not a regular file")
}

impl<'a> Command for Editor<'a> {
    type Scratch<'t>
        = (Rewriter<'t>, Buffer)
    where
        Self: 't;
    type Carried = (FileEdit, Option<StagedRewriter<'a>>);

    fn requirements(&self) -> Requirements {
        Requirements { carries_state: true, ..edits::requirements(self.job) }
    }

    fn scratch(&self) -> Self::Scratch<'_> {
        (self.substitutions.rewriter(), Buffer::default())
    }

    fn process(
        &self,
        (rewriter, buffer): &mut (Rewriter, Buffer),
        block: &Block,
        ticket: &mut Ticket<Self::Carried>,
        _: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let (origin, mut old) = (block.origin, block.text);
        let take = |piece: Piece| ticket.wait().map_or(Ok(()), |(edit, _)| edit.add(origin, piece, &mut old));
        in_pieces(rewriter, buffer, block, found, take).map_err(refusal)?;
        let Some((edit, _)) = ticket.wait() else { return Ok(()) };
        if !old.is_empty() {
            // All that was written so far may agree with the old text, and yet stop short of its end.
            edit.draft(origin).map_err(|error| refusal(Stop::Failed(error)))?;
        }
        edit.end_block(block, *found, self.stats)
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        true
    }

    fn process_piece(
        &self,
        _: &mut (Rewriter, Buffer),
        piece: &pipeline::Piece,
        ticket: &mut Ticket<Self::Carried>,
        _: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let Some((edit, place)) = ticket.wait() else { return Ok(0) };
        edit.add_piece(Stages::kept_in(place, self.job)?, piece, found, self.stats)
    }
}

pub fn refusal(stop: Stop) -> Stop {
    if let Stop::Failed(error) = stop { Stop::Failed(error.context("not edited")) } else { stop }
}
