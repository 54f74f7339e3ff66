//! The 8-bit code page behind the `LOCALE` flag.

use std::sync::Arc;

/// Which bytes are letters, and how they change case, for bytes patterns with [`Flags::LOCALE`](crate::Flags::LOCALE).
///
/// The default is the C locale, which knows only ASCII.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Locale {
    /// One entry for each byte.
    page: Option<Arc<[Entry]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Entry {
    lower: u8,
    upper: u8,
    is_alphanumeric: bool,
}

impl Locale {
    /// The locale of a code page, given as the character that each byte stands for.
    ///
    /// ```
    /// use pyre_engine::{Builder, Locale};
    ///
    /// let latin1 = Locale::from_fn(|byte| Some(char::from(byte)));
    /// let pattern = Builder::new().locale(latin1).bytes(br"(?Li)\xe9")?;
    /// assert!(pattern.search(b"\xc9")?.is_some());
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn from_fn(decode: impl FnMut(u8) -> Option<char>) -> Locale {
        let characters: Vec<Option<char>> = (0..=u8::MAX).map(decode).collect();
        let byte_of = |mapped: String| {
            let character = mapped.parse::<char>().ok()?;
            characters.iter().position(|&other| other == Some(character)).map(|byte| byte as u8)
        };
        let entries = (0..=u8::MAX).zip(&characters).map(|(byte, character)| Entry {
            lower: character.and_then(|character| byte_of(character.to_lowercase().collect())).unwrap_or(byte),
            upper: character.and_then(|character| byte_of(character.to_uppercase().collect())).unwrap_or(byte),
            is_alphanumeric: character.is_some_and(|character| character.is_alphabetic() || character.is_ascii_digit()),
        });
        Locale { page: Some(entries.collect()) }
    }

    fn entry(&self, byte: u8) -> Entry {
        match &self.page {
            Some(page) => page[usize::from(byte)],
            None => Entry {
                lower: byte.to_ascii_lowercase(),
                upper: byte.to_ascii_uppercase(),
                is_alphanumeric: byte.is_ascii_alphanumeric(),
            },
        }
    }

    pub(crate) fn lower(&self, character: u32) -> u32 {
        u8::try_from(character).map_or(character, |byte| self.entry(byte).lower.into())
    }

    pub(crate) fn upper(&self, character: u32) -> u32 {
        u8::try_from(character).map_or(character, |byte| self.entry(byte).upper.into())
    }

    pub(super) fn is_word(&self, byte: u8) -> bool {
        byte == b'_' || self.entry(byte).is_alphanumeric
    }
}
