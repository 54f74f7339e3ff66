//! What a stream searches for in place of a pattern whose attempts may run on to the end of any text.
//!
//! Whether `BEGIN(?s:.*?)END` matches at a place may depend on text that has not come. But it can only match where its
//! *head*, `BEGIN`, does, and that is soon decided. The head is the pattern up to its first part with a wide [`Reach`].

use std::sync::Arc;

use super::{Reach, Width};
use crate::syntax::tree::{Assertion, Kind, Node, SharedTree, Side, Tree, with_stack_for};
use crate::unicode::CharSet;

/// A pattern that matches wherever an attempt of another pattern has any effect.
pub(crate) struct Head {
    pub tree: SharedTree,
    /// The matches of `tree` are right for the starts that this calls decided. Any later start must be tried.
    /// `None` if the pattern has no head, so that every start must be tried. `tree` then never matches.
    pub reach: Option<Reach>,
    /// It is the whole pattern, so its matches are those of the pattern.
    pub is_exact: bool,
}

impl Head {
    pub fn of(tree: &SharedTree) -> Head {
        let (is_restartable, reach) = (is_restartable(tree), Reach::of(tree));
        if is_restartable && !reach.is_wide() {
            return Head { tree: Arc::clone(tree), reach: Some(reach), is_exact: true };
        }
        let with_root = |root: Node| Arc::new(Tree { root, word: tree.word.clone(), ..**tree });
        let head =
            with_stack_for(tree.depth, || Some(head_of(tree, &tree.root)).filter(|head| Width::of(head).min > 0));
        match head.map(with_root) {
            Some(tree) => Head { reach: Some(Reach::of(&tree)), tree, is_exact: false },
            // An empty head would rule nothing out, but a wide run may well meet a byte that stops it.
            None if is_restartable => Head { tree: Arc::clone(tree), reach: Some(reach), is_exact: true },
            None => Head { tree: with_root(Kind::Set(CharSet::default()).into()), reach: None, is_exact: false },
        }
    }
}

/// Whether a search can be stopped at any start, and a new one begun there, knowing only the span of the last match.
pub(crate) fn is_restartable(tree: &Tree) -> bool {
    !tree.root.descendants().any(prevents_restart)
}

fn prevents_restart(node: &Node) -> bool {
    matches!(node.kind, Kind::Assertion(Assertion::SearchStart) | Kind::ResetStart | Kind::Skip | Kind::AnyByte)
}

/// The most bytes before its start that an attempt looks at. It is never 0, so that `\A` cannot hold where they begin.
pub(crate) fn context_bytes(tree: &Tree) -> usize {
    // The sum of all lookbehinds covers those that are nested, also through calls. One more character is for `\b`.
    let mut characters = 1usize;
    for look in tree.root.descendants().filter_map(Node::look) {
        let Side::Behind(branches) = &look.side else { continue };
        if look.bodies().flat_map(Node::descendants).any(|node| matches!(node.kind, Kind::Call(_))) {
            // A recursion can then go back without a bound.
            return usize::MAX;
        }
        characters = characters.saturating_add(branches.iter().map(|branch| branch.max as usize).max().unwrap_or(0));
    }
    characters.saturating_mul(4)
}

/// Whether the head must end in `node`.
fn ends_head(tree: &Tree, node: &Node) -> bool {
    node.descendants().any(prevents_restart) || Reach::of_node(tree, node).is_wide()
}

fn head_of(tree: &Tree, node: &Node) -> Node {
    if !ends_head(tree, node) {
        return node.clone();
    }
    match &node.kind {
        Kind::Sequence(items) => {
            let last = items.iter().position(|item| ends_head(tree, item)).unwrap_or(items.len() - 1);
            Kind::Sequence(items[..last].iter().cloned().chain([head_of(tree, &items[last])]).collect()).into()
        }
        Kind::Alternation(branches) => {
            Kind::Alternation(branches.iter().map(|branch| head_of(tree, branch)).collect()).into()
        }
        Kind::Group(_, body) | Kind::Atomic(body) => head_of(tree, body),
        Kind::Repeat(repeat) if repeat.min > 0 => head_of(tree, &repeat.body),
        _ => Kind::Empty.into(),
    }
}
