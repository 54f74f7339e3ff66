//! What follows an opening parenthesis: groups, lookarounds, conditions, comments and flags.

use std::ops::Range;

use super::{Parser, Scope};
use crate::syntax::Cursor;
use crate::syntax::assembler::Bracket;
use crate::syntax::cursor::Token;
use crate::syntax::dialect::Feature;
use crate::syntax::groups::no_such_group;
use crate::syntax::tree::{Kind, Test};
use crate::unicode::{Unit, is_identifier};
use crate::{Dialect, Error, Flags};

/// CPython refuses a group number from here up at once, without waiting for the pattern's end.
const IMPOSSIBLE_GROUP: u32 = (1 << 30) - 1;

/// The text in `name`, if a group may be called so.
pub(in crate::syntax) fn check_name(
    cursor: &Cursor,
    name: Range<usize>,
    unit: Unit,
    dialect: Dialect,
) -> Result<String, Error> {
    let text = cursor.string(name.clone());
    let must_be_ascii =
        !dialect.has(Feature::UnicodeText) || unit == Unit::Byte && dialect.has(Feature::AsciiBytesNames);
    if is_identifier(cursor.slice(name.clone())) && (text.is_ascii() || !must_be_ascii) {
        return Ok(text);
    }
    Err(cursor.reject(name, "cannot be a group's name"))
}

impl Parser<'_> {
    /// Reads the rest of the opener whose `(` is at `start`.
    pub(super) fn read_parenthesis(&mut self, start: usize) -> Result<(), Error> {
        let mut scope = Scope { group: None, ..*self.assembler.scope() };
        let bracket = if self.cursor.eat('?') {
            match self.read_extension(start, &mut scope)? {
                Some(bracket) => bracket,
                None => return Ok(()),
            }
        } else {
            Bracket::Capture(self.groups.open())
        };
        if let Bracket::Capture(number) = bracket {
            scope.group = Some(number);
            self.closed.push(false);
        }
        self.assembler.open(bracket, start..self.cursor.at, scope)
    }

    /// Reads what follows `(?`. Gives `None` if that includes the closing parenthesis.
    fn read_extension(&mut self, start: usize, scope: &mut Scope) -> Result<Option<Bracket>, Error> {
        let bracket = match self.read_extension_letter()? {
            Some(':') => Some(Bracket::Plain),
            Some('>') if self.has(Feature::Atomic) => Some(Bracket::Atomic),
            Some(sign @ ('=' | '!')) => Some(Bracket::Lookahead { negated: sign == '!' }),
            Some('<') => self.read_extension_letter()?.filter(|sign| matches!(sign, '=' | '!')).map(|sign| {
                scope.groups_before_lookbehind.get_or_insert(self.groups.count());
                Bracket::Lookbehind { negated: sign == '!', per_branch: false }
            }),
            Some('(') => Some(Bracket::Conditional(self.read_condition()?)),
            Some('P') => match self.read_extension_letter()? {
                Some('<') => Some(Bracket::Capture(self.read_group_name()?)),
                Some('=') => {
                    let name = self.cursor.name_until(')')?;
                    let kind = self.backreference(self.group_named(name.clone())?, name.start)?;
                    self.assembler.push(kind, start..self.cursor.at);
                    return Ok(None);
                }
                _ => None,
            },
            Some('#') if self.cursor.skip_past(')') => return Ok(None),
            Some('#') => return Err(Error::at(start, "this comment is never closed")),
            Some(letter) if self.flag(letter).is_some() || letter == '-' && self.has(Feature::ScopedFlags) => {
                self.cursor.at -= 1;
                return self.read_flags(start, scope);
            }
            _ => None,
        };
        bracket.map(Some).ok_or_else(|| self.cursor.reject_from(start + 1, "starts no known kind of group"))
    }

    /// The next character, or `None` for an escape.
    fn read_extension_letter(&mut self) -> Result<Option<char>, Error> {
        match self.cursor.next_token() {
            Some(Token::Plain(letter)) => Ok(Some(letter)),
            Some(Token::Escaped(_)) => Ok(None),
            None => Err(Error::at(self.cursor.at, "the pattern ends inside `(?`")),
        }
    }

    /// Reads `name>` and opens a group of that name.
    fn read_group_name(&mut self) -> Result<u32, Error> {
        let place = self.cursor.name_until('>')?;
        let name = check_name(&self.cursor, place.clone(), self.settings.unit, self.settings.dialect)?;
        if let [earlier, ..] = self.groups.names.numbers(&name) {
            return Err(self.cursor.reject(place, &format!("is already the name of group {earlier}")));
        }
        let number = self.groups.open();
        self.groups.names.insert(name, number);
        Ok(number)
    }

    fn group_named(&self, place: Range<usize>) -> Result<u32, Error> {
        let name = check_name(&self.cursor, place.clone(), self.settings.unit, self.settings.dialect)?;
        self.groups
            .names
            .numbers(&name)
            .first()
            .copied()
            .ok_or_else(|| self.cursor.reject(place, "names no earlier group"))
    }

    /// Reads the `group)` of a condition.
    fn read_condition(&mut self) -> Result<Test, Error> {
        let place = self.cursor.name_until(')')?;
        let number = match self.cursor.number_in(place.clone()) {
            Some(0) => return Err(Error::at(place.start, "a condition cannot test group 0")),
            Some(number @ IMPOSSIBLE_GROUP..) => return Err(no_such_group(number, place.start)),
            Some(number) => number,
            None => self.group_named(place.clone())?,
        };
        self.groups.expect(number, place.start);
        self.check_reference_in_lookbehind(number)?;
        let is_open = self.closed.get(number as usize - 1) == Some(&false);
        Ok(if is_open { Test::OpenGroupIsSet(number) } else { Test::GroupIsSet(number) })
    }

    /// A reference, written at position `at`, to a group that has opened.
    pub(super) fn backreference(&self, number: u32, at: usize) -> Result<Kind, Error> {
        if !self.closed[number as usize - 1] {
            return Err(Error::at(at, format!("group {number} is referred to before it closes")));
        }
        self.check_reference_in_lookbehind(number)?;
        Ok(Kind::Backreference(number, self.settings.folding(self.flags())))
    }

    fn check_reference_in_lookbehind(&self, number: u32) -> Result<(), Error> {
        let Some(groups_before) = self.assembler.scope().groups_before_lookbehind else { return Ok(()) };
        if !self.has(Feature::ReferenceInLookbehind) {
            return Err(Error::at(self.cursor.at, "a lookbehind cannot refer to a group in Python 2.7"));
        }
        if number > groups_before || !self.closed[number as usize - 1] {
            return Err(Error::at(self.cursor.at, "a lookbehind can refer only to groups that close before it"));
        }
        Ok(())
    }

    fn flag(&self, letter: char) -> Option<Flags> {
        Flags::from_letter(letter).filter(|&flag| flag != Flags::ASCII || self.has(Feature::UnicodeText))
    }

    /// Reads `flags)` or `flags-flags:`.
    fn read_flags(&mut self, start: usize, scope: &mut Scope) -> Result<Option<Bracket>, Error> {
        let on = self.read_flag_letters(true)?;
        if self.cursor.eat(')') {
            return self.set_global_flags(on, start).map(|()| None);
        }
        if !self.has(Feature::ScopedFlags) {
            return Err(self.reject_among_flags("a flag or `)`"));
        }
        let has_minus = self.cursor.eat('-');
        let off = if has_minus { self.read_flag_letters(false)? } else { Flags::empty() };
        if has_minus && off.is_empty() {
            return Err(self.reject_among_flags("a flag"));
        }
        if !self.cursor.eat(':') {
            return Err(self.reject_among_flags(if has_minus { "a flag or `:`" } else { "a flag, `-`, `:` or `)`" }));
        }
        if on.intersects(off) {
            return Err(Error::at(self.cursor.at - 1, "a flag is turned both on and off"));
        }
        if on.intersects(Flags::ALPHABETS) {
            scope.flags -= Flags::ALPHABETS;
        }
        scope.flags = (scope.flags | on) - off;
        Ok(Some(Bracket::Plain))
    }

    fn read_flag_letters(&mut self, turning_on: bool) -> Result<Flags, Error> {
        let mut flags = Flags::empty();
        while let Some(flag) = self.cursor.peek().and_then(|letter| self.flag(letter)) {
            self.cursor.at += 1;
            flags |= flag;
            let fault = if turning_on {
                self.settings.flag_conflict(flags)
            } else {
                flag.intersects(Flags::ALPHABETS).then_some("the flags `a`, `L` and `u` cannot be turned off")
            };
            if let Some(fault) = fault {
                return Err(Error::at(self.cursor.at, fault));
            }
        }
        Ok(flags)
    }

    fn reject_among_flags(&mut self, expected: &str) -> Error {
        let at = self.cursor.at;
        self.cursor.next_token();
        Error::at(at, format!("expected {expected}"))
    }

    fn set_global_flags(&mut self, flags: Flags, start: usize) -> Result<(), Error> {
        if self.assembler.is_at_start() {
            self.global_flags |= flags;
            self.assembler.scope_mut().flags |= flags;
        } else if self.has(Feature::FlagsOnlyAtStart) {
            return Err(self.cursor.reject_from(start, "sets global flags, so it must come first in the pattern"));
        } else if !self.global_flags.contains(flags) {
            // The flags also apply to what has been read, so start again. That happens at most once for each flag.
            *self = Parser::new(self.cursor.moved_to(0), self.settings, self.global_flags | flags);
        }
        Ok(())
    }
}
