//! The states of a DFA and the table of steps between them, filled in on demand.

use std::sync::Arc;

use foldhash::HashMap;

use super::closure::{Closure, Neighbour};
use super::nfa::{Nfa, NodeId};
use crate::analysis::ByteSet;
use crate::prefilter::Cycles;

/// The work of hashing and storing a state, and the memory that it takes besides its row and its nodes.
const STATE_COST: Cycles = 300;
const STATE_BYTES: usize = 96;
/// The columns after those of the bytes, which each DFA uses for purposes of its own.
const EXTRA_COLUMNS: usize = 4;

/// Where a state's row starts in the table. It is odd if the NFA accepted just before the step that led to the state.
pub(super) type StateId = u32;

/// A step that is not worked out yet. Its own row leads only to itself, so a loop may notice it late.
pub(super) const UNKNOWN: StateId = 0;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The nodes that the last character led to.
    pub nodes: Arc<[NodeId]>,
    /// What was read last.
    pub last: Neighbour,
    pub accepted: bool,
}

/// The cache is full.
pub(crate) struct Overflow;

pub(super) struct States {
    pub closure: Closure,
    /// The column of each byte. Bytes that nothing tells apart share one.
    pub columns: [u8; 256],
    /// The first column after those of the bytes.
    pub extra_column: usize,
    /// For each byte, the first one that the tests of the character read last cannot tell from it.
    kinds: [u8; 256],
    /// The distance between rows: even, and one more than a row needs, so that a row can start at an odd place.
    stride: usize,
    pub table: Vec<StateId>,
    states: Vec<State>,
    ids: HashMap<State, StateId>,
    bytes_used: usize,
    capacity: usize,
}

impl States {
    /// `capacity` bounds the cache, in bytes.
    pub fn new(nfa: Arc<Nfa>, sets: Vec<ByteSet>, capacity: usize) -> States {
        let separators = [b'\r', b'\n', 0].map(ByteSet::single);
        let (columns, extra_column) = partition(sets.iter().chain(&separators));
        let (groups, _) = partition(nfa.remembered_sets.iter().map(|&set| &sets[set as usize]));
        let kinds = groups.map(|group| groups.iter().position(|&other| other == group).unwrap_or(0) as u8);
        let stride = (extra_column + EXTRA_COLUMNS + 1).next_multiple_of(2);
        let (closure, table, states, ids) =
            (Closure::new(nfa, sets), vec![UNKNOWN; stride], Vec::new(), HashMap::default());
        States { closure, columns, extra_column, kinds, stride, table, states, ids, bytes_used: 0, capacity }
    }

    pub fn clear(&mut self) {
        self.table.truncate(self.stride);
        self.states.clear();
        self.ids.clear();
        self.bytes_used = 0;
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// What a state remembers of having read `byte`.
    #[inline(always)]
    pub fn kind(&self, byte: u8) -> Neighbour {
        Neighbour::Char(self.kinds[usize::from(byte)])
    }

    pub fn id(&mut self, state: State) -> Result<StateId, Overflow> {
        self.closure.cost += STATE_COST;
        if let Some(&id) = self.ids.get(&state) {
            return Ok(id);
        }
        self.bytes_used += size_of::<StateId>() * self.stride + size_of_val(&*state.nodes) + STATE_BYTES;
        if self.bytes_used > self.capacity {
            return Err(Overflow);
        }
        let id = (self.table.len() + usize::from(state.accepted)) as StateId;
        self.table.resize(self.table.len() + self.stride, UNKNOWN);
        self.ids.insert(state.clone(), id);
        self.states.push(state);
        Ok(id)
    }

    pub fn state(&self, id: StateId) -> State {
        self.states[id as usize / self.stride - 1].clone()
    }

    /// The work of making states since this was last called.
    pub fn take_cost(&mut self) -> Cycles {
        std::mem::take(&mut self.closure.cost)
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
