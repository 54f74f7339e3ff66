//! A position in a pattern's or replacement's characters, and the ways to read on from it.

use std::ops::Range;

use super::{excerpt, printable};
use crate::{Error, Hint};

pub(super) struct Cursor<'t> {
    text: &'t [u32],
    pub at: usize,
}

/// A character, perhaps after a backslash. Python reads such a pair as one, even in comments and names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Plain(char),
    Escaped(char),
}

/// Surrogates have no meaning in any syntax, so one stand-in serves them all.
pub(super) fn to_char(character: u32) -> char {
    char::from_u32(character).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t [u32]) -> Cursor<'t> {
        Cursor { text, at: 0 }
    }

    /// Runs `read`, which gives its result and how far it got, on `text` less a final lone backslash.
    ///
    /// Python reads one token ahead, so that backslash outranks any fault in the token before it.
    pub fn without_lone_backslash<T>(
        text: &'t [u32],
        read: impl FnOnce(Cursor<'t>) -> (Result<T, Error>, usize),
    ) -> Result<T, Error> {
        let is_lone = text.iter().rev().take_while(|&&character| character == u32::from('\\')).count() % 2 == 1;
        let length = text.len() - usize::from(is_lone);
        match read(Cursor::new(&text[..length])) {
            (_, reached) if is_lone && reached == length => Err(lone_backslash(length)),
            (result, _) => result,
        }
    }

    /// Another cursor in the same text.
    pub fn moved_to(&self, at: usize) -> Cursor<'t> {
        Cursor { text: self.text, at }
    }

    pub fn peek(&self) -> Option<char> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Option<char> {
        self.text.get(self.at + ahead).copied().map(to_char)
    }

    pub fn next(&mut self) -> Option<char> {
        self.peek().inspect(|_| self.at += 1)
    }

    pub fn next_token(&mut self) -> Option<Token> {
        match self.next()? {
            '\\' => self.next().map(Token::Escaped),
            character => Some(Token::Plain(character)),
        }
    }

    /// The character that was read last, surrogates intact.
    pub fn last(&self) -> u32 {
        self.text[self.at - 1]
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    pub fn looks_at(&self, wanted: &str) -> bool {
        wanted.chars().enumerate().all(|(ahead, character)| self.peek_at(ahead) == Some(character))
    }

    /// `wanted` is ASCII.
    pub fn eat_str(&mut self, wanted: &str) -> bool {
        let found = self.looks_at(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub fn eat_while(&mut self, test: impl Fn(char) -> bool) -> Range<usize> {
        let start = self.at;
        while self.peek().is_some_and(&test) {
            self.at += 1;
        }
        start..self.at
    }

    /// Reads up to `most` digits, if there is one. A value that is too large reads as `u32::MAX`.
    pub fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let (start, mut value) = (self.at, 0_u32);
        while let Some(digit) = self.peek().and_then(|digit| digit.to_digit(radix)).filter(|_| self.at - start < most) {
            value = value.saturating_mul(radix).saturating_add(digit);
            self.at += 1;
        }
        (self.at > start).then_some(value)
    }

    pub fn decimal(&mut self) -> Option<u32> {
        self.digits(10, usize::MAX)
    }

    /// The number that `range` holds, if it holds only ASCII digits.
    pub fn number_in(&self, range: Range<usize>) -> Option<u32> {
        let mut inner = Cursor::new(self.slice(range));
        inner.decimal().filter(|_| inner.peek().is_none())
    }

    /// Reads past the next `closer` that is not escaped, if there is one.
    pub fn skip_past(&mut self, closer: char) -> bool {
        std::iter::from_fn(|| self.next_token()).any(|token| token == Token::Plain(closer))
    }

    /// Reads a name and its `closer`, and gives the name's place.
    pub fn name_until(&mut self, closer: char) -> Result<Range<usize>, Error> {
        let start = self.at;
        let is_closed = self.skip_past(closer);
        match start..self.at - usize::from(is_closed) {
            name if name.is_empty() => Err(Error::at(start, "a name is missing")),
            _ if !is_closed => Err(Error::at(start, format!("this name lacks its closing `{closer}`"))),
            name => Ok(name),
        }
    }

    pub fn slice(&self, range: Range<usize>) -> &'t [u32] {
        &self.text[range]
    }

    pub fn string(&self, range: Range<usize>) -> String {
        printable(self.slice(range))
    }

    /// An error at the start of `range`, whose message is the text there and then `complaint`.
    pub fn reject(&self, range: Range<usize>, complaint: &str) -> Error {
        Error::at(range.start, format!("`{}` {complaint}", excerpt(self.slice(range))))
    }

    /// [`Cursor::reject`] for the text read since `start`.
    pub fn reject_from(&self, start: usize, complaint: &str) -> Error {
        self.reject(start..self.at, complaint)
    }
}

pub(super) fn lone_backslash(at: usize) -> Error {
    Error::at(at, "nothing follows the backslash").with_hint(Hint::MaybeLiteral)
}
