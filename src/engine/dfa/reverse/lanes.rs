//! Steps the DFA through a window. Each step waits for the last one's load, so four parts of the window go in one loop.
//!
//! Three of them start in a guessed state. Each is then read again from the state in which the next part really ended,
//! until the two readings meet in one state. That takes a few bytes, or at most a line.

use std::ops::Range;

use super::ReverseDfa;
use crate::dfa::closure::Neighbour;
use crate::dfa::states::{Overflow, StateId, UNKNOWN};
use crate::prefilter::{Candidates, Window, WindowEnd};
use crate::simd::{LANES, Vector};

const PARTS: usize = 4;
/// The steps between two checks for one that is not worked out yet.
const BURST: usize = 16;

impl ReverseDfa {
    /// Sets a bit in `candidates` for each position of the window, and its end, at which a match may start.
    pub fn scan<V: Vector>(&mut self, v: V, window: Window, candidates: &mut Candidates) -> Result<(), Overflow> {
        self.trail.resize((window.text.len() + 1).next_multiple_of(64), 0);
        self.read(window).inspect_err(|_| self.clear())?;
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
        Ok(())
    }

    fn read(&mut self, window: Window) -> Result<(), Overflow> {
        // No attempt looks past a barrier, so any character can stand for what follows one.
        let (text, after_barrier) = (window.text, self.states.kind(b'\n'));
        let state = self.start(match window.end {
            WindowEnd::Open => Neighbour::Unseen,
            WindowEnd::Text => Neighbour::Edge,
            WindowEnd::Barrier => after_barrier,
        })?;
        let part = text.len() / (PARTS * BURST) * BURST;
        let (last, guess) = (self.walk(text, PARTS * part..text.len(), state)?, self.start(after_barrier)?);
        let bursts = part / BURST;
        self.checkpoints.clear();
        self.checkpoints.resize(PARTS * bursts + 1, last);
        self.walk_parts(text, part, [guess, guess, guess, last])?;
        for index in (0..PARTS - 1).rev() {
            for burst in (index * bursts..(index + 1) * bursts).rev() {
                let state = self.walk(text, burst * BURST..(burst + 1) * BURST, self.checkpoints[burst + 1])?;
                if std::mem::replace(&mut self.checkpoints[burst], state) == state {
                    break;
                }
            }
        }
        let state = self.checkpoints[0];
        self.trail[0] = (!window.starts_subject || self.matches_at_start(state)).into();
        Ok(())
    }

    fn walk(&mut self, text: &[u8], range: Range<usize>, mut state: StateId) -> Result<StateId, Overflow> {
        for at in range.rev() {
            state = self.step(state, text[at])?;
            self.trail[at + 1] = state as u8;
        }
        Ok(state)
    }

    /// Walks the first four stretches of `part` bytes together, and notes the state at the start of each burst.
    fn walk_parts(&mut self, text: &[u8], part: usize, mut states: [StateId; PARTS]) -> Result<(), Overflow> {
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
                self.checkpoints[start / BURST] = states[index];
            }
        }
        Ok(())
    }
}
