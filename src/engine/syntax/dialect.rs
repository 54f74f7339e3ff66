//! The dialects, and the rules in which they differ.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::syntax::tree::Iteration;

/// Whose syntax a pattern is written in, and whose rules `split`, `sub` and `escape` follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Today's Python.
    #[default]
    Python,
    /// PCRE2, as in `grep -P`.
    Pcre,
    /// Python 3.8.
    Python38,
    /// Python 3.5.
    Python35,
    /// Python 2.7.
    Python27,
}

/// Something that came to `re` in a known version of Python.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    /// Text patterns follow Unicode by default; `(?a)`, `\u`, `\U` and group names beyond ASCII exist.
    UnicodeText,
    /// `escape` leaves `_` alone.
    PlainUnderscore,
    /// An unmatched group in a replacement is empty.
    EmptyUnmatchedGroup,
    ReferenceInLookbehind,
    /// An octal escape above `\377` is refused.
    CheckedOctal,
    ScopedFlags,
    /// `LOCALE` is refused with text and with `ASCII`.
    CheckedLocale,
    /// A backslash before an unknown ASCII letter is refused.
    CheckedEscapes,
    /// `split` and `sub` use every empty match.
    EmptyMatches,
    /// `escape` touches only special characters.
    MinimalEscape,
    NamedCharacters,
    /// Atomic groups and possessive repeats.
    Atomic,
    /// Global flags are refused after the start.
    FlagsOnlyAtStart,
    /// Group names in bytes patterns are ASCII.
    AsciiBytesNames,
    /// `\z`
    LowerZ,
}

impl Dialect {
    /// Every dialect, the default first.
    pub const ALL: &[Dialect] =
        &[Dialect::Python, Dialect::Pcre, Dialect::Python38, Dialect::Python35, Dialect::Python27];

    /// The name that [`str::parse`] takes, such as `python3.8`.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Python => "python",
            Dialect::Pcre => "pcre",
            Dialect::Python38 => "python3.8",
            Dialect::Python35 => "python3.5",
            Dialect::Python27 => "python2.7",
        }
    }

    /// Outside its own pattern syntax, `Pcre` behaves as today's Python.
    pub(crate) fn has(self, feature: Feature) -> bool {
        let since = match feature {
            Feature::UnicodeText | Feature::PlainUnderscore => (3, 3),
            Feature::EmptyUnmatchedGroup | Feature::ReferenceInLookbehind | Feature::CheckedOctal => (3, 5),
            Feature::ScopedFlags | Feature::CheckedLocale | Feature::CheckedEscapes => (3, 6),
            Feature::EmptyMatches | Feature::MinimalEscape => (3, 7),
            Feature::NamedCharacters => (3, 8),
            Feature::Atomic | Feature::FlagsOnlyAtStart => (3, 11),
            Feature::AsciiBytesNames => (3, 12),
            Feature::LowerZ => (3, 14),
        };
        match self {
            Dialect::Python | Dialect::Pcre => true,
            Dialect::Python38 => since <= (3, 8),
            Dialect::Python35 => since <= (3, 5),
            Dialect::Python27 => false,
        }
    }

    pub(crate) fn iteration(self) -> Iteration {
        if self.has(Feature::EmptyMatches) { Iteration::Current } else { Iteration::SkipAfterEmpty }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Dialect, Error> {
        Dialect::ALL.iter().copied().find(|dialect| dialect.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Dialect::ALL.iter().map(|dialect| dialect.name()).collect();
            Error::new(format!("no dialect is called `{name}`; there are {}", names.join(", ")))
        })
    }
}
