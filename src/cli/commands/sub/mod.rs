//! `pyre sub`: `rewrite` makes a block's new text, which goes to the output, into the file (`in_place`) or into a
//! patch (`diff`). Each pair of a pattern and its replacement is a `step`. What a set of rules replaces is `merged` first.

mod diff;
mod edits;
mod exec;
mod in_place;
mod merged;
mod rewrite;
mod step;

use anyhow::Result;

pub use self::diff::Differ;
pub use self::edits::Stats;
use self::edits::in_pieces;
pub use self::in_place::Editor;
use self::rewrite::{Rewriter, Substitutions};
use crate::input::blocks::Block;
use crate::input::decode::Charset;
use crate::job::Sub;
use crate::output::{Buffer, Out};
use crate::pipeline::{Command, Requirements, Stop, Ticket};

pub struct Substituter<'a> {
    job: &'a Sub,
    substitutions: Substitutions<'a>,
}

impl<'a> Substituter<'a> {
    pub fn new(job: &'a Sub) -> Result<Substituter<'a>> {
        Ok(Substituter { job, substitutions: Substitutions::new(job)? })
    }
}

impl Command for Substituter<'_> {
    type Scratch<'t>
        = (Rewriter<'t>, Buffer)
    where
        Self: 't;
    type Carried = ();

    fn requirements(&self) -> Requirements {
        Requirements {
            line_numbers: self.job.table.is_some(),
            all_subjects: true,
            passes_text_through: true,
            runs_commands: self.job.runs_commands(),
            ..Requirements::default()
        }
    }

    fn scratch(&self) -> Self::Scratch<'_> {
        (self.substitutions.rewriter(), Buffer::default())
    }

    fn process(
        &self,
        (rewriter, buffer): &mut (Rewriter, Buffer),
        block: &Block,
        _: &mut Ticket<()>,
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
            push_nuls(block.origin.hole, out);
            out.push(block.origin.spelling.mark);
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
}

fn push_nuls(mut count: u64, out: &mut Out) {
    static NULS: [u8; 4096] = [0; 4096];
    while count > 0 {
        let piece = &NULS[..count.min(NULS.len() as u64) as usize];
        out.push(piece);
        count -= piece.len() as u64;
    }
}
