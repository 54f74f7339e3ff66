//! The patterns of a query as one simplified tree.

use super::simplify::Simplifier;
use super::{First, Options, Shape, Width};
use crate::syntax::tree::{Assertion, Greed, Iteration, Kind, Node, SharedTree, Side, Test, with_stack_for};
use crate::unicode::Unit;

/// Past this many states, counted or nested loops make "linear" too slow to promise, and the work budget applies.
const MAX_PROMISED_STATES: u64 = 10_000;

/// The patterns of a query as one simplified tree, and what is known about it.
pub(crate) struct Plan {
    pub root: Node,
    /// The bodies that `Kind::Call` and `Test::InCall` name by index.
    pub routines: Vec<Node>,
    /// The root is an alternation with a branch for each pattern, and a match reports which one it took.
    pub reports_pattern: bool,
    /// The highest group number left in the tree.
    pub groups: u32,
    pub reports_groups: bool,
    /// The groups that a backreference or a condition reads, sorted.
    pub referenced: Vec<u32>,
    /// For each of them, what its text begins with.
    pub echoes: Vec<First>,
    pub unit: Unit,
    pub iteration: Iteration,
    pub depth: usize,
    /// The fewest characters that a match consumes.
    pub min_chars: usize,
    pub shape: Shape,
    pub uses: Uses,
}

/// The constructs that rule out some shortcut.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    /// Something needs to know where the subject starts.
    pub subject_start: bool,
    pub reset_start: bool,
    pub search_start: bool,
    /// A `\G` in a lookaround or an atomic group, whose outcome then changes from one search to the next.
    pub enclosed_search_start: bool,
    pub skip: bool,
    /// A `(*SKIP)` in a lookaround, an atomic group or a routine, whose effect depends on how it was reached.
    pub enclosed_skip: bool,
    pub any_byte: bool,
    pub huge_counts: bool,
}

impl Plan {
    pub fn new(trees: &[SharedTree], options: &Options) -> Plan {
        let depth = trees.iter().map(|tree| tree.depth).max().unwrap_or(0);
        with_stack_for(depth, || {
            let reports_groups = options.groups && trees.iter().any(|tree| tree.groups > 0);
            let reports_pattern = reports_groups && trees.len() > 1;
            let mut simplifier = Simplifier::new(reports_groups);
            let root = simplifier.union(trees, options, reports_pattern);
            let (routines, referenced) = simplifier.finish();
            let uses = Uses::of(&root, &routines);
            let groups =
                if reports_groups { trees.iter().map(|tree| tree.groups).max() } else { referenced.last().copied() };
            let is_irregular = reports_pattern || uses.reset_start || uses.skip || !routines.is_empty();
            let unit = trees.first().map_or(Unit::Byte, |tree| tree.unit);
            Plan {
                min_chars: Width::of(&root).min,
                echoes: First::of_groups(&root, &routines, &referenced, unit),
                shape: if is_irregular { Shape::Other } else { Shape::of(&root, reports_groups) },
                groups: groups.unwrap_or(0),
                unit,
                iteration: trees.first().map_or(Iteration::Current, |tree| tree.iteration),
                root,
                routines,
                reports_pattern,
                reports_groups,
                referenced,
                depth,
                uses,
            }
        })
    }

    /// What keeps this plan outside the linear-time promise, if anything does.
    pub fn outside_promise(&self) -> Option<&'static str> {
        if !self.routines.is_empty() {
            Some("a subroutine call or recursion")
        } else if !self.referenced.is_empty() {
            Some("a backreference or a condition on a group")
        } else if self.uses.enclosed_skip {
            Some("(*SKIP) inside a lookaround or an atomic group")
        } else if self.uses.huge_counts {
            Some("counted or nested loops that multiply out to more than 10,000 states")
        } else {
            None
        }
    }

    /// Whether every match sets every group exactly once, before anything reads it. Slots then need no clearing or restoring.
    pub fn has_certain_groups(&self) -> bool {
        let mut closed = Vec::new();
        let is_certain = self.depth <= 16 && closes_groups(&self.root, &mut closed);
        is_certain && (!self.reports_groups || closed.len() == self.groups as usize)
    }

    /// Whether failed paths may be skipped or remembered. They may not if walking one has an effect, or if it
    /// can leave the position inside a character.
    pub fn can_be_tuned(&self) -> bool {
        !self.uses.enclosed_skip && !self.uses.any_byte
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        let nodes = (std::mem::replace(&mut self.root, Kind::Empty.into()), std::mem::take(&mut self.routines));
        with_stack_for(self.depth, || drop(nodes));
    }
}

impl Uses {
    fn of(root: &Node, routines: &[Node]) -> Uses {
        let mut uses = Uses::default();
        let states = uses.visit(root, false, 1, 0);
        uses.huge_counts = states > MAX_PROMISED_STATES;
        for routine in routines {
            uses.visit(routine, true, 1, 0);
        }
        uses
    }

    /// Notes what `node` uses. Returns how many states the counters of loops add to it, if they make `copies` of it.
    /// Each of the `empty_loops` around it, whose turns can be empty, adds a state to each copy.
    fn visit(&mut self, node: &Node, mut enclosed: bool, mut copies: u64, mut empty_loops: u64) -> u64 {
        let added = copies.saturating_mul(1 + empty_loops) - 1;
        match &node.kind {
            Kind::Assertion(Assertion::SubjectStart | Assertion::LineStart | Assertion::InnerLineStart) => {
                self.subject_start = true;
            }
            Kind::Assertion(Assertion::SearchStart) => {
                (self.subject_start, self.search_start) = (true, true);
                self.enclosed_search_start |= enclosed;
            }
            Kind::ResetStart => self.reset_start = true,
            Kind::AnyByte => self.any_byte = true,
            Kind::Skip => (self.skip, self.enclosed_skip) = (true, self.enclosed_skip || enclosed),
            Kind::Atomic(_) => enclosed = true,
            Kind::Look(look) => {
                self.subject_start |= matches!(look.side, Side::Behind(_));
                enclosed = true;
            }
            Kind::Conditional(conditional) if matches!(conditional.test, Test::Look(_)) => {
                (self.subject_start, enclosed) = (true, true);
            }
            Kind::Repeat(repeat) => {
                enclosed |= repeat.greed == Greed::Possessive;
                if !matches!(repeat.body.kind, Kind::Char(_) | Kind::Set(_)) {
                    copies = copies.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1).into());
                    empty_loops += u64::from(repeat.max != Some(1) && Width::of(&repeat.body).min == 0);
                }
            }
            _ => {}
        }
        let own = if matches!(node.kind, Kind::Repeat(_) | Kind::Alternation(_)) { added } else { 0 };
        node.children().fold(own, |sum, child| sum.saturating_add(self.visit(child, enclosed, copies, empty_loops)))
    }
}

/// Adds the groups of `node` to `closed`, in order. False if a path could skip one, repeat it, or read it too early.
fn closes_groups(node: &Node, closed: &mut Vec<u32>) -> bool {
    match &node.kind {
        Kind::Sequence(items) => items.iter().all(|item| closes_groups(item, closed)),
        Kind::Group(group, body) => {
            let is_certain = closes_groups(body, closed) && !closed.contains(group);
            closed.push(*group);
            is_certain
        }
        _ => node.descendants().all(|node| match &node.kind {
            Kind::Group(..) | Kind::ResetStart => false,
            Kind::Backreference(group, _) => closed.contains(group),
            _ => true,
        }),
    }
}
