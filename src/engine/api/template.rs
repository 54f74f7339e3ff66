//! A parsed replacement, and its expansion for a match.

use crate::syntax::dialect::Feature;
use crate::syntax::template::{self, Case, Piece};
use crate::unicode::{Unit, utf8};
use crate::{Error, ErrorKind, Pattern, Text, Warning};

/// A replacement such as `\2-\g<year>`, checked against its pattern once and then used for many matches.
///
/// ```
/// use pyre_engine::{Pattern, Template};
///
/// let template = Template::new(&Pattern::new("(a)(b)")?, r"\2\1")?;
/// let mut out = Vec::new();
/// template.append(&mut out, |number| Some([&b"ab"[..], b"a", b"b"][number]))?;
/// assert_eq!(out, b"ba");
/// # Ok::<(), pyre_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    pieces: Vec<Piece>,
    unit: Unit,
    allows_unmatched_groups: bool,
    warning: Option<Warning>,
}

/// The changes of case that are in force.
#[derive(Default)]
struct Casing {
    rest: Option<Case>,
    next: Option<Case>,
}

impl Template {
    /// Parses a replacement for `pattern`, in that pattern's dialect.
    pub fn new<S: ?Sized + Text>(pattern: &Pattern<S>, text: &S) -> Result<Template, Error> {
        let (pieces, warning) = template::parse(text.as_ref(), pattern.parsed(), pattern.dialect())?;
        let allows_unmatched_groups = pattern.dialect().has(Feature::EmptyUnmatchedGroup);
        Ok(Template { pieces, unit: pattern.tree().unit, allows_unmatched_groups, warning })
    }

    /// A replacement in which no character is special.
    pub fn literal(text: &[u8]) -> Template {
        Template {
            pieces: vec![Piece::Text(text.to_vec())],
            unit: Unit::Byte,
            allows_unmatched_groups: true,
            warning: None,
        }
    }

    /// Its texts, and the group between each two of them, if that is all there is to it. A group that took no part in the
    /// match is empty.
    #[doc(hidden)]
    pub fn as_plain(&self) -> Option<(Vec<&[u8]>, Vec<usize>)> {
        let (mut texts, mut groups) = (vec![&[][..]], Vec::new());
        for piece in &self.pieces {
            match (piece, texts.last_mut()) {
                (Piece::Text(text), Some(last @ [])) => *last = text,
                (&Piece::Group(number), _) if self.allows_unmatched_groups => {
                    groups.push(number);
                    texts.push(&[]);
                }
                _ => return None,
            }
        }
        Some((texts, groups))
    }

    /// Whether it refers to a group other than the whole match.
    #[doc(hidden)]
    pub fn uses_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..) | Piece::FirstSet(_)))
    }

    /// Refuses a template that was made for another pattern, if it names a group that this one lacks or is no `S`.
    pub(super) fn check_fits<S: ?Sized + Text>(&self, groups: usize) -> Result<(), Error> {
        let fault = self.pieces.iter().find_map(|piece| match piece {
            Piece::Text(text) if S::IS_STR && str::from_utf8(text).is_err() => Some("text that is not UTF-8"),
            Piece::Group(number) if *number > groups => Some("a group that the pattern lacks"),
            Piece::FirstSet(numbers) if numbers.iter().any(|&number| number > groups) => {
                Some("a group that the pattern lacks")
            }
            _ => None,
        });
        fault.map_or(Ok(()), |fault| {
            Err(Error::new(format!("the template holds {fault}; make it for this pattern"))
                .with_kind(ErrorKind::Template))
        })
    }

    /// What is legal in it but probably a mistake.
    pub fn warnings(&self) -> &[Warning] {
        self.warning.as_slice()
    }

    /// Appends the expansion for a match, whose groups `group` gives by number.
    ///
    /// It fails only in Python 2.7, for a group that took no part in the match.
    #[inline]
    pub fn append<'t>(&self, out: &mut Vec<u8>, group: impl Fn(usize) -> Option<&'t [u8]>) -> Result<(), Error> {
        let mut casing = Casing::default();
        for piece in &self.pieces {
            let text = match piece {
                Piece::Text(text) => text,
                Piece::Group(number) => match group(*number) {
                    Some(text) => text,
                    None if self.allows_unmatched_groups => continue,
                    None => return Err(unmatched_group(*number)),
                },
                Piece::FirstSet(numbers) => numbers.iter().find_map(|&number| group(number)).unwrap_or_default(),
                Piece::CaseOfRest(case) => {
                    casing.rest = *case;
                    continue;
                }
                Piece::CaseOfNext(case) => {
                    casing.next = Some(*case);
                    continue;
                }
            };
            match casing {
                Casing { rest: None, next: None } => out.extend_from_slice(text),
                _ => casing.append(text, self.unit, out),
            }
        }
        Ok(())
    }
}

#[cold]
fn unmatched_group(number: usize) -> Error {
    let message = format!("the replacement uses group {number}, which did not match: an error in Python 2.7");
    Error::new(message).with_kind(ErrorKind::Template)
}

impl Casing {
    fn append(&mut self, text: &[u8], unit: Unit, out: &mut Vec<u8>) {
        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            let case = self.next.take().or(self.rest);
            if unit == Unit::Byte || byte.is_ascii() {
                out.push(match case {
                    Some(Case::Upper) => byte.to_ascii_uppercase(),
                    Some(Case::Lower) => byte.to_ascii_lowercase(),
                    None => byte,
                });
                at += 1;
            } else {
                let (character, length) = utf8::decode(text, at);
                utf8::encode(case.and_then(|case| recase(character, case)).unwrap_or(character), out);
                at += length;
            }
        }
    }
}

/// As in PCRE2, one character changes only into one: `ß` stays.
fn recase(character: u32, case: Case) -> Option<u32> {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 { mapped.next() } else { None }
    }
    let character = char::from_u32(character)?;
    match case {
        Case::Upper => only(character.to_uppercase()),
        Case::Lower => only(character.to_lowercase()),
    }
    .map(u32::from)
}
