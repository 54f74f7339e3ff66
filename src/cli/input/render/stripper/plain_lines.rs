//! Strips the lines that have only a prefix to lose, as nearly all do, in one loop.

use super::{LONGEST_PREFIX, Stripper};
use crate::input::render::prefix_form::Form;
use crate::input::render::scan::{self, Find, STEP, Scan};
use crate::input::render::terminal::{is_unusual, may_interrupt_text};

impl Stripper {
    /// Strips the whole lines of `raw` from `start` on, and gives the start of the first that is left: one that has a code, or
    /// other columns than the line before.
    pub(super) fn strip_plain_lines(&mut self, raw: &[u8], start: usize, form: &mut Form) -> usize {
        scan::run(PlainLines { stripper: self, form, raw, start })
    }
}

struct PlainLines<'a> {
    stripper: &'a mut Stripper,
    form: &'a mut Form,
    raw: &'a [u8],
    start: usize,
}

impl Scan for PlainLines<'_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, first_hit: impl Fn([u8; STEP]) -> usize) -> usize {
        let PlainLines { stripper, form, raw, start: mut at } = self;
        loop {
            let (start, piece) = match form.read(&raw[at..], &stripper.columns, &first_hit) {
                Some(prefix) if prefix.length < LONGEST_PREFIX => (at + prefix.length, prefix.piece),
                None if stripper.columns.is_empty() => (at, None),
                _ => return at,
            };
            let usual =
                raw[start..].first_chunk().map_or(0, |bytes| scan::first_in_line(bytes, is_unusual, &first_hit));
            let mut end = start + usual;
            if raw.get(end) != Some(&b'\n') {
                // On a line without a prefix, a tab may end gh's first column.
                let other = if start == at { b'\t' } else { b'\n' };
                let test = |byte, next| may_interrupt_text(byte, next) | (byte == other);
                end = Find { text: raw, from: end, test }.run(&first_hit);
            }
            let line_feed = match raw[end..] {
                [b'\n', ..] => end,
                [b'\r', b'\n', ..] => end + 1,
                _ => return at,
            };
            stripper.join_or_close_piece(piece);
            stripper.copy(raw, start..end);
            at = stripper.end_line(piece, line_feed);
        }
    }
}
