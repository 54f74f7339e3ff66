//! What `--in-place` and `--diff` share.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::{Result, bail};

use crate::blocks::Origin;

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
