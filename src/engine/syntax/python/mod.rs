//! The grammar of Python's patterns, in all the versions that we speak.
//!
//! Each refusal has the position that CPython gives. So a function that refuses must first read as far as CPython
//! would have: see [`Cursor::without_lone_backslash`].

mod escapes;
mod groups;
mod sets;

pub(super) use self::escapes::{Numeric, control_escape, numeric_escape};
pub(super) use self::groups::check_name;
use super::assembler::{Assembler, Quantifier};
use super::groups::Groups;
use super::sets::{Expansion, dot, literal};
use super::tree::{Assertion, EmptyTurn, Greed, Kind};
use super::{Cursor, Draft, Settings};
use crate::syntax::dialect::Feature;
use crate::{Error, Flags, Warning};

/// The state that ends with the enclosing parenthesis.
#[derive(Clone, Copy)]
struct Scope {
    flags: Flags,
    /// The group that this parenthesis captures.
    group: Option<u32>,
    /// Inside a lookbehind, how many groups opened before the outermost one.
    groups_before_lookbehind: Option<u32>,
}

struct Parser<'t> {
    cursor: Cursor<'t>,
    settings: &'t Settings,
    assembler: Assembler<Scope>,
    groups: Groups,
    /// For each group from 1, whether its `)` has been read.
    closed: Vec<bool>,
    global_flags: Flags,
    expansion: Expansion,
    warnings: Vec<Warning>,
}

pub(super) fn parse(text: &[u32], settings: &Settings) -> Result<Draft, Error> {
    Cursor::without_lone_backslash(text, |cursor| {
        let mut parser = Parser::new(cursor, settings, settings.flags);
        let outcome = parser.read_all();
        let Parser { cursor, assembler, groups, global_flags, warnings, .. } = parser;
        let draft = outcome.and_then(|()| settings.draft(assembler, cursor.at, global_flags, groups));
        (draft.map(|draft| Draft { warnings, ..draft }), cursor.at)
    })
}

impl<'t> Parser<'t> {
    fn new(cursor: Cursor<'t>, settings: &'t Settings, flags: Flags) -> Parser<'t> {
        Parser {
            cursor,
            settings,
            assembler: Assembler::new(Scope { flags, group: None, groups_before_lookbehind: None }),
            groups: Groups::default(),
            closed: Vec::new(),
            global_flags: flags,
            expansion: Expansion::default(),
            warnings: Vec::new(),
        }
    }

    fn flags(&self) -> Flags {
        self.assembler.scope().flags
    }

    fn has(&self, feature: Feature) -> bool {
        self.settings.dialect.has(feature)
    }

    fn read_all(&mut self) -> Result<(), Error> {
        while let Some(character) = self.cursor.peek() {
            let start = self.cursor.at;
            match character {
                '|' => self.assembler.next_branch(start)?,
                ')' => {
                    if let Some(number) = self.assembler.close(start)?.group {
                        self.closed[number as usize - 1] = true;
                    }
                }
                _ => {
                    self.cursor.at += 1;
                    self.read_item(character, start)?;
                    continue;
                }
            }
            self.cursor.at += 1;
        }
        Ok(())
    }

    /// Reads the rest of what starts with `character`.
    fn read_item(&mut self, character: char, start: usize) -> Result<(), Error> {
        let flags = self.flags();
        let (is_verbose, is_multiline) = (flags.contains(Flags::VERBOSE), flags.contains(Flags::MULTILINE));
        let kind = match character {
            ' ' | '\t'..='\r' if is_verbose => return Ok(()),
            '#' if is_verbose => {
                self.cursor.skip_past('\n');
                return Ok(());
            }
            '(' => return self.read_parenthesis(start),
            '*' => return self.repeat(0, None, start),
            '+' => return self.repeat(1, None, start),
            '?' => return self.repeat(0, Some(1), start),
            '{' => match self.read_counts(start)? {
                Some((min, max)) => return self.repeat(min, max, start),
                None => Kind::Char('{'.into()),
            },
            '[' => self.read_set(start)?,
            '\\' => self.read_escape(start)?,
            '.' => dot(flags),
            '^' => Kind::Assertion(if is_multiline { Assertion::LineStart } else { Assertion::SubjectStart }),
            '$' => Kind::Assertion(if is_multiline { Assertion::LineEnd } else { Assertion::SubjectEndOrFinalNewline }),
            _ => literal(self.cursor.last(), &self.settings.folding(flags)),
        };
        self.assembler.push(kind, start..self.cursor.at);
        Ok(())
    }

    /// The least and most turns of `{m,n}`. A brace that starts nothing of that form is an ordinary character.
    fn read_counts(&mut self, start: usize) -> Result<Option<(u32, Option<u32>)>, Error> {
        let min = self.cursor.decimal();
        let max = if self.cursor.eat(',') { self.cursor.decimal() } else { min };
        if self.cursor.at == start + 1 || !self.cursor.eat('}') {
            self.cursor.at = start + 1;
            return Ok(None);
        }
        if [min, max].contains(&Some(u32::MAX)) {
            return Err(Error::at(start + 1, "a repeat count is above the limit of 4,294,967,294"));
        }
        Ok(Some((min.unwrap_or(0), max)))
    }

    fn repeat(&mut self, min: u32, max: Option<u32>, start: usize) -> Result<(), Error> {
        self.assembler.check_repeat(min, max, &self.cursor, start)?;
        let greed = if self.cursor.eat('?') {
            Greed::Lazy
        } else if self.has(Feature::Atomic) && self.cursor.eat('+') {
            Greed::Possessive
        } else {
            Greed::Greedy
        };
        self.assembler.repeat(Quantifier { min, max, greed, empty_turn: EmptyTurn::Optional }, self.cursor.at);
        Ok(())
    }
}
