//! What follows a backslash.

use super::Parser;
use crate::syntax::Cursor;
use crate::syntax::cursor::lone_backslash;
use crate::syntax::dialect::Feature;
use crate::syntax::groups::no_such_group;
use crate::syntax::sets::{Member, boundary, class_escape};
use crate::syntax::tree::{Assertion, Kind};
use crate::unicode::{MAX_CHAR, Unit, character_named};
use crate::{Dialect, Error, Hint};

/// A backslash and digits, outside a set.
pub(in crate::syntax) enum Numeric {
    Char(u32),
    Group(u32),
}

/// Reads the digits after the backslash at `start`: octal if they start with 0 or are three, else a group's number.
pub(in crate::syntax) fn numeric_escape(cursor: &mut Cursor, start: usize, dialect: Dialect) -> Result<Numeric, Error> {
    cursor.at = start + 1;
    if cursor.peek() == Some('0') || (0..3).all(|ahead| cursor.peek_at(ahead).is_some_and(|digit| digit.is_digit(8))) {
        return octal_escape(cursor, start, dialect).map(Numeric::Char);
    }
    Ok(Numeric::Group(cursor.digits(10, 2).unwrap_or(0)))
}

fn octal_escape(cursor: &mut Cursor, start: usize, dialect: Dialect) -> Result<u32, Error> {
    cursor.at = start + 1;
    match cursor.digits(8, 3).unwrap_or(0) {
        0o400.. if dialect.has(Feature::CheckedOctal) => {
            Err(cursor.reject_from(start, r"is above `\377`, the highest octal escape"))
        }
        value => Ok(value & 0xFF),
    }
}

/// The control character that a backslash and `letter` stand for, in a set or a replacement.
pub(in crate::syntax) fn control_escape(letter: char) -> Option<u32> {
    "abtnvfr".find(letter).map(|index| 7 + index as u32)
}

impl Parser<'_> {
    /// Reads the rest of the escape at `start`, outside a set.
    pub(super) fn read_escape(&mut self, start: usize) -> Result<Kind, Error> {
        let letter = self.cursor.next().ok_or_else(|| lone_backslash(start))?;
        let member = match letter {
            'A' => return Ok(Kind::Assertion(Assertion::SubjectStart)),
            'Z' => return Ok(Kind::Assertion(Assertion::SubjectEnd)),
            'z' if self.has(Feature::LowerZ) => return Ok(Kind::Assertion(Assertion::SubjectEnd)),
            'b' | 'B' => return Ok(boundary(letter, &self.settings.alphabet(self.flags()))),
            '0'..='9' => match numeric_escape(&mut self.cursor, start, self.settings.dialect)? {
                Numeric::Char(character) => Member::Char(character),
                Numeric::Group(number) if number > self.groups.count() => return Err(no_such_group(number, start + 1)),
                Numeric::Group(number) => return self.backreference(number, start),
            },
            _ => self.read_member_escape(letter, start)?,
        };
        Ok(member.into_kind(&self.settings.folding(self.flags())))
    }

    /// Reads the rest of an escape that stands for a character or a class, whose `letter` has been read.
    pub(super) fn read_member_escape(&mut self, letter: char, start: usize) -> Result<Member, Error> {
        if let Some(set) = class_escape(letter, &self.settings.alphabet(self.flags())) {
            return Ok(Member::Class(set));
        }
        let is_text = self.settings.unit == Unit::Utf8 && self.has(Feature::UnicodeText);
        Ok(Member::Char(match letter {
            'x' => self.read_hex(2, start)?,
            'u' if is_text => self.read_hex(4, start)?,
            'U' if is_text => self.read_hex(8, start)?,
            'N' if is_text && self.has(Feature::NamedCharacters) => self.read_character_name(start)?,
            '0'..='7' => octal_escape(&mut self.cursor, start, self.settings.dialect)?,
            _ => match control_escape(letter) {
                Some(control) => control,
                None if letter.is_ascii_digit()
                    || letter.is_ascii_alphabetic() && self.has(Feature::CheckedEscapes) =>
                {
                    return Err(self.cursor.reject_from(start, "is not a known escape").with_hint(Hint::MaybeLiteral));
                }
                None => self.cursor.last(),
            },
        }))
    }

    fn read_hex(&mut self, digits: usize, start: usize) -> Result<u32, Error> {
        match self.cursor.digits(16, digits).filter(|_| self.cursor.at == start + 2 + digits) {
            Some(character @ ..=MAX_CHAR) => Ok(character),
            Some(_) => Err(self.cursor.reject_from(start, "is above U+10FFFF, the last character")),
            None => {
                Err(self.cursor.reject_from(start, &format!("needs {digits} hex digits")).with_hint(Hint::MaybeLiteral))
            }
        }
    }

    fn read_character_name(&mut self, start: usize) -> Result<u32, Error> {
        if !self.cursor.eat('{') {
            return Err(Error::at(self.cursor.at, r"`\N` needs a character's name in braces"));
        }
        let name = self.cursor.name_until('}')?;
        character_named(&self.cursor.string(name)).ok_or_else(|| self.cursor.reject_from(start, "names no character"))
    }
}
