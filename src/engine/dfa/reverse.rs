//! Steps the DFA through a window. Each step waits for the last one's load, so four parts of the window go in one loop.

use std::ops::Range;
use std::sync::Arc;

use super::Nfa;
use super::states::{After, Overflow, StateId, States, UNKNOWN};
use crate::analysis::{ByteSet, LoosePattern, Separator};
use crate::prefilter::{Candidates, Cycles, Window, WindowEnd};
use crate::simd::{LANES, Vector};

const PARTS: usize = 4;
/// The steps between two checks for one that is not worked out yet.
const BURST: usize = 16;

pub(crate) struct Dfa {
    states: States,
    barrier: Separator,
    /// For each position, the low byte of a state: odd if a match starts there.
    trail: Vec<u8>,
}

impl Dfa {
    /// The work of reading 1,024 characters.
    pub const COST: Cycles = 2600;

    /// `sets` are the loose pattern's, as narrow bytes. `capacity` bounds the cache, in bytes.
    pub fn new(nfa: Arc<Nfa>, loose: &LoosePattern, sets: Vec<ByteSet>, capacity: usize) -> Dfa {
        Dfa { states: States::new(nfa, sets, loose.separator, capacity), barrier: loose.barrier, trail: Vec::new() }
    }

    /// Sets a bit in `marks` for each position of the window, and its end, at which a match may start.
    /// Returns the work done, as an error if the cache overflowed and the window is not marked.
    pub fn mark<V: Vector>(&mut self, v: V, window: Window, candidates: &mut Candidates) -> Result<Cycles, Cycles> {
        self.trail.resize((window.text.len() + 1).next_multiple_of(64), 0);
        let outcome = self.read(window);
        let cost = std::mem::take(&mut self.states.cost) + Dfa::COST * window.text.len() as Cycles / 1024;
        if outcome.is_err() {
            self.states.clear();
            return Err(cost);
        }
        candidates.words.clear();
        v.run(
            #[inline(always)]
            || {
                for bytes in self.trail.as_chunks::<64>().0 {
                    let odd = [
                        v.nonzero(v.and(v.load_at(bytes, 0), v.splat(1))),
                        v.nonzero(v.and(v.load_at(bytes, LANES), v.splat(1))),
                    ];
                    candidates.words.push(u64::from(odd[0]) | u64::from(odd[1]) << LANES);
                }
            },
        );
        Ok(cost)
    }

    fn read(&mut self, window: Window) -> Result<(), Overflow> {
        let text = window.text;
        let state = self.states.start(if window.end == WindowEnd::Open { After::Unseen } else { After::SubjectEnd })?;
        let part = text.len() / (PARTS * BURST) * BURST;
        // A part can be read alone from the first barrier after it, since nothing beyond that matters.
        let barrier_after = |end: usize| self.barrier.find(&text[..end + part / 2], end).map(|at| at + 1);
        let state = match [1, 2, 3].map(|index| barrier_after(index * part)) {
            [Some(first), Some(second), Some(third)] => {
                let fresh = self.states.start(After::SubjectEnd)?;
                let states = [
                    self.walk(text, part..first, fresh)?,
                    self.walk(text, 2 * part..second, fresh)?,
                    self.walk(text, 3 * part..third, fresh)?,
                    self.walk(text, 4 * part..text.len(), state)?,
                ];
                self.walk_parts(text, part, states)?
            }
            _ => self.walk(text, 0..text.len(), state)?,
        };
        self.trail[0] = (!window.starts_subject || self.states.matches_at_start(state)).into();
        Ok(())
    }

    fn walk(&mut self, text: &[u8], range: Range<usize>, mut state: StateId) -> Result<StateId, Overflow> {
        for (&byte, trail) in text[range.clone()].iter().zip(&mut self.trail[range.start + 1..=range.end]).rev() {
            state = self.states.step(state, byte)?;
            *trail = state as u8;
        }
        Ok(state)
    }

    /// Walks the first four stretches of `part` bytes together. Returns the state at the text's start.
    fn walk_parts(&mut self, text: &[u8], part: usize, mut states: [StateId; PARTS]) -> Result<StateId, Overflow> {
        for offset in (0..part).step_by(BURST).rev() {
            let starts: [usize; PARTS] = std::array::from_fn(|index| index * part + offset);
            let bytes =
                starts.map(|start| *text[start..].first_chunk::<BURST>().expect("a burst lies within its part"));
            let (table, columns) = (&self.states.table[..], &self.states.columns);
            let (mut next, mut trails) = (states, [[0; BURST]; PARTS]);
            for step in (0..BURST).rev() {
                for index in 0..PARTS {
                    next[index] = table[next[index] as usize + usize::from(columns[usize::from(bytes[index][step])])];
                    trails[index][step] = next[index] as u8;
                }
            }
            for (index, start) in starts.into_iter().enumerate() {
                self.trail[start + 1..][..BURST].copy_from_slice(&trails[index]);
                states[index] = match next[index] {
                    UNKNOWN => self.walk(text, start..start + BURST, states[index])?,
                    known => known,
                };
            }
        }
        Ok(states[0])
    }
}
