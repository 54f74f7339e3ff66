//! The grammar of PCRE2's patterns. What PCRE2 has and the tree lacks is refused by name.

mod calls;
mod escapes;
mod groups;
mod references;
mod sets;

use super::assembler::{Assembler, Operand, Quantifier};
use super::groups::{Groups, Names};
use super::sets::{Expansion, dot, literal};
use super::tree::{Assertion, EmptyTurn, Greed, Kind};
use super::{Cursor, Draft, Settings};
use crate::unicode::{Alphabet, Folding, Unit};
use crate::{Error, Flags};

const MAX_COUNT: u32 = 65_535;

bitflags::bitflags! {
    /// The inline options that Python lacks.
    #[derive(Clone, Copy, Default)]
    struct Extras: u8 {
        /// `(?J)`
        const DUPLICATE_NAMES = 1;
        /// `(?n)`
        const ONLY_NAMED_GROUPS = 2;
        /// `(?U)`
        const UNGREEDY = 4;
        /// `(?xx)`
        const VERBOSE_SETS = 8;
    }
}

/// The state that ends with the enclosing parenthesis.
#[derive(Clone, Copy, Default)]
struct Scope {
    flags: Flags,
    extras: Extras,
    in_lookaround: bool,
    /// Set directly inside `(?|..)`.
    branch_reset: Option<BranchReset>,
}

#[derive(Clone, Copy)]
struct BranchReset {
    /// Each branch numbers its groups from after this one.
    base: u32,
    /// The highest number in the earlier branches.
    highest: u32,
}

struct Parser<'t> {
    cursor: Cursor<'t>,
    settings: &'t Settings,
    assembler: Assembler<Scope>,
    groups: Groups,
    global_flags: Flags,
    expansion: Expansion,
    /// Between `\Q` and `\E`.
    is_quoting: bool,
    /// All the pattern's names, known on the second reading.
    all_names: Option<&'t Names>,
    refers_by_name: bool,
}

/// A name may be used before its group, so a pattern that refers to one is read twice.
pub(super) fn parse(text: &[u32], settings: &Settings) -> Result<Draft, Error> {
    let draft = match Parser::new(text, settings, None).read_all()? {
        (draft, false) => draft,
        (Draft { names, .. }, true) => Parser::new(text, settings, Some(&names)).read_all()?.0,
    };
    if draft.tree.root.descendants().any(|node| matches!(node.kind, Kind::ResetStart)) {
        calls::check_resets(&draft.tree)?;
    }
    Ok(draft)
}

impl<'t> Parser<'t> {
    fn new(text: &'t [u32], settings: &'t Settings, all_names: Option<&'t Names>) -> Parser<'t> {
        Parser {
            cursor: Cursor::new(text),
            settings,
            assembler: Assembler::new(Scope { flags: settings.flags, ..Scope::default() }),
            groups: Groups::default(),
            global_flags: settings.flags,
            expansion: Expansion::default(),
            is_quoting: false,
            all_names,
            refers_by_name: false,
        }
    }

    fn scope(&self) -> Scope {
        *self.assembler.scope()
    }

    fn alphabet(&self) -> Alphabet {
        self.settings.alphabet(self.scope().flags)
    }

    fn folding(&self) -> Folding {
        self.settings.folding(self.scope().flags)
    }

    fn is_text(&self) -> bool {
        self.settings.unit == Unit::Utf8
    }

    /// Refuses the valid PCRE2 construct that has been read since `start`.
    fn unsupported(&self, start: usize, what: &str) -> Error {
        self.cursor.reject_from(start, &format!("is {what}, which is not supported"))
    }

    /// Gives the draft, and whether the pattern refers to a group by name.
    fn read_all(mut self) -> Result<(Draft, bool), Error> {
        // Text patterns have both of these options anyway.
        while self.is_text() && (self.cursor.eat_str("(*UTF)") || self.cursor.eat_str("(*UCP)")) {}
        loop {
            self.skip_ignored()?;
            let Some(character) = self.cursor.next() else { break };
            self.read_item(character, self.cursor.at - 1)?;
        }
        let draft = self.settings.draft(self.assembler, self.cursor.at, self.global_flags, self.groups)?;
        Ok((draft, self.refers_by_name))
    }

    /// Reads a `\Q` or `\E`, if one is next.
    fn eat_quote_mark(&mut self) -> bool {
        let starts = !self.is_quoting && self.cursor.eat_str(r"\Q");
        let found = starts || self.cursor.eat_str(r"\E");
        if found {
            self.is_quoting = starts;
        }
        found
    }

    /// Reads past comments, quote marks and, in a verbose pattern, white space.
    fn skip_ignored(&mut self) -> Result<(), Error> {
        let is_verbose = self.scope().flags.contains(Flags::VERBOSE);
        loop {
            let start = self.cursor.at;
            match self.cursor.peek() {
                Some('\\') if self.eat_quote_mark() => {}
                _ if self.is_quoting => return Ok(()),
                Some(' ' | '\t'..='\r' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
                    if is_verbose =>
                {
                    self.cursor.at += 1
                }
                Some('#') if is_verbose => _ = self.cursor.eat_while(|character| character != '\n'),
                Some('(') if self.cursor.looks_at("(?#") => {
                    self.cursor.eat_while(|character| character != ')');
                    self.cursor.next().ok_or_else(|| Error::at(start, "this comment is never closed"))?;
                }
                _ => return Ok(()),
            }
        }
    }

    /// Reads the rest of what starts with `character`.
    fn read_item(&mut self, character: char, start: usize) -> Result<(), Error> {
        let flags = self.scope().flags;
        let is_multiline = flags.contains(Flags::MULTILINE);
        let kind = match character {
            _ if self.is_quoting => literal(self.cursor.last(), &self.folding()),
            '(' => return self.read_parenthesis(start),
            '|' => {
                if let Some(reset) = &mut self.assembler.scope_mut().branch_reset {
                    reset.highest = reset.highest.max(self.groups.latest);
                    self.groups.latest = reset.base;
                }
                return self.assembler.next_branch(start);
            }
            ')' => {
                if let Some(reset) = self.assembler.close(start)?.branch_reset {
                    self.groups.latest = self.groups.latest.max(reset.highest);
                }
                return Ok(());
            }
            '*' => return self.repeat(0, None, start),
            '+' => return self.repeat(1, None, start),
            '?' => return self.repeat(0, Some(1), start),
            '{' => match self.read_counts() {
                Some((min, max)) => return self.repeat(min, max, start),
                None => Kind::Char('{'.into()),
            },
            '[' => return self.read_bracket(start),
            '\\' => self.read_escape(start)?,
            '.' => dot(flags),
            '^' => Kind::Assertion(if is_multiline { Assertion::InnerLineStart } else { Assertion::SubjectStart }),
            '$' => Kind::Assertion(if is_multiline { Assertion::LineEnd } else { Assertion::SubjectEndOrFinalNewline }),
            _ => literal(self.cursor.last(), &self.folding()),
        };
        self.assembler.push(kind, start..self.cursor.at);
        Ok(())
    }

    /// Reads the `m}`, `m,}` or `m,n}` after a brace, if that is next.
    fn read_counts(&mut self) -> Option<(u32, Option<u32>)> {
        let start = self.cursor.at;
        let min = self.cursor.decimal()?;
        let max = if self.cursor.eat(',') { self.cursor.decimal() } else { Some(min) };
        if !self.cursor.eat('}') {
            self.cursor.at = start;
            return None;
        }
        Some((min, max))
    }

    fn repeat(&mut self, min: u32, mut max: Option<u32>, start: usize) -> Result<(), Error> {
        if min.max(max.unwrap_or(0)) > MAX_COUNT {
            return Err(Error::at(start + 1, "a repeat count is above PCRE2's limit of 65,535"));
        }
        self.assembler.check_repeat(min, max, &self.cursor, start)?;
        if self.assembler.operand() == Operand::Lookaround {
            max = max.or(Some(min + 1));
        }
        let mut end = self.cursor.at;
        self.skip_ignored()?;
        let modifier = self.cursor.peek().filter(|sign| matches!(sign, '?' | '+') && !self.is_quoting);
        if modifier.is_some() {
            self.cursor.at += 1;
            end = self.cursor.at;
        }
        let greed = match modifier {
            Some('+') => Greed::Possessive,
            _ if modifier.is_some() == self.scope().extras.contains(Extras::UNGREEDY) => Greed::Greedy,
            _ => Greed::Lazy,
        };
        self.assembler.repeat(Quantifier { min, max, greed, empty_turn: EmptyTurn::Unbounded }, end);
        Ok(())
    }
}
