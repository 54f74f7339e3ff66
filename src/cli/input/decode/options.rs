//! What the user has said of how bytes become text.

use super::names::Encoding;

/// Says if a live input has more to read, or will have in a moment.
pub type IsComing<'a> = &'a dyn Fn() -> bool;

#[derive(Clone, Default)]
pub struct Options {
    /// Whether nothing is guessed.
    pub raw: bool,
    /// Whether the bytes are wanted, and not the characters that they stand for.
    pub bytes: bool,
    pub encoding: Option<Encoding>,
    /// Whether NUL is the separator, and so no sign of anything.
    pub null_data: bool,
    /// Whether an [`Encoder`](super::Encoder) must be able to give back the very bytes that were read.
    pub reversible: bool,
    /// Whether a pattern looks for NULs, so that they must stay as they are.
    pub keeps_nuls: bool,
    /// Whether it makes no difference if a CR by itself ends a line, so that no text need wait until that is known.
    pub ignores_lone_returns: bool,
    /// The most NULs that are passed over at the start of a stream, which may have no end to them.
    pub longest_hole: u64,
}

impl Options {
    /// Whether NULs may be taken for a hole, or for a change of encoding.
    pub fn interprets_nuls(&self) -> bool {
        !(self.raw || self.bytes || self.null_data || self.keeps_nuls)
    }
}
