//! The encodings, in both directions.

use std::fmt;
use std::sync::Arc;

use super::code_page::CodePage;
use super::escaped_bytes::{self, Carried, Text};
use super::wide::{self, Order};
use crate::input::stream::Conversion;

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
#[derive(Default)]
pub struct Spelling {
    /// Its byte-order mark, if it has one.
    pub mark: &'static [u8],
    pub charset: Charset,
}

/// Text that cannot be written in an encoding.
#[derive(Debug)]
pub struct Unwritable(String);

impl Charset {
    pub fn is_utf8(&self) -> bool {
        matches!(self, Charset::Utf8)
    }

    /// Where decoded text first shows that its input was not in this encoding. The wide ones leave no doubt.
    pub fn first_malformed(&self, text: &[u8]) -> Option<usize> {
        match self {
            Charset::Utf8 => {
                simdutf8::basic::from_utf8(text).err()?;
                simdutf8::compat::from_utf8(text).err().map(|error| error.valid_up_to())
            }
            Charset::Utf16(_) | Charset::Utf32(_) => None,
            _ => escaped_bytes::find(text),
        }
    }

    pub(super) fn decoder(&self, reversible: bool) -> Conversion {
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
                    text.bytes.extend_from_slice(decoded.as_bytes());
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
    fn encode(&self, character: char, out: &mut Vec<u8>) -> bool {
        match self {
            Charset::Utf16(order) => wide::encode16(character, *order, out),
            Charset::Utf32(order) => wide::encode32(character, *order, out),
            Charset::CodePage(page) => return page.encode(character, out),
            Charset::Utf8 | Charset::Iso2022Jp => return false,
        }
        true
    }
}

impl Spelling {
    /// Appends `text` in this spelling, without the mark. With an error comes all that precedes the trouble.
    pub fn encode(&self, text: &[u8], out: &mut Vec<u8>) -> Result<(), Unwritable> {
        let charset = &self.charset;
        if charset.is_utf8() {
            out.extend_from_slice(text);
            return Ok(());
        }
        let (start, misalignment) = (out.len(), charset.width() - 1);
        out.reserve(text.len() * charset.width());
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                if let Some(Carried::Byte(byte)) = Carried::by(character) {
                    out.push(byte);
                } else if (out.len() - start) & misalignment != 0 {
                    return Err(Unwritable(format!("a replacement falls inside a malformed piece of {charset}")));
                } else if !charset.encode(character, out) {
                    let code = u32::from(character);
                    return Err(Unwritable(format!(
                        "{charset} cannot hold the replacement's {character:?} (U+{code:04X})"
                    )));
                }
            }
            if let Some(byte) = chunk.invalid().first() {
                return Err(Unwritable(format!(
                    "{charset} cannot hold the replacement's byte {byte:#04x}, which is not UTF-8"
                )));
            }
        }
        Ok(())
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Charset::Utf8 => "UTF-8",
            Charset::Utf16(_) => "UTF-16",
            Charset::Utf32(_) => "UTF-32",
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
