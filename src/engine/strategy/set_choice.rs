//! Chooses whether an alternation is searched as a set, and which rules without a literal share an automaton.

use std::sync::Arc;

use super::policy::Use;
use crate::analysis::{Keywords, Plan, Width};
use crate::syntax::tree::{Kind, Node, SharedTree, Tree, items, with_stack_for};
use crate::unicode::CharSet;

/// With fewer branches, one search for all their literals is faster.
const MIN_BRANCHES: usize = 10;
/// More would fill the set's filter.
const MAX_BRANCHES: usize = 50_000;
/// Up to this many rules without a literal are faster each with its own prefilters than with one DFA for them all.
const MAX_APART: usize = 8;
/// A branch that has no literal, and can match fewer characters than this, is taken to match all over the text, as a tokenizer's do.
const MIN_SPARSE_WIDTH: usize = 3;
/// The most nodes around an alternation, which are copied into each of its branches.
const MAX_FRAME: usize = 64;

/// A branch of a plan, as a pattern of its own.
pub(super) struct Branch {
    pub tree: SharedTree,
    /// The pattern of the query that it is from, if the plan reports that.
    pub pattern: Option<u32>,
}

/// The branches of a plan that is one long alternation, if a set could search for them faster.
pub(super) fn branches(plan: &Plan, usage: Use) -> Option<Vec<Branch>> {
    if usage == Use::Never || !plan.is_memoryless() || !plan.routines.is_empty() {
        return None;
    }
    let root = items(&plan.root);
    let at = root.iter().position(|item| !matches!(item.kind, Kind::Assertion(_) | Kind::Look(_)))?;
    let (group, alternation) = match &root[at].kind {
        Kind::Group(group, body) => (Some(*group), &**body),
        _ => (None, &root[at]),
    };
    let Kind::Alternation(branches) = &alternation.kind else { return None };
    let (before, after) = (&root[..at], &root[at + 1..]);
    let has_small_frame = before.iter().chain(after).flat_map(Node::descendants).nth(MAX_FRAME).is_none();
    let is_long = (MIN_BRANCHES..=MAX_BRANCHES).contains(&branches.len());
    // A subject then has one start, where a table leads straight to the branches that can match.
    let is_dispatched = plan.is_start_anchored
        && branches.iter().all(|branch| matches!(items(branch), [Node { kind: Kind::Char(_), .. }, ..]));
    if !has_small_frame || usage == Use::IfEffective && (!is_long || is_dispatched || are_keywords(branches)) {
        return None;
    }
    let branch = |branch: &Node| {
        let mut own = before.to_vec();
        match group {
            Some(group) => own.push(Kind::Group(group, Box::new(branch.clone())).into()),
            None => own.extend_from_slice(items(branch)),
        }
        own.extend_from_slice(after);
        let index = |node: &Node| if let Kind::PatternEnd(index) = node.kind { Some(index) } else { None };
        let pattern = own.iter().rposition(|node| index(node).is_some()).and_then(|end| index(&own.remove(end)));
        let (root, word) = (Kind::Sequence(own).into(), CharSet::default());
        let Plan { groups, depth, unit, iteration, .. } = *plan;
        Branch { tree: Arc::new(Tree { root, groups, depth, unit, iteration, word }), pattern }
    };
    Some(with_stack_for(plan.depth, || branches.iter().map(branch).collect()))
}

/// Whether nearly all branches are plain words, and the others begin like one. A keyword search is faster for those.
fn are_keywords(branches: &[Node]) -> bool {
    // One branch in so many may be more than a word, if this many of its first items are plain.
    const BRANCHES_PER_OTHER: usize = 16;
    const PLAIN_ITEMS: usize = 4;
    let is_plain = |node: &Node| match &node.kind {
        Kind::Set(set) => set.ranges().len() <= Keywords::MAX_CASES && set.len() as usize <= Keywords::MAX_CASES,
        Kind::Group(_, body) => items(body).iter().all(|item| matches!(item.kind, Kind::Char(_))),
        kind => matches!(kind, Kind::Char(_) | Kind::Assertion(_) | Kind::PatternEnd(_)),
    };
    let mut others = branches.iter().map(items).filter(|items| !items.iter().all(is_plain));
    others.by_ref().take(branches.len() / BRANCHES_PER_OTHER).all(|items| items.iter().take(PLAIN_ITEMS).all(is_plain))
        && others.next().is_none()
}

/// Whether a set of these rules, of which the `unfiltered` have no literal, is faster than their alternation.
pub(super) fn is_effective(usage: Use, trees: &[SharedTree], unfiltered: &[u32]) -> bool {
    let is_dense = |&rule: &u32| {
        let tree = &trees[rule as usize];
        with_stack_for(tree.depth, || Width::of(&tree.root).min) < MIN_SPARSE_WIDTH
    };
    // At each match of a shared automaton, all of its rules are tried.
    let tries_many_often = unfiltered.len() > MAX_APART && unfiltered.iter().any(is_dense);
    let most_have_literals = unfiltered.len() <= trees.len() / 3;
    usage == Use::Always || most_have_literals && !tries_many_often
}

/// The rules in groups that are each searched as one alternation. A rule is alone in its group if it would change the
/// others' answers there or rule out their accelerators. If there are few rules, each is alone.
pub(super) fn shared_automata(trees: &[SharedTree], rules: &[u32]) -> Vec<Vec<u32>> {
    let is_odd = |node: &Node| {
        use Kind::*;
        matches!(node.kind, Skip | AnyByte | Call(_) | Backreference(..) | Conditional(_))
    };
    let (alone, together): (Vec<u32>, Vec<u32>) = rules
        .iter()
        .partition(|&&rule| rules.len() <= MAX_APART || trees[rule as usize].root.descendants().any(is_odd));
    alone.into_iter().map(|rule| vec![rule]).chain((!together.is_empty()).then_some(together)).collect()
}
