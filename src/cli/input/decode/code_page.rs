//! The encodings that extend ASCII, with one byte or several for each further character.
//!
//! The tables are made from those of `encoding_rs` when the encoding is named. Its own coders do not undo each other:
//! some characters have two codes, and others it reads but does not write.

use std::collections::BTreeMap;

use encoding_rs::{BIG5, EUC_JP, Encoding, GB18030};
use foldhash::HashMap;

use super::escaped_bytes::Text;
use super::tables::{BIG5_ACCENTED, Choice, Table};

pub struct CodePage {
    name: String,
    /// What each byte from 0x80 on stands for by itself.
    singles: [Option<Reading>; 128],
    longer: HashMap<Code, Reading>,
    /// How each character is written.
    codes: HashMap<char, Code>,
    /// The other codes of characters that have several.
    variants: Vec<(Code, char)>,
    /// The encoding, if it has characters of several bytes.
    multibyte: Option<&'static Encoding>,
}

/// Up to four bytes, of which none is 0, with the first highest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Code(u32);

#[derive(Clone, Copy)]
enum Reading {
    Usual(char),
    /// An index into the variants.
    Variant(u16),
    Accented(char, char),
}

impl Code {
    fn of(bytes: &[u8]) -> Code {
        Code(bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte)))
    }

    fn with_bytes<T>(self, use_bytes: impl FnOnce(&[u8]) -> T) -> T {
        use_bytes(&self.0.to_be_bytes()[self.0.leading_zeros() as usize / 8..])
    }

    fn write(self, out: &mut Vec<u8>) {
        self.with_bytes(|bytes| out.extend_from_slice(bytes));
    }
}

impl CodePage {
    pub fn single_byte(name: &str, upper_half: impl Fn(u8) -> Option<char>) -> CodePage {
        let characters: BTreeMap<_, _> =
            (0x80..=0xff).filter_map(|byte| Some((Code(byte.into()), upper_half(byte)?))).collect();
        let codes = characters.iter().map(|(&code, &character)| (character, code)).collect();
        CodePage::new(name, None, characters, codes)
    }

    pub fn from_table(name: &str, table: &Table) -> CodePage {
        let base = table.base;
        let multibyte = Some(base).filter(|base| !base.is_single_byte());
        let leads = (0x81..=0xfe).filter(|_| multibyte.is_some());
        let pairs = leads.flat_map(|lead| (0x40..=0xfe).map(move |trail| Code::of(&[lead, trail])));
        let rows = (0xa1..=0xfe).filter(|_| base == EUC_JP);
        let triples = rows.flat_map(|row| (0xa1..=0xfe).map(move |cell| Code::of(&[0x8f, row, cell])));
        let read = |code: Code| Some((code, code.with_bytes(|bytes| one_character(base, bytes))?));
        let mut characters: BTreeMap<_, _> =
            (0x80..=0xff).map(Code).chain(pairs).chain(triples).filter_map(read).collect();
        let runs = table.readings.iter().copied().flatten();
        let amended = runs.flat_map(|&(first, characters)| (first..).map(Code).zip(characters.chars()));
        characters.extend(amended.clone());

        let mut codes = HashMap::default();
        for (&code, &character) in &characters {
            let is_preferred = || match table.choice {
                Choice::AsOnTheWeb => Code::of(&base.encode(character.encode_utf8(&mut [0; 4])).0) == code,
                Choice::Lowest => false,
                Choice::Longest => code.with_bytes(|bytes| bytes.len() == 3),
            };
            if !codes.contains_key(&character) || is_preferred() {
                codes.insert(character, code);
            }
        }
        codes.extend(amended.map(|(code, character)| (character, code)));
        codes.extend(table.writings.iter().map(|&(character, code)| (character, Code(code))));
        CodePage::new(name, multibyte, characters, codes)
    }

    fn new(
        name: &str,
        multibyte: Option<&'static Encoding>,
        characters: BTreeMap<Code, char>,
        codes: HashMap<char, Code>,
    ) -> CodePage {
        let (mut singles, mut longer, mut variants) = ([None; 128], HashMap::default(), Vec::new());
        for (code, character) in characters {
            let reading = if codes[&character] == code && !character.is_ascii() {
                Reading::Usual(character)
            } else {
                variants.push((code, character));
                Reading::Variant(variants.len() as u16 - 1)
            };
            match code {
                Code(byte @ ..0x100) => singles[byte as usize - 0x80] = Some(reading),
                _ => _ = longer.insert(code, reading),
            }
        }
        if multibyte == Some(BIG5) {
            longer.extend(BIG5_ACCENTED.map(|(code, letter, accent)| (Code(code), Reading::Accented(letter, accent))));
        }
        CodePage { name: name.to_owned(), singles, longer, codes, variants, multibyte }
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
                Some(Reading::Usual(character)) => text.character(character, source),
                Some(Reading::Variant(index)) => text.variant(index, self.variants[usize::from(index)].1),
                Some(Reading::Accented(letter, accent)) => {
                    [letter, accent].into_iter().for_each(|character| text.character(character, source))
                }
                None => text.malformed(source),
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
            // GB18030's codes of four bytes are too many to list. Those that are listed overrule the rest.
            [_, _, _, _] if !self.longer.contains_key(&Code::of(source)) => {
                one_character(GB18030, source).filter(|found| !self.codes.contains_key(found)).map(Reading::Usual)
            }
            _ => self.longer.get(&Code::of(source)).copied(),
        }
    }

    /// Appends `character` to the text in `out`, and says if it could.
    #[inline]
    pub(super) fn encode(&self, character: char, out: &mut Vec<u8>) -> bool {
        if character.is_ascii() {
            out.push(character as u8);
        } else if let Some(code) = self.codes.get(&character) {
            code.write(out);
        } else if self.multibyte == Some(GB18030) {
            let bytes = GB18030.encode(character.encode_utf8(&mut [0; 4])).0.into_owned();
            if !matches!(self.read(&bytes), Some(Reading::Usual(read)) if read == character) {
                return false;
            }
            out.extend(bytes);
        } else {
            return self.multibyte == Some(BIG5) && self.add_accent(character, out);
        }
        true
    }

    /// Turns the letter that `out` ends with into the code for that letter with `accent`, if there is one.
    fn add_accent(&self, accent: char, out: &mut Vec<u8>) -> bool {
        let start = out.len().saturating_sub(2);
        let last = Code::of(&out[start..]);
        let found = BIG5_ACCENTED.iter().find(|&&(_, letter, own)| own == accent && self.codes[&letter] == last);
        let Some(&(code, ..)) = found else { return false };
        out.truncate(start);
        Code(code).write(out);
        true
    }

    /// Appends the code that was read as this variant, and says if there is one.
    pub(super) fn encode_variant(&self, index: u16, out: &mut Vec<u8>) -> bool {
        self.variants.get(usize::from(index)).map(|(code, _)| code.write(out)).is_some()
    }

    pub(super) fn character_of_variant(&self, index: u16) -> Option<char> {
        self.variants.get(usize::from(index)).map(|&(_, character)| character)
    }
}

/// The character that `bytes` stand for, if it is just one.
pub fn one_character(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}
