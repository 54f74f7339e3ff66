//! Where the lines end that are rendered one by one. A record of `-z` may have several.

use memchr::{memchr, memchr2, memrchr, memrchr2};
use pyre_engine::block::{Separator, Subject};

/// The byte that ends a line besides LF, which may be LF again.
#[derive(Clone, Copy)]
pub struct LineEnds(u8);

impl LineEnds {
    pub fn of(separator: Separator) -> LineEnds {
        LineEnds(match separator {
            Separator::Nul => 0,
            Separator::AnyNewline => b'\r',
            _ => b'\n',
        })
    }

    pub fn are_line_feeds(self) -> bool {
        self.0 == b'\n'
    }

    pub fn are_nuls(self) -> bool {
        self.0 == 0
    }

    /// The line that begins at `start`. Unless a CR ends lines, that of a CRLF is a part of the line, as it is to a terminal.
    #[inline]
    pub fn line(self, text: &[u8], start: usize) -> Subject {
        let rest = &text[start..];
        match if self.0 == b'\n' { memchr(b'\n', rest) } else { memchr2(b'\n', self.0, rest) } {
            Some(length) => {
                let end = start + length;
                Subject { start, end, next: end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 } }
            }
            None => Subject { start, end: text.len(), next: text.len() },
        }
    }

    pub fn last(self, text: &[u8]) -> Option<usize> {
        if self.0 == b'\n' { memrchr(b'\n', text) } else { memrchr2(b'\n', self.0, text) }
    }

    /// Gives a line end to a last line that had none and has come to nothing, so that it is still a line.
    pub fn keep_last_line(self, new: &mut Vec<u8>, old: &[u8]) {
        let is_open = |text: &[u8]| text.last().is_some_and(|&byte| byte != self.0 && (byte != b'\n' || self.0 == 0));
        if is_open(old) && !is_open(new) {
            new.push(if self.0 == 0 || new.ends_with(b"\r") { self.0 } else { b'\n' });
        }
    }
}
