//! Chooses *required literals*: byte sequences of which every match holds one.
//!
//! `user (?:id|no) (\w+) left` offers the one literal `user `, the one literal ` left`, or the two literals `user id ` and
//! `user no `. Which is best depends on how they will be searched for, so the caller supplies a [`LiteralCost`]: there is
//! one for a single pattern and one for the rules of a set.

use std::ops::Range;

use super::Lead;
use super::byte_pattern::{BytePatterns, ClassId, Part, Sequence};

/// The bytes at which a literal is cut.
pub(crate) const MAX_LITERAL: usize = 64;
/// The parts after a literal that are kept, for a prefilter to test.
const MAX_TAIL: usize = 32;
/// The most nested alternations that are searched for literals.
const MAX_DEPTH: usize = 5;
/// Trying a branch copies the parts around it. A pattern may copy this many parts, and more for each part of a branch, which
/// keeps the work linear in the pattern.
const COPIED_AT_FIRST: usize = 2000;
const COPIED_PER_PART: usize = 64;

/// Estimates what it costs to search for a literal. The costs of several literals add up.
pub(crate) trait LiteralCost {
    /// A cost so low that it is not worth looking for a better choice.
    const LOW: f32;
    const MAX_LITERALS: usize;

    /// `None` if the literal cannot be searched for.
    fn cost(&mut self, place: &Place) -> Option<f32>;
}

/// A literal in its pattern.
pub(crate) struct Place<'a> {
    pub before: &'a [Part],
    pub literal: &'a [ClassId],
    pub after: &'a [Part],
    /// The match can start any number of lines before the literal.
    pub has_unbounded_lead: bool,
}

pub(crate) struct RequiredLiteral {
    pub classes: Vec<ClassId>,
    /// The first parts that follow it.
    pub tail: Vec<Part>,
}

pub(crate) struct RequiredLiterals {
    pub list: Vec<RequiredLiteral>,
    /// Where the match starts, seen from any of them.
    pub lead: Lead,
    pub cost: f32,
}

impl RequiredLiterals {
    /// The cheapest literals in any of `sequences`, which belong to one pattern.
    pub fn choose<'s>(
        patterns: &BytePatterns,
        sequences: impl Iterator<Item = &'s Sequence>,
        costs: &mut impl LiteralCost,
    ) -> Option<RequiredLiterals> {
        let in_sequence = |Sequence { parts, lookbehind_offset }: &Sequence| {
            let first_unbounded = patterns.first_unbounded(parts).unwrap_or(usize::MAX);
            let mut chooser = Chooser { patterns, costs, may_copy: COPIED_AT_FIRST, classes: Vec::new() };
            let mut best = chooser.best(parts, 0..parts.len(), first_unbounded, 0)?;
            if let Some(offset) = lookbehind_offset {
                best.lead.offset = Some(best.lead.offset? + offset);
            }
            Some(best)
        };
        sequences.filter_map(in_sequence).min_by(|one, other| one.cost.total_cmp(&other.cost))
    }
}

struct Chooser<'a, C> {
    patterns: &'a BytePatterns,
    costs: &'a mut C,
    /// The number of parts that may still be copied.
    may_copy: usize,
    /// A buffer for the literal whose cost is asked for.
    classes: Vec<ClassId>,
}

impl<C: LiteralCost> Chooser<'_, C> {
    /// The cheapest literals that start in `zone`: one literal, or the best for each branch of one alternation. The lead of
    /// every part after `first_unbounded` is unbounded.
    fn best(
        &mut self,
        parts: &[Part],
        zone: Range<usize>,
        first_unbounded: usize,
        depth: usize,
    ) -> Option<RequiredLiterals> {
        let costs = literals(parts, zone.clone()).filter_map(|literal| {
            self.classes.clear();
            self.classes.extend(parts[literal.clone()].iter().filter_map(Part::byte));
            let (before, after) = (&parts[..literal.start], &parts[literal.end..]);
            let place =
                Place { before, literal: &self.classes, after, has_unbounded_lead: first_unbounded < before.len() };
            Some((literal, self.costs.cost(&place)?))
        });
        let mut best = costs.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(literal, cost)| {
            let classes = parts[literal.clone()].iter().filter_map(Part::byte).collect();
            let tail = parts[literal.end..].iter().take(MAX_TAIL).copied().collect();
            let lead = self.patterns.lead(&parts[..literal.start]);
            RequiredLiterals { list: vec![RequiredLiteral { classes, tail }], lead, cost }
        });
        for at in zone.filter(|_| depth < MAX_DEPTH) {
            let to_beat = best.as_ref().map_or(f32::INFINITY, |best| best.cost);
            if to_beat > C::LOW {
                let first_unbounded = if first_unbounded < at { 0 } else { usize::MAX };
                best = self.of_each_branch(parts, at, to_beat, first_unbounded, depth).or(best);
            }
        }
        best
    }

    /// If the part at `at` is an alternation: the best literals of all its branches, provided they cost less than `to_beat`.
    fn of_each_branch(
        &mut self,
        parts: &[Part],
        at: usize,
        to_beat: f32,
        first_unbounded: usize,
        depth: usize,
    ) -> Option<RequiredLiterals> {
        let Part::Alternation(id) = parts[at] else { return None };
        let (before, after) = (&parts[..at], &parts[at + 1..parts.len().min(at + 1 + MAX_LITERAL + MAX_TAIL)]);
        // The bytes on either side of the alternation extend the literals of its branches.
        let joined_before = before.iter().rev().map_while(Part::byte).take(MAX_LITERAL / 2).count();
        let joined_after = after.iter().map_while(Part::byte).count();
        let mut all: Option<RequiredLiterals> = None;
        for branch in &self.patterns.alternations[id as usize] {
            let variant = [before, branch, after].concat();
            let allowed = if depth == 0 { COPIED_PER_PART * (branch.len() + 1) } else { 0 };
            self.may_copy = (self.may_copy + allowed).checked_sub(variant.len())?;
            let zone = at - joined_before..variant.len().min(at + branch.len() + joined_after + 1);
            let mut own = self.best(&variant, zone, first_unbounded, depth + 1)?;
            if let Some(mut earlier) = all {
                earlier.list.append(&mut own.list);
                own = RequiredLiterals { lead: earlier.lead.or(own.lead), cost: earlier.cost + own.cost, ..earlier };
            }
            all = Some(Some(own).filter(|all| all.cost < to_beat && all.list.len() <= C::MAX_LITERALS)?);
        }
        all
    }
}

/// Each row of [`Part::Byte`]s that starts in `zone`, in pieces of at most [`MAX_LITERAL`].
fn literals(parts: &[Part], zone: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = zone.start;
    std::iter::from_fn(move || {
        let start = at + parts.get(at..zone.end)?.iter().position(|part| part.byte().is_some())?;
        at = start + parts[start..].iter().take(MAX_LITERAL).map_while(Part::byte).count();
        Some(start..at)
    })
}
