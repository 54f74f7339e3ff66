//! The encodings, in both directions.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::code_page::CodePage;
use super::escaped_bytes::{self, Carried, Text};
use super::tables::as_in_jis;
use super::wide::Order::{Big, Little};
use super::wide::{self, Order};

/// Appends the text of its first argument to its last, and says how many bytes that used.
///
/// It may leave an unfinished character for the next call, unless the second argument says that no more follows.
pub type Decoder = Box<dyn FnMut(&[u8], bool, &mut Vec<u8>) -> usize + Send>;

#[derive(Clone, Default)]
pub enum Charset {
    #[default]
    Utf8,
    Utf16(Order),
    Utf32(Order),
    CodePage(Arc<CodePage>),
    /// It switches between character sets in more than one way, so it can be read but not written back as it was.
    Iso2022Jp,
}

/// How an input spells its text.
#[derive(Clone, Default)]
pub struct Spelling {
    /// Its byte-order mark, if it has one.
    pub mark: &'static [u8],
    pub charset: Charset,
}

/// UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
pub const MARKS: [Spelling; 5] = [
    Spelling { mark: b"\xff\xfe\0\0", charset: Charset::Utf32(Little) },
    Spelling { mark: b"\0\0\xfe\xff", charset: Charset::Utf32(Big) },
    Spelling { mark: b"\xff\xfe", charset: Charset::Utf16(Little) },
    Spelling { mark: b"\xfe\xff", charset: Charset::Utf16(Big) },
    Spelling { mark: b"\xef\xbb\xbf", charset: Charset::Utf8 },
];

/// Text that cannot be written in an encoding.
#[derive(Debug)]
pub struct Unwritable(String);

impl Charset {
    pub fn is_utf8(&self) -> bool {
        matches!(self, Charset::Utf8)
    }

    /// Whether it is UTF-16 or UTF-32. In the others, which are narrow, ASCII is itself.
    pub fn is_wide(&self) -> bool {
        self.width() > 1
    }

    /// Where decoded text first shows that its input was not in this encoding. The wide ones leave no doubt.
    pub fn first_malformed(&self, text: &[u8]) -> Option<usize> {
        match self {
            Charset::Utf8 => {
                simdutf8::basic::from_utf8(text).err()?;
                simdutf8::compat::from_utf8(text).err().map(|error| error.valid_up_to())
            }
            Charset::Utf16(_) | Charset::Utf32(_) => None,
            _ => escaped_bytes::first_malformed(text),
        }
    }

    /// The escapes in `text` that stand for a character with several codes, so that the very code is written back.
    pub fn variants<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = (Range<usize>, char)> {
        let page = if let Charset::CodePage(page) = self { Some(page) } else { None };
        page.into_iter().flat_map(|page| {
            escaped_bytes::find_all(text).filter_map(|(at, carried)| match carried {
                Carried::Unit(index) => Some((at..at + escaped_bytes::LENGTH, page.character_of_variant(index)?)),
                Carried::Byte(_) => None,
            })
        })
    }

    pub(super) fn decoder(&self, reversible: bool) -> Decoder {
        let charset = self.clone();
        let mut shifting = encoding_rs::ISO_2022_JP.new_decoder_without_bom_handling();
        Box::new(move |bytes, ended, out| {
            let mut text = Text { bytes: out, reversible };
            let used = match &charset {
                Charset::Utf8 => {
                    text.bytes.extend_from_slice(bytes);
                    bytes.len()
                }
                Charset::Utf16(order) => wide::decode16(bytes, *order, ended, &mut text),
                Charset::Utf32(order) => wide::decode32(bytes, *order, &mut text),
                Charset::CodePage(page) => page.decode(bytes, ended, &mut text),
                Charset::Iso2022Jp => {
                    let mut decoded = String::with_capacity(shifting.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
                    let (_, used, _) = shifting.decode_to_string(bytes, &mut decoded, ended);
                    text.bytes.extend_from_slice(decoded.chars().map(as_in_jis).collect::<String>().as_bytes());
                    used
                }
            };
            if ended {
                text.malformed(&bytes[used..]);
            }
            if ended { bytes.len() } else { used }
        })
    }

    /// The bytes in a code unit.
    fn width(&self) -> usize {
        match self {
            Charset::Utf16(_) => 2,
            Charset::Utf32(_) => 4,
            _ => 1,
        }
    }

    /// Says if it could.
    #[inline]
    fn encode_character(&self, character: char, out: &mut Vec<u8>) -> bool {
        match self {
            Charset::Utf16(order) => wide::encode16(character, *order, out),
            Charset::Utf32(order) => wide::encode32(character, *order, out),
            Charset::CodePage(page) => {
                return match Carried::by(character) {
                    Some(Carried::Unit(index)) => page.encode_variant(index, out),
                    _ => page.encode(character, out),
                };
            }
            Charset::Utf8 | Charset::Iso2022Jp => return false,
        }
        true
    }

    /// Appends `text` in this encoding. With an error comes all that precedes the trouble.
    pub fn encode(&self, text: &[u8], out: &mut Vec<u8>) -> Result<(), Unwritable> {
        if self.is_utf8() {
            out.extend_from_slice(text);
            return Ok(());
        }
        let (start, misalignment) = (out.len(), self.width() - 1);
        out.reserve(text.len() * self.width());
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                if let Some(Carried::Byte(byte)) = Carried::by(character) {
                    out.push(byte);
                } else if (out.len() - start) & misalignment != 0 {
                    return Err(Unwritable(format!("a replacement falls inside a malformed piece of {self}")));
                } else if !self.encode_character(character, out) {
                    let code = u32::from(character);
                    return Err(Unwritable(format!(
                        "{self} cannot hold the replacement's {character:?} (U+{code:04X})"
                    )));
                }
            }
            if let Some(byte) = chunk.invalid().first() {
                return Err(Unwritable(format!(
                    "{self} cannot hold the replacement's byte {byte:#04x}, which is not UTF-8"
                )));
            }
        }
        Ok(())
    }
}

impl PartialEq for Charset {
    fn eq(&self, other: &Charset) -> bool {
        match (self, other) {
            (Charset::Utf16(own), Charset::Utf16(other)) | (Charset::Utf32(own), Charset::Utf32(other)) => own == other,
            (Charset::CodePage(own), Charset::CodePage(other)) => Arc::ptr_eq(own, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Charset::Utf8 => "UTF-8",
            Charset::Utf16(Little) => "UTF-16LE",
            Charset::Utf16(Big) => "UTF-16BE",
            Charset::Utf32(Little) => "UTF-32LE",
            Charset::Utf32(Big) => "UTF-32BE",
            Charset::CodePage(page) => page.name(),
            Charset::Iso2022Jp => "ISO-2022-JP",
        })
    }
}

impl fmt::Display for Unwritable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unwritable {}
