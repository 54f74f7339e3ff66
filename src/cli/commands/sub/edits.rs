//! What printed edits, `--in-place` and `--diff` share.

use std::borrow::Cow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, bail};

use super::rewrite::Rewriter;
use crate::input::blocks::{Block, Origin};
use crate::output::{Buffer, Out};
use crate::pipeline::Stop;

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

/// `text` as the input spells it.
pub fn spelt<'a>(origin: &Origin, text: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    if origin.spelling.charset.is_utf8() {
        return Ok(text.into());
    }
    let mut bytes = Vec::new();
    origin.spelling.encode(text, &mut bytes)?;
    Ok(bytes.into())
}

pub fn refuse_compressed(origin: &Origin) -> Result<()> {
    match origin.compression {
        Some(format) => bail!("it is compressed with {format}; decompress it first"),
        None => Ok(()),
    }
}

/// Hands the block's new text to `take`, in pieces of whole characters, until that fails.
pub fn in_pieces(
    rewriter: &mut Rewriter,
    buffer: &mut Buffer,
    block: &Block,
    count: &mut u64,
    mut take: impl FnMut(&[u8]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut taken = Ok(());
    let mut drain = |piece: &[u8]| {
        if taken.is_ok() {
            taken = take(piece);
        }
    };
    let mut out = Out::draining(std::mem::take(buffer), &mut drain);
    let rewritten = rewriter.rewrite(block, &mut out, count);
    *buffer = out.finish();
    drain(buffer);
    taken.and(rewritten)
}
