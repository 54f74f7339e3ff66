//! The many ways to refer to a group: backreferences, calls and conditions, by number or by name.

use std::ops::Range;

use super::Parser;
use crate::Error;
use crate::syntax::node;
use crate::syntax::tree::{Conditional, Kind, Look, Node, Side, Test};
use crate::unicode::CharSet;

const MAX_NAME_LEN: usize = 128;
/// A reference to a shared name becomes one condition inside another for each group, so this bounds the depth.
pub(super) const MAX_GROUPS_PER_NAME: usize = 32;

/// What closes a name that `opener` opens.
fn closer_of(opener: Option<char>) -> Option<char> {
    match opener? {
        '<' => Some('>'),
        '{' => Some('}'),
        '\'' => Some('\''),
        _ => None,
    }
}

impl<'t> Parser<'t> {
    /// Reads a group's name and then `closer`.
    pub(super) fn read_name(&mut self, closer: char) -> Result<Range<usize>, Error> {
        let is_text = self.is_text();
        let starts_with_digit = self.cursor.peek().is_some_and(char::is_numeric);
        let place =
            self.cursor.eat_while(|letter| letter == '_' || letter.is_alphanumeric() && (is_text || letter.is_ascii()));
        if place.is_empty() || starts_with_digit {
            return Err(Error::at(place.start, "expected a group's name, which starts with a letter or `_`"));
        }
        if place.len() > MAX_NAME_LEN {
            return Err(Error::at(place.start, "a group's name is limited to 128 characters"));
        }
        self.expect(closer).map(|()| place)
    }

    pub(super) fn expect(&mut self, closer: char) -> Result<(), Error> {
        if self.cursor.eat(closer) { Ok(()) } else { Err(Error::at(self.cursor.at, format!("expected `{closer}`"))) }
    }

    /// The groups, at least one, that have the name in `place`. The first reading gets a stand-in.
    fn groups_named(&mut self, place: Range<usize>) -> Result<&'t [u32], Error> {
        self.refers_by_name = true;
        match self.all_names.map_or(&[0][..], |names| names.numbers(&self.cursor.string(place.clone()))) {
            [] => Err(self.cursor.reject(place, "names no group")),
            numbers => {
                let each = size_of::<Conditional>() + size_of::<Node>();
                self.expansion.add((numbers.len() - 1) * each, place.start).map(|()| numbers)
            }
        }
    }

    /// Reads `n`, `+n` or `-n`, if that is next, and gives the group's own number.
    pub(super) fn read_group_number(&mut self) -> Result<Option<u32>, Error> {
        let start = self.cursor.at;
        let sign = ['+', '-'].into_iter().find(|&sign| self.cursor.eat(sign));
        let Some(written) = self.cursor.decimal() else {
            self.cursor.at = start;
            return Ok(None);
        };
        let number = match sign {
            None => Some(written),
            Some(_) if written == 0 => None,
            Some('+') => Some(self.groups.latest.saturating_add(written)),
            Some(_) => (self.groups.latest + 1).checked_sub(written).filter(|&number| number > 0),
        };
        let number = number.ok_or_else(|| self.cursor.reject_from(start, "counts to no group"))?;
        self.groups.expect(number, start);
        Ok(Some(number))
    }

    /// `\1`
    pub(super) fn read_numbered_backreference(&mut self, start: usize) -> Kind {
        self.cursor.at = start + 1;
        let number = self.cursor.decimal().unwrap_or(u32::MAX);
        self.groups.expect(number, start + 1);
        Kind::Backreference(number, self.folding())
    }

    /// Reads what follows `\g`: a backreference, or a call if it is in `<>` or quotes.
    pub(super) fn read_g_reference(&mut self, start: usize) -> Result<Kind, Error> {
        let closer = closer_of(self.cursor.peek());
        self.cursor.at += usize::from(closer.is_some());
        let number = self.read_group_number()?;
        if let (Some(_), Some(closer)) = (number, closer) {
            self.expect(closer)?;
        }
        match (number, closer) {
            (Some(number), Some('>' | '\'')) => Ok(Kind::Call(number)),
            (Some(0), _) => Err(self.cursor.reject_from(start, "cannot refer to the whole match")),
            (Some(number), _) => Ok(Kind::Backreference(number, self.folding())),
            (None, Some('}')) => self.read_named_backreference('}', start),
            (None, Some(closer)) => self.read_named_call(closer),
            (None, None) => Err(Error::at(start, r"`\g` needs a group's number, or its name in braces")),
        }
    }

    /// Reads what follows `\k`.
    pub(super) fn read_k_reference(&mut self, start: usize) -> Result<Kind, Error> {
        let closer = closer_of(self.cursor.next())
            .ok_or_else(|| Error::at(start, r"`\k` needs a group's name in `<>`, braces or quotes"))?;
        self.read_named_backreference(closer, start)
    }

    pub(super) fn read_named_call(&mut self, closer: char) -> Result<Kind, Error> {
        let place = self.read_name(closer)?;
        Ok(Kind::Call(self.groups_named(place)?[0]))
    }

    pub(super) fn read_named_backreference(&mut self, closer: char, start: usize) -> Result<Kind, Error> {
        let place = self.read_name(closer)?;
        let folding = self.folding();
        Ok(match self.groups_named(place)? {
            &[number] => Kind::Backreference(number, folding),
            numbers => self.first_that_holds(
                numbers,
                Test::GroupIsSet,
                |number| Kind::Backreference(number, folding.clone()),
                start,
            ),
        })
    }

    /// A node that matches `then` of the first group that passes `test`, and fails if none does.
    fn first_that_holds(
        &mut self,
        numbers: &[u32],
        test: fn(u32) -> Test,
        then: impl Fn(u32) -> Kind,
        start: usize,
    ) -> Kind {
        self.assembler.note_hidden_depth(numbers.len());
        let part = |kind| node(kind, start..self.cursor.at);
        numbers.iter().rfold(Kind::Set(CharSet::default()), |otherwise, &number| {
            Kind::Conditional(Box::new(Conditional {
                test: test(number),
                yes: part(then(number)),
                no: part(otherwise),
            }))
        })
    }

    /// Reads a condition that is no lookaround, from after its `(` through its `)`.
    pub(super) fn read_test(&mut self) -> Result<Test, Error> {
        let start = self.cursor.at;
        match self.read_group_number()? {
            Some(0) => return Err(Error::at(start, "a condition cannot test group 0")),
            Some(number) => return self.expect(')').map(|()| Test::GroupIsSet(number)),
            None => {}
        }
        if self.cursor.eat_str("DEFINE)") {
            return Ok(Test::Never);
        }
        if self.cursor.eat_str("VERSION=") || self.cursor.eat_str("VERSION>=") {
            return Err(self.unsupported(start, "a test of PCRE2's version"));
        }
        if self.cursor.eat_str("R&") {
            let place = self.read_name(')')?;
            return self.test_by_name(place, |number| Test::InCall(Some(number)));
        }
        if let Some(closer @ ('>' | '\'')) = closer_of(self.cursor.peek()) {
            self.cursor.at += 1;
            let place = self.read_name(closer)?;
            self.expect(')')?;
            return self.test_by_name(place, Test::GroupIsSet);
        }
        let place = self.read_name(')')?;
        let call = if place.len() == 1 { Some(0) } else { self.cursor.number_in(start + 1..place.end) };
        // `R` and `R1` test for a call only if no group has that name.
        match (self.test_by_name(place, Test::GroupIsSet), call.filter(|_| self.cursor.moved_to(start).looks_at("R"))) {
            (Err(_), Some(number)) => {
                self.groups.expect(number, start + 1);
                Ok(Test::InCall(Some(number).filter(|&number| number > 0)))
            }
            (by_name, _) => by_name,
        }
    }

    fn test_by_name(&mut self, place: Range<usize>, test: fn(u32) -> Test) -> Result<Test, Error> {
        Ok(match self.groups_named(place.clone())? {
            &[number] => test(number),
            numbers => {
                let any = self.first_that_holds(numbers, test, |_| Kind::Empty, place.start);
                Test::Look(Look { negated: false, side: Side::Ahead(node(any, place)) })
            }
        })
    }
}
