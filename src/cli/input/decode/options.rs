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
    /// Whether [`Spelling::encode`](super::Spelling::encode) must be able to give back the very bytes that were read.
    pub reversible: bool,
}
