//! UTF-8 as Python's `surrogateescape` reads it: a byte outside any valid sequence is one character, U+DC80 to U+DCFF.

/// What is added to an invalid byte to give its character.
const ESCAPE_BASE: u32 = 0xDC00;

#[inline(always)]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The byte that `character` stands for, if it is the escape of an invalid one.
pub(crate) fn escaped_byte(character: u32) -> Option<u8> {
    (0xDC80..=0xDCFF).contains(&character).then_some(character as u8)
}

/// The character that starts at `at`, which must be inside `text`, and its length in bytes.
#[inline(always)]
pub(crate) fn decode(text: &[u8], at: usize) -> (u32, usize) {
    let lead = u32::from(text[at]);
    if lead < 0x80 {
        return (lead, 1);
    }
    if let (0xC2..=0xDF, Some(&second @ 0x80..=0xBF)) = (lead, text.get(at + 1)) {
        return ((lead & 0x1F) << 6 | u32::from(second & 0x3F), 2);
    }
    let tail =
        |index: usize| text.get(at + index).filter(|&&byte| is_continuation(byte)).map(|byte| u32::from(byte & 0x3F));
    let valid = || match lead {
        0xE0..=0xEF => {
            let character = (lead & 0x0F) << 12 | tail(1)? << 6 | tail(2)?;
            (character >= 0x800 && !(0xD800..=0xDFFF).contains(&character)).then_some((character, 3))
        }
        0xF0..=0xF4 => {
            let character = (lead & 0x07) << 18 | tail(1)? << 12 | tail(2)? << 6 | tail(3)?;
            (0x1_0000..=0x10_FFFF).contains(&character).then_some((character, 4))
        }
        _ => None,
    };
    valid().unwrap_or((ESCAPE_BASE + lead, 1))
}

/// The character that ends at `at`, which must be above 0, and its length in bytes.
#[inline]
pub(crate) fn decode_before(text: &[u8], at: usize) -> (u32, usize) {
    let start = char_start(&text[..at], at - 1);
    decode(&text[..at], start)
}

/// Where the character that holds the byte at `at` starts. The end of `text` is its own answer.
#[inline]
pub(crate) fn char_start(text: &[u8], at: usize) -> usize {
    if !text.get(at).is_some_and(|&byte| is_continuation(byte)) {
        return at;
    }
    let lead = (at.saturating_sub(3)..at).rev().find(|&index| !is_continuation(text[index]));
    lead.filter(|&lead| lead + decode(text, lead).1 > at).unwrap_or(at)
}

pub(crate) fn chars(text: &[u8]) -> impl Iterator<Item = u32> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (character, length) = (at < text.len()).then(|| decode(text, at))?;
        at += length;
        Some(character)
    })
}

/// Appends a character. The escape of an invalid byte gives that byte, and any other surrogate U+FFFD.
pub(crate) fn encode(character: u32, out: &mut Vec<u8>) {
    match escaped_byte(character) {
        Some(byte) => out.push(byte),
        None => {
            let character = char::from_u32(character).unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
