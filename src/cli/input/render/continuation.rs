//! The lines that depend on the line before them, for those who cut a log into blocks.
//!
//! There are two kinds. A piece that continues a line must be in the same block as that line. A later line of one of gh's
//! messages may start a block, if the renderer is told the columns of the line before. Nothing depends on another
//! record of `-z`.

use pyre_engine::block::{Separator, Subject};

use super::prefix::Piece;
use super::services::{self, gh};

/// Whether a line that follows `lines` could depend on them. `lines` must not depend on earlier ones.
pub fn may_go_on(lines: &[u8], separator: Separator) -> bool {
    let is_open = |line| piece(lines, line).is_some_and(|piece| piece.may_be_continued);
    backwards(lines, separator).next().is_some_and(is_open) || !columns_after(lines, separator, b"").is_empty()
}

/// gh's columns on the last of `lines`, or nothing. `before` are those of the line before the first.
pub fn columns_after<'a>(lines: &'a [u8], separator: Separator, before: &'a [u8]) -> &'a [u8] {
    if lines.is_empty() {
        return before;
    }
    let mut lines = backwards(lines, separator).map(|line| &lines[line.start..line.end]).peekable();
    let Some(columns) = lines.peek().and_then(|last| gh::columns(last)) else { return b"" };
    // The lines without a time count only if they go back to one that has it.
    for line in lines {
        if !line.starts_with(columns) {
            return b"";
        }
        if let Some(prefix) = services::prefix(line, b"") {
            return &line[..prefix.columns];
        }
    }
    if columns == before { columns } else { b"" }
}

/// Where the last line of `lines` starts, with its earlier pieces, if another piece may yet continue it, or else their end.
/// None, if that line starts before `from`, which spares a second look at its pieces.
pub fn unfinished_start(lines: &[u8], separator: Separator, from: usize) -> Option<usize> {
    let mut first = (lines.len(), None);
    for line in backwards(lines, separator) {
        let Some(piece) = piece(lines, line)
            .filter(|&piece| first.1.map_or(piece.may_be_continued, |later: Piece| later.continues(piece)))
        else {
            break;
        };
        if line.start < from {
            return None;
        }
        first = (line.start, Some(piece));
    }
    Some(first.0)
}

/// The lines of a log, each with the pieces that continue it.
pub fn joined_lines(lines: &[u8], separator: Separator) -> impl Iterator<Item = Subject> {
    let mut pieces = separator.subjects(lines).map(move |line| (line, piece(lines, line))).peekable();
    std::iter::from_fn(move || {
        let (mut line, mut last) = pieces.next()?;
        let continues = |next: Option<Piece>, last: Option<Piece>| {
            separator != Separator::Nul && next.zip(last).is_some_and(|(next, last)| next.continues(last))
        };
        while let Some((next, piece)) = pieces.next_if(|&(_, next)| continues(next, last)) {
            (line, last) = (Subject { start: line.start, ..next }, piece);
        }
        Some(line)
    })
}

fn piece(lines: &[u8], line: Subject) -> Option<Piece> {
    services::timed_prefix(&lines[line.start..line.end])?.piece
}

fn backwards(lines: &[u8], separator: Separator) -> impl Iterator<Item = Subject> {
    let line_before = move |end: usize| Some(separator.subject_at(lines, end.checked_sub(1)?));
    let last = if separator == Separator::Nul { None } else { line_before(lines.len()) };
    std::iter::successors(last, move |line| line_before(line.start))
}
