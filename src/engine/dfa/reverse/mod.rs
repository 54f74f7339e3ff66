//! Reads a window backwards, and marks every position at which a match may start.

mod lanes;

use std::sync::Arc;

use super::closure::{Advance, Neighbour};
use super::nfa::{Nfa, NodeId};
use super::states::{Overflow, State, StateId, States, UNKNOWN};
use crate::analysis::Separator;
use crate::prefilter::{Alphabet, Cycles};

/// In a state's first extra column: whether a match starts there if a subject does.
const NO_MATCH: StateId = 2;
const MATCH: StateId = 3;

pub(crate) struct ReverseDfa {
    states: States,
    separator: Separator,
    /// For each position of a window, the low byte of a state: odd if a match starts there.
    trail: Vec<u8>,
    /// The whole state at every few of those positions.
    checkpoints: Vec<StateId>,
}

impl ReverseDfa {
    /// The work of reading 1,024 characters.
    pub const COST: Cycles = 2600;

    /// `capacity` bounds the cache, in bytes.
    pub fn new(nfa: Arc<Nfa>, separator: Separator, alphabet: &Alphabet, capacity: usize) -> ReverseDfa {
        let states = States::new(nfa, alphabet.sets.clone(), capacity);
        ReverseDfa { states, separator, trail: Vec::new(), checkpoints: Vec::new() }
    }

    /// The state in which reading begins, with this after it.
    fn start(&mut self, last: Neighbour) -> Result<StateId, Overflow> {
        let count = if last == Neighbour::Unseen { self.states.closure.nfa.edges.len() as NodeId } else { 0 };
        self.states.id(State { nodes: (1..count).collect(), last, accepted: false })
    }

    #[inline(always)]
    fn step(&mut self, from: StateId, byte: u8) -> Result<StateId, Overflow> {
        let cell = from as usize + usize::from(self.states.columns[usize::from(byte)]);
        match self.states.table[cell] {
            UNKNOWN => self.work_out(from, byte).inspect(|&to| self.states.table[cell] = to),
            to => Ok(to),
        }
    }

    /// Whether a match starts at the state's position, if a subject does.
    fn matches_at_start(&mut self, id: StateId) -> bool {
        let cell = id as usize + self.states.extra_column;
        if self.states.table[cell] == UNKNOWN {
            let state = self.states.state(id);
            let accepts = self.states.closure.advance(&state.nodes, Neighbour::Edge, state.last).accepts;
            self.states.table[cell] = if accepts { MATCH } else { NO_MATCH };
        }
        self.states.table[cell] == MATCH
    }

    #[cold]
    fn work_out(&mut self, from: StateId, byte: u8) -> Result<StateId, Overflow> {
        let state = self.states.state(from);
        let (accepted, mut nodes, last) = if state.last == Neighbour::LineFeedEdge && byte == b'\r' {
            (false, Vec::new(), Neighbour::Edge)
        } else if self.separator.bytes().is_some_and(|bytes| bytes.contains(&byte)) {
            let is_line_feed = byte == b'\n' && self.separator.joins_crlf();
            (
                self.matches_at_start(from),
                Vec::new(),
                if is_line_feed { Neighbour::LineFeedEdge } else { Neighbour::Edge },
            )
        } else {
            let Advance { accepts, nodes } =
                self.states.closure.advance(&state.nodes, Neighbour::Char(byte), state.last);
            let may_be_final = byte == b'\n' && self.states.closure.nfa.tests_final_newline;
            match state.last {
                // What is unseen could make a carriage return the subject's end, or a line feed its last character.
                Neighbour::Unseen if byte == b'\r' || may_be_final => {
                    (accepts, state.nodes.to_vec(), Neighbour::Unseen)
                }
                Neighbour::Edge if may_be_final => (accepts, nodes, Neighbour::FinalNewline),
                _ => (accepts, nodes, self.states.kind(byte)),
            }
        };
        nodes.sort_unstable();
        self.states.id(State { nodes: nodes.into(), last, accepted })
    }
}
