//! An input as one subject. A large regular file is mapped into memory, and anything else is read.

use std::io::Read;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use super::bounds::{BlockRange, Boundaries, Fault};
use super::map::LARGE_PAGE;
use super::read_buffer::ReadBuffer;
use crate::input::decode::Survey;
use crate::system::spawn_apart;

const PIECE: usize = 16 << 10;

/// Reads to the end, or until the subject is sure to be too long. With an error comes no text.
pub fn read(reader: &mut impl Read, buffer: &mut ReadBuffer, boundaries: &Boundaries) -> (BlockRange, Option<Fault>) {
    let mut result = buffer.reset(&[], 0, boundaries.block_size);
    while result.is_ok() && !buffer.at_end && buffer.len() <= boundaries.longest_unfinished() {
        let most = boundaries.block_size - buffer.len() % boundaries.block_size;
        result = buffer.read(most, |room| reader.read(room));
    }
    let length = if result.is_ok() { buffer.len() } else { 0 };
    (BlockRange { range: 0..length, offset: 0, last: true }, result.err().map(Fault::from))
}

/// Whether `text` is UTF-8 without a CR or a NUL, so that neither has to be looked for again.
/// This is also where the pages of a large map come in, so the threads share it.
pub fn is_clean(text: &[u8], threads: usize) -> bool {
    // A piece gets all its tests while it is in the cache. It starts with a character, if the text is valid at all.
    let edge = |index: usize| {
        let at = text.len().min(index * PIECE);
        at + text[at..].iter().take(3).take_while(|&&byte| index > 0 && byte & 0xC0 == 0x80).count()
    };
    let is_clean = |index: usize| {
        let piece = &text[edge(index)..edge(index + 1)];
        let survey = Survey::of(piece);
        !survey.unusual
            || (!survey.other_encoding
                && memchr::memchr(b'\r', piece).is_none()
                && simdutf8::basic::from_utf8(piece).is_ok())
    };
    let (pieces, is_spoilt) = (text.len().div_ceil(PIECE), AtomicBool::new(!is_clean(0)));
    let share = pieces.div_ceil(threads).max(LARGE_PAGE / PIECE);
    let check = |first: usize| {
        if !(first..pieces.min(first + share)).all(|index| !is_spoilt.load(Relaxed) && is_clean(index)) {
            is_spoilt.store(true, Relaxed);
        }
    };
    thread::scope(|scope| {
        for first in (share..pieces).step_by(share) {
            if is_spoilt.load(Relaxed) || spawn_apart(scope, move || check(first)).is_none() {
                check(first);
            }
        }
        check(0);
    });
    !is_spoilt.into_inner()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flaw_is_found_wherever_pieces_and_shares_meet() {
        let text = "€".repeat(LARGE_PAGE / 2).into_bytes();
        assert!(is_clean(&text, 2) && is_clean(b"", 2));
        for at in [0, PIECE - 1, PIECE, PIECE + 1, LARGE_PAGE, text.len() - 1] {
            for flaw in [b"\r\r\r", b"\x80\x80\x80"] {
                let mut text = text.clone();
                text[at - at % 3..][..3].copy_from_slice(flaw);
                assert!(!is_clean(&text, 2), "at {at}");
            }
        }
    }
}
