//! What printed edits, `--in-place` and `--diff` share.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, bail};

use super::rewrite::Rewriter;
use crate::input::blocks::{Block, Origin};
use crate::input::decode::Encoder;
use crate::job::Sub;
use crate::output::{Buffer, Out};
use crate::pipeline::{Requirements, Stop};

/// What has been done to the inputs that were dealt with to their end.
#[derive(Default)]
pub struct Stats {
    replacements: AtomicU64,
    changed_files: AtomicU64,
}

impl Stats {
    pub(super) fn add_file(&self, replacements: u64, changed: bool) {
        self.replacements.fetch_add(replacements, Relaxed);
        self.changed_files.fetch_add(changed.into(), Relaxed);
    }

    pub fn replacements(&self) -> u64 {
        self.replacements.load(Relaxed)
    }

    pub fn changed_files(&self) -> u64 {
        self.changed_files.load(Relaxed)
    }
}

/// What every form of `sub` requires: all of the text, in scope or not.
pub fn requirements(job: &Sub) -> Requirements {
    Requirements {
        all_subjects: true,
        passes_text_through: true,
        runs_commands: job.runs_commands(),
        ..Requirements::default()
    }
}

pub fn refuse_compressed(origin: &Origin) -> Result<()> {
    match origin.compression {
        Some(format) => bail!("it is compressed with {format}; decompress it first"),
        None => Ok(()),
    }
}

/// Whole characters of a block's new text.
pub struct Piece<'a> {
    /// As the input spells them.
    pub bytes: &'a [u8],
    /// The same in UTF-8, unless they are known to differ from the old text.
    pub text: Option<&'a [u8]>,
}

/// Hands the block's new text to `take`, piece by piece, until that fails.
pub fn in_pieces(
    rewriter: &mut Rewriter,
    buffer: &mut Buffer,
    block: &Block,
    count: &mut u64,
    mut take: impl FnMut(Piece) -> Result<()>,
) -> Result<(), Stop> {
    let encoder = block.encoder();
    let Some(charset) = encoder.only_charset() else { return by_subject(rewriter, encoder, block, count, take) };
    let (mut taken, mut bytes) = (Ok(()), Vec::new());
    let mut drain = |text: &[u8]| {
        if taken.is_ok() {
            bytes.clear();
            let encoded = if charset.is_utf8() { Ok(()) } else { charset.encode(text, &mut bytes) };
            let bytes = if charset.is_utf8() { text } else { &bytes };
            taken = take(Piece { bytes, text: encoded.is_ok().then_some(text) });
            if let Err(error) = encoded {
                taken = Err(error.into());
            }
        }
    };
    let mut out = Out::draining(std::mem::take(buffer), &mut drain);
    let rewritten = rewriter.rewrite(block, &mut out, count);
    *buffer = out.finish();
    drain(buffer);
    taken.map_err(Stop::Failed).and(rewritten)
}

/// The same for a block in which the spelling changes.
fn by_subject(
    rewriter: &mut Rewriter,
    mut encoder: Encoder,
    block: &Block,
    count: &mut u64,
    mut take: impl FnMut(Piece) -> Result<()>,
) -> Result<(), Stop> {
    let (mut buffer, mut bytes) = (Buffer::default(), Vec::new());
    let mut hand_over = |at: usize, old: &[u8], new: &[u8]| {
        bytes.clear();
        let encoded = encoder.spell(at, old, new, &mut bytes);
        let taken = take(Piece { bytes: &bytes, text: (new == old).then_some(new) });
        encoded.map_err(Into::into).and(taken).map_err(Stop::Failed)
    };
    for subject in block.subjects() {
        let (old, mut out) = (block.only(subject, block.line), Out::reusing(buffer));
        rewriter.rewrite(&old, &mut out, count).map_err(|stop| stop.shifted(subject.start))?;
        buffer = out.finish();
        hand_over(subject.start, old.text, &buffer)?;
    }
    hand_over(block.text.len(), b"", b"")
}

/// Writes what the input has before its text.
pub fn push_start(origin: &Origin, out: &mut Out) {
    static NULS: [u8; 4096] = [0; 4096];
    let mut count = origin.hole;
    while count > 0 {
        let piece = &NULS[..count.min(NULS.len() as u64) as usize];
        out.push(piece);
        count -= piece.len() as u64;
    }
    out.push(origin.spelling.mark);
}
