//! The encodings that extend ASCII, with one byte or several for each further character.
//!
//! The tables are taken from `encoding_rs` when the encoding is named. Its own coders do not undo each other: some
//! characters have two spellings, and others it reads but does not write.

use encoding_rs::{EUC_JP, Encoding, GB18030};
use foldhash::HashMap;

use super::escaped_bytes::Text;

pub struct CodePage {
    name: String,
    /// What each byte from 0x80 on stands for by itself.
    singles: [Option<Reading>; 128],
    longer: HashMap<Code, Reading>,
    spellings: HashMap<char, Code>,
    /// The encoding, if it has characters of several bytes.
    multibyte: Option<&'static Encoding>,
}

/// Up to three bytes, of which none is 0, with zeros after them.
type Code = [u8; 4];

#[derive(Clone, Copy)]
struct Reading {
    character: char,
    /// Whether this is how the character is written.
    is_usual: bool,
}

impl CodePage {
    pub fn single_byte(name: &str, upper_half: impl Fn(u8) -> Option<char>) -> CodePage {
        CodePage::new(name, None, (0x80..=0xff).filter_map(|byte| Some(([byte, 0, 0, 0], upper_half(byte)?))))
    }

    pub fn multibyte(name: &str, encoding: &'static Encoding) -> CodePage {
        let singles = (0x80..=0xff).map(|byte| [byte, 0, 0, 0]);
        let pairs = (0x81..=0xfe).flat_map(|lead| (0x40..=0xfe).map(move |trail| [lead, trail, 0, 0]));
        let rows = (0xa1..=0xfe).filter(|_| encoding == EUC_JP);
        let triples = rows.flat_map(|row| (0xa1..=0xfe).map(move |cell| [0x8f, row, cell, 0]));
        let codes = singles.chain(pairs).chain(triples);
        CodePage::new(
            name,
            Some(encoding),
            codes.filter_map(|code| Some((code, one_character(encoding, used(&code))?))),
        )
    }

    fn new(name: &str, multibyte: Option<&'static Encoding>, codes: impl Iterator<Item = (Code, char)>) -> CodePage {
        let codes: Vec<_> = codes.collect();
        let mut spellings = HashMap::default();
        for &(code, character) in &codes {
            let is_usual = |encoding: &'static Encoding| *encoding.encode(&character.to_string()).0 == *used(&code);
            if !spellings.contains_key(&character) || multibyte.is_some_and(is_usual) {
                spellings.insert(character, code);
            }
        }
        let (mut singles, mut longer) = ([None; 128], HashMap::default());
        for (code, character) in codes {
            let reading = Reading { character, is_usual: spellings[&character] == code };
            match code {
                [byte, 0, ..] => singles[usize::from(byte - 0x80)] = Some(reading),
                _ => _ = longer.insert(code, reading),
            }
        }
        CodePage { name: name.to_owned(), singles, longer, spellings, multibyte }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Says how many bytes it has used. Those that are left are less than a character.
    pub(super) fn decode(&self, bytes: &[u8], ended: bool, text: &mut Text) -> usize {
        let mut rest = bytes;
        while let Some(&first) = rest.first() {
            if first.is_ascii() {
                let ascii = rest.split_off(..Encoding::ascii_valid_up_to(rest));
                text.bytes.extend_from_slice(ascii.unwrap_or_default());
                continue;
            }
            let length = self.length_at(rest);
            let source = rest.get(..length);
            if source.is_none() && !ended {
                break;
            }
            let reading = source.and_then(|source| self.read(source));
            let source = rest.split_off(..if reading.is_some() { length } else { 1 }).unwrap_or_default();
            match reading {
                Some(Reading { character, is_usual }) if is_usual || !text.reversible => {
                    text.character(character, source)
                }
                _ => text.malformed(source),
            }
        }
        bytes.len() - rest.len()
    }

    /// The bytes that the first character must have, if it is one. It never reaches past a line end.
    fn length_at(&self, bytes: &[u8]) -> usize {
        match (self.multibyte, bytes) {
            (None, _) => 1,
            (_, [first, ..]) if self.singles[usize::from(first - 0x80)].is_some() => 1,
            (Some(encoding), [0x8f, 0xa1..=0xfe, ..]) if encoding == EUC_JP => 3,
            (Some(encoding), [_, b'0'..=b'9'] | [_, b'0'..=b'9', 0x81..=0xfe, ..]) if encoding == GB18030 => 4,
            _ => 2,
        }
    }

    fn read(&self, source: &[u8]) -> Option<Reading> {
        match *source {
            [byte] => self.singles[usize::from(byte - 0x80)],
            [lead, trail @ 1..=0xff] => self.longer.get(&[lead, trail, 0, 0]).copied(),
            [lead, row, cell @ 1..=0xff] => self.longer.get(&[lead, row, cell, 0]).copied(),
            [_, _, _, _] => {
                let (character, mut usual) = (one_character(GB18030, source)?, Vec::new());
                Some(Reading { character, is_usual: self.encode(character, &mut usual) && usual == source })
            }
            _ => None,
        }
    }

    /// Says if it could.
    #[inline]
    pub(super) fn encode(&self, character: char, out: &mut Vec<u8>) -> bool {
        if character.is_ascii() {
            out.push(character as u8);
        } else if let Some(code) = self.spellings.get(&character) {
            out.extend_from_slice(used(code));
        } else if self.multibyte == Some(GB18030) {
            let bytes = GB18030.encode(character.encode_utf8(&mut [0; 4])).0.into_owned();
            if one_character(GB18030, &bytes) != Some(character) {
                return false;
            }
            out.extend(bytes);
        } else {
            return false;
        }
        true
    }
}

fn used(code: &Code) -> &[u8] {
    &code[..code.iter().position(|&byte| byte == 0).unwrap_or(code.len())]
}

/// The character that `bytes` stand for, if it is just one.
pub fn one_character(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}
