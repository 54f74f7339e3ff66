//! Sets in brackets, with their POSIX classes.

use std::ops::Range;

use super::{Extras, Parser};
use crate::syntax::node;
use crate::syntax::sets::{Member, Members, boundary, unclosed};
use crate::syntax::tree::{Behind, Kind, Look, Side};
use crate::unicode::{Alphabet, CharSet, Class, posix_class};
use crate::{Error, Flags};

impl Parser<'_> {
    /// Reads the rest of what starts with the `[` at `start`.
    pub(super) fn read_bracket(&mut self, start: usize) -> Result<(), Error> {
        let is_word_start = self.cursor.eat_str("[:<:]]");
        if is_word_start || self.cursor.eat_str("[:>:]]") {
            self.push_word_edge(is_word_start, start..self.cursor.at);
            return Ok(());
        }
        if self.read_posix_name().is_some() {
            return Err(self
                .cursor
                .reject_from(start, "is a POSIX class outside a set: put it in another pair of brackets"));
        }
        let set = self.read_members(start)?.build(self.folding(), &mut self.expansion, start)?;
        self.assembler.push(set, start..self.cursor.at);
        Ok(())
    }

    /// `\b(?=\w)` for a word's start, and `\b(?<=\w)` for its end.
    fn push_word_edge(&mut self, is_start: bool, source: Range<usize>) {
        let body = node(Kind::Set(self.alphabet().set(Class::Word, false)), source.clone());
        let side = if is_start { Side::Ahead(body) } else { Side::Behind(vec![Behind { body, min: 1, max: 1 }]) };
        self.assembler.push(boundary('b', &self.alphabet()), source.clone());
        self.assembler.push(Kind::Look(Box::new(Look { negated: false, side })), source);
    }

    fn read_members(&mut self, start: usize) -> Result<Members, Error> {
        let mut members = Members::default();
        self.skip_ignored_in_set();
        members.negated = self.eat_special('^');
        loop {
            self.skip_ignored_in_set();
            if !members.is_empty() && self.eat_special(']') {
                return Ok(members);
            }
            let first_at = self.cursor.at;
            let first = self.read_member(start)?;
            // A hyphen makes a range of a class, which is refused, only if it follows at once.
            if let Member::Char(_) = first {
                self.skip_ignored_in_set();
            }
            if !self.eat_special('-') {
                members.add(first);
                continue;
            }
            self.skip_ignored_in_set();
            if !self.is_quoting && self.cursor.peek() == Some(']') {
                members.add(first);
                members.add(Member::Char('-'.into()));
                continue;
            }
            let last = self.read_member(start)?;
            members.add_range(first, last).map_err(|complaint| self.cursor.reject_from(first_at, complaint))?;
        }
    }

    fn eat_special(&mut self, wanted: char) -> bool {
        !self.is_quoting && self.cursor.eat(wanted)
    }

    fn skip_ignored_in_set(&mut self) {
        let skips_blanks = self.scope().extras.contains(Extras::VERBOSE_SETS);
        while self.eat_quote_mark() || skips_blanks && (self.eat_special(' ') || self.eat_special('\t')) {}
    }

    fn read_member(&mut self, set_start: usize) -> Result<Member, Error> {
        let start = self.cursor.at;
        let character = self.cursor.next().ok_or_else(|| unclosed(set_start))?;
        let itself = Member::Char(self.cursor.last());
        match character {
            _ if self.is_quoting => Ok(itself),
            '\\' => {
                let letter = self.cursor.next().ok_or_else(|| unclosed(set_start))?;
                self.read_member_escape(letter, start)
            }
            '[' => self.read_posix_name().map_or(Ok(itself), |name| self.posix_class(name, start).map(Member::Class)),
            _ => Ok(itself),
        }
    }

    /// After a `[`, reads `:name:]`, `.name.]` or `=name=]` if that is next, and gives the name's place.
    fn read_posix_name(&mut self) -> Option<Range<usize>> {
        let mut ahead = self.cursor.moved_to(self.cursor.at);
        let mark = ahead.next().filter(|mark| matches!(mark, ':' | '.' | '='))?;
        let start = ahead.at;
        loop {
            match (ahead.next()?, ahead.peek()?) {
                ('\\', ']' | '\\') => ahead.at += 1,
                (']', _) => return None,
                ('[', next) if next == mark => return None,
                (character, ']') if character == mark => break,
                _ => {}
            }
        }
        self.cursor.at = ahead.at + 1;
        Some(start..ahead.at - 1)
    }

    fn posix_class(&self, place: Range<usize>, start: usize) -> Result<CharSet, Error> {
        if !self.cursor.moved_to(start).looks_at("[:") {
            return Err(self.unsupported(start, "a POSIX collating element"));
        }
        let (written, alphabet) = (self.cursor.string(place), self.alphabet());
        let ignores_case = self.scope().flags.contains(Flags::IGNORECASE) && alphabet != Alphabet::Pcre;
        let name = match written.strip_prefix('^').unwrap_or(&written) {
            "lower" | "upper" if ignores_case => "alpha",
            name => name,
        };
        posix_class(name, written.starts_with('^'), &alphabet)
            .ok_or_else(|| self.cursor.reject_from(start, "is not a POSIX class"))
    }
}
