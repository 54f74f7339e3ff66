//! Reads backwards, and marks every position at which a match may start: in a window, or from a subject's end.

mod lanes;

use std::sync::Arc;

use super::closure::{Advance, Neighbour};
use super::nfa::{Nfa, NodeId};
use super::states::{Overflow, State, StateId, States, UNKNOWN};
use crate::analysis::{LoosePattern, Separator};
use crate::prefilter::{Alphabet, Candidates, Cycles};
use crate::unicode::{Unit, utf8};

/// In a state's first extra column: whether a match starts there if a subject does.
const NO_MATCH: StateId = 2;
const MATCH: StateId = 3;

pub(crate) struct ReverseDfa {
    states: States,
    separator: Separator,
    unit: Unit,
    /// The text is one subject, and every match ends at its end.
    is_end_anchored: bool,
    /// The state at a subject's end, and the one from which nothing more can match, once they are made.
    ends: Option<[StateId; 2]>,
    /// For each position of a window, the low byte of a state: odd if a match starts there.
    trail: Vec<u8>,
    /// The whole state at every few of those positions.
    checkpoints: Vec<StateId>,
}

/// What a scan from a subject's end read.
pub(crate) struct Scanned {
    pub bytes: usize,
    /// Each character was one byte.
    pub is_narrow: bool,
}

impl ReverseDfa {
    /// The work of reading 1,024 characters of a window, and of a subject from its end, where each step waits for the last.
    pub const COST: Cycles = 2600;
    pub const COST_FROM_END: Cycles = 5500;

    /// `capacity` bounds the cache, in bytes.
    pub fn new(nfa: Arc<Nfa>, loose: &LoosePattern, alphabet: &Alphabet, capacity: usize) -> ReverseDfa {
        ReverseDfa {
            states: States::new(nfa, alphabet.sets.clone(), capacity),
            separator: loose.separator,
            unit: loose.unit,
            is_end_anchored: loose.is_end_anchored && loose.separator == Separator::None,
            ends: None,
            trail: Vec::new(),
            checkpoints: Vec::new(),
        }
    }

    /// It marks only where the plan matches.
    pub fn is_exact(&self) -> bool {
        self.states.closure.nfa.is_exact
    }

    /// The work of making states since this was last called.
    pub fn take_cost(&mut self) -> Cycles {
        self.states.take_cost()
    }

    /// Marks the starts from `floor` on in `subject`, which is the whole text. None lies before the candidates' base.
    /// With `wants_any`, it stops at the first that it meets.
    pub fn scan_from_end(
        &mut self,
        alphabet: &Alphabet,
        subject: &[u8],
        floor: usize,
        wants_any: bool,
        candidates: &mut Candidates,
    ) -> Result<Scanned, Overflow> {
        let [mut state, dead] = match self.ends {
            Some(ends) => ends,
            None => self.make_ends().inspect_err(|_| self.clear())?,
        };
        let (mut at, mut word, mut is_narrow, stop_mask) = (subject.len(), 0, true, StateId::from(wants_any));
        candidates.words.clear();
        loop {
            let Some(&(mut byte)) = subject.get(at.wrapping_sub(1)) else {
                word |= u64::from(self.matches_at_start(state));
                break;
            };
            let mut length = 1;
            if byte >= 0x80 && self.unit == Unit::Utf8 {
                let character;
                (character, length) = utf8::decode_before(subject, at);
                (byte, is_narrow) = (alphabet.byte(character), false);
            }
            state = self.step(state, byte).inspect_err(|_| self.clear())?;
            word |= u64::from(state & 1) << (at % 64);
            if at <= floor || state == dead || state & stop_mask != 0 {
                break;
            }
            if at % 64 < length {
                candidates.words.push(std::mem::take(&mut word));
            }
            at -= length;
        }
        candidates.words.push(word);
        candidates.words.reverse();
        (candidates.base, candidates.end) = (at / 64 * 64, subject.len() + 1);
        Ok(Scanned { bytes: subject.len() - at, is_narrow })
    }

    #[cold]
    fn make_ends(&mut self) -> Result<[StateId; 2], Overflow> {
        let dead = if self.is_end_anchored { self.start(Neighbour::Char(0))? } else { UNKNOWN };
        let ends = [self.start(Neighbour::Edge)?, dead];
        Ok(*self.ends.insert(ends))
    }

    fn clear(&mut self) {
        self.states.clear();
        self.ends = None;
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
                _ if self.is_end_anchored && nodes.is_empty() => (accepts, nodes, Neighbour::Char(0)),
                _ => (accepts, nodes, self.states.kind(byte)),
            }
        };
        nodes.sort_unstable();
        self.states.id(State { nodes: nodes.into(), last, accepted })
    }
}
