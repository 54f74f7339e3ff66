//! The patterns of a query as one simplified tree.

use super::first::Reader;
use super::simplify::{Rewriting, Simplifier};
use super::uses::Uses;
use super::{First, Options, Shape, Width};
use crate::syntax::tree::{Assertion, Iteration, Kind, Node, SharedTree, with_stack_for};
use crate::unicode::Unit;

/// The patterns of a query as one simplified tree, and what is known about it.
pub(crate) struct Plan {
    pub root: Node,
    /// The bodies that `Kind::Call` and `Test::InCall` name by index.
    pub routines: Vec<Node>,
    /// A match reports which of several patterns it is of.
    pub reports_pattern: bool,
    /// The highest group number left in the tree.
    pub groups: u32,
    pub reports_groups: bool,
    /// The groups that a backreference or a condition reads, sorted.
    pub referenced: Vec<u32>,
    pub unit: Unit,
    pub iteration: Iteration,
    pub depth: usize,
    /// The fewest characters that a match consumes.
    pub min_chars: usize,
    /// Every match starts where its subject does.
    pub is_start_anchored: bool,
    pub shape: Shape,
    pub uses: Uses,
}

impl Plan {
    pub fn new(trees: &[SharedTree], options: &Options, rewriting: Rewriting) -> Plan {
        let depth = trees.iter().map(|tree| tree.depth).max().unwrap_or(0);
        with_stack_for(depth, || {
            let reports_groups = options.groups && trees.iter().any(|tree| tree.groups > 0);
            let reports_pattern = trees.len() > 1 && (options.pattern_index || reports_groups);
            let mut simplifier = Simplifier::new(reports_groups, rewriting);
            let root = simplifier.union(trees, options, reports_pattern);
            let (routines, referenced) = simplifier.finish();
            let uses = Uses::of(&root, &routines);
            let groups =
                if reports_groups { trees.iter().map(|tree| tree.groups).max() } else { referenced.last().copied() };
            let is_irregular =
                reports_groups || reports_pattern || uses.reset_start || uses.skip || !routines.is_empty();
            let unit = trees.first().map_or(Unit::Byte, |tree| tree.unit);
            Plan {
                min_chars: Width::of(&root).min,
                shape: if is_irregular { Shape::Other } else { Shape::of(&root) },
                is_start_anchored: is_start_anchored(&root),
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

    /// What the next byte must be for `items` to match, and then whatever `then` stands for.
    pub fn first(&self, items: &[Node], then: First) -> First {
        Reader { unit: self.unit }.first(items, then)
    }

    /// Whether a match is reported as nothing more than the text that it consumed.
    pub fn reports_only_span(&self) -> bool {
        !(self.reports_groups || self.reports_pattern || self.uses.reset_start)
    }

    /// Whether the next match depends on nothing but where the last one ended, so that a search can start anywhere.
    #[inline]
    pub fn is_memoryless(&self) -> bool {
        let Uses { search_start, reset_start, skip, any_byte, .. } = self.uses;
        self.min_chars > 0 && !(search_start.is_some() || reset_start || skip || any_byte)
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

    /// Whether failed paths may be skipped or remembered. They may not if walking one has an effect, or if it
    /// can leave the position inside a character.
    pub fn allows_shortcuts(&self) -> bool {
        !self.uses.enclosed_skip && !self.uses.any_byte
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        let nodes = (std::mem::replace(&mut self.root, Kind::Empty.into()), std::mem::take(&mut self.routines));
        with_stack_for(self.depth, || drop(nodes));
    }
}

fn is_start_anchored(node: &Node) -> bool {
    match &node.kind {
        Kind::Assertion(Assertion::SubjectStart) => true,
        Kind::Sequence(items) => items.first().is_some_and(is_start_anchored),
        Kind::Alternation(branches) => branches.iter().all(is_start_anchored),
        Kind::Group(_, body) | Kind::Atomic(body) => is_start_anchored(body),
        _ => false,
    }
}
