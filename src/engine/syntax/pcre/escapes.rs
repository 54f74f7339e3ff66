//! What follows a backslash.

use super::Parser;
use crate::syntax::cursor::lone_backslash;
use crate::syntax::node;
use crate::syntax::python::control_escape;
use crate::syntax::sets::{Member, boundary, class_escape, dot};
use crate::syntax::tree::{Assertion, Kind};
use crate::unicode::{CharSet, Class, property};
use crate::{Error, Flags, Hint};

impl Parser<'_> {
    /// Reads the rest of the escape at `start`, outside a set.
    pub(super) fn read_escape(&mut self, start: usize) -> Result<Kind, Error> {
        let letter = self.cursor.next().ok_or_else(|| lone_backslash(start))?;
        Ok(match letter {
            'A' => Kind::Assertion(Assertion::SubjectStart),
            'Z' => Kind::Assertion(Assertion::SubjectEndOrFinalNewline),
            'z' => Kind::Assertion(Assertion::SubjectEnd),
            'G' => Kind::Assertion(Assertion::SearchStart),
            'b' | 'B' => boundary(letter, &self.alphabet()),
            'K' if self.scope().in_lookaround => {
                return Err(self.cursor.reject_from(start, "cannot be in a lookaround"));
            }
            'K' => Kind::ResetStart,
            'C' if self.settings.may_split_characters => Kind::AnyByte,
            'C' => {
                return Err(self.cursor.reject_from(start, "can split a character, so it needs a pattern for `[u8]`"));
            }
            'X' => Kind::Grapheme,
            'R' => self.line_break(start),
            'N' if !self.cursor.looks_at("{U+") => self.read_not_newline(start)?,
            'g' => self.read_g_reference(start)?,
            'k' => self.read_k_reference(start)?,
            '1'..='9' if self.digits_refer(start) => self.read_numbered_backreference(start),
            _ => self.read_member_escape(letter, start)?.into_kind(&self.folding()),
        })
    }

    /// Whether the digits after the backslash at `start` are a group's number rather than octal.
    fn digits_refer(&self, start: usize) -> bool {
        let mut digits = self.cursor.moved_to(start + 1);
        let cannot_be_octal = matches!(digits.peek(), Some('8' | '9'));
        digits.decimal().is_some_and(|number| cannot_be_octal || number < 10 || number <= self.groups.latest)
    }

    /// `\R`, which never parts a CRLF.
    fn line_break(&self, start: usize) -> Kind {
        let part = |kind| node(kind, start..self.cursor.at);
        let crlf = Kind::Sequence(vec![part(Kind::Char('\r'.into())), part(Kind::Char('\n'.into()))]);
        let single = Kind::Set(self.alphabet().set(Class::VerticalSpace, false));
        Kind::Atomic(Box::new(part(Kind::Alternation(vec![part(crlf), part(single)]))))
    }

    /// `\N`. A brace after it must start a count.
    fn read_not_newline(&mut self, start: usize) -> Result<Kind, Error> {
        if self.cursor.eat('{') && self.read_counts().is_none() {
            return Err(self.cursor.reject_from(start, r"takes no name in PCRE2: write `\N{U+hex}`"));
        }
        self.cursor.at = start + 2;
        Ok(dot(Flags::empty()))
    }

    /// Reads the rest of an escape that stands for a character or a class, whose `letter` has been read.
    pub(super) fn read_member_escape(&mut self, letter: char, start: usize) -> Result<Member, Error> {
        let class = match letter {
            'h' | 'H' => Some(self.alphabet().set(Class::HorizontalSpace, letter == 'H')),
            'v' | 'V' => Some(self.alphabet().set(Class::VerticalSpace, letter == 'V')),
            'p' | 'P' => Some(self.read_property(letter == 'P', start)?),
            _ => class_escape(letter, &self.alphabet()),
        };
        if let Some(set) = class {
            return Ok(Member::Class(set));
        }
        let code = match letter {
            'e' => 0x1B,
            // Only a set gets here, and in one `\g` refers to nothing.
            'g' => 'g'.into(),
            'c' => match self.cursor.next() {
                Some(key @ ' '..='~') => u32::from(key.to_ascii_uppercase()) ^ 0x40,
                _ => return Err(Error::at(start, r"`\c` needs a printable ASCII character after it")),
            },
            'x' if self.cursor.eat('{') => self.read_braced_code(16, start)?,
            'x' => self.cursor.digits(16, 2).unwrap_or(0),
            'o' if self.cursor.eat('{') => self.read_braced_code(8, start)?,
            'N' if self.is_text() && self.cursor.eat_str("{U+") => self.read_braced_code(16, start)?,
            '0'..='7' => {
                self.cursor.at -= 1;
                self.cursor.digits(8, 3).unwrap_or(0)
            }
            'a'..='z' | 'A'..='Z' => control_escape(letter).ok_or_else(|| self.unknown_escape(letter, start))?,
            _ => return Ok(Member::Char(self.cursor.last())),
        };
        match char::from_u32(code) {
            _ if code > 0xFF && !self.is_text() => Err(self.cursor.reject_from(start, "is more than a byte can hold")),
            Some(_) => Ok(Member::Char(code)),
            None => Err(self.cursor.reject_from(start, "is not a Unicode character")),
        }
    }

    fn unknown_escape(&self, letter: char, start: usize) -> Error {
        let complaint = match letter {
            'A' | 'B' | 'C' | 'G' | 'K' | 'R' | 'X' | 'Z' | 'k' | 'z' => "cannot be in a set",
            'N' => r"cannot be in a set, and `\N{U+hex}` needs a text pattern",
            'o' => "needs octal digits in braces",
            'u' | 'U' => r"is not an escape in PCRE2: a character by its number is `\x{hex}`",
            _ => "is not a known escape",
        };
        self.cursor.reject_from(start, complaint).with_hint(Hint::MaybeLiteral)
    }

    fn read_braced_code(&mut self, radix: u32, start: usize) -> Result<u32, Error> {
        let code = self.cursor.digits(radix, usize::MAX).filter(|_| self.cursor.eat('}'));
        code.ok_or_else(|| self.cursor.reject_from(start, &format!("needs digits of base {radix}, and then `}}`")))
    }

    /// Reads the `L`, `{Greek}` or `{^Lu}` after `\p` or `\P`.
    fn read_property(&mut self, mut negated: bool, start: usize) -> Result<CharSet, Error> {
        let name = if self.cursor.eat('{') {
            negated ^= self.cursor.eat('^');
            Some(self.cursor.eat_while(|character| character != '}')).filter(|_| self.cursor.eat('}'))
        } else {
            self.cursor.next().filter(char::is_ascii_alphabetic).map(|_| start + 2..start + 3)
        };
        let name = name.ok_or_else(|| Error::at(start, r"`\p` needs a letter, or a property's name in braces"))?;
        property(&self.cursor.string(name), negated)
            .ok_or_else(|| self.cursor.reject_from(start, "is not a supported property"))
    }
}
