//! The nondeterministic automaton for a loose pattern, in either direction.

use foldhash::HashMap;

use crate::analysis::{LoosePattern, Piece, Precision, SetId, Translator};
use crate::syntax::tree::with_stack_for;

/// Bounds the memory of one automaton, at about 100 MB.
const MAX_NODES: usize = 1 << 21;
/// The nodes that counted repeats may add before they are loosened to unbounded ones.
const MAX_UNROLLED: usize = 20_000;

pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Reverse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// Consumes a member.
    Set(SetId),
    Free,
    SubjectStart,
    SubjectEnd,
    FinalNewline,
    Boundary {
        word: SetId,
        negated: bool,
    },
    Before {
        set: SetId,
        negated: bool,
    },
    After {
        set: SetId,
        negated: bool,
    },
}

pub(crate) struct Nfa {
    pub(super) direction: Direction,
    /// The edges that leave each node. Reading begins at node 0. Forwards, the edge that the pattern prefers comes first.
    pub(super) edges: Vec<Vec<(Label, NodeId)>>,
    pub(super) accept: NodeId,
    /// The sets that some edge tests the character read last for.
    pub(super) remembered_sets: Vec<SetId>,
    pub(super) tests_subject_start: bool,
    pub(super) tests_final_newline: bool,
    /// It accepts only where the plan matches.
    pub is_exact: bool,
    /// Its first way to accept is the backtracker's. Python's rule for empty turns of a loop is one that it cannot follow.
    pub keeps_preference: bool,
    /// The nodes of counted loops, other than runs of one set.
    pub loop_nodes: usize,
}

struct Builder {
    nfa: Nfa,
    /// A node with one way in is shared, so that words with the same ending form a tree.
    shared: HashMap<(NodeId, Label), NodeId>,
    unrolled: usize,
    precision: Precision,
}

impl Nfa {
    /// `None` if it would be too large.
    pub fn new(loose: &LoosePattern, direction: Direction) -> Option<Nfa> {
        let nfa = Nfa {
            direction,
            edges: vec![Vec::new()],
            accept: 0,
            remembered_sets: Vec::new(),
            tests_subject_start: false,
            tests_final_newline: false,
            is_exact: false,
            keeps_preference: true,
            loop_nodes: 0,
        };
        let mut builder = Builder { nfa, shared: HashMap::default(), unrolled: 0, precision: Precision::default() };
        let accept =
            with_stack_for(loose.depth, || builder.track(|builder| builder.add(loose.root(), 0))).transpose()?;
        Some(Nfa { is_exact: loose.is_exact() && accept.is_exact(), accept: accept.into_loose(), ..builder.nfa })
    }
}

impl Translator for Builder {
    fn precision(&mut self) -> &mut Precision {
        &mut self.precision
    }
}

impl Builder {
    fn node(&mut self) -> Option<NodeId> {
        let edges = &mut self.nfa.edges;
        edges.push(Vec::new());
        (edges.len() <= MAX_NODES).then(|| edges.len() as NodeId - 1)
    }

    fn link(&mut self, from: NodeId, to: NodeId) {
        self.nfa.edges[from as usize].push((Label::Free, to));
    }

    fn step(&mut self, from: NodeId, label: Label) -> Option<NodeId> {
        let shared = match self.nfa.direction {
            // Sharing an earlier edge would change the order of preference.
            Direction::Forward => {
                self.nfa.edges[from as usize].last().filter(|edge| edge.0 == label).map(|edge| edge.1)
            }
            Direction::Reverse => self.shared.get(&(from, label)).copied(),
        };
        if shared.is_some() {
            return shared;
        }
        if let (Label::Boundary { word: set, .. }, _)
        | (Label::Before { set, .. }, Direction::Forward)
        | (Label::After { set, .. }, Direction::Reverse) = (label, self.nfa.direction)
            && !self.nfa.remembered_sets.contains(&set)
        {
            self.nfa.remembered_sets.push(set);
        }
        self.nfa.tests_subject_start |= label == Label::SubjectStart;
        self.nfa.tests_final_newline |= label == Label::FinalNewline;
        let to = self.node()?;
        self.nfa.edges[from as usize].push((label, to));
        if self.nfa.direction == Direction::Reverse {
            self.shared.insert((from, label), to);
        }
        Some(to)
    }

    /// The node that reading `piece` leads to from `from`.
    fn add(&mut self, piece: &Piece, from: NodeId) -> Option<NodeId> {
        let label = match piece {
            Piece::Sequence(items) => {
                return match self.nfa.direction {
                    Direction::Forward => items.iter().try_fold(from, |from, item| self.add(item, from)),
                    Direction::Reverse => items.iter().try_rfold(from, |from, item| self.add(item, from)),
                };
            }
            Piece::Alternation(branches) => {
                let join = self.node()?;
                for branch in branches {
                    let end = self.add(branch, from)?;
                    self.link(end, join);
                }
                return Some(join);
            }
            Piece::Repeat { body, min, max, is_lazy } => return self.repeat(body, (*min, *max), *is_lazy, from),
            Piece::Set(set) => Some(Label::Set(*set)),
            Piece::SameAsEarlier { .. } => None,
            Piece::SubjectStart => Some(Label::SubjectStart),
            Piece::SubjectEnd => Some(Label::SubjectEnd),
            Piece::FinalNewline => Some(Label::FinalNewline),
            Piece::Boundary { word, negated } => Some(Label::Boundary { word: *word, negated: *negated }),
            Piece::Ahead(condition) => {
                condition.single_set().map(|set| Label::After { set, negated: condition.is_negated() })
            }
            Piece::Behind { condition, .. } => {
                condition.single_set().map(|set| Label::Before { set, negated: condition.is_negated() })
            }
        };
        self.loosen_if(label.is_none());
        label.map_or(Some(from), |label| self.step(from, label))
    }

    fn repeat(
        &mut self,
        body: &Piece,
        (min, max): (u32, Option<u32>),
        is_lazy: bool,
        mut from: NodeId,
    ) -> Option<NodeId> {
        let exit = self.node()?;
        if self.nfa.direction == Direction::Forward && self.nfa.keeps_preference {
            self.nfa.keeps_preference = max == Some(1) || max == Some(min) || !body.can_be_empty();
        }
        // A loop stands for the last mandatory turn too, so that nested `+` does not double in size at each level.
        let copies = max.unwrap_or(min.saturating_sub(1));
        let mut turn = 0;
        while turn < copies && self.unrolled < MAX_UNROLLED {
            let before = self.nfa.edges.len();
            from =
                self.turn_or_exit(from, (turn >= min).then_some(exit), is_lazy, |builder| builder.add(body, from))?;
            if copies > 1 || max.is_none() {
                self.unrolled += 1 + self.nfa.edges.len() - before;
                self.nfa.loop_nodes += if body.as_set().is_some() { 0 } else { self.nfa.edges.len() - before };
            }
            turn += 1;
        }
        if max == Some(turn) {
            self.link(from, exit);
            return Some(exit);
        }
        self.loosen_if(turn < copies);
        let head = self.node()?;
        self.turn_or_exit(from, (turn >= min).then_some(exit), is_lazy, |builder| builder.link(from, head));
        let end = self.add(body, head)?;
        self.turn_or_exit(end, Some(exit), is_lazy, |builder| builder.link(end, head));
        Some(exit)
    }

    /// Adds the edges of a turn and, if the loop may end at `from`, the one to its exit, in the order of preference.
    fn turn_or_exit<T>(
        &mut self,
        from: NodeId,
        exit: Option<NodeId>,
        is_lazy: bool,
        turn: impl FnOnce(&mut Self) -> T,
    ) -> T {
        exit.into_iter().filter(|_| is_lazy).for_each(|exit| self.link(from, exit));
        let result = turn(self);
        exit.into_iter().filter(|_| !is_lazy).for_each(|exit| self.link(from, exit));
        result
    }
}
