//! The tree that every dialect parses to and every matcher reads.
//!
//! Flags and dialects are resolved by the parser: `(?i)k` is the set of `k`, `K` and the Kelvin sign, and `.` is a set too.
//! A *character* is a code point in a text pattern, and a byte in a bytes pattern.

use std::ops::Range;
use std::sync::Arc;

use crate::unicode::{CharSet, Folding, Unit};

/// A parsed pattern.
#[derive(Debug)]
pub(crate) struct Tree {
    pub root: Node,
    /// The number of groups, without group 0.
    pub groups: u32,
    /// How deep the pattern's parentheses nest.
    pub depth: usize,
    pub unit: Unit,
    pub iteration: Iteration,
    /// `\w` under the pattern's global flags.
    pub word: CharSet,
}

/// How a dialect goes from one match to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Iteration {
    /// After an empty match, a non-empty one may start at the same place.
    Current,
    /// Before Python 3.7: the character after an empty match is skipped, `split` ignores empty matches,
    /// and `sub` ignores one that touches the previous match.
    SkipAfterEmpty,
}

/// A piece of a pattern, and where it was written.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    /// In characters of the pattern's text.
    pub source: Range<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Empty,
    /// Exactly this character.
    Char(u32),
    /// One character of the set. The empty set never matches, which is `(*FAIL)`.
    Set(CharSet),
    Sequence(Vec<Node>),
    /// The first branch that leads to a match wins.
    Alternation(Vec<Node>),
    Repeat(Box<Repeat>),
    /// A capturing group. Under `(?|..)` several have one number.
    Group(u32, Box<Node>),
    Atomic(Box<Node>),
    Assertion(Assertion),
    Look(Box<Look>),
    /// The text of a group again. It fails if the group is unset.
    Backreference(u32, Folding),
    Conditional(Box<Conditional>),
    /// A subroutine call of the first group with this number, or of the whole pattern for 0.
    Call(u32),
    /// `\K`: the match is reported as starting here.
    ResetStart,
    /// `(*SKIP)`: backtracking past it ends the attempt, and the next one starts here.
    Skip,
    /// `\C`: one byte, even in the middle of a character.
    AnyByte,
    /// `\X`: one extended grapheme cluster.
    Grapheme,
    /// The end of the pattern with this index, in a union of patterns. No parser makes one.
    PatternEnd(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub body: Node,
    pub min: u32,
    /// `None` is no limit.
    pub max: Option<u32>,
    pub greed: Greed,
    pub empty_turn: EmptyTurn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// Which turn of a loop, by matching nothing, stops the loop from taking another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyTurn {
    /// Any optional turn: Python's rule.
    Optional,
    /// In a loop without a maximum, the last mandatory turn or any later one; in other loops none: PCRE2's rule.
    Unbounded,
}

/// A test of the position, which consumes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Assertion {
    SubjectStart,
    SubjectEnd,
    /// At the subject's end, or before a `\n` that is its last character.
    SubjectEndOrFinalNewline,
    /// At the subject's start, or after any `\n`.
    LineStart,
    /// At the subject's start, or after a `\n` that is not its last character: PCRE2's multiline `^`.
    InnerLineStart,
    /// At the subject's end, or before any `\n`.
    LineEnd,
    /// `\G`: where this search began.
    SearchStart,
    /// Exactly one of the two neighbouring characters is in this set of word characters.
    WordBoundary(CharSet),
    NotWordBoundary(CharSet),
}

/// A lookahead or lookbehind.
#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub negated: bool,
    pub side: Side,
}

#[derive(Clone, Debug)]
pub(crate) enum Side {
    Ahead(Node),
    /// The branches are tried in order. Python's lookbehind has one.
    Behind(Vec<Behind>),
}

/// A branch of a lookbehind. It is tried from `max` characters back down to `min`, and must end where the lookbehind stands.
#[derive(Clone, Debug)]
pub(crate) struct Behind {
    pub body: Node,
    pub min: u32,
    pub max: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub test: Test,
    pub yes: Node,
    pub no: Node,
}

#[derive(Clone, Debug)]
pub(crate) enum Test {
    GroupIsSet(u32),
    /// Python's condition inside the group that it tests. Python compares the group's new start with its old end, so
    /// this holds only if the group has matched before, and that match did not end before the present one began.
    OpenGroupIsSet(u32),
    Look(Look),
    /// `(R)` for `None`: inside any call. `(R1)`: the innermost call is of that group.
    InCall(Option<u32>),
    /// `(DEFINE)`: the `yes` branch only holds groups to call.
    Never,
}

impl Node {
    /// The nodes directly below this one, in the order in which they are written.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (list, last): (&[Node], [Option<&Node>; 2]) = match &self.kind {
            Kind::Sequence(nodes) | Kind::Alternation(nodes) => (nodes, [None, None]),
            Kind::Repeat(repeat) => (&[], [Some(&repeat.body), None]),
            Kind::Group(_, body) | Kind::Atomic(body) => (&[], [Some(body), None]),
            Kind::Conditional(conditional) => (&[], [Some(&conditional.yes), Some(&conditional.no)]),
            _ => (&[], [None, None]),
        };
        self.look().into_iter().flat_map(Look::bodies).chain(list).chain(last.into_iter().flatten())
    }

    /// This node and all below it, parents first, without recursion.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let (mut siblings, mut pending) = (std::slice::from_ref(self), Vec::new());
        std::iter::from_fn(move || {
            while siblings.is_empty() {
                siblings = pending.pop()?;
            }
            let node = siblings.split_off_first()?;
            match &node.kind {
                Kind::Char(_) | Kind::Set(_) => {}
                Kind::Sequence(nodes) | Kind::Alternation(nodes) => {
                    pending.extend(Some(std::mem::replace(&mut siblings, nodes)).filter(|rest| !rest.is_empty()));
                }
                _ => {
                    pending.push(std::mem::take(&mut siblings));
                    let first_child = pending.len();
                    pending.extend(node.children().map(std::slice::from_ref));
                    pending[first_child..].reverse();
                }
            }
            Some(node)
        })
    }

    /// Calls `visit` on each lookaround in this node, conditions included, in the order of [`Node::descendants`].
    pub fn for_each_look_mut(&mut self, mut visit: impl FnMut(&mut Look)) {
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            let look = match &mut node.kind {
                Kind::Sequence(nodes) | Kind::Alternation(nodes) => {
                    pending.extend(nodes.iter_mut().rev());
                    continue;
                }
                Kind::Repeat(repeat) => {
                    pending.push(&mut repeat.body);
                    continue;
                }
                Kind::Group(_, body) | Kind::Atomic(body) => {
                    pending.push(body);
                    continue;
                }
                Kind::Look(look) => &mut **look,
                Kind::Conditional(conditional) => {
                    let Conditional { test, yes, no } = &mut **conditional;
                    pending.extend([no, yes]);
                    let Test::Look(look) = test else { continue };
                    look
                }
                _ => continue,
            };
            visit(look);
            match &mut look.side {
                Side::Ahead(body) => pending.push(body),
                Side::Behind(branches) => pending.extend(branches.iter_mut().rev().map(|branch| &mut branch.body)),
            }
        }
    }

    /// This node's lookaround, or that of its condition.
    pub fn look(&self) -> Option<&Look> {
        match &self.kind {
            Kind::Look(look) => Some(look),
            Kind::Conditional(conditional) => match &conditional.test {
                Test::Look(look) => Some(look),
                _ => None,
            },
            _ => None,
        }
    }

    /// Moves the nodes directly below this one to `into`.
    fn take_children(self, into: &mut Vec<Node>) {
        let mut look = None;
        match self.kind {
            Kind::Sequence(nodes) | Kind::Alternation(nodes) => into.extend(nodes),
            Kind::Repeat(repeat) => into.push(repeat.body),
            Kind::Group(_, body) | Kind::Atomic(body) => into.push(*body),
            Kind::Look(inner) => look = Some(*inner),
            Kind::Conditional(conditional) => {
                into.extend([conditional.yes, conditional.no]);
                if let Test::Look(inner) = conditional.test {
                    look = Some(inner);
                }
            }
            _ => {}
        }
        match look.map(|look| look.side) {
            Some(Side::Ahead(body)) => into.push(body),
            Some(Side::Behind(branches)) => into.extend(branches.into_iter().map(|branch| branch.body)),
            None => {}
        }
    }
}

/// The items of a sequence, or the node alone.
pub(crate) fn items(node: &Node) -> &[Node] {
    match &node.kind {
        Kind::Sequence(items) => items,
        Kind::Empty => &[],
        _ => std::slice::from_ref(node),
    }
}

impl From<Kind> for Node {
    /// A node that stands for no text of the pattern.
    fn from(kind: Kind) -> Node {
        Node { kind, source: 0..0 }
    }
}

impl Look {
    pub fn bodies(&self) -> impl Iterator<Item = &Node> {
        let (ahead, behind): (Option<&Node>, &[Behind]) = match &self.side {
            Side::Ahead(body) => (Some(body), &[]),
            Side::Behind(branches) => (None, branches),
        };
        ahead.into_iter().chain(behind.iter().map(|branch| &branch.body))
    }
}

/// The depth of parentheses up to which a pass over a tree may recurse where it is.
const FITS_ANY_THREAD: usize = 16;

impl Drop for Tree {
    /// The derived drop would recurse as deep as the tree is.
    fn drop(&mut self) {
        if self.depth <= FITS_ANY_THREAD {
            return;
        }
        let mut pending = Vec::new();
        std::mem::replace(&mut self.root, Kind::Empty.into()).take_children(&mut pending);
        while let Some(node) = pending.pop() {
            node.take_children(&mut pending);
        }
    }
}

/// Runs `pass`, which recurses over a tree whose parentheses nest `depth` deep, on a call stack that is large enough.
pub(crate) fn with_stack_for<R: Send>(depth: usize, pass: impl FnOnce() -> R + Send) -> R {
    const STACK_PER_LEVEL: usize = 64 << 10;
    if depth <= FITS_ANY_THREAD {
        return pass();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(depth * STACK_PER_LEVEL).spawn_scoped(scope, pass);
        let outcome = thread.expect("the system starts a thread for a deeply nested pattern").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// A tree that several plans share.
pub(crate) type SharedTree = Arc<Tree>;
