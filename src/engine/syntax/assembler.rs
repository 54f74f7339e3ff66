//! Builds a tree from the pieces that a grammar reads, left to right and without recursion.

use std::mem;
use std::ops::Range;

use super::tree::{Behind, Conditional, EmptyTurn, Greed, Kind, Look, Node, Repeat, Side, Test, with_stack_for};
use super::{Cursor, node};
use crate::{Error, Hint};

/// How deep parentheses may nest.
const MAX_NESTING: usize = 1000;

/// What a pair of parentheses does.
pub(super) enum Bracket {
    Plain,
    Capture(u32),
    Atomic,
    Lookahead {
        negated: bool,
    },
    /// Under `per_branch`, each top-level branch has a width of its own.
    Lookbehind {
        negated: bool,
        per_branch: bool,
    },
    Conditional(Test),
    /// A conditional whose test is the lookaround that opens next.
    AwaitingTest,
}

/// What a quantifier would apply to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    /// Nothing, or something that cannot be repeated.
    None,
    Atom,
    Lookaround,
    Repeat,
}

pub(super) struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greed: Greed,
    pub empty_turn: EmptyTurn,
}

/// The pattern itself, or an open parenthesis in it.
struct Level<Scope> {
    bracket: Bracket,
    start: usize,
    scope: Scope,
    branches: Vec<Node>,
    branch_start: usize,
    /// The nodes of the branch that is being read.
    items: Vec<Node>,
}

/// `Scope` is the grammar's state that a closing parenthesis restores, such as its flags.
pub(super) struct Assembler<Scope> {
    current: Level<Scope>,
    outer: Enclosing<Scope>,
    operand: Operand,
    operand_start: usize,
    has_lookbehind: bool,
}

struct Enclosing<Scope> {
    levels: Vec<Level<Scope>>,
    deepest: usize,
}

impl<Scope> Level<Scope> {
    fn new(bracket: Bracket, opener: Range<usize>, scope: Scope) -> Level<Scope> {
        Level { bracket, start: opener.start, scope, branches: Vec::new(), branch_start: opener.end, items: Vec::new() }
    }

    fn take_branch(&mut self, end: usize) -> Node {
        join(mem::take(&mut self.items), Kind::Sequence, self.branch_start..end)
    }
}

/// One node for any number of them.
fn join(mut nodes: Vec<Node>, wrap: fn(Vec<Node>) -> Kind, source: Range<usize>) -> Node {
    if nodes.len() > 1 {
        nodes.shrink_to_fit();
        return node(wrap(nodes), source);
    }
    nodes.pop().unwrap_or_else(|| node(Kind::Empty, source))
}

impl<Scope> Assembler<Scope> {
    pub fn new(scope: Scope) -> Assembler<Scope> {
        Assembler {
            current: Level::new(Bracket::Plain, 0..0, scope),
            outer: Enclosing { levels: Vec::new(), deepest: 0 },
            operand: Operand::None,
            operand_start: 0,
            has_lookbehind: false,
        }
    }

    pub fn scope(&self) -> &Scope {
        &self.current.scope
    }

    pub fn scope_mut(&mut self) -> &mut Scope {
        &mut self.current.scope
    }

    pub fn operand(&self) -> Operand {
        self.operand
    }

    pub fn deepest(&self) -> usize {
        self.outer.deepest
    }

    pub fn has_lookbehind(&self) -> bool {
        self.has_lookbehind
    }

    /// Whether nothing has been added yet.
    pub fn is_at_start(&self) -> bool {
        self.outer.levels.is_empty() && self.current.branches.is_empty() && self.current.items.is_empty()
    }

    /// Makes room for exactly this many more nodes in a row.
    pub fn reserve(&mut self, count: usize) {
        self.current.items.reserve_exact(count);
    }

    pub fn push(&mut self, kind: Kind, source: Range<usize>) {
        self.operand = match kind {
            Kind::Assertion(_) | Kind::ResetStart | Kind::Skip => Operand::None,
            _ => Operand::Atom,
        };
        self.operand_start = source.start;
        self.current.items.push(node(kind, source));
    }

    /// Leaves a quantifier that comes next with nothing to repeat.
    pub fn forbid_repeat(&mut self) {
        self.operand = Operand::None;
    }

    /// Counts levels that a node has in the tree without parentheses in the pattern.
    pub fn note_hidden_depth(&mut self, levels: usize) {
        self.outer.deepest = self.outer.deepest.max(self.outer.levels.len() + levels);
    }

    /// Refuses the quantifier that `cursor` has read since `start`, unless it can apply here.
    pub fn check_repeat(&self, min: u32, max: Option<u32>, cursor: &Cursor, start: usize) -> Result<(), Error> {
        let complaint = match self.operand {
            _ if max.is_some_and(|max| max < min) => {
                return Err(Error::at(start + 1, "the repeat's minimum is above its maximum"));
            }
            Operand::None => "has nothing to repeat",
            Operand::Repeat => "repeats a repeat",
            Operand::Atom | Operand::Lookaround => return Ok(()),
        };
        Err(cursor.reject_from(start, complaint).with_hint(Hint::MaybeLiteral))
    }

    /// Repeats the operand, after [`Assembler::check_repeat`], up to position `end`.
    pub fn repeat(&mut self, quantifier: Quantifier, end: usize) {
        let Quantifier { min, max, greed, empty_turn } = quantifier;
        if let Some(body) = self.current.items.pop() {
            self.push(Kind::Repeat(Box::new(Repeat { body, min, max, greed, empty_turn })), self.operand_start..end);
        }
        self.operand = Operand::Repeat;
    }

    /// The `|` at position `at`.
    pub fn next_branch(&mut self, at: usize) -> Result<(), Error> {
        match self.current.bracket {
            Bracket::Conditional(Test::Never) => return Err(Error::at(at, "`(?(DEFINE)..)` takes only one branch")),
            Bracket::Conditional(_) if !self.current.branches.is_empty() => {
                return Err(Error::at(at, "a condition takes at most two branches"));
            }
            _ => {}
        }
        let branch = self.current.take_branch(at);
        self.current.branches.push(branch);
        self.current.branch_start = at + 1;
        self.operand = Operand::None;
        Ok(())
    }

    pub fn open(&mut self, bracket: Bracket, opener: Range<usize>, scope: Scope) -> Result<(), Error> {
        if self.outer.levels.len() == MAX_NESTING {
            return Err(Error::at(opener.start, "parentheses nest deeper than the limit of 1,000"));
        }
        self.has_lookbehind |= matches!(bracket, Bracket::Lookbehind { .. });
        self.outer.levels.push(mem::replace(&mut self.current, Level::new(bracket, opener, scope)));
        self.outer.deepest = self.outer.deepest.max(self.outer.levels.len());
        self.operand = Operand::None;
        Ok(())
    }

    /// The `)` at position `at`. Gives the scope that it ends.
    pub fn close(&mut self, at: usize) -> Result<Scope, Error> {
        let unopened = || Error::at(at, "this `)` closes nothing").with_hint(Hint::MaybeLiteral);
        let mut level = mem::replace(&mut self.current, self.outer.levels.pop().ok_or_else(unopened)?);
        let last = level.take_branch(at);
        let Level { bracket, start, scope, mut branches, .. } = level;
        branches.push(last);
        let source = start..at + 1;
        let either = |branches| join(branches, Kind::Alternation, source.clone());
        let look = |negated, side| Kind::Look(Box::new(Look { negated, side }));
        (self.operand, self.operand_start) = match bracket {
            Bracket::Lookahead { .. } | Bracket::Lookbehind { .. } => (Operand::Lookaround, start),
            _ => (Operand::Atom, start),
        };
        let kind = match bracket {
            Bracket::Plain | Bracket::AwaitingTest => {
                self.current.items.push(either(branches));
                return Ok(scope);
            }
            Bracket::Capture(number) => Kind::Group(number, Box::new(either(branches))),
            Bracket::Atomic => Kind::Atomic(Box::new(either(branches))),
            Bracket::Lookahead { negated } => look(negated, Side::Ahead(either(branches))),
            Bracket::Lookbehind { negated, per_branch } => {
                let bodies = if per_branch { branches } else { vec![either(branches)] };
                look(negated, Side::Behind(bodies.into_iter().map(|body| Behind { body, min: 0, max: 0 }).collect()))
            }
            Bracket::Conditional(test) => {
                let mut branches = branches.into_iter();
                let mut branch = || branches.next().unwrap_or_else(|| node(Kind::Empty, at..at));
                Kind::Conditional(Box::new(Conditional { test, yes: branch(), no: branch() }))
            }
        };
        match kind {
            Kind::Look(test) if matches!(self.current.bracket, Bracket::AwaitingTest) => {
                self.current.bracket = Bracket::Conditional(Test::Look(*test));
                self.current.branch_start = at + 1;
                self.operand = Operand::None;
            }
            kind => self.current.items.push(node(kind, source)),
        }
        Ok(scope)
    }

    /// The root, once the pattern has ended at position `end`.
    pub fn finish(mut self, end: usize) -> Result<Node, Error> {
        if !self.outer.levels.is_empty() {
            return Err(Error::at(self.current.start, "this `(` is never closed").with_hint(Hint::MaybeLiteral));
        }
        let last = self.current.take_branch(end);
        if self.current.branches.is_empty() {
            return Ok(last);
        }
        self.current.branches.push(last);
        Ok(node(Kind::Alternation(mem::take(&mut self.current.branches)), 0..end))
    }
}

impl<Scope> Drop for Assembler<Scope> {
    /// After an error, the nodes that are left may be too deep for the derived drop.
    fn drop(&mut self) {
        let mut nodes = Vec::new();
        for level in self.outer.levels.iter_mut().chain([&mut self.current]) {
            nodes.append(&mut level.branches);
            nodes.append(&mut level.items);
            if let Bracket::Conditional(Test::Look(look)) = mem::replace(&mut level.bracket, Bracket::Plain) {
                nodes.push(Kind::Look(Box::new(look)).into());
            }
        }
        if !nodes.is_empty() {
            with_stack_for(self.outer.deepest, move || drop(nodes));
        }
    }
}
