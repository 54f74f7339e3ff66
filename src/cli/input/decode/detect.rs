//! Finds where an input changes its encoding, as it does where files were joined or PowerShell appended to a log.
//!
//! In narrow text (UTF-8, or a code page) a change shows by a NUL or a wide mark. In wide text it shows by a
//! code unit without a zero byte that follows an ASCII character. What is found does not depend on how reads are cut.

use memchr::{memrchr, memrchr2};

use super::charset::{Charset, MARKS, Spelling};
use super::evidence::{Ahead, Place, alphabet_letters, is_ascii_text, is_plain, is_words};
use super::names::Encoding;
use super::survey::{Survey, is_sign};
use super::wide::Order::{self, Big, Little};

/// How far before its first NUL a line of UTF-16 may start, in bytes. So much of an unfinished line is held back.
const LOOKBACK: usize = 1024;

/// The bytes that are searched one by one if they have a sign.
const PIECE: usize = 4096;

/// What precedes the bytes that are searched.
#[derive(Clone, Copy, PartialEq)]
pub enum Before {
    LineEnd,
    Ascii,
    Other,
}

/// What a search has come to.
pub struct Finding {
    /// So many bytes are sure to be in the present encoding.
    pub settled: usize,
    /// No sign before this place need be looked at again.
    pub examined: usize,
    /// What starts after the settled bytes.
    pub change: Option<Spelling>,
    /// Whether the search has ended at a NUL that shows the input to be binary.
    pub is_binary: bool,
}

/// A spelling, and where it starts.
type Start = (usize, Spelling);

/// The changes that may happen.
#[derive(Clone, Copy)]
pub struct Detector<'a> {
    /// The user's word overrules a mark. If it is for narrow text, it still allows for UTF-16 in between.
    pub named: Option<&'a Encoding>,
    /// A NUL before this place, which no encoding explains, makes the input binary.
    pub binary_until: usize,
}

impl Detector<'_> {
    /// Looks at the signs from `from` on.
    pub fn in_narrow(self, ahead: Ahead, from: usize, before: Before) -> Finding {
        let (bytes, is_binary) = (ahead.bytes, false);
        let pieces = (from..bytes.len()).step_by(PIECE).map(|start| start..bytes.len().min(start + PIECE));
        let suspect = pieces.filter(|piece| Survey::of(&bytes[piece.clone()]).other_encoding);
        for at in suspect.flatten().filter(|&at| is_sign(bytes[at])) {
            match self.at_sign(ahead, at, before) {
                None => return Finding { settled: held_from(bytes, at), examined: at, change: None, is_binary },
                Some(Some((at, change))) => {
                    return Finding { settled: at, examined: at, change: Some(change), is_binary };
                }
                Some(None) if bytes[at] == 0 && at < self.binary_until => {
                    return Finding { settled: bytes.len(), examined: bytes.len(), change: None, is_binary: true };
                }
                Some(None) => {}
            }
        }
        let settled = match held_from(bytes, bytes.len()) {
            _ if ahead.ended => bytes.len(),
            // Lines that end in CR alone must not wait for an LF.
            start if bytes.ends_with(b"\r") && !starts_line(bytes, start, before) => bytes.len(),
            start => start,
        };
        Finding { settled, examined: bytes.len(), change: None, is_binary }
    }

    /// The change of which the byte at `at` is a sign, if it is one. `None` means that more is needed to tell.
    fn at_sign(self, ahead: Ahead, at: usize, before: Before) -> Option<Option<Start>> {
        let (bytes, horizon) = (ahead.bytes, at.saturating_sub(LOOKBACK));
        let start = match memrchr2(0, b'\n', &bytes[horizon..at]).map(|index| horizon + index) {
            Some(nul) if bytes[nul] == 0 => return Some(None),
            Some(line_feed) => line_feed + 1,
            None => horizon,
        };
        let line_start = Some(start).filter(|_| starts_line(bytes, start, before) && at - start < LOOKBACK);
        let place = if line_start == Some(at) { Place::LineStart } else { Place::MidLine };
        let prefix = &bytes[start..at];
        let follows_text = || prefix.iter().rev().take(16).all(|&byte| byte >= 0x80 || is_ascii_text(byte.into()));
        if follows_text()
            && let Some(marked) = self.marked(ahead.from(at), place)?
        {
            return Some(Some((at, marked)));
        }
        if bytes[at] != 0 {
            return Some(None);
        }
        // A few bytes before the first NUL may as well be Chinese or kana as the end of a narrow line.
        let is_narrow = |order, shortest| {
            (prefix.len() > shortest || is_words(prefix))
                && is_plain(prefix)
                && alphabet_letters(prefix, order) * 8 <= prefix.len()
        };
        let candidates = [
            (line_start.filter(|_| !is_narrow(Little, 8)), Little, Place::LineStart),
            (line_start.filter(|_| !is_narrow(Big, 4)), Big, Place::LineStart),
            (at.checked_sub(1).filter(|_| !prefix.is_empty() && follows_text()), Little, Place::MidLine),
            (line_start, Little, Place::LineStart),
            (line_start, Big, Place::LineStart),
        ];
        for (start, order, place) in candidates {
            if let Some(start) = start
                && ahead.from(start).is_utf16_line(order, place, false)?
            {
                return Some(Some((start, Spelling { mark: b"", charset: Charset::Utf16(order) })));
            }
        }
        Some(None)
    }

    /// Looks at text in UTF-16 or UTF-32, whose code units have `WIDTH` bytes.
    pub fn in_wide<const WIDTH: usize>(self, ahead: Ahead, order: Order, before: Before) -> Finding {
        /// The code units that are passed over together if all are Latin-1.
        const RUN: usize = 16;
        let finding = |settled, change| Finding { settled, examined: settled, change, is_binary: false };
        let code = |unit: &[u8; WIDTH]| {
            let add = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
            if order == Little { unit.iter().rev().fold(0, add) } else { unit.iter().fold(0, add) }
        };
        let current = if WIDTH == 2 { Charset::Utf16(order) } else { Charset::Utf32(order) };
        let units = ahead.bytes.as_chunks::<WIDTH>().0;
        for (first, run) in (0usize..).step_by(RUN).zip(units.chunks(RUN)) {
            if run.first_chunk::<RUN>().is_some_and(|run| run.iter().fold(0, |bits, unit| bits | code(unit)) < 0x100) {
                continue;
            }
            for (index, _) in (first..).zip(run).filter(|(_, unit)| code(unit) >= 0x900) {
                let place = match index.checked_sub(1).map(|previous| code(&units[previous])) {
                    Some(0x0a) => Place::LineStart,
                    None if before == Before::LineEnd => Place::LineStart,
                    Some(..0x80) => Place::MidLine,
                    None if before == Before::Ascii => Place::MidLine,
                    _ => continue,
                };
                match self.after_wide(ahead.from(index * WIDTH), &current, order, place) {
                    Some(None) => {}
                    change => return finding(index * WIDTH, change.flatten()),
                }
            }
        }
        finding(if ahead.ended { ahead.bytes.len() } else { units.len() * WIDTH }, None)
    }

    fn after_wide(self, ahead: Ahead, current: &Charset, order: Order, place: Place) -> Option<Option<Spelling>> {
        if let Some(marked) = self.marked(ahead, place)? {
            // Where it changes nothing, a mark is a character, as it is to Python.
            return Some((marked.charset != *current).then_some(marked));
        }
        let narrow = self.named.map_or(Charset::Utf8, |named| named.charset.clone());
        let resumes = |rest: Ahead| {
            Some(self.marked(rest, Place::LineStart)?.is_some() || rest.is_utf16_line(order, Place::LineStart, false)?)
        };
        let is_narrow = !narrow.is_wide() && ahead.is_narrow_text(order, place, resumes)?;
        Some(is_narrow.then_some(Spelling { mark: b"", charset: narrow }))
    }

    /// The spelling whose mark starts here, if text in it follows.
    fn marked(self, ahead: Ahead, place: Place) -> Option<Option<Spelling>> {
        let is_allowed = |charset: &Charset| {
            self.named.is_none_or(|named| named.allows(charset) || (charset.is_wide() && !named.charset.is_wide()))
        };
        for marked in MARKS {
            if is_allowed(&marked.charset) && ahead.starts_with(marked.mark)? {
                let rest = ahead.from(marked.mark.len());
                let is_text = match marked.charset {
                    Charset::Utf16(order) => rest.is_utf16_line(order, place, true)?,
                    Charset::Utf32(order) => rest.is_utf32_text(order, place)?,
                    _ => place == Place::LineStart,
                };
                return Some(is_text.then_some(marked));
            }
        }
        Some(None)
    }
}

/// From where the bytes before `at` may yet prove to be in another encoding.
fn held_from(bytes: &[u8], at: usize) -> usize {
    let horizon = at.saturating_sub(LOOKBACK);
    horizon + memrchr(b'\n', &bytes[horizon..at]).map_or(0, |index| index + 1)
}

fn starts_line(bytes: &[u8], at: usize, before: Before) -> bool {
    bytes[..at].last().map_or(before == Before::LineEnd, |&byte| byte == b'\n')
}
