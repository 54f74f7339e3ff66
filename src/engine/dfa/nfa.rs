//! The nondeterministic automaton that reads a loose pattern from its end to its start.

use rustc_hash::FxHashMap;

use crate::analysis::{LoosePattern, Piece, SetId};
use crate::syntax::tree::with_stack_for;

const MAX_NODES: usize = 1 << 21;
/// The nodes that counted repeats may add before they are loosened to unbounded ones.
const MAX_UNROLLED: usize = 20_000;

pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// Consumes a member.
    Set(SetId),
    Free,
    SubjectStart,
    SubjectEnd,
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
    /// The edges that leave each node. Node 0 is the loose pattern's end, where reading begins.
    pub(super) edges: Vec<Vec<(Label, NodeId)>>,
    pub(super) accept: NodeId,
    /// The sets that some edge tests the character after a position for.
    pub(super) sets_after: Vec<SetId>,
    /// It accepts only where the loose pattern matches.
    pub exact: bool,
}

struct Builder {
    nfa: Nfa,
    /// A node with one way in is shared, so that words with the same ending form a tree.
    shared: FxHashMap<(NodeId, Label), NodeId>,
    unrolled: usize,
}

impl Nfa {
    /// `None` if it would be too large.
    pub fn new(loose: &LoosePattern) -> Option<Nfa> {
        let nfa = Nfa { edges: vec![Vec::new()], accept: 0, sets_after: Vec::new(), exact: true };
        let mut builder = Builder { nfa, shared: FxHashMap::default(), unrolled: 0 };
        let accept = with_stack_for(loose.depth, || builder.add(&loose.root, 0))?;
        Some(Nfa { accept, ..builder.nfa })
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
        if let Some(&to) = self.shared.get(&(from, label)) {
            return Some(to);
        }
        if let Label::After { set, .. } | Label::Boundary { word: set, .. } = label
            && !self.nfa.sets_after.contains(&set)
        {
            self.nfa.sets_after.push(set);
        }
        let to = self.node()?;
        self.nfa.edges[from as usize].push((label, to));
        self.shared.insert((from, label), to);
        Some(to)
    }

    /// The node that reading `piece` backwards leads to from `from`.
    fn add(&mut self, piece: &Piece, from: NodeId) -> Option<NodeId> {
        let label = match piece {
            Piece::Sequence(items) => return items.iter().try_rfold(from, |from, item| self.add(item, from)),
            Piece::Alternation(branches) => {
                let join = self.node()?;
                for branch in branches {
                    let end = self.add(branch, from)?;
                    self.link(end, join);
                }
                return Some(join);
            }
            Piece::Repeat { body, min, max } => return self.repeat(body, *min, *max, from),
            Piece::Set(set) => Label::Set(*set),
            Piece::Echo(_) => return Some(from),
            Piece::SubjectStart => Label::SubjectStart,
            Piece::SubjectEnd => Label::SubjectEnd,
            Piece::Boundary { word, negated } => Label::Boundary { word: *word, negated: *negated },
            Piece::Ahead { body, negated } | Piece::Behind { body, negated, .. } => match (piece, &**body) {
                (Piece::Ahead { .. }, &Piece::Set(set)) => Label::After { set, negated: *negated },
                (_, &Piece::Set(set)) => Label::Before { set, negated: *negated },
                _ => {
                    self.nfa.exact = false;
                    return Some(from);
                }
            },
        };
        self.step(from, label)
    }

    fn repeat(&mut self, body: &Piece, min: u32, max: Option<u32>, mut from: NodeId) -> Option<NodeId> {
        let exit = self.node()?;
        // A loop stands for the last mandatory turn too, so that nested `+` does not double in size at each level.
        let copies = max.unwrap_or(min.saturating_sub(1));
        let mut turn = 0;
        while turn < copies && self.unrolled < MAX_UNROLLED {
            if turn >= min {
                self.link(from, exit);
            }
            let before = self.nfa.edges.len();
            from = self.add(body, from)?;
            if copies > 1 || max.is_none() {
                self.unrolled += 1 + self.nfa.edges.len() - before;
            }
            turn += 1;
        }
        if turn >= min {
            self.link(from, exit);
        }
        if max != Some(turn) {
            self.nfa.exact &= turn == copies;
            let head = self.node()?;
            self.link(from, head);
            let end = self.add(body, head)?;
            self.link(end, head);
            self.link(end, exit);
        }
        Some(exit)
    }
}
