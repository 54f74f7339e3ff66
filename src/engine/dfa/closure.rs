//! Follows the edges of an NFA at one position: those that consume nothing, and then one character.

use std::sync::Arc;

use super::nfa::{Direction, Label, Nfa, NodeId};
use crate::analysis::{ByteSet, SetId};
use crate::prefilter::Cycles;

/// The work of visiting a node, and of each of its edges.
const NODE_COST: Cycles = 20;
const EDGE_COST: Cycles = 4;

/// What lies on one side of a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Neighbour {
    /// This character, or one that no test can tell from it.
    Char(u8),
    /// The subject's start or end.
    Edge,
    /// A line feed that is the subject's last character.
    FinalNewline,
    /// The subject's end at a line feed, which is one separator together with a carriage return before it.
    LineFeedEdge,
    /// Text outside the window: every test of it passes.
    Unseen,
}

impl Neighbour {
    fn byte(self) -> Option<u8> {
        match self {
            Neighbour::Char(byte) => Some(byte),
            Neighbour::FinalNewline => Some(b'\n'),
            Neighbour::Edge | Neighbour::LineFeedEdge | Neighbour::Unseen => None,
        }
    }
}

/// What came of a position.
pub(super) struct Advance {
    /// The NFA accepts at the position.
    pub accepts: bool,
    /// The nodes after the character. Forwards they are in the order of preference, and none ranks below accepting.
    pub nodes: Vec<NodeId>,
}

pub(super) struct Closure {
    pub nfa: Arc<Nfa>,
    /// The loose pattern's sets, in the alphabet's bytes.
    pub sets: Vec<ByteSet>,
    /// The round in which each node was last seen.
    seen: Vec<u64>,
    round: u64,
    pending: Vec<(Label, NodeId)>,
    /// The work done since it was last taken.
    pub cost: Cycles,
}

impl Closure {
    pub fn new(nfa: Arc<Nfa>, sets: Vec<ByteSet>) -> Closure {
        Closure { seen: vec![0; nfa.edges.len()], nfa, sets, round: 0, pending: Vec::new(), cost: 0 }
    }

    /// Goes on from `nodes`, and consumes the neighbour that lies in the NFA's direction.
    pub fn advance(&mut self, nodes: &[NodeId], before: Neighbour, after: Neighbour) -> Advance {
        self.follow(nodes, before, after, false)
    }

    /// The same from the start, once the pattern has preferred an empty match there. The ways that it prefers to that match
    /// have failed, so only those that rank lower go on.
    pub fn advance_after_empty_match(&mut self, before: Neighbour, after: Neighbour) -> Advance {
        self.follow(&[0], before, after, true)
    }

    fn follow(&mut self, nodes: &[NodeId], before: Neighbour, after: Neighbour, must_advance: bool) -> Advance {
        let Closure { nfa, sets, seen, round, pending, cost } = self;
        let holds = |set: SetId, side: Neighbour| side.byte().is_some_and(|byte| sets[set as usize].contains(byte));
        let is_forward = nfa.direction == Direction::Forward;
        let mut advance = Advance { accepts: false, nodes: Vec::new() };
        *round += 1;
        pending.clear();
        // Backwards, a match may end anywhere.
        pending.extend(nodes.iter().rev().chain((!is_forward).then_some(&0)).map(|&node| (Label::Free, node)));
        while let Some((label, node)) = pending.pop() {
            let passes = match label {
                Label::Set(set) => {
                    advance.nodes.extend(holds(set, if is_forward { after } else { before }).then_some(node));
                    false
                }
                Label::Free => true,
                Label::SubjectStart => before == Neighbour::Edge,
                Label::Before { set, negated } => holds(set, before) != negated,
                _ if after == Neighbour::Unseen => true,
                Label::SubjectEnd => after.byte().is_none(),
                Label::FinalNewline => after == Neighbour::FinalNewline,
                Label::After { set, negated } => holds(set, after) != negated,
                Label::Boundary { word, negated } => (holds(word, before) != holds(word, after)) != negated,
            };
            if !passes || std::mem::replace(&mut seen[node as usize], *round) == *round {
                continue;
            }
            if must_advance && node == nfa.accept {
                advance.nodes.clear();
                continue;
            }
            advance.accepts |= node == nfa.accept;
            if advance.accepts && is_forward {
                break;
            }
            let edges = &nfa.edges[node as usize];
            *cost += NODE_COST + EDGE_COST * edges.len() as Cycles;
            pending.extend(edges.iter().rev());
        }
        advance
    }
}
