//! From the members written between `[` and `]`, or a literal, to the characters that match.

use std::cell::RefCell;
use std::collections::HashMap;

use super::tree::{Assertion, Kind};
use crate::unicode::{Alphabet, CharSet, Class, Folding};
use crate::{Error, Flags, Hint};

/// What an escape or a character stands for in a set.
pub(super) enum Member {
    Char(u32),
    Class(CharSet),
}

impl Member {
    /// The same thing outside a set.
    pub fn into_kind(self, folding: &Folding) -> Kind {
        match self {
            Member::Char(character) => literal(character, folding),
            Member::Class(set) => Kind::Set(set),
        }
    }
}

pub(super) fn literal(character: u32, folding: &Folding) -> Kind {
    folding.cases_of(character).map_or(Kind::Char(character), Kind::Set)
}

/// `.`
pub(super) fn dot(flags: Flags) -> Kind {
    Kind::Set(Alphabet::Ascii.set(if flags.contains(Flags::DOTALL) { Class::Nothing } else { Class::Newline }, true))
}

/// `\b` or `\B`, by its letter.
pub(super) fn boundary(letter: char, alphabet: &Alphabet) -> Kind {
    let word = alphabet.set(Class::Word, false);
    Kind::Assertion(if letter == 'b' { Assertion::WordBoundary(word) } else { Assertion::NotWordBoundary(word) })
}

/// The set of `\d`, `\s`, `\w` or one of their capitals, by its letter.
pub(super) fn class_escape(letter: char, alphabet: &Alphabet) -> Option<CharSet> {
    let class = match letter.to_ascii_lowercase() {
        'd' => Class::Digit,
        's' => Class::Space,
        'w' => Class::Word,
        _ => return None,
    };
    Some(alphabet.set(class, letter.is_ascii_uppercase()))
}

pub(super) fn unclosed(start: usize) -> Error {
    Error::at(start, "this `[` is never closed").with_hint(Hint::MaybeLiteral)
}

/// A set as it is written.
#[derive(Default)]
pub(super) struct Members {
    pub negated: bool,
    ranges: Vec<(u32, u32)>,
    /// Ignoring case does not add to these.
    classes: Vec<CharSet>,
}

/// Identifies a written set. Classes are shared, so their addresses tell them apart.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    negated: bool,
    ranges: Vec<(u32, u32)>,
    classes: Vec<usize>,
    folding: Folding,
}

struct Built {
    set: CharSet,
    /// Keeps the addresses in the key from being used again.
    _classes: Vec<CharSet>,
}

thread_local! {
    /// Sets that were costly to build, so that many patterns with `[\w.]` hold one copy of its 700 ranges.
    static RECENT: RefCell<HashMap<Key, Built>> = RefCell::default();
}
const MAX_RECENT: usize = 1024;
const MAX_RANGES_IN_KEY: usize = 64;

/// Bounds the memory that a pattern's sets and references expand to.
#[derive(Default)]
pub(super) struct Expansion {
    bytes: usize,
}

impl Expansion {
    pub fn add(&mut self, bytes: usize, at: usize) -> Result<(), Error> {
        self.bytes += bytes;
        if self.bytes > 256 << 20 {
            return Err(Error::at(at, "the pattern's sets and references expand beyond the limit of 256 MiB"));
        }
        Ok(())
    }
}

fn address(set: &CharSet) -> usize {
    set.ranges().as_ptr().addr()
}

impl Members {
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty() && self.classes.is_empty()
    }

    pub fn add(&mut self, member: Member) {
        match member {
            Member::Char(character) => self.ranges.push((character, character)),
            Member::Class(set) if self.classes.iter().any(|known| address(known) == address(&set) || *known == set) => {
            }
            Member::Class(set) => self.classes.push(set),
        }
    }

    /// Adds `first-last`, or says what is wrong with it.
    pub fn add_range(&mut self, first: Member, last: Member) -> Result<(), &'static str> {
        match (first, last) {
            (Member::Char(first), Member::Char(last)) if first <= last => {
                self.ranges.push((first, last));
                Ok(())
            }
            (Member::Char(_), Member::Char(_)) => Err("is a range that runs backwards"),
            _ => Err("is a range with a class at one end"),
        }
    }

    /// The node for this set, which starts at position `at`.
    pub fn build(self, folding: Folding, expansion: &mut Expansion, at: usize) -> Result<Kind, Error> {
        if let Some(character) = self.only_character() {
            if !self.negated {
                return Ok(literal(character, &folding));
            }
            return Ok(Kind::Set(
                folding.cases_of(character).unwrap_or_else(|| CharSet::single(character)).complement(),
            ));
        }
        let is_cheap = self.classes.is_empty() && folding == Folding::Exact;
        let key = (!is_cheap && self.ranges.len() <= MAX_RANGES_IN_KEY).then(|| Key {
            negated: self.negated,
            ranges: self.ranges.clone(),
            classes: self.classes.iter().map(address).collect(),
            folding: folding.clone(),
        });
        if let Some(set) = key.as_ref().and_then(|key| RECENT.with_borrow(|recent| Some(recent.get(key)?.set.clone())))
        {
            return Ok(Kind::Set(set));
        }
        let set = self.characters(&folding);
        expansion.add(size_of_val(set.ranges()), at)?;
        if let Some(key) = key {
            RECENT.with_borrow_mut(|recent| {
                if recent.len() == MAX_RECENT {
                    recent.clear();
                }
                recent.insert(key, Built { set: set.clone(), _classes: self.classes });
            });
        }
        Ok(Kind::Set(set))
    }

    fn only_character(&self) -> Option<u32> {
        let &(character, _) = self.ranges.first()?;
        (self.classes.is_empty() && self.ranges.iter().all(|&range| range == (character, character)))
            .then_some(character)
    }

    fn characters(&self, folding: &Folding) -> CharSet {
        let written = CharSet::new(self.ranges.iter().copied());
        let complete = |set: CharSet| {
            let set = self.classes.iter().fold(set, |set, class| set.union(class));
            if self.negated { set.complement() } else { set }
        };
        if let Folding::Locale(_) = folding {
            // CPython tries both cases against the finished set, negation included.
            return folding.close(&complete(written));
        }
        let strays = self.ranges.iter().flat_map(|&(first, last)| folding.strays(first, last));
        complete(folding.close(&written).union(&CharSet::new(strays.map(|stray| (stray, stray)))))
    }
}
