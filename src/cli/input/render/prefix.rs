//! What a CI service or a container runtime puts before a line.

use std::ops::Range;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Positions are in the line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prefix {
    pub length: usize,
    /// Empty on the later lines of a message in gh's output.
    pub time: Range<usize>,
    /// The length of gh's JOB and STEP columns with their tabs, or 0.
    pub columns: usize,
    /// Set for the services that may write one line as several pieces, each on a line of the file.
    pub piece: Option<Piece>,
}

/// A piece is joined to the one on the line before if both are of one stream, and both allow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// GitLab's `01O`, or a node's `out` or `err`.
    pub stream: [u8; 3],
    pub may_continue: bool,
    pub may_be_continued: bool,
}

impl Piece {
    #[inline(always)]
    pub fn continues(self, before: Piece) -> bool {
        self.may_continue && before.may_be_continued && self.stream == before.stream
    }
}

/// What follows one space, or the line's end, which is not taken.
#[inline(always)]
pub fn after_space(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b' ', rest @ ..] => Some(rest),
        [] | [b'\r' | b'\n', ..] => Some(text),
        _ => None,
    }
}
