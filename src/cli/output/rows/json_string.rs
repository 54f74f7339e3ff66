//! JSON strings.

use std::ops::Range;

use crate::matching::Units;
use crate::output::Out;

/// Writes `text[range]` as a JSON string.
#[inline]
pub fn string(out: &mut Out, text: &[u8], range: Range<usize>, units: Units) {
    out.byte(b'"');
    if is_plain(text, range.clone()) {
        out.copy(text, range);
    } else {
        escape(out, &text[range], units);
    }
    out.byte(b'"');
}

/// Writes a part of `text` as a JSON string, or `null` if there is none.
#[inline]
pub fn string_or_null(out: &mut Out, text: &[u8], range: Option<Range<usize>>, units: Units) {
    match range {
        Some(range) => string(out, text, range, units),
        None => out.push(b"null"),
    }
}

/// `text`, which is meant to be UTF-8, as a JSON string.
pub fn quoted(text: &[u8]) -> Vec<u8> {
    let mut out = Out::default();
    string(&mut out, text, 0..text.len(), Units::Characters);
    out.held().to_vec()
}

#[inline(always)]
fn needs_escape(byte: u8) -> bool {
    (byte < 0x20) | (byte == b'"') | (byte == b'\\')
}

/// Whether the range is ASCII that needs no escape. It takes eight bytes a step, and may look past the range.
#[inline]
fn is_plain(text: &[u8], Range { mut start, end }: Range<usize>) -> bool {
    const ONES: u64 = u64::MAX / 0xFF;
    while start < end {
        let Some(chunk) = text[start..].first_chunk() else {
            return text[start..end].iter().all(|&byte| byte.is_ascii() && !needs_escape(byte));
        };
        let word = u64::from_le_bytes(*chunk);
        // A byte's top bit is set if it is under the bound or not ASCII. A borrow spoils only later bytes.
        let under = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound));
        let equal = |byte: u8| under(word ^ (ONES * u64::from(byte)), 1);
        let special = (word | under(word, 0x20) | equal(b'"') | equal(b'\\')) & (ONES * 0x80);
        if special != 0 {
            return start + special.trailing_zeros() as usize / 8 >= end;
        }
        start += 8;
    }
    true
}

fn escape(out: &mut Out, mut text: &[u8], units: Units) {
    if units == Units::Bytes {
        return text.iter().for_each(|&byte| match byte {
            0x80.. => out.push(&[0xC0 | byte >> 6, byte & 0xBF]),
            _ => escape_valid(out, &[byte]),
        });
    }
    if simdutf8::basic::from_utf8(text).is_ok() {
        return escape_valid(out, text);
    }
    while let Err(error) = str::from_utf8(text) {
        escape_valid(out, &text[..error.valid_up_to()]);
        // One for each byte, as each is one character to the pattern: spans then index the string.
        out.push("\u{FFFD}".as_bytes());
        text = &text[error.valid_up_to() + 1..];
    }
    escape_valid(out, text);
}

fn escape_valid(out: &mut Out, text: &[u8]) {
    let mut done = 0;
    while let Some(length) = text[done..].iter().position(|&byte| needs_escape(byte)) {
        out.copy(text, done..done + length);
        match text[done + length] {
            b'\n' => out.push(b"\\n"),
            b'\r' => out.push(b"\\r"),
            b'\t' => out.push(b"\\t"),
            byte @ (b'"' | b'\\') => out.push(&[b'\\', byte]),
            byte => {
                out.push(&[b'\\', b'u', b'0', b'0', b'0' + (byte >> 4), b"0123456789abcdef"[usize::from(byte & 15)]])
            }
        }
        done += length + 1;
    }
    out.push(&text[done..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_agrees_with_the_plain_one_for_every_byte_at_every_place() {
        for byte in 0..=u8::MAX {
            for at in 0..20 {
                let mut text = [b'a'; 20];
                text[at] = byte;
                for end in 0..=20 {
                    let plain = at >= end || (byte.is_ascii() && !needs_escape(byte));
                    assert_eq!(is_plain(&text, 0..end), plain, "{byte:#x} at {at} of {end}");
                }
            }
        }
    }
}
