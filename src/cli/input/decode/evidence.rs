//! Whether bytes in the middle of an input start text in another encoding. `None` means that more are needed to tell.
//!
//! A wrong "yes" would garble a sound file, so each rule names what it must not be fooled by.

use bstr::ByteSlice;
use memchr::memchr;

use super::wide::Order;

/// The most bytes of a line by which it is judged.
const LONGEST_JUDGED: usize = 2048;

/// After this many bytes without a NUL or a control, text is not UTF-16. About a quarter of the Chinese characters are
/// two ASCII bytes there, so 24 such in a row do not happen by chance.
const SURELY_NARROW: usize = 48;

/// How many of those may be malformed, as the accented letters of a legacy encoding are.
const MOST_MALFORMED: usize = 3;

/// How many characters must follow a mark of UTF-32 inside a line, unless the line ends first.
const UTF32_CHARACTERS_MID_LINE: usize = 4;

/// Bytes, and whether the input ends with them.
#[derive(Clone, Copy)]
pub struct Ahead<'a> {
    pub bytes: &'a [u8],
    pub ended: bool,
}

/// Where in a line the bytes are.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    LineStart,
    /// After a writer that did not end its line. That is rarer, so more evidence is asked for.
    MidLine,
}

impl Ahead<'_> {
    pub fn from(self, start: usize) -> Self {
        Ahead { bytes: &self.bytes[start..], ..self }
    }

    pub fn starts_with(self, prefix: &[u8]) -> Option<bool> {
        let may_yet = !self.ended && self.bytes.len() < prefix.len() && prefix.starts_with(self.bytes);
        (!may_yet).then(|| self.bytes.starts_with(prefix))
    }

    /// Whether a line of UTF-16 starts here, and not text with stray NULs, or binary data.
    pub fn is_utf16_line(self, order: Order, place: Place, is_marked: bool) -> Option<bool> {
        let bytes = &self.bytes[..self.bytes.len().min(LONGEST_JUDGED)];
        let first_line_feed = memchr(b'\n', bytes);
        let units = bytes.as_chunks::<2>().0.iter().map(|&unit| order.read16(unit));
        let (mut count, mut ascii, mut in_pair, mut is_ended) = (0, 0, false, false);
        // Text with a stray NUL is turned down at its own line end, so that a live pipe does not wait for more.
        let is_narrow_line = |count: usize, ascii: usize| {
            !is_marked && ascii * 2 < count && bytes[..count * 2].split_str("\0").all(is_plain)
        };
        for unit in units {
            if first_line_feed.is_some_and(|at| at / 2 == count) && is_narrow_line(count, ascii) {
                return Some(false);
            }
            let is_control = unit < 0xa0 && !is_ascii_text(unit.into());
            // U+0A00 is no character, but a line feed in the other byte order.
            if is_control || unit == 0x0a00 || unit >= 0xfffe || in_pair != matches!(unit, 0xdc00..0xe000) {
                return Some(false);
            }
            (count, ascii, in_pair) = (count + 1, ascii + usize::from(unit < 0x80), matches!(unit, 0xd800..0xdc00));
            if unit == 0x0a {
                is_ended = true;
                break;
            }
            if first_line_feed.is_some_and(|at| at / 2 + 1 == count) && is_plain(&bytes[count * 2 - 2..count * 2]) {
                // The line feed may be that of narrow text, unless what precedes it is surely wide.
                if !is_marked && ascii < 4 && bytes[..count * 2].split_str("\0").all(is_plain) {
                    return Some(false);
                }
            }
        }
        if !is_ended && !self.ended && bytes.len() < LONGEST_JUDGED {
            let is_narrow = first_line_feed.is_some_and(|at| at / 2 == count) && is_narrow_line(count, ascii);
            return is_narrow.then_some(false);
        }
        let is_nearly_ascii = ascii >= 4 && ascii * 8 >= count * 7;
        Some(match place {
            _ if !is_ended && !bytes.len().is_multiple_of(2) => false,
            Place::LineStart if is_marked => is_ended || ascii * 2 >= count || count * 2 == LONGEST_JUDGED,
            Place::LineStart => (is_ended && ascii >= 2) || is_nearly_ascii,
            Place::MidLine => is_nearly_ascii || (is_marked && is_ended),
        })
    }

    /// Whether narrow text starts here, where `order` would give UTF-16 characters that are not ASCII.
    ///
    /// A short piece of it counts only if the input ends with it, or if `resumes` says that wide text starts after it.
    pub fn is_narrow_text(self, order: Order, place: Place, resumes: impl Fn(Ahead) -> Option<bool>) -> Option<bool> {
        let bytes = &self.bytes[..self.bytes.len().min(SURELY_NARROW)];
        let run =
            &bytes[..bytes.iter().position(|&byte| byte < 0x80 && !is_ascii_text(byte.into())).unwrap_or(bytes.len())];
        let malformed: usize = run.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        if run.len() == SURELY_NARROW && malformed <= MOST_MALFORMED && alphabet_letters(run, order) * 8 <= run.len() {
            return Some(true);
        }
        if run.len() == bytes.len() && bytes.len() < SURELY_NARROW && !self.ended {
            return None;
        }
        let is_text = |text: &[u8]| {
            let is_long_enough = place == Place::LineStart || text.len() >= 8;
            let may_be_wide = text.len().is_multiple_of(2)
                && (alphabet_letters(text, order) * 4 > text.len() || (order == Order::Big && may_be_big_endian(text)));
            is_long_enough && !may_be_wide && (text.is_utf8() || (malformed <= 2 && text.len() >= 10 * malformed))
        };
        if self.ended && run.len() == self.bytes.len() {
            let is_unlike_chinese = run.len() >= 12 || (run.len() >= 5 && run.is_ascii() && run.len() % 2 == 1);
            return Some(is_text(run) && (run.ends_with(b"\n") || (is_unlike_chinese && run.is_utf8())));
        }
        match run.rfind_byte(b'\n') {
            Some(last) if is_text(&run[..=last]) => resumes(self.from(last + 1)),
            _ => Some(false),
        }
    }

    /// Whether what follows a mark of UTF-32 is text. Zeros after the bytes of a mark are common in binary data.
    pub fn is_utf32_text(self, order: Order, place: Place) -> Option<bool> {
        let wanted = if place == Place::LineStart { 1 } else { UTF32_CHARACTERS_MID_LINE };
        let (units, rest) = self.bytes.as_chunks::<4>();
        for (count, code) in (1..).zip(units.iter().map(|&unit| order.read32(unit))) {
            let is_text = char::from_u32(code).is_some_and(|found| !found.is_control() || is_ascii_text(code));
            if !is_text || count == wanted || code == 0x0a {
                return Some(is_text);
            }
        }
        self.ended.then_some(rest.is_empty() && (place == Place::LineStart || !units.is_empty()))
    }
}

/// Whether short lines may as well be Chinese in big-endian UTF-16, where a line feed is the second byte of some
/// characters, and above all of the common 上.
pub fn may_be_big_endian(lines: &[u8]) -> bool {
    let is_long =
        (lines.len() >= 12 && lines.is_ascii() && !lines.ends_with(b"N\n")) || (lines.len() >= 24 && lines.is_utf8());
    lines.len().is_multiple_of(2) && !(is_long || lines.ends_with(b"\r\n") || is_words(lines.trim_ascii_end()))
}

/// Whether a few bytes are words in small letters, or numbers. Few pairs of Chinese characters look so.
pub fn is_words(bytes: &[u8]) -> bool {
    let is_usual = |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b" :.,=-".contains(byte);
    bytes.len() >= 4 && bytes[0].is_ascii_graphic() && bytes[1..].iter().all(is_usual)
}

/// How many code units are letters of the scripts whose every letter is two bytes of ASCII text: kana, and India's.
pub fn alphabet_letters(bytes: &[u8], order: Order) -> usize {
    let units = bytes.as_chunks::<2>().0.iter().map(|&unit| order.read16(unit));
    units.filter(|unit| matches!(unit, 0x0900..0x0e00 | 0x3041..0x3100)).count()
}

/// Whether `bytes` are UTF-8 without a control that text does not have.
pub fn is_plain(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte >= 0x80 || is_ascii_text(byte.into())) && bytes.is_utf8()
}

pub fn is_ascii_text(code: u32) -> bool {
    matches!(code, 0x07..=0x0d | 0x1b | 0x20..0x7f)
}
