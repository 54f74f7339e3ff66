//! Escaped bytes: characters that stand for what an encoding has no character for, so that it can be written back.
//!
//! Python's `surrogateescape` does this with surrogates, which UTF-8 cannot hold. Ours are from the end of the last
//! private-use plane, and like surrogates they are neither letters nor spaces. Where the input really has one of them,
//! its bytes are carried in the same way.

use memchr::memmem;

const FIRST_UNIT: u32 = 0x10_f700;
const FIRST_BYTE: u32 = 0x10_ff00;

pub const FIRST_SURROGATE: u16 = 0xd800;

/// The bytes of an escape in UTF-8.
pub const LENGTH: usize = 4;

pub enum Carried {
    Byte(u8),
    /// An index from 0 on. In UTF-16 and UTF-32 it is that of a lone surrogate. A code page has none, and there it
    /// is that of a variant: a code for a character that is usually written with another.
    Unit(u16),
}

impl Carried {
    pub fn by(character: char) -> Option<Carried> {
        match u32::from(character) {
            code @ FIRST_BYTE.. => Some(Carried::Byte((code - FIRST_BYTE) as u8)),
            code @ FIRST_UNIT.. => Some(Carried::Unit((code - FIRST_UNIT) as u16)),
            _ => None,
        }
    }
}

/// The escapes in the text of a code page, which has no other characters that start like ours, with their places.
pub fn find_all(text: &[u8]) -> impl Iterator<Item = (usize, Carried)> {
    let escape = |at: usize| Some((at, Carried::by(bstr::decode_utf8(&text[at..]).0?)?));
    memchr::memchr_iter(0xf4, text).filter_map(escape)
}

/// Where the text of a code page first has an escaped byte or a U+FFFD.
pub fn first_malformed(text: &[u8]) -> Option<usize> {
    let byte = find_all(text).find(|(_, carried)| matches!(carried, Carried::Byte(_)));
    byte.map(|(at, _)| at).or_else(|| memmem::find(text, "\u{fffd}".as_bytes()))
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
        self.escape(FIRST_UNIT + u32::from(unit - FIRST_SURROGATE));
    }

    /// Adds a character that the input spells with the variant of this index.
    pub fn variant(&mut self, index: u16, character: char) {
        debug_assert!(FIRST_UNIT + u32::from(index) < FIRST_BYTE);
        if self.reversible { self.escape(FIRST_UNIT + u32::from(index)) } else { self.push(character) }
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
