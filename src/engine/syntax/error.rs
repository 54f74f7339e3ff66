//! What the library refuses, and what it accepts with a doubt.

use std::fmt;

/// Python's `re.PatternError`: a bad pattern or replacement, or a search that ran out of its work budget.
///
/// ```
/// let error = pyre_engine::Pattern::new("a\nb(").unwrap_err();
/// assert_eq!((error.pos(), error.lineno(), error.colno()), (Some(3), Some(2), Some(2)));
/// assert_eq!(error.to_string(), "this `(` is never closed at position 3 (line 2, column 2)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    msg: String,
    pattern: Option<String>,
    pos: Option<usize>,
    hint: Option<Hint>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern, its flags or its dialect.
    Pattern,
    /// The replacement.
    Template,
    /// The work budget ran out, so it is unknown whether there is a match.
    GaveUp,
}

/// A guess at what the author of a pattern meant, or at what would help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// It is written for [`Dialect::Pcre`](crate::Dialect::Pcre).
    NeedsPcre,
    /// It is valid in [`Dialect::Python`](crate::Dialect::Python), but not in the older Python that was asked for.
    NeedsNewerPython,
    /// It may be plain text, for [`Builder::literal`](crate::Builder::literal).
    MaybeLiteral,
    /// A higher [step limit](crate::Builder::step_limit) may give an answer. It would not if memory ran out.
    NeedsMoreSteps,
}

impl Error {
    pub(crate) fn new(msg: impl Into<String>) -> Error {
        Error(Box::new(Details { kind: ErrorKind::Pattern, msg: msg.into(), pattern: None, pos: None, hint: None }))
    }

    pub(crate) fn at(pos: usize, msg: impl Into<String>) -> Error {
        let mut error = Error::new(msg);
        error.0.pos = Some(pos);
        error
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Error {
        self.0.kind = kind;
        self
    }

    pub(crate) fn with_hint(mut self, hint: Hint) -> Error {
        self.0.hint = Some(hint);
        self
    }

    pub(crate) fn with_pattern(mut self, pattern: String) -> Error {
        self.0.pattern = Some(pattern);
        self
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, without the position.
    pub fn msg(&self) -> &str {
        &self.0.msg
    }

    /// The pattern or replacement at fault, with one `char` for each position: bytes read as Latin-1 in a bytes
    /// pattern, and an invalid byte is U+FFFD in a text pattern.
    pub fn pattern(&self) -> Option<&str> {
        self.0.pattern.as_deref()
    }

    /// Where the fault is, in characters from 0.
    pub fn pos(&self) -> Option<usize> {
        self.0.pos
    }

    /// The line of [`pos`](Error::pos), from 1.
    pub fn lineno(&self) -> Option<usize> {
        Some(self.pattern()?.chars().take(self.pos()?).filter(|&character| character == '\n').count() + 1)
    }

    /// The column of [`pos`](Error::pos), from 1.
    pub fn colno(&self) -> Option<usize> {
        let before = self.pattern()?.chars().take(self.pos()?);
        Some(before.fold(1, |column, character| if character == '\n' { 1 } else { column + 1 }))
    }

    /// What was probably meant.
    pub fn hint(&self) -> Option<Hint> {
        self.0.hint
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.msg())?;
        if let Some(pos) = self.pos() {
            write!(formatter, " at position {pos}")?;
        }
        match (self.pattern(), self.lineno(), self.colno()) {
            (Some(pattern), Some(line), Some(column)) if pattern.contains('\n') => {
                write!(formatter, " (line {line}, column {column})")
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Something in a pattern or replacement that is legal but almost always a mistake. It displays with its fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) pos: usize,
    /// The text that raises the doubt.
    pub(crate) written: String,
    /// What it means as it stands, and what to write instead.
    pub(crate) advice: String,
    pub(crate) hint: Option<Hint>,
}

impl Warning {
    /// Where it is, in characters from 0.
    pub fn pos(&self) -> usize {
        self.pos
    }

    /// Another way to get what was probably meant.
    pub fn hint(&self) -> Option<Hint> {
        self.hint
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}` at position {} {}", self.written, self.pos, self.advice)
    }
}
