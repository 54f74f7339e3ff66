//! Joins a query's patterns into one tree, without what cannot change its answers.

use foldhash::HashMap;

use super::{Extent, Function, Options, Separator, Width};
use crate::syntax::tree::{
    Assertion, Behind, Conditional, Greed, Kind, Look, Node, Repeat, SharedTree, Side, Test, Tree,
};
use crate::unicode::{CharSet, Unit};

/// How far a tree may be changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rewriting {
    /// Into whatever matches alike and faster.
    Free,
    /// Each node stays, with its place in the pattern's text.
    None,
}

pub(super) struct Simplifier {
    rewrites: bool,
    keeps_all_groups: bool,
    routines: Vec<Node>,
    referenced: Vec<u32>,
}

/// The simplification of one pattern.
struct Pass<'a> {
    tree: &'a Tree,
    keeps_all_groups: bool,
    rewrites: bool,
    referenced: Vec<u32>,
    /// The index of the routine for each group that is called.
    routines: HashMap<u32, u32>,
}

impl Simplifier {
    pub fn new(keeps_all_groups: bool, rewriting: Rewriting) -> Simplifier {
        Simplifier {
            rewrites: rewriting == Rewriting::Free,
            keeps_all_groups,
            routines: Vec::new(),
            referenced: Vec::new(),
        }
    }

    /// The tree that matches any of `trees`. With `marks_ends`, each ends in a node that tells which it is.
    pub fn union(&mut self, trees: &[SharedTree], options: &Options, marks_ends: bool) -> Node {
        let Some(first) = trees.first() else { return Kind::Set(CharSet::default()).into() };
        let rewrites = self.rewrites;
        let patterns = trees.iter().zip(0..).map(|(tree, index)| match self.pattern(tree) {
            pattern if marks_ends => sequence([pattern, Kind::PatternEnd(index).into()]).into(),
            pattern => pattern,
        });
        if options.extent == Extent::Words && trees.iter().any(|tree| tree.word != first.word) {
            return Kind::Alternation(patterns.zip(trees).map(|(node, tree)| frame(node, tree, options)).collect())
                .into();
        }
        frame(alternation(patterns.collect(), rewrites).into(), first, options)
    }

    /// The routines, and the groups that something refers to.
    pub fn finish(mut self) -> (Vec<Node>, Vec<u32>) {
        self.referenced.sort_unstable();
        self.referenced.dedup();
        (self.routines, self.referenced)
    }

    fn pattern(&mut self, tree: &Tree) -> Node {
        let Simplifier { keeps_all_groups, rewrites, .. } = *self;
        let mut pass = Pass { tree, keeps_all_groups, rewrites, referenced: Vec::new(), routines: HashMap::default() };
        let mut called = Vec::new();
        for node in tree.root.descendants() {
            match &node.kind {
                Kind::Backreference(group, _) => pass.referenced.push(*group),
                Kind::Conditional(conditional) => {
                    if let Test::GroupIsSet(group) | Test::OpenGroupIsSet(group) = conditional.test {
                        pass.referenced.push(group);
                    }
                }
                Kind::Call(group) => {
                    pass.routines.entry(*group).or_insert_with(|| {
                        called.push(*group);
                        (self.routines.len() + called.len() - 1) as u32
                    });
                }
                _ => {}
            }
        }
        pass.referenced.sort_unstable();
        self.referenced.extend(&pass.referenced);
        if !called.is_empty() {
            let mut bodies = HashMap::from_iter([(0, &tree.root)]);
            for node in tree.root.descendants() {
                if let Kind::Group(group, body) = &node.kind {
                    bodies.entry(*group).or_insert(body);
                }
            }
            self.routines.extend(called.iter().map(|group| pass.node(bodies[group])));
        }
        pass.node(&tree.root)
    }
}

/// Adds the tests that the options put around a pattern.
fn frame(pattern: Node, tree: &Tree, options: &Options) -> Node {
    let no_word = |side: fn(Node) -> Side| {
        Kind::Look(Box::new(Look { negated: true, side: side(Kind::Set(tree.word.clone()).into()) }))
    };
    let (before, after) = match options.extent {
        Extent::Any => (Kind::Empty, Kind::Empty),
        Extent::Words => (no_word(|body| Side::Behind(vec![Behind { body, min: 1, max: 1 }])), no_word(Side::Ahead)),
        // As in grep -z, where a record counts as the line.
        Extent::Lines if options.separator == Separator::Nul => {
            (Kind::Assertion(Assertion::SubjectStart), Kind::Assertion(Assertion::SubjectEnd))
        }
        Extent::Lines => (Kind::Assertion(Assertion::LineStart), Kind::Assertion(Assertion::LineEnd)),
    };
    let end =
        if options.function == Function::FullMatch { Kind::Assertion(Assertion::SubjectEnd) } else { Kind::Empty };
    sequence([before.into(), pattern, after.into(), end.into()]).into()
}

fn sequence(nodes: impl IntoIterator<Item = Node>) -> Kind {
    let nodes = nodes.into_iter();
    let mut items = Vec::with_capacity(nodes.size_hint().0);
    for node in nodes {
        match node.kind {
            Kind::Empty => {}
            Kind::Sequence(inner) if items.is_empty() => items = inner,
            Kind::Sequence(inner) => items.extend(inner),
            _ => items.push(node),
        }
    }
    match items.len() {
        0 => Kind::Empty,
        // A lone item keeps its sequence if it would lose its place in the pattern's text.
        1 if items[0].source.is_empty() => items.remove(0).kind,
        _ => Kind::Sequence(items),
    }
}

/// Flattens nested alternations, and makes one set of neighbouring branches that are single characters.
fn alternation(nodes: Vec<Node>, rewrites: bool) -> Kind {
    let is_single = |node: &Node| rewrites && matches!(node.kind, Kind::Char(_) | Kind::Set(_));
    let mut branches = Vec::with_capacity(nodes.len());
    let mut nodes = nodes.into_iter().peekable();
    while let Some(node) = nodes.next() {
        if is_single(&node) && nodes.peek().is_some_and(is_single) {
            let mut ranges = Vec::new();
            for single in std::iter::once(node).chain(std::iter::from_fn(|| nodes.next_if(is_single))) {
                match single.kind {
                    Kind::Char(character) => ranges.push((character, character)),
                    Kind::Set(set) => ranges.extend(set.ranges()),
                    _ => {}
                }
            }
            branches.push(Kind::Set(CharSet::new(ranges)).into());
        } else if let Kind::Alternation(inner) = node.kind {
            branches.extend(inner);
        } else {
            branches.push(node);
        }
    }
    if branches.len() == 1 { sequence(branches) } else { Kind::Alternation(branches) }
}

fn is_group_of_one_char(node: &Node) -> bool {
    matches!(&node.kind, Kind::Group(_, body) if matches!(body.kind, Kind::Char(_) | Kind::Set(_)))
}

/// Adds `next` to `kept` if both are runs of one set with the same greed, as in `.*.*`. Lengths are tried in the same order.
fn join_runs(next: &mut Node, kept: &mut Node) -> bool {
    let (Kind::Repeat(next), Kind::Repeat(kept)) = (&next.kind, &mut kept.kind) else { return false };
    let is_same_set = match (&next.body.kind, &kept.body.kind) {
        (Kind::Char(one), Kind::Char(other)) => one == other,
        (Kind::Set(one), Kind::Set(other)) => one == other,
        _ => false,
    };
    let max = next.max.zip(kept.max).map(|(one, other)| one.checked_add(other));
    let Some(min) = next.min.checked_add(kept.min) else { return false };
    let joins = is_same_set && next.greed == kept.greed && kept.greed != Greed::Possessive && max != Some(None);
    if joins {
        (kept.min, kept.max) = (min, max.flatten());
    }
    joins
}

impl Pass<'_> {
    fn node(&self, node: &Node) -> Node {
        let kind = match &node.kind {
            Kind::Set(set) => self.set(set),
            Kind::Char(character) if self.tree.unit == Unit::Byte && *character > 0xFF => Kind::Set(CharSet::default()),
            Kind::Sequence(items) => match sequence(items.iter().map(|item| self.node(item))) {
                Kind::Sequence(mut items) if self.rewrites => {
                    items.dedup_by(join_runs);
                    if items.len() == 1 { sequence(items) } else { Kind::Sequence(items) }
                }
                kind => kind,
            },
            Kind::Alternation(branches) => {
                alternation(branches.iter().map(|branch| self.node(branch)).collect(), self.rewrites)
            }
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Group(group, body) if self.keeps_all_groups || self.referenced.binary_search(group).is_ok() => {
                Kind::Group(*group, Box::new(self.node(body)))
            }
            Kind::Group(_, body) => return self.node(body),
            Kind::Atomic(body) => self.atomic(self.node(body)),
            Kind::Look(look) => Kind::Look(Box::new(self.look(look))),
            Kind::Conditional(conditional) => self.conditional(conditional),
            Kind::Call(group) => Kind::Call(self.routines[group]),
            leaf => leaf.clone(),
        };
        // Only the plain tree is traced back to the pattern's text.
        Node { kind, source: if self.rewrites { 0..0 } else { node.source.clone() } }
    }

    fn set(&self, set: &CharSet) -> Kind {
        let set = match self.tree.unit {
            Unit::Byte if set.ranges().last().is_some_and(|range| range.1 > 0xFF) => CharSet::new(
                set.ranges().iter().filter(|range| range.0 <= 0xFF).map(|range| (range.0, range.1.min(0xFF))),
            ),
            _ => set.clone(),
        };
        match *set.ranges() {
            [(first, last)] if first == last => Kind::Char(first),
            _ => Kind::Set(set),
        }
    }

    fn repeat(&self, repeat: &Repeat) -> Kind {
        let mut body = self.node(&repeat.body);
        // `(?:x+)*` is `x*`: a new turn of the outer loop could only try again what the inner one has tried. If `x` is one
        // character, that holds for any count, so `(?:x+){9}` is `x{9,}`.
        let is_plain = |repeat: &Repeat| repeat.min <= 1 && repeat.max.is_none() && repeat.greed == Greed::Greedy;
        let is_counted = repeat.greed == Greed::Greedy && repeat.max != Some(0);
        if let Kind::Repeat(inner) = &mut body.kind
            && self.rewrites
            && is_plain(inner)
            && (is_plain(repeat) || is_counted && matches!(inner.body.kind, Kind::Char(_) | Kind::Set(_)))
            && Width::of(&inner.body).min > 0
        {
            inner.min *= repeat.min;
            return body.kind;
        }
        match (repeat.min, repeat.max) {
            (0, Some(0)) => Kind::Empty,
            (_, None | Some(2..)) if self.rewrites && is_group_of_one_char(&body) => self.last_turn_apart(body, repeat),
            _ if self.rewrites && matches!(body.kind, Kind::Empty) => Kind::Empty,
            (1, Some(1)) if self.rewrites && repeat.greed != Greed::Possessive => body.kind,
            _ => Kind::Repeat(Box::new(Repeat { body, ..*repeat })),
        }
    }

    /// `(x){m,n}` as `x{m-1,n-1}(x)`: only the last turn shows in the group, and the others are then a run.
    fn last_turn_apart(&self, group: Node, repeat: &Repeat) -> Kind {
        let greed = if repeat.greed == Greed::Lazy { Greed::Lazy } else { Greed::Greedy };
        let turns = |body: Node, min: u32, max: Option<u32>| {
            Node::from(Kind::Repeat(Box::new(Repeat { body, min, max, greed, ..*repeat })))
        };
        let one = group.children().next().cloned().expect("a group has a body");
        let some = Kind::Sequence(vec![turns(one, repeat.min.saturating_sub(1), repeat.max.map(|max| max - 1)), group]);
        let all = if repeat.min == 0 { turns(some.into(), 0, Some(1)) } else { some.into() };
        if repeat.greed == Greed::Possessive { Kind::Atomic(Box::new(all)) } else { all.kind }
    }

    fn atomic(&self, body: Node) -> Kind {
        match body.kind {
            Kind::Repeat(repeat) if self.rewrites && repeat.greed != Greed::Lazy => {
                Kind::Repeat(Box::new(Repeat { greed: Greed::Possessive, ..*repeat }))
            }
            Kind::Empty | Kind::Char(_) | Kind::Set(_) if self.rewrites => body.kind,
            _ => Kind::Atomic(Box::new(body)),
        }
    }

    fn look(&self, look: &Look) -> Look {
        let behind = |branch: &Behind| Behind { body: self.node(&branch.body), ..*branch };
        let side = match &look.side {
            Side::Ahead(body) => Side::Ahead(self.node(body)),
            Side::Behind(branches) => Side::Behind(branches.iter().map(behind).collect()),
        };
        Look { negated: look.negated, side }
    }

    fn conditional(&self, conditional: &Conditional) -> Kind {
        let test = match &conditional.test {
            Test::Look(look) => Test::Look(self.look(look)),
            Test::InCall(Some(group)) => {
                self.routines.get(group).map_or(Test::Never, |&index| Test::InCall(Some(index)))
            }
            other => other.clone(),
        };
        match test {
            Test::Never => sequence([self.node(&conditional.no)]),
            test => {
                let (yes, no) = (self.node(&conditional.yes), self.node(&conditional.no));
                Kind::Conditional(Box::new(Conditional { test, yes, no }))
            }
        }
    }
}
