//! What a prefilter can test of a backreference that stands close to its group, as in `(\w+)\s+\1` or `(.)\1`.
//!
//! For each length of the group, the backreference lies a known distance after the group's start, so its first characters
//! must equal those at that distance before them. Without this test every word would be a candidate for `(\w+) \1`.

use super::piece::{Condition, Piece, SetId};
use crate::syntax::tree::{Kind, Node};
use crate::unicode::CharSet;

/// A run is tested at this many lengths, and a longer one passes. Few words have over ten letters.
const TESTED_LENGTHS: u32 = 10;
/// The most characters from the group's start to the backreference. Bit streams compare within 63.
const MAX_DISTANCE: u32 = 40;
/// The most copies in a row that are tested, as in `(.)\1{9}`.
const MAX_COPIES: u32 = 4;
/// The most nodes that are visited on the way there.
const MAX_NODES: usize = 24;

/// From `min` to `max` characters of a set.
#[derive(Clone, Copy)]
struct Run {
    set: SetId,
    min: u32,
    max: Option<u32>,
}

/// Lists what lies between the start of a group and its first backreference.
struct Walk<'a> {
    group: u32,
    set_id: &'a mut dyn FnMut(&CharSet) -> SetId,
    runs: Vec<Run>,
    /// How often the backreference stands in a row after `runs`.
    copies: u32,
    nodes_left: usize,
}

/// A lookahead that holds wherever `items` match, if they start with a group that they soon refer to.
pub(super) fn lookahead(items: &[Node], set_id: &mut dyn FnMut(&CharSet) -> SetId) -> Option<Piece> {
    let (Node { kind: Kind::Group(group, body), .. }, rest) = items.split_first()? else { return None };
    let mut walk = Walk { group: *group, set_id, runs: Vec::new(), copies: 0, nodes_left: MAX_NODES };
    walk.node(body).filter(|()| walk.copies == 0)?;
    let in_group = walk.runs.len();
    rest.iter().try_for_each(|item| walk.node(item));
    let least = |runs: &[Run]| runs.iter().fold(0, |sum: u32, run| sum.saturating_add(run.min));
    let is_testable = walk.copies > 0 && least(&walk.runs[..in_group]) > 0 && least(&walk.runs) <= MAX_DISTANCE;
    // A later copy is as far from the one before it as the first is from the group, unless something stands between those.
    let copies = if in_group == walk.runs.len() { walk.copies.min(MAX_COPIES) } else { 1 };
    let start = Position { distance: 0, group_length: 0, runs_in_group: in_group, lengths: TESTED_LENGTHS, copies };
    is_testable.then(|| Piece::Ahead(Condition::Matches(Box::new(test(&walk.runs, start)))))
}

impl Walk<'_> {
    /// `None` where the walk ends: after the backreference, or at something whose width it cannot follow.
    fn node(&mut self, node: &Node) -> Option<()> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let (body, min, max) = match &node.kind {
            Kind::Sequence(items) => return items.iter().try_for_each(|item| self.node(item)),
            Kind::Group(group, body) if *group != self.group => return self.node(body),
            Kind::Assertion(_) => return Some(()),
            Kind::Repeat(repeat) => (&repeat.body, repeat.min, repeat.max),
            _ => (node, 1, Some(1)),
        };
        let set = match &body.kind {
            Kind::Backreference(group, _) if *group == self.group => {
                self.copies = self.copies.saturating_add(min);
                return (max == Some(min)).then_some(());
            }
            _ if self.copies > 0 => return None,
            Kind::Char(character) => (self.set_id)(&CharSet::single(*character)),
            Kind::Set(set) => (self.set_id)(set),
            // The backreference may be in the first turn of a loop.
            _ if min > 0 && matches!(node.kind, Kind::Repeat(_)) => return self.node(body).and(None),
            _ => return None,
        };
        self.runs.push(Run { set, min, max });
        Some(())
    }
}

/// How far [`test`] has come on one way through the runs.
#[derive(Clone, Copy)]
struct Position {
    /// The characters since the group's start, and those of them that are in the group.
    distance: u32,
    group_length: u32,
    /// How many of the runs that are left belong to the group.
    runs_in_group: usize,
    /// At how many lengths the group's next run is tested. Only its first run of varying length gets more than one.
    lengths: u32,
    /// The copies of the group that are tested after the last run.
    copies: u32,
}

/// Matches `runs` and then the start of the backreference, or else a run that is longer than those tested.
fn test(runs: &[Run], position: Position) -> Piece {
    let Some((&Run { set, min, max }, rest)) = runs.split_first() else {
        // Two characters rule out nearly every pair of words.
        let length = position.group_length.min(2).max(position.copies);
        return Piece::SameAsEarlier { distance: position.distance as u8, length: length as u8 };
    };
    let after = |length: u32| Position {
        distance: position.distance + length,
        group_length: position.group_length + if position.runs_in_group > 0 { length } else { 0 },
        runs_in_group: position.runs_in_group.saturating_sub(1),
        lengths: if max == Some(min) { position.lengths } else { 1 },
        ..position
    };
    let ends_or_goes_on = |longer: Piece, length: u32| match max == Some(length) {
        true => test(rest, after(length)),
        false => Piece::Alternation(vec![test(rest, after(length)), Piece::sequence([Piece::Set(set), longer])]),
    };
    let lengths = if position.runs_in_group > 0 { position.lengths } else { 1 };
    let longest = max.unwrap_or(u32::MAX).min(min + lengths - 1);
    let from_min = (min..=longest).rfold(Piece::EMPTY, ends_or_goes_on);
    Piece::sequence([Piece::greedy(Piece::Set(set), min, Some(min)), from_min])
}
