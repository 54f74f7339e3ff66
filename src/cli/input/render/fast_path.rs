//! Renders the lines of a CI log that have only a prefix and colours to lose, as nearly all do.
//!
//! One loop tests if a line's prefix has the [`Form`] of the last, and then copies its text a vector at a time while it
//! looks for the line's end. It stops before the first line that needs more: a code with an effect, a header or marker, other columns, or pieces to
//! join. What it writes is what [`Pass::ci_line`](super::pass::Pass::ci_line) would.

use super::escapes::{ESCAPE, SpelledOut};
use super::notes::Placed;
use super::prefix::{Piece, Prefix};
use super::prefix_form::Form;
use super::scan::{self, STEP, Scan};
use super::services;
use super::terminal::{self, Code};
use super::time::Time;

/// For lines that end in LF.
pub struct FastPath<'a> {
    pub lines: &'a [u8],
    /// That of a line that continues none.
    pub start: usize,
    /// gh's columns on the line before, or nothing.
    pub columns: &'a [u8],
    pub out: &'a mut Vec<u8>,
    pub times: Option<&'a mut Vec<Placed<Time>>>,
}

/// Where a line starts, in the block and in its rendered text.
#[derive(Clone, Copy)]
struct LineStart {
    raw: usize,
    rendered: usize,
}

impl Scan for FastPath<'_> {
    /// The start of the first line that is left.
    type Output = usize;

    #[inline(always)]
    fn run(self, first_hit: impl Fn([u8; STEP]) -> usize) -> usize {
        let FastPath { lines, start, columns, out, mut times } = self;
        let spelled_out = if columns.is_empty() { SpelledOut::ColoursAndErasures } else { SpelledOut::All };
        let mut line = LineStart { raw: start, rendered: out.len() };
        let mut before: Option<(LineStart, Piece)> = None;
        let mut form = Form::NONE;
        loop {
            let rest = &lines[line.raw..];
            let next = match form.read(rest, columns, &first_hit) {
                Some(Prefix { length, time, piece, .. }) => {
                    if let (Some(piece), Some((start, earlier))) = (piece, before)
                        && piece.continues(earlier)
                    {
                        line = start;
                        break;
                    }
                    before = piece.map(|piece| (line, piece));
                    if let Some(times) = &mut times {
                        times.extend(Time::new(&rest[time]).map(|item| Placed { at: line.rendered, item }));
                    }
                    copy_line(lines, line.raw + length, spelled_out, out, terminal::may_interrupt_text, &first_hit)
                }
                None if columns.is_empty() => {
                    before = None;
                    // A tab may end gh's first column.
                    let test = |byte, next| terminal::may_interrupt_text(byte, next) | (byte == b'\t');
                    copy_line(lines, line.raw, spelled_out, out, test, &first_hit)
                }
                None => None,
            };
            match next {
                Some(next) if !services::may_have_event(&out[line.rendered..]) => {
                    line = LineStart { raw: next, rendered: out.len() }
                }
                _ => break,
            }
        }
        out.truncate(line.rendered);
        if let Some(times) = times {
            times.pop_if(|last| last.at == line.rendered);
        }
        line.raw
    }
}

/// Adds the text from `at` to the line's end without its colours, and gives the start of the next line.
/// None, if the line needs more or is near the end of the block. `test` finds what is not plain text.
#[inline(always)]
fn copy_line(
    lines: &[u8],
    mut at: usize,
    spelled_out: SpelledOut,
    out: &mut Vec<u8>,
    test: impl Fn(u8, u8) -> bool + Copy,
    first_hit: impl Fn([u8; STEP]) -> usize,
) -> Option<usize> {
    let start = out.len();
    loop {
        let bytes = lines.get(at..)?.first_chunk()?;
        let (mut clean, length) = (first_hit(scan::hits(bytes, |byte, _| terminal::is_unusual(byte))), out.len());
        if clean < STEP && !matches!(bytes[clean], b'\n' | b'\r' | ESCAPE) {
            clean = first_hit(scan::hits(bytes, test));
        }
        // A copy of a fixed size is two instructions, where one of the right size would be a call.
        out.extend_from_slice(&bytes[..STEP]);
        if clean >= STEP {
            at += STEP;
        } else if bytes[clean] == b'\n' {
            out.truncate(length + clean + 1);
            return Some(at + clean + 1);
        } else {
            out.truncate(length + clean);
            if bytes[clean..].starts_with(b"\r\n") {
                services::final_marker(&out[start..]).is_none().then(|| out.push(b'\n'))?;
                return Some(at + clean + 2);
            }
            at += clean;
            at = match terminal::visible_colour(&lines[at..]) {
                Some(length) => at + length,
                None => pass_code(lines, at, spelled_out, out, start)?,
            };
        }
    }
}

/// Gives the position after the code at `at`, if it has no effect on the line that has begun at `start` in `out`.
/// A byte that proves to start no code is copied.
#[inline(never)]
fn pass_code(lines: &[u8], at: usize, spelled_out: SpelledOut, out: &mut Vec<u8>, start: usize) -> Option<usize> {
    if lines[at] == b'\t' {
        return None;
    }
    let Some((code, length)) = terminal::code(lines, at, spelled_out) else {
        out.push(lines[at]);
        return Some(at + 1);
    };
    let is_idle = match code {
        Code::Ignored | Code::String(_) | Code::Conceal(false) => true,
        Code::EraseToEnd => services::final_marker(&out[start..]).is_none(),
        _ => false,
    };
    is_idle.then_some(at + length)
}
