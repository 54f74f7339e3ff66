//! What follows an opening parenthesis: groups, lookarounds, conditions, calls, options and verbs.

use super::references::MAX_GROUPS_PER_NAME;
use super::{BranchReset, Extras, Parser, Scope};
use crate::syntax::assembler::Bracket;
use crate::syntax::tree::Kind;
use crate::unicode::CharSet;
use crate::{Error, Flags};

/// What has been read since a `(`.
enum Opener {
    /// The start of a pair of parentheses with more inside.
    Bracket(Bracket),
    /// Something complete, such as a call.
    Item(Kind),
    /// `(*FAIL)` or `(*SKIP)`.
    Verb(Kind),
    /// Options for the rest of the enclosing parentheses.
    Options,
}

/// Each spelling of a lookaround's opener after its `(`, whether it looks behind, and whether it is negated.
const LOOKAROUNDS: [([&str; 3], bool, bool); 4] = [
    (["?=", "*pla:", "*positive_lookahead:"], false, false),
    (["?!", "*nla:", "*negative_lookahead:"], false, true),
    (["?<=", "*plb:", "*positive_lookbehind:"], true, false),
    (["?<!", "*nlb:", "*negative_lookbehind:"], true, true),
];

impl Parser<'_> {
    /// Reads the rest of the opener whose `(` is at `start`.
    pub(super) fn read_parenthesis(&mut self, start: usize) -> Result<(), Error> {
        let mut scope = Scope { branch_reset: None, ..self.scope() };
        if self.cursor.looks_at("?(?") || self.cursor.looks_at("?(*") {
            return self.read_lookaround_condition(start, scope);
        }
        let opener = if let Some(lookaround) = self.read_lookaround(&mut scope) {
            Opener::Bracket(lookaround)
        } else if self.cursor.eat('?') {
            self.read_extension(start, &mut scope)?
        } else if self.cursor.peek_at(1) != Some(')') && self.cursor.eat('*') {
            self.read_verb(start)?
        } else if scope.extras.contains(Extras::ONLY_NAMED_GROUPS) {
            Opener::Bracket(Bracket::Plain)
        } else {
            Opener::Bracket(Bracket::Capture(self.groups.open()))
        };
        let source = start..self.cursor.at;
        match opener {
            Opener::Bracket(bracket) => self.assembler.open(bracket, source, scope)?,
            Opener::Item(kind) => self.assembler.push(kind, source),
            Opener::Verb(kind) => {
                self.assembler.push(kind, source);
                self.assembler.forbid_repeat();
            }
            Opener::Options => {
                if self.assembler.is_at_start() {
                    self.global_flags = scope.flags;
                }
                let enclosing = self.assembler.scope_mut();
                (enclosing.flags, enclosing.extras) = (scope.flags, scope.extras);
                self.assembler.forbid_repeat();
            }
        }
        Ok(())
    }

    fn read_lookaround(&mut self, scope: &mut Scope) -> Option<Bracket> {
        let (_, is_behind, negated) = LOOKAROUNDS
            .into_iter()
            .find(|(spellings, ..)| spellings.iter().any(|spelling| self.cursor.eat_str(spelling)))?;
        scope.in_lookaround = true;
        Some(if is_behind { Bracket::Lookbehind { negated, per_branch: true } } else { Bracket::Lookahead { negated } })
    }

    /// Opens both the conditional at `start` and the lookaround that is its test.
    fn read_lookaround_condition(&mut self, start: usize, mut scope: Scope) -> Result<(), Error> {
        self.cursor.at += 1;
        self.assembler.open(Bracket::AwaitingTest, start..self.cursor.at, scope)?;
        self.skip_ignored()?;
        let test_start = self.cursor.at;
        if !self.is_quoting
            && self.cursor.eat('(')
            && let Some(lookaround) = self.read_lookaround(&mut scope)
        {
            return self.assembler.open(lookaround, test_start..self.cursor.at, scope);
        }
        if self.cursor.eat_str("?C") {
            return Err(self.unsupported(test_start, "a callout"));
        }
        Err(Error::at(test_start, "expected a lookahead or lookbehind as the condition"))
    }

    /// Reads what follows `(?`.
    fn read_extension(&mut self, start: usize, scope: &mut Scope) -> Result<Opener, Error> {
        if let Some(number) = self.read_group_number()? {
            return self.expect(')').map(|()| Opener::Item(Kind::Call(number)));
        }
        let letter = self.cursor.next().ok_or_else(|| Error::at(self.cursor.at, "the pattern ends inside `(?`"))?;
        Ok(match letter {
            '>' => Opener::Bracket(Bracket::Atomic),
            '|' => {
                scope.branch_reset = Some(BranchReset { base: self.groups.latest, highest: self.groups.latest });
                Opener::Bracket(Bracket::Plain)
            }
            '(' => Opener::Bracket(Bracket::Conditional(self.read_test()?)),
            'C' => return Err(self.unsupported(start, "a callout")),
            '*' => return Err(self.unsupported(start, "a non-atomic lookahead")),
            '<' if self.cursor.eat('*') => return Err(self.unsupported(start, "a non-atomic lookbehind")),
            '<' => self.read_named_group('>')?,
            '\'' => self.read_named_group('\'')?,
            'P' if self.cursor.eat('<') => self.read_named_group('>')?,
            'P' if self.cursor.eat('=') => Opener::Item(self.read_named_backreference(')', start)?),
            'P' if self.cursor.eat('>') => Opener::Item(self.read_named_call(')')?),
            '&' => Opener::Item(self.read_named_call(')')?),
            'R' => self.expect(')').map(|()| Opener::Item(Kind::Call(0)))?,
            _ => {
                self.cursor.at -= 1;
                self.read_options(start, scope)?
            }
        })
    }

    fn read_named_group(&mut self, closer: char) -> Result<Opener, Error> {
        let place = self.read_name(closer)?;
        let (name, number) = (self.cursor.string(place.clone()), self.groups.open());
        let complaint = match (self.groups.names.name(number as usize), self.groups.names.numbers(&name)) {
            (Some(earlier), _) if earlier != name => format!("is a second name for group {number}"),
            (None, [earlier, ..]) if !self.scope().extras.contains(Extras::DUPLICATE_NAMES) => {
                format!("is already the name of group {earlier}; `(?J)` allows that")
            }
            (None, earlier) if earlier.len() == MAX_GROUPS_PER_NAME => {
                format!("names more than the limit of {MAX_GROUPS_PER_NAME} groups")
            }
            _ => {
                self.groups.names.insert(name, number);
                return Ok(Opener::Bracket(Bracket::Capture(number)));
            }
        };
        Err(self.cursor.reject(place, &complaint))
    }

    /// Reads option letters up to `)` or `:`, and applies them to `scope`.
    fn read_options(&mut self, start: usize, scope: &mut Scope) -> Result<Opener, Error> {
        let resets = self.cursor.eat('^');
        if resets {
            scope.flags &= Flags::ALPHABETS;
            scope.extras -= Extras::ONLY_NAMED_GROUPS | Extras::VERBOSE_SETS;
        }
        let (flags, extras) = self.read_option_letters();
        if flags.contains(Flags::VERBOSE) {
            scope.extras -= Extras::VERBOSE_SETS;
        }
        scope.flags |= flags;
        scope.extras |= extras;
        if !resets && self.cursor.eat('-') {
            let (flags, extras) = self.read_option_letters();
            scope.flags -= flags;
            scope.extras -= if flags.contains(Flags::VERBOSE) { extras | Extras::VERBOSE_SETS } else { extras };
        }
        match self.cursor.next() {
            Some(')') => Ok(Opener::Options),
            Some(':') => Ok(Opener::Bracket(Bracket::Plain)),
            Some(_) => Err(self.cursor.reject_from(start + 1, "is no known option or kind of group")),
            None => Err(Error::at(self.cursor.at, "the pattern ends inside `(?`")),
        }
    }

    fn read_option_letters(&mut self) -> (Flags, Extras) {
        let (mut flags, mut extras) = (Flags::empty(), Extras::empty());
        while let Some(letter) = self.cursor.peek() {
            match letter {
                'J' => extras |= Extras::DUPLICATE_NAMES,
                'n' => extras |= Extras::ONLY_NAMED_GROUPS,
                'U' => extras |= Extras::UNGREEDY,
                'x' if self.cursor.looks_at("xx") => extras |= Extras::VERBOSE_SETS,
                'i' | 'm' | 's' | 'x' => flags.extend(Flags::from_letter(letter)),
                _ => break,
            }
            self.cursor.at += 1;
        }
        (flags, extras)
    }

    /// Reads what follows `(*`.
    fn read_verb(&mut self, start: usize) -> Result<Opener, Error> {
        let name = self.cursor.eat_while(|letter| letter == '_' || letter.is_ascii_alphanumeric());
        let what = match (self.cursor.string(name).as_str(), self.cursor.next()) {
            ("F" | "FAIL", Some(')')) => return Ok(Opener::Verb(Kind::Set(CharSet::default()))),
            ("SKIP", Some(')')) => return Ok(Opener::Verb(Kind::Skip)),
            ("atomic", Some(':')) => return Ok(Opener::Bracket(Bracket::Atomic)),
            ("" | "MARK" | "F" | "FAIL" | "SKIP", Some(':')) => "a verb with a mark",
            ("ACCEPT" | "COMMIT" | "PRUNE" | "THEN", _) => "a backtracking verb",
            ("sr" | "asr" | "script_run" | "atomic_script_run", _) => "a script run",
            ("napla" | "naplb" | "non_atomic_positive_lookahead" | "non_atomic_positive_lookbehind", _) => {
                "a non-atomic lookaround"
            }
            (name, Some(')' | '=')) if name.starts_with(|letter: char| letter.is_ascii_uppercase()) => {
                "a verb or a start-of-pattern setting"
            }
            _ => return Err(self.cursor.reject_from(start, "is no known verb")),
        };
        Err(self.unsupported(start, what))
    }
}
