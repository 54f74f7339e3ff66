//! Escaped bytes: characters that stand for what an encoding has no character for, so that it can be written back.
//!
//! Python's `surrogateescape` does this with surrogates, which UTF-8 cannot hold. Ours are from the end of the last
//! private-use plane, and like surrogates they are neither letters nor spaces. Where the input really has one of them,
//! its bytes are carried in the same way.

use memchr::memmem;

const FIRST_SURROGATE: u32 = 0x10_f700;
const FIRST_BYTE: u32 = 0x10_ff00;

pub enum Carried {
    Byte(u8),
    Surrogate(u16),
}

impl Carried {
    pub fn by(character: char) -> Option<Carried> {
        match u32::from(character) {
            code @ FIRST_BYTE.. => Some(Carried::Byte((code - FIRST_BYTE) as u8)),
            code @ FIRST_SURROGATE.. => Some(Carried::Surrogate((code - FIRST_SURROGATE) as u16 + 0xd800)),
            _ => None,
        }
    }
}

/// Where `text` first has an escaped byte or a U+FFFD. No code page has other characters that start like ours.
pub fn find(text: &[u8]) -> Option<usize> {
    memmem::find(text, b"\xf4\x8f").or_else(|| memmem::find(text, "\u{fffd}".as_bytes()))
}

/// Decoded text in the making.
pub struct Text<'a> {
    pub bytes: &'a mut Vec<u8>,
    /// If not, what is malformed becomes U+FFFD.
    pub reversible: bool,
}

impl Text<'_> {
    /// Adds a character that the input spells as `source`.
    #[inline]
    pub fn character(&mut self, character: char, source: &[u8]) {
        if self.reversible && Carried::by(character).is_some() { self.malformed(source) } else { self.push(character) }
    }

    pub fn malformed(&mut self, source: &[u8]) {
        let count = if self.reversible { source.len() } else { source.len().min(1) };
        source[..count].iter().for_each(|&byte| self.escape(FIRST_BYTE + u32::from(byte)));
    }

    pub fn surrogate(&mut self, unit: u16) {
        self.escape(FIRST_SURROGATE + u32::from(unit - 0xd800));
    }

    fn escape(&mut self, code: u32) {
        self.push(char::from_u32(code).filter(|_| self.reversible).unwrap_or(char::REPLACEMENT_CHARACTER));
    }

    #[inline]
    fn push(&mut self, character: char) {
        match *character.encode_utf8(&mut [0; 4]).as_bytes() {
            [a] => self.bytes.push(a),
            [a, b] => self.bytes.extend_from_slice(&[a, b]),
            [a, b, c] => self.bytes.extend_from_slice(&[a, b, c]),
            ref longest => self.bytes.extend_from_slice(longest),
        }
    }
}
