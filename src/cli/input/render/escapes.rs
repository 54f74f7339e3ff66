//! Removes terminal escape sequences, as ECMA-48 defines them.
//!
//! No sequence runs past the end of a line. What starts like one and is never finished stays in the text.

use memchr::memchr;

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;

/// Longer than any title or link.
const LONGEST: usize = 64 << 10;

enum Sequence {
    Whole { length: usize },
    Broken,
    Unfinished,
}

/// A [`Conversion`](crate::input::stream::Conversion).
pub fn strip(text: &[u8], ended: bool, out: &mut Vec<u8>) -> usize {
    let mut done = 0;
    while let Some(gap) = memchr(ESCAPE, &text[done..]) {
        out.extend_from_slice(&text[done..done + gap]);
        done += gap;
        let rest = &text[done..text.len().min(done + LONGEST)];
        match measure(rest) {
            Sequence::Whole { length } => done += length,
            Sequence::Unfinished if !ended && rest.len() < LONGEST => return done,
            Sequence::Broken | Sequence::Unfinished => {
                out.push(ESCAPE);
                done += 1;
            }
        }
    }
    out.extend_from_slice(&text[done..]);
    text.len()
}

/// `text` starts with an escape character.
fn measure(text: &[u8]) -> Sequence {
    let first = |from: usize, ends: fn(u8) -> bool| (from..text.len()).find(|&at| ends(text[at]));
    let end = match text.get(1) {
        None => None,
        // Colours, erasing and moves of the cursor.
        Some(b'[') => first(2, |byte| !matches!(byte, 0x20..=0x3f)).map(|at| (at, matches!(text[at], 0x40..=0x7e))),
        // Titles, links and other strings, which end in BEL or `ESC \`.
        Some(b']' | b'P' | b'X' | b'^' | b'_') => first(2, |byte| matches!(byte, BELL | ESCAPE | b'\n' | b'\r' | 0))
            .and_then(|at| match text[at] {
                ESCAPE => text.get(at + 1).map(|&next| (at + 1, next == b'\\')),
                byte => Some((at, byte == BELL)),
            }),
        // `ESC ( B` and the like, and those of one letter.
        Some(_) => first(1, |byte| !matches!(byte, 0x20..=0x2f)).map(|at| (at, matches!(text[at], 0x30..=0x7e))),
    };
    match end {
        Some((at, true)) => Sequence::Whole { length: at + 1 },
        Some((_, false)) => Sequence::Broken,
        None => Sequence::Unfinished,
    }
}
