//! The grammar of replacements: Python's, to which the `pcre` dialect adds `$1` and changes of case.

use std::ops::Range;

use super::groups::no_such_group;
use super::python::{Numeric, check_name, control_escape, numeric_escape};
use super::{Cursor, Parsed, decode, encode, printable};
use crate::syntax::dialect::Feature;
use crate::unicode::Unit;
use crate::{Dialect, Error, ErrorKind, Hint, Warning};

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(Vec<u8>),
    Group(usize),
    /// The first that matched, of several groups with one name.
    FirstSet(Vec<usize>),
    /// `\U` and `\L`, or `\E` for `None`.
    CaseOfRest(Option<Case>),
    /// `\u` and `\l`.
    CaseOfNext(Case),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Case {
    Upper,
    Lower,
}

struct Reader<'t> {
    cursor: Cursor<'t>,
    pattern: &'t Parsed,
    dialect: Dialect,
    pieces: Vec<Piece>,
    warning: Option<Warning>,
}

pub(crate) fn parse(text: &[u8], pattern: &Parsed, dialect: Dialect) -> Result<(Vec<Piece>, Option<Warning>), Error> {
    let characters = decode(text, pattern.tree.unit);
    let parsed = Cursor::without_lone_backslash(&characters, |cursor| {
        let mut reader = Reader { cursor, pattern, dialect, pieces: Vec::new(), warning: None };
        (reader.read_all().map(|()| (reader.pieces, reader.warning)), reader.cursor.at)
    });
    parsed.map_err(|error| error.with_kind(ErrorKind::Template).with_pattern(printable(&characters)))
}

impl Reader<'_> {
    fn unit(&self) -> Unit {
        self.pattern.tree.unit
    }

    fn read_all(&mut self) -> Result<(), Error> {
        while let Some(character) = self.cursor.next() {
            let start = self.cursor.at - 1;
            match character {
                '\\' => self.read_escape(start)?,
                '$' if self.dialect == Dialect::Pcre => self.read_dollar(start)?,
                '$' => {
                    self.doubt_dollar(start);
                    self.push_char('$'.into());
                }
                _ => self.push_char(self.cursor.last()),
            }
        }
        Ok(())
    }

    fn push_char(&mut self, character: u32) {
        let unit = self.unit();
        if !matches!(self.pieces.last(), Some(Piece::Text(_))) {
            self.pieces.push(Piece::Text(Vec::new()));
        }
        if let Some(Piece::Text(text)) = self.pieces.last_mut() {
            encode(character, unit, text);
        }
    }

    fn read_escape(&mut self, start: usize) -> Result<(), Error> {
        let letter = self.cursor.next().unwrap_or('\\');
        let is_pcre = self.dialect == Dialect::Pcre;
        match (letter, case_change(letter), control_escape(letter)) {
            ('g', ..) if self.cursor.eat('<') => {
                let place = self.cursor.name_until('>')?;
                self.pieces.push(self.group_in(place)?);
            }
            ('g', ..) => return Err(Error::at(self.cursor.at, r"`\g` needs a group's name or number in `<` and `>`")),
            ('0'..='9', ..) => match numeric_escape(&mut self.cursor, start, self.dialect)? {
                Numeric::Char(character) => self.push_char(character),
                Numeric::Group(number) => self.pieces.push(self.group_numbered(number, start + 1)?),
            },
            ('\\', ..) => self.push_char('\\'.into()),
            ('$', ..) if is_pcre => self.push_char('$'.into()),
            (_, Some(change), _) if is_pcre => self.pieces.push(change),
            (_, _, Some(control)) => self.push_char(control),
            (_, change, _) if letter.is_ascii_alphabetic() && self.dialect.has(Feature::CheckedEscapes) => {
                let hint = if change.is_some() { Hint::NeedsPcre } else { Hint::MaybeLiteral };
                return Err(self.cursor.reject_from(start, "is not a known escape").with_hint(hint));
            }
            _ => {
                self.push_char('\\'.into());
                self.push_char(self.cursor.last());
            }
        }
        Ok(())
    }

    /// Reads the `1`, `name`, `{1}` or `{name}` after a `$`, and gives its place without the braces.
    fn read_dollar_reference(&mut self) -> Option<Range<usize>> {
        let is_braced = self.cursor.eat('{');
        let place = match self.cursor.peek() {
            Some('0'..='9') if !is_braced => self.cursor.eat_while(|digit| digit.is_ascii_digit()),
            _ => self.cursor.eat_while(|letter| letter == '_' || letter.is_alphanumeric()),
        };
        (!place.is_empty() && (!is_braced || self.cursor.eat('}'))).then_some(place)
    }

    fn read_dollar(&mut self, start: usize) -> Result<(), Error> {
        if self.cursor.eat('&') {
            self.pieces.push(Piece::Group(0));
            return Ok(());
        }
        let must_refer = matches!(self.cursor.peek(), Some('{' | '0'..='9'));
        match self.read_dollar_reference().map(|place| self.group_in(place)) {
            Some(Ok(group)) => self.pieces.push(group),
            Some(Err(error)) if must_refer => return Err(error),
            None if must_refer => return Err(Error::at(start, "`${` needs a group's name or number, and then `}`")),
            _ => {
                self.cursor.at = start + 1;
                self.cursor.eat('$');
                self.push_char('$'.into());
            }
        }
        Ok(())
    }

    /// Warns if the `$` at `start` would refer to a group in other tools.
    fn doubt_dollar(&mut self, start: usize) {
        if self.warning.is_none()
            && let Some(place) = self.read_dollar_reference()
            && let Ok(group) = self.group_in(place.clone())
            && !matches!(group, Piece::Group(0))
        {
            let name = self.cursor.string(place);
            let is_short =
                matches!(group, Piece::Group(..=9)) && name.parse::<u8>().is_ok() && self.cursor.at == start + 2;
            let fix = if is_short { format!(r"\{name}") } else { format!(r"\g<{name}>") };
            self.warning = Some(Warning {
                pos: start,
                written: self.cursor.string(start..self.cursor.at),
                advice: format!("is plain text in a Python replacement: write `{fix}` for the group"),
                hint: Some(Hint::NeedsPcre),
            });
        }
        self.cursor.at = start + 1;
    }

    /// The group whose name or number is written in `place`.
    fn group_in(&self, place: Range<usize>) -> Result<Piece, Error> {
        if let Some(number) = self.cursor.number_in(place.clone()) {
            return self.group_numbered(number, place.start);
        }
        match self.pattern.names.numbers(&check_name(&self.cursor, place.clone(), self.unit(), self.dialect)?) {
            [] => Err(self.cursor.reject(place, "names no group")),
            &[number] => Ok(Piece::Group(number as usize)),
            numbers => Ok(Piece::FirstSet(numbers.iter().map(|&number| number as usize).collect())),
        }
    }

    fn group_numbered(&self, number: u32, at: usize) -> Result<Piece, Error> {
        if number <= self.pattern.tree.groups {
            Ok(Piece::Group(number as usize))
        } else {
            Err(no_such_group(number, at))
        }
    }
}

fn case_change(letter: char) -> Option<Piece> {
    Some(match letter {
        'U' => Piece::CaseOfRest(Some(Case::Upper)),
        'L' => Piece::CaseOfRest(Some(Case::Lower)),
        'E' => Piece::CaseOfRest(None),
        'u' => Piece::CaseOfNext(Case::Upper),
        'l' => Piece::CaseOfNext(Case::Lower),
        _ => return None,
    })
}
