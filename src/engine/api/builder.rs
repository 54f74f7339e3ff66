//! Making a pattern with settings other than the defaults.

use super::pattern::{Config, Pattern};
use super::text::Text;
use crate::analysis::Tuning;
use crate::syntax::{Dialect, Error, Flags, Settings};
use crate::unicode::{Locale, Unit};

/// The settings for making [`Pattern`]s.
///
/// ```
/// use pyre_engine::{Builder, Dialect, Flags};
///
/// let pattern = Builder::new().dialect(Dialect::Pcre).flags(Flags::IGNORECASE).text(r"id=\K\d+")?;
/// assert_eq!(pattern.search("ID=42")?.unwrap().text(), "42");
/// # Ok::<(), pyre_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    flags: Flags,
    dialect: Dialect,
    literal: bool,
    locale: Locale,
    step_limit: Option<u64>,
    tuning: Tuning,
}

impl Builder {
    /// Today's Python, with no flags.
    pub fn new() -> Builder {
        Builder::default()
    }

    /// Sets the flags that a pattern starts with.
    pub fn flags(self, flags: Flags) -> Builder {
        Builder { flags, ..self }
    }

    /// Sets the syntax.
    pub fn dialect(self, dialect: Dialect) -> Builder {
        Builder { dialect, ..self }
    }

    /// Takes a pattern as plain text, in which no character is special.
    pub fn literal(self, literal: bool) -> Builder {
        Builder { literal, ..self }
    }

    /// Sets the code page that [`Flags::LOCALE`] follows.
    pub fn locale(self, locale: Locale) -> Builder {
        Builder { locale, ..self }
    }

    /// Sets the work budget for one subject, for patterns outside the linear-time promise.
    /// The default grows with the subject.
    pub fn step_limit(self, steps: u64) -> Builder {
        Builder { step_limit: Some(steps), ..self }
    }

    /// Forces one path through the engine, for tests. Not a stable interface.
    #[doc(hidden)]
    pub fn tuning(self, tuning: Tuning) -> Builder {
        Builder { tuning, ..self }
    }

    /// Python's `re.compile` of a `str`.
    pub fn text(&self, pattern: &str) -> Result<Pattern<str>, Error> {
        self.build(pattern, Unit::Utf8)
    }

    /// Python's `re.compile` of `bytes`: each byte is a character.
    pub fn bytes(&self, pattern: &[u8]) -> Result<Pattern<[u8]>, Error> {
        self.build(pattern, Unit::Byte)
    }

    /// A text pattern for UTF-8 that may be invalid. Each invalid byte is one character, as under Python's
    /// `surrogateescape`.
    pub fn utf8(&self, pattern: &[u8]) -> Result<Pattern<[u8]>, Error> {
        self.build(pattern, Unit::Utf8)
    }

    pub(crate) fn build<S: ?Sized + Text>(&self, pattern: &S, unit: Unit) -> Result<Pattern<S>, Error> {
        let Builder { flags, dialect, literal, .. } = *self;
        let settings =
            Settings { flags, dialect, unit, locale: self.locale.clone(), literal, may_split_characters: !S::IS_STR };
        Pattern::parse(pattern, Config { settings, step_limit: self.step_limit, tuning: self.tuning })
    }
}

impl Pattern<str> {
    /// Python's `re.compile(pattern)`. A [`Builder`] gives flags, dialects and bytes patterns.
    pub fn new(pattern: &str) -> Result<Pattern<str>, Error> {
        Builder::new().text(pattern)
    }
}

impl std::str::FromStr for Pattern<str> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Pattern<str>, Error> {
        Pattern::new(pattern)
    }
}
