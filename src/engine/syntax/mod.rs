//! From a pattern's text to its [`Tree`], and from a replacement's text to its pieces.
//!
//! A *grammar* ([`python`] or [`pcre`]) reads the text through a [`Cursor`] and hands nodes to an [`Assembler`], which
//! keeps the open parentheses on the heap. Flags and dialects end here: the tree knows neither.

mod assembler;
mod cursor;
pub(crate) mod dialect;
mod error;
pub(crate) mod facts;
mod flags;
mod groups;
mod pcre;
mod python;
mod sets;
pub(crate) mod template;
pub(crate) mod tree;
mod width;

use std::sync::Arc;

use self::assembler::Assembler;
use self::cursor::Cursor;
pub use self::dialect::Dialect;
use self::dialect::Feature;
pub use self::error::{Error, ErrorKind, Hint, Warning};
pub use self::flags::Flags;
pub(crate) use self::groups::Names;
use self::tree::{Kind, Node, SharedTree, Tree};
pub(crate) use self::width::Width;
use crate::unicode::{Alphabet, Class, Folding, Locale, Unit, utf8};

/// The longest pattern, in bytes.
pub const MAX_PATTERN_LEN: usize = 16 << 20;

/// Everything besides its text that decides what a pattern means.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub flags: Flags,
    pub dialect: Dialect,
    pub unit: Unit,
    pub locale: Locale,
    /// No character is special.
    pub literal: bool,
    /// Whether a match may end inside a character.
    pub may_split_characters: bool,
}

/// A pattern that was accepted.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub tree: SharedTree,
    /// The given flags, the global inline ones and the implied `UNICODE`.
    pub flags: Flags,
    pub names: Names,
    pub warnings: Vec<Warning>,
}

/// What a grammar makes of a pattern. The lookbehinds are not yet measured.
struct Draft {
    tree: Tree,
    flags: Flags,
    names: Names,
    warnings: Vec<Warning>,
    has_lookbehind: bool,
}

pub(crate) fn parse(text: &[u8], settings: &Settings) -> Result<Parsed, Error> {
    if text.len() > MAX_PATTERN_LEN {
        return Err(Error::new(format!("the pattern is longer than the limit of {} MiB", MAX_PATTERN_LEN >> 20)));
    }
    let characters = decode(text, settings.unit);
    parse_characters(&characters, settings).map_err(|error| {
        let parses_as = |dialect| parse_characters(&characters, &Settings { dialect, ..settings.clone() }).is_ok();
        let error = match settings.dialect {
            Dialect::Pcre => error,
            dialect if dialect != Dialect::Python && parses_as(Dialect::Python) => {
                error.with_hint(Hint::NeedsNewerPython)
            }
            _ if error.pos().is_some() && parses_as(Dialect::Pcre) => error.with_hint(Hint::NeedsPcre),
            _ => error,
        };
        error.with_pattern(printable(&characters))
    })
}

fn parse_characters(characters: &[u32], settings: &Settings) -> Result<Parsed, Error> {
    let Draft { mut tree, flags, names, warnings, has_lookbehind } = match settings.dialect {
        _ if settings.literal => plain_text(characters, settings)?,
        Dialect::Pcre => pcre::parse(characters, settings)?,
        _ => python::parse(characters, settings)?,
    };
    if has_lookbehind {
        width::measure_lookbehinds(&mut tree, settings.dialect)?;
    }
    Ok(Parsed { tree: Arc::new(tree), flags, names, warnings })
}

fn plain_text(characters: &[u32], settings: &Settings) -> Result<Draft, Error> {
    let mut assembler = Assembler::new(());
    assembler.reserve(characters.len());
    let folding = settings.folding(settings.flags);
    for (at, &character) in characters.iter().enumerate() {
        assembler.push(sets::literal(character, &folding), at..at + 1);
    }
    settings.draft(assembler, characters.len(), settings.flags, groups::Groups::default())
}

impl Settings {
    fn alphabet(&self, flags: Flags) -> Alphabet {
        let is_text = self.unit == Unit::Utf8;
        if flags.contains(Flags::LOCALE) && !is_text {
            Alphabet::Locale(self.locale.clone())
        } else if flags.intersects(Flags::ASCII | Flags::LOCALE) {
            Alphabet::Ascii
        } else if is_text && self.dialect == Dialect::Pcre {
            Alphabet::Pcre
        } else if flags.contains(Flags::UNICODE) || is_text && self.dialect.has(Feature::UnicodeText) {
            Alphabet::Python
        } else {
            Alphabet::Ascii
        }
    }

    fn folding(&self, flags: Flags) -> Folding {
        if flags.contains(Flags::IGNORECASE) { self.alphabet(flags).folding() } else { Folding::Exact }
    }

    /// Why these flags cannot be on together in this kind of pattern, if they cannot.
    fn flag_conflict(&self, flags: Flags) -> Option<&'static str> {
        let checks_locale = self.dialect.has(Feature::CheckedLocale);
        match self.unit {
            Unit::Utf8 if flags.contains(Flags::LOCALE) && checks_locale => {
                Some("the LOCALE flag needs a bytes pattern")
            }
            Unit::Byte if flags.contains(Flags::UNICODE) && self.dialect.has(Feature::UnicodeText) => {
                Some("the UNICODE flag needs a text pattern")
            }
            _ if flags.contains(Flags::ASCII | Flags::UNICODE) => {
                Some("the ASCII and UNICODE flags exclude each other")
            }
            _ if flags.contains(Flags::ASCII | Flags::LOCALE) && checks_locale => {
                Some("the ASCII and LOCALE flags exclude each other")
            }
            _ => None,
        }
    }

    /// Ends a parse that read `length` characters and found these global flags.
    fn draft<S>(
        &self,
        assembler: Assembler<S>,
        length: usize,
        mut flags: Flags,
        groups: groups::Groups,
    ) -> Result<Draft, Error> {
        let (depth, has_lookbehind) = (assembler.deepest(), assembler.has_lookbehind());
        let alphabet = self.alphabet(flags);
        let tree = Tree {
            root: assembler.finish(length)?,
            groups: groups.count(),
            depth,
            unit: self.unit,
            iteration: self.dialect.iteration(),
            word: alphabet.set(Class::Word, false),
        };
        if let Some(conflict) = self.flag_conflict(flags) {
            return Err(Error::new(conflict));
        }
        if matches!(alphabet, Alphabet::Python | Alphabet::Pcre) {
            flags |= Flags::UNICODE;
        }
        Ok(Draft { tree, flags, names: groups.finish()?, warnings: Vec::new(), has_lookbehind })
    }
}

fn node(kind: Kind, source: std::ops::Range<usize>) -> Node {
    // The limit on a pattern's length keeps positions within 32 bits.
    Node { kind, source: source.start as u32..source.end as u32 }
}

/// The characters of a pattern, replacement or subject.
pub(crate) fn decode(text: &[u8], unit: Unit) -> Vec<u32> {
    if unit == Unit::Byte || text.is_ascii() {
        text.iter().map(|&byte| byte.into()).collect()
    } else {
        utf8::chars(text).collect()
    }
}

pub(crate) fn encode(character: u32, unit: Unit, out: &mut Vec<u8>) {
    match unit {
        Unit::Byte => out.push(character as u8),
        Unit::Utf8 => utf8::encode(character, out),
    }
}

/// One `char` for each character.
pub(crate) fn printable(characters: &[u32]) -> String {
    characters.iter().map(|&character| cursor::to_char(character)).collect()
}

/// Characters as a message quotes them: on one line, and cut if long.
pub(crate) fn excerpt(characters: &[u32]) -> String {
    const LONGEST: usize = 60;
    let mut text = String::new();
    for character in characters.iter().take(LONGEST).map(|&character| cursor::to_char(character)) {
        if character.is_control() { text.extend(character.escape_default()) } else { text.push(character) }
    }
    if characters.len() > LONGEST {
        text.push_str("...");
    }
    text
}
