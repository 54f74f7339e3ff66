//! Sets in brackets, and the doubts that some of them raise.

use super::Parser;
use crate::syntax::cursor::Token;
use crate::syntax::sets::{Member, Members, unclosed};
use crate::syntax::tree::Kind;
use crate::{Error, Hint, Warning};

/// Each POSIX class, and what to write for it inside a Python set.
const POSIX_CLASSES: [(&str, &str); 14] = [
    ("[:alnum:]", "a-zA-Z0-9"),
    ("[:alpha:]", "a-zA-Z"),
    ("[:ascii:]", r"\x00-\x7f"),
    ("[:blank:]", r" \t"),
    ("[:cntrl:]", r"\x00-\x1f\x7f"),
    ("[:digit:]", r"\d"),
    ("[:graph:]", "!-~"),
    ("[:lower:]", "a-z"),
    ("[:print:]", " -~"),
    ("[:punct:]", r"!-/:-@\[-\x60{-~"),
    ("[:space:]", r"\s"),
    ("[:upper:]", "A-Z"),
    ("[:word:]", r"\w"),
    ("[:xdigit:]", "0-9a-fA-F"),
];

impl Parser<'_> {
    /// Reads the rest of the set whose `[` is at `start`.
    pub(super) fn read_set(&mut self, start: usize) -> Result<Kind, Error> {
        let mut members = Members::default();
        members.negated = self.cursor.eat('^');
        while members.is_empty() || !self.cursor.eat(']') {
            let first_at = self.cursor.at;
            self.doubt_member(start, members.is_empty());
            let first = self.read_member(start)?;
            let first_end = self.cursor.at;
            if self.cursor.looks_at("-]") || !self.cursor.eat('-') {
                members.add(first);
                continue;
            }
            if self.cursor.peek() == Some('-') {
                self.doubt_operator(first_end, '-');
            }
            let last_is_escape = self.cursor.peek() == Some('\\');
            let Err(complaint) = members.add_range(first, self.read_member(start)?) else { continue };
            // CPython counts back from the range's end as if each escape were two characters long.
            let counted = (first_end - first_at).min(2) + 2 + usize::from(last_is_escape);
            return Err(Error::at(self.cursor.at - counted, self.cursor.reject_from(first_at, complaint).msg()));
        }
        members.build(self.settings.folding(self.flags()), &mut self.expansion, start)
    }

    fn read_member(&mut self, set_start: usize) -> Result<Member, Error> {
        let start = self.cursor.at;
        match self.cursor.next_token().ok_or_else(|| unclosed(set_start))? {
            Token::Plain(_) => Ok(Member::Char(self.cursor.last())),
            Token::Escaped(letter) => self.read_member_escape(letter, start),
        }
    }

    /// Warns if the next member looks like the syntax of another dialect, or of a future Python.
    fn doubt_member(&mut self, set_start: usize, is_first: bool) {
        let pos = self.cursor.at;
        match self.cursor.peek() {
            Some('[') => match POSIX_CLASSES.iter().find(|(class, _)| self.cursor.looks_at(class)) {
                Some((class, members)) => {
                    let advice =
                        format!("is no POSIX class in Python, only those characters: write `{members}` in its place");
                    self.warn(Warning { pos, written: (*class).into(), advice, hint: Some(Hint::NeedsPcre) });
                }
                None if pos == set_start + 1 => {
                    let advice = r"starts no nested set, though a future Python may read it so: write `\[`".into();
                    self.warn(Warning { pos, written: "[".into(), advice, hint: None });
                }
                None => {}
            },
            Some(sign @ ('-' | '&' | '~' | '|')) if !is_first && self.cursor.peek_at(1) == Some(sign) => {
                self.doubt_operator(pos, sign);
            }
            _ => {}
        }
    }

    fn doubt_operator(&mut self, pos: usize, sign: char) {
        let advice =
            format!(r"is no set operation, though a future Python may read it so: write `\{sign}` for the character");
        self.warn(Warning { pos, written: format!("{sign}{sign}"), advice, hint: None });
    }

    /// Keeps the first warning about each piece of text.
    fn warn(&mut self, warning: Warning) {
        if self.warnings.iter().all(|earlier| earlier.written != warning.written) {
            self.warnings.push(warning);
        }
    }
}
