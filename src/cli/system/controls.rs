//! Makes text from an input safe to print beside our own: no terminal escape, and no line of its own.

use std::borrow::Cow;

use bstr::{ByteSlice, ByteVec};

/// Whether a terminal or a CI service's page may act on the character, and not only show it. The last four end a line,
/// or reverse the order of the text that follows.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{202d}' | '\u{202e}')
}

/// `text` with each control character written as Python would: `\n`, `\x1b`, `\u2028`.
pub fn escaped(text: &[u8]) -> Cow<'_, [u8]> {
    if text.iter().all(|byte| (b' '..=b'~').contains(byte)) {
        return text.into();
    }
    let mut shown = Vec::with_capacity(text.len());
    for chunk in ByteSlice::utf8_chunks(text) {
        for character in chunk.valid().chars() {
            match character {
                '\t' | '\n' | '\r' => shown.push_str(character.escape_default().to_string()),
                _ if !is_control(character) => shown.push_char(character),
                ..='\u{ff}' => shown.push_str(format!(r"\x{:02x}", u32::from(character))),
                _ => shown.push_str(format!(r"\u{:04x}", u32::from(character))),
            }
        }
        for &byte in chunk.invalid() {
            match byte {
                // A terminal in an 8-bit encoding takes these for controls.
                0x80..0xa0 => shown.push_str(format!(r"\x{byte:02x}")),
                _ => shown.push(byte),
            }
        }
    }
    shown.into()
}
