//! Tells how a pattern is matched, and how far it got, for `explain`.

use super::{Goal, Matchers};
use crate::analysis::{ByteSet, Function, Literal, Options, Plan, Separator, Shape, Tuning, Widths};
use crate::backtrack::{Attempt, Backtracker, Bounds, GaveUp, Outcome, Programs};
use crate::simd::Portable;
use crate::syntax::tree::SharedTree;
use crate::unicode::{Unit, utf8};

pub(crate) struct Description {
    /// The literals, with a set of bytes in brackets.
    pub literals: Vec<String>,
    /// In the order in which text passes through them.
    pub matchers: Vec<&'static str>,
    pub outside_promise: Option<&'static str>,
}

impl Matchers {
    /// What would run on lines of ordinary text. On the real text, another choice may prove faster.
    pub fn describe(&self) -> Description {
        let (mut literals, mut matchers) = (Vec::new(), Vec::new());
        let mut needs_backtracker = true;
        if let Some(filters) = self.filters(Separator::Lf) {
            let dense = filters.stream_program(Goal::Matches, &self.plan.shape);
            let found = filters.literal_search(Widths::Shortest, &[]);
            let dense_cost = dense.as_ref().map_or(f32::MAX, |program| 4.0 * program.cost as f32);
            if filters.keywords_instead_of(found.as_ref()).is_some() {
                matchers.push("a hashed search for the words' beginnings");
            } else if let Some(search) = found.filter(|search| search.expected_cost < dense_cost) {
                literals = search
                    .literals
                    .literals
                    .iter()
                    .filter(|literal| literal.iter().all(|set| !set.is_empty()))
                    .map(spell)
                    .collect();
                matchers.push("a vector search for the literals");
            }
            matchers.push(if dense.is_some() {
                "bit streams, to find where matches start"
            } else {
                "the lazy DFA, to find where matches start"
            });
            needs_backtracker = !(filters.loose.exact && dense.is_some_and(|program| program.exact))
                || matches!(self.plan.shape, Shape::Other);
        }
        matchers.extend(needs_backtracker.then_some("the backtracker"));
        Description { literals, matchers, outside_promise: self.plan.outside_promise() }
    }
}

fn spell(literal: &Literal) -> String {
    let mut bytes = Vec::new();
    for set in literal {
        match set.len() {
            1 => bytes.extend(set.iter()),
            _ => bytes.extend(format!("[{}]", spell_set(set)).bytes()),
        }
    }
    let escape = |character: u32| match (utf8::escaped_byte(character), char::from_u32(character)) {
        (None, Some(character)) if !character.is_control() => character.to_string(),
        (byte, _) => byte.unwrap_or(character as u8).escape_ascii().to_string(),
    };
    utf8::chars(&bytes).map(escape).collect()
}

fn spell_set(set: &ByteSet) -> String {
    let members: Vec<u8> = set.iter().collect();
    let range = |run: &[u8]| match run {
        [first, _, .., last] => format!("{}-{}", first.escape_ascii(), last.escape_ascii()),
        _ => run.escape_ascii().to_string(),
    };
    members.chunk_by(|one, next| one + 1 == *next).map(range).collect()
}

/// The attempt that gets through the most of the pattern, and among those through the most of the subject.
pub(crate) fn furthest_attempt(tree: &SharedTree, subject: &[u8]) -> Result<Attempt, GaveUp> {
    let options = Options::new(Function::Search, Separator::None);
    // The plain plan keeps each node's place in the pattern, and no attempt may be skipped as too short.
    let mut plan = Plan::new(std::slice::from_ref(tree), &Options { tuning: Tuning::Plain, ..options.clone() });
    plan.min_chars = 0;
    let (programs, mut backtracker) = (Programs::traced(), Backtracker::new(&plan, &options));
    let bounds = Bounds { subject: Separator::None.subject_at(subject, 0), search_start: 0, must_advance: false };
    backtracker.begin_subject(0);
    for start in (0..=subject.len()).filter(|&at| plan.unit == Unit::Byte || utf8::char_start(subject, at) == at) {
        while let Outcome::Postponed = backtracker.attempt(Portable, &plan, &programs, subject, &bounds, start)? {}
    }
    Ok(backtracker.furthest().clone())
}
