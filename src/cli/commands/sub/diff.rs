//! `sub --diff`. Blocks find their changes side by side, and tell them in turn to the input's [`Patch`].

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use pyre_engine::stream::More;

use super::edits::{self, Stats, refuse_compressed};
use super::rewrite::{Rewriter, Substitutions};
use super::stages::{StagedRewriter, Stages};
use super::streaming::Exchange;
use crate::input::blocks::{Block, Origin};
use crate::input::decode::{Charset, Encoder};
use crate::job::Sub;
use crate::output::edit::Patch;
use crate::output::{Buffer, Out};
use crate::pipeline::{Command, Piece, Requirements, Stop, Ticket};

const CANNOT_HOLD: &str = "cannot keep a long hunk in the directory for temporary files";

/// A hole is part of the first line, which a patch holds in memory.
const LONGEST_HOLE: u64 = 1 << 30;

pub struct Differ<'a> {
    job: &'a Sub,
    substitutions: Substitutions<'a>,
    stats: &'a Stats,
    /// The real path of the current directory.
    here: Option<PathBuf>,
}

pub struct Scratch<'a> {
    rewriter: Rewriter<'a>,
    changes: Vec<Change>,
    new_texts: Buffer,
}

/// A subject in the block, and its new text among those of the block.
struct Change {
    old: Range<usize>,
    new: Range<usize>,
}

#[derive(Default)]
pub struct FileDiff {
    patch: Option<Patch>,
    replacements: u64,
}

impl<'a> Differ<'a> {
    pub fn new(job: &'a Sub, stats: &'a Stats) -> Result<Differ<'a>> {
        Ok(Differ {
            job,
            substitutions: Substitutions::by_subject(job)?,
            stats,
            here: Path::new(".").canonicalize().ok(),
        })
    }

    /// `git apply` takes no path that is absolute, or that goes through `..` or a symbolic link.
    fn path<'o>(&self, origin: &'o Origin) -> Cow<'o, Path> {
        let real = origin.original.as_ref().zip(self.here.as_ref());
        let below_here = real.and_then(|(original, here)| original.target.path.strip_prefix(here).ok());
        below_here.map_or_else(|| origin.name.to_path_lossy(), Cow::Borrowed)
    }

    fn start_patch(&self, origin: &Origin) -> Result<Patch> {
        let mut patch = Patch::new(&self.path(origin));
        if !self.job.writes_utf8 {
            ensure!(origin.hole <= LONGEST_HOLE, "it starts with over 1 GiB of NULs, which are too many for a patch");
            let start = [&vec![0; origin.hole as usize], origin.spelling.mark].concat();
            patch.replace(&start, &start);
        }
        Ok(patch)
    }

    /// The bytes for the `old` part of the block, or for the `new` text in its place.
    fn spelt<'t>(
        &self,
        encoder: &mut Encoder,
        block: &Block<'t>,
        old: Range<usize>,
        new: Option<&'t [u8]>,
    ) -> Result<Cow<'t, [u8]>> {
        let (at, old) = (old.start, &block.text[old]);
        let (new, mut bytes) = (new.unwrap_or(old), Vec::new());
        // A patch applies to the file's own bytes, but a person at a terminal wants to read it.
        if self.job.writes_utf8 || encoder.only_charset().is_some_and(Charset::is_utf8) {
            return Ok(new.into());
        }
        encoder.spell(at, old, new, &mut bytes)?;
        Ok(bytes.into())
    }

    fn tell(&self, scratch: &Scratch, block: &Block, diff: &mut FileDiff, out: &mut Out) -> Result<()> {
        let origin = block.origin;
        let mut patch = diff.patch.take().map_or_else(|| self.start_patch(origin), Ok)?;
        let (mut encoder, mut done) = (block.encoder(), 0);
        for Change { old, new } in &scratch.changes {
            refuse_compressed(origin)?;
            patch.keep(&self.spelt(&mut encoder, block, done..old.start, None)?, out).context(CANNOT_HOLD)?;
            let new_bytes =
                self.spelt(&mut encoder.clone(), block, old.clone(), Some(&scratch.new_texts[new.clone()]))?;
            patch.replace(&self.spelt(&mut encoder, block, old.clone(), None)?, &new_bytes);
            done = old.end;
        }
        // The empty piece brings a mark that ends the input.
        for rest in [done..block.text.len(), block.text.len()..block.text.len()] {
            patch.keep(&self.spelt(&mut encoder, block, rest, None)?, out).context(CANNOT_HOLD)?;
        }
        self.put_back(patch, block, diff, out)
    }

    /// The same for a piece of a whole input.
    fn tell_exchange(&self, exchange: &Exchange, piece: &Piece, patch: &mut Patch, out: &mut Out) -> Result<()> {
        let spelt = |text| match self.job.writes_utf8 {
            true => Ok(Cow::Borrowed(text)),
            false => {
                let (bytes, result) = exchange.spell(text);
                result.map(|()| bytes)
            }
        };
        if !piece.is_in_scope {
            return patch.keep(&spelt(exchange.old)?, out).context(CANNOT_HOLD);
        }
        if exchange.old != exchange.new {
            refuse_compressed(piece.block.origin)?;
        }
        patch.replace(&spelt(exchange.old)?, &spelt(exchange.new)?);
        patch.catch_up(piece.more == More::Pending, out).context(CANNOT_HOLD)
    }

    /// Keeps the patch for the next block, or finishes it.
    fn put_back(&self, patch: Patch, block: &Block, diff: &mut FileDiff, out: &mut Out) -> Result<()> {
        if block.last {
            self.stats.add_file(diff.replacements, patch.finish(out).context(CANNOT_HOLD)?);
        } else {
            diff.patch = Some(patch);
        }
        Ok(())
    }
}

impl<'a> Command for Differ<'a> {
    type Scratch<'t>
        = Scratch<'t>
    where
        Self: 't;
    type Carried = (FileDiff, Option<StagedRewriter<'a>>);

    fn requirements(&self) -> Requirements {
        Requirements { carries_state: true, ..edits::requirements(self.job) }
    }

    fn scratch(&self) -> Scratch<'_> {
        Scratch { rewriter: self.substitutions.rewriter(), changes: Vec::new(), new_texts: Buffer::default() }
    }

    fn process(
        &self,
        scratch: &mut Scratch,
        block: &Block,
        ticket: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let mut new_texts = Out::reusing(std::mem::take(&mut scratch.new_texts));
        scratch.changes.clear();
        let result = scratch.rewriter.each_subject(block, found, |subject, new_text| {
            let (old, start) = (subject.start..subject.end, new_texts.held().len());
            new_text.write(&mut new_texts);
            if new_texts.held()[start..] != block.text[old.clone()] {
                scratch.changes.push(Change { old, new: start..new_texts.held().len() });
            }
        });
        scratch.new_texts = new_texts.finish();
        let Some((diff, _)) = ticket.wait() else { return Ok(()) };
        diff.replacements += *found;
        let finished = match &result {
            Err(Stop::GaveUp { at, .. } | Stop::Aborted { at, .. }) => {
                Block { last: false, ..block.until(block.subject_at(*at).start) }
            }
            _ => *block,
        };
        self.tell(scratch, &finished, diff, out).map_err(Stop::Failed).and(result)
    }

    fn takes_pieces(&self, _: &Origin) -> bool {
        true
    }

    fn process_piece(
        &self,
        _: &mut Scratch,
        piece: &Piece,
        ticket: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let Some((diff, place)) = ticket.wait() else { return Ok(0) };
        let rewriter = Stages::kept_in(place, self.job)?;
        let mut patch =
            diff.patch.take().map_or_else(|| self.start_patch(piece.block.origin), Ok).map_err(Stop::Failed)?;
        rewriter.exchange(piece, found, |exchange| self.tell_exchange(&exchange, piece, &mut patch, out))?;
        diff.replacements += *found;
        self.put_back(patch, &piece.block, diff, out).map_err(Stop::Failed)?;
        Ok(rewriter.undecided())
    }
}
