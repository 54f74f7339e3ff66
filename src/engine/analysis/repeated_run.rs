//! What an automaton can test of a backreference to a run that stands just before it, as in `(\w+) \1`.
//!
//! For each length of the run, the backreference lies at a known distance from it, and so begins with the characters that
//! stand so far back. Without that test every word would be a candidate.

use super::piece::{Condition, Piece, SetId};
use crate::syntax::tree::{Kind, Node};
use crate::unicode::Folding;

/// A longer run passes untested. Few words are longer.
const LONGEST_TESTED: u32 = 10;
/// The most characters that can be required between the run and the backreference.
const MAX_BETWEEN: usize = 4;

/// A condition that holds wherever `items` match, if they start with such a group. `set_of` numbers a character or a set.
pub(super) fn condition(items: &[Node], mut set_of: impl FnMut(&Node) -> Option<SetId>) -> Option<Condition> {
    let (Node { kind: Kind::Group(group, body), .. }, rest) = items.split_first()? else { return None };
    let Kind::Repeat(run) = &body.kind else { return None };
    let is_tested = (1..=LONGEST_TESTED).contains(&run.min) && run.max != Some(run.min);
    let member = Piece::Set(set_of(&run.body).filter(|_| is_tested)?);
    // After a repeat that may go on, the next character is one more of it, or the backreference's first.
    let (mut between, mut more) = (Vec::new(), None);
    for item in rest.iter().take(2 * MAX_BETWEEN) {
        match &item.kind {
            Kind::Backreference(number, Folding::Exact) if number == group && between.len() <= MAX_BETWEEN => {
                return Some(Condition::Matches(Box::new(by_length(run.min, &member, &between, more))));
            }
            Kind::Assertion(_) => {}
            _ if more.is_some() => return None,
            Kind::Repeat(repeat) if repeat.min as usize <= MAX_BETWEEN => {
                let set = Piece::Set(set_of(&repeat.body)?);
                between.extend(std::iter::repeat_n(set.clone(), repeat.min as usize));
                more = (repeat.max != Some(repeat.min)).then_some(set);
            }
            _ => between.push(Piece::Set(set_of(item)?)),
        }
    }
    None
}

/// After each member from the `shortest` on, either the run ends and is repeated, or it goes on.
fn by_length(shortest: u32, member: &Piece, between: &[Piece], more: Option<Piece>) -> Piece {
    let repeated = |length: u32| {
        let same = Piece::SameAsEarlier((length as usize + between.len()) as u8);
        let start = if length == 1 { same } else { Piece::sequence([same.clone(), member.clone(), same]) };
        let ways = Piece::Alternation(more.iter().cloned().chain([start]).collect());
        Piece::sequence(between.iter().cloned().chain([ways]))
    };
    let from_shortest = (shortest..=LONGEST_TESTED).rfold(Piece::EMPTY, |longer, length| {
        Piece::Alternation(vec![repeated(length), Piece::sequence([member.clone(), longer])])
    });
    Piece::sequence([Piece::greedy(member.clone(), shortest, Some(shortest)), from_shortest])
}
