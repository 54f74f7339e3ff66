//! The states of the DFA and the table of steps between them, filled in on demand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nfa::{Label, Nfa, NodeId};
use crate::analysis::{ByteSet, Separator};
use crate::prefilter::Cycles;

/// Where a state's row starts in the table. It is odd if a match starts just after the byte that led to the state.
pub(super) type StateId = u32;

/// A step that is not worked out yet. Its own row leads only to itself, so a loop may notice it late.
pub(super) const UNKNOWN: StateId = 0;

/// What lies after a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum After {
    /// A character that no test can tell from this one.
    Char(u8),
    SubjectEnd,
    /// A line feed, which is a separator together with a carriage return before it.
    LineFeed,
    /// Text outside the window: every test passes.
    Unseen,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The nodes that the last byte led to, sorted. Node 0 is understood.
    nodes: Arc<[NodeId]>,
    after: After,
    marks: bool,
}

/// The cache is full.
pub(super) struct Overflow;

pub(super) struct States {
    nfa: Arc<Nfa>,
    sets: Vec<ByteSet>,
    separator: Separator,
    /// The column of each byte. Bytes that nothing tells apart share one.
    pub columns: [u8; 256],
    /// For each byte, the first one that the tests of the character after a position cannot tell from it.
    kinds: [u8; 256],
    /// The distance between rows: even, and one more than a row needs, so that a row can start at an odd place.
    stride: usize,
    pub table: Vec<StateId>,
    states: Vec<State>,
    ids: FxHashMap<State, StateId>,
    bytes_used: usize,
    capacity: usize,
    /// The closure in which each node was last seen.
    seen: Vec<u32>,
    closure: u32,
    pending: Vec<NodeId>,
    /// The work of making states since it was last taken.
    pub cost: Cycles,
}

impl States {
    pub fn new(nfa: Arc<Nfa>, sets: Vec<ByteSet>, separator: Separator, capacity: usize) -> States {
        let special = [b'\r', b'\n', 0].map(ByteSet::single);
        let (columns, count) = partition(sets.iter().chain(&special));
        let (groups, _) = partition(nfa.sets_after.iter().map(|&set| &sets[set as usize]));
        let kinds = groups.map(|group| groups.iter().position(|&other| other == group).unwrap_or(0) as u8);
        let stride = (count + 1).next_multiple_of(2);
        let (seen, table) = (vec![0; nfa.edges.len()], vec![UNKNOWN; stride]);
        let (states, ids, pending) = Default::default();
        States {
            nfa,
            sets,
            separator,
            columns,
            kinds,
            stride,
            table,
            states,
            ids,
            bytes_used: 0,
            capacity,
            seen,
            closure: 0,
            pending,
            cost: 0,
        }
    }

    pub fn clear(&mut self) {
        self.table.truncate(self.stride);
        self.states.clear();
        self.ids.clear();
        self.bytes_used = 0;
    }

    /// The state in which reading begins.
    pub fn start(&mut self, after: After) -> Result<StateId, Overflow> {
        let count = if after == After::Unseen { self.nfa.edges.len() as NodeId } else { 0 };
        self.id(State { nodes: (1..count).collect(), after, marks: false })
    }

    fn id(&mut self, state: State) -> Result<StateId, Overflow> {
        if let Some(&id) = self.ids.get(&state) {
            return Ok(id);
        }
        self.bytes_used += 4 * (self.stride + state.nodes.len()) + 96;
        if self.bytes_used > self.capacity {
            return Err(Overflow);
        }
        let id = (self.table.len() + usize::from(state.marks)) as StateId;
        self.table.resize(self.table.len() + self.stride, UNKNOWN);
        self.ids.insert(state.clone(), id);
        self.states.push(state);
        Ok(id)
    }

    fn state(&self, id: StateId) -> State {
        self.states[id as usize / self.stride - 1].clone()
    }

    #[inline(always)]
    pub fn step(&mut self, from: StateId, byte: u8) -> Result<StateId, Overflow> {
        let cell = from as usize + usize::from(self.columns[usize::from(byte)]);
        if self.table[cell] == UNKNOWN {
            self.table[cell] = self.work_out(from, byte)?;
        }
        Ok(self.table[cell])
    }

    /// Whether a match starts at the state's position, if a subject does.
    pub fn matches_at_start(&mut self, id: StateId) -> bool {
        self.advance(&self.state(id), None).0
    }

    #[cold]
    fn work_out(&mut self, from: StateId, byte: u8) -> Result<StateId, Overflow> {
        let state = self.state(from);
        let (marks, nodes, after) = if state.after == After::LineFeed && byte == b'\r' {
            (false, Vec::new(), After::SubjectEnd)
        } else if self.separator.bytes().is_some_and(|bytes| bytes.contains(&byte)) {
            let after = if byte == b'\n' && self.separator.joins_crlf() { After::LineFeed } else { After::SubjectEnd };
            (self.advance(&state, None).0, Vec::new(), after)
        } else {
            let (marks, nodes) = self.advance(&state, Some(byte));
            // An unseen line feed would make this carriage return the subject's end.
            let may_end = state.after == After::Unseen && byte == b'\r';
            match may_end {
                true => (marks, state.nodes.to_vec(), After::Unseen),
                false => (marks, nodes, After::Char(self.kinds[usize::from(byte)])),
            }
        };
        self.cost += 300;
        self.id(State { nodes: nodes.into(), after, marks })
    }

    /// Whether a match starts at the state's position, and the nodes that the character `before` it leads to.
    /// `before` is `None` at a subject's start.
    fn advance(&mut self, state: &State, before: Option<u8>) -> (bool, Vec<NodeId>) {
        if self.closure == u32::MAX {
            self.seen.fill(0);
            self.closure = 0;
        }
        self.closure += 1;
        let after = if let After::Char(byte) = state.after { Some(byte) } else { None };
        let holds = |set: u32, byte: Option<u8>| byte.is_some_and(|byte| self.sets[set as usize].contains(byte));
        let mut next = Vec::new();
        self.pending.extend(state.nodes.iter().chain(&[0]));
        while let Some(node) = self.pending.pop() {
            if std::mem::replace(&mut self.seen[node as usize], self.closure) == self.closure {
                continue;
            }
            let edges = &self.nfa.edges[node as usize];
            self.cost += 20 + 4 * edges.len() as Cycles;
            for &(label, to) in edges {
                let passes = match label {
                    Label::Set(set) => {
                        next.extend(holds(set, before).then_some(to));
                        false
                    }
                    Label::Free => true,
                    Label::SubjectStart => before.is_none(),
                    Label::Before { set, negated } => holds(set, before) != negated,
                    _ if state.after == After::Unseen => true,
                    Label::SubjectEnd => after.is_none(),
                    Label::After { set, negated } => holds(set, after) != negated,
                    Label::Boundary { word, negated } => (holds(word, before) != holds(word, after)) != negated,
                };
                self.pending.extend(passes.then_some(to));
            }
        }
        next.sort_unstable();
        (self.seen[self.nfa.accept as usize] == self.closure, next)
    }
}

/// Numbers the bytes so that two have the same number only if every set has both or neither. Also gives the count.
fn partition<'a>(sets: impl Iterator<Item = &'a ByteSet>) -> ([u8; 256], usize) {
    let mut groups = vec![ByteSet::ALL];
    for &set in sets {
        for index in 0..groups.len() {
            let (inside, outside) = (groups[index] & set, groups[index] & !set);
            if !inside.is_empty() && !outside.is_empty() {
                groups[index] = inside;
                groups.push(outside);
            }
        }
    }
    let mut numbers = [0; 256];
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|byte| numbers[usize::from(byte)] = number as u8);
    }
    (numbers, groups.len())
}
