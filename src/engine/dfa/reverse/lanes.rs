//! Steps the DFA through a window. Each step waits for the last one's load, so four parts of the window go in one loop.
//!
//! Three of them start in a guessed state. Each is then read again from the state in which the next part really ended,
//! until the two readings meet in one state. That takes a few bytes, or at most a line.

use std::ops::Range;

use super::ReverseDfa;
use crate::dfa::closure::Neighbour;
use crate::dfa::states::{Overflow, StateId, UNKNOWN};
use crate::prefilter::{Candidates, Cycles, Window, WindowEnd};

/// A step waits about four cycles for its load, in which the processor can start three others.
const PARTS: usize = 4;
/// The bytes that are read between two checks for a step that is not worked out yet.
const SEGMENT: usize = 16;

impl ReverseDfa {
    /// Sets a bit in `candidates` for each position of the window, and its end, at which a match may start.
    /// Returns the work done, as an error if the cache overflowed.
    pub fn mark(&mut self, window: Window, candidates: &mut Candidates) -> Result<Cycles, Cycles> {
        self.trail.resize((window.text.len() + 1).next_multiple_of(64), 0);
        let outcome = self.read(window);
        let work = self.states.take_cost() + ReverseDfa::COST * window.text.len() as Cycles / 1024;
        outcome.inspect_err(|_| self.states.clear()).map_err(|_| work)?;
        // The product gathers the lowest bits of eight bytes in its highest byte.
        let gather = |eight: &[u8; 8]| {
            (u64::from_le_bytes(*eight) & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        let word = |bytes: &[u8; 64]| bytes.as_chunks().0.iter().rfold(0, |word, eight| word << 8 | gather(eight));
        candidates.words.clear();
        candidates.words.extend(self.trail.as_chunks().0.iter().map(word));
        Ok(work)
    }

    fn read(&mut self, window: Window) -> Result<(), Overflow> {
        // No attempt looks past a barrier, so any character can stand for what follows one.
        let (text, after_barrier) = (window.text, self.states.kind(b'\n'));
        let state = self.start(match window.end {
            WindowEnd::Open => Neighbour::Unseen,
            WindowEnd::Text => Neighbour::Edge,
            WindowEnd::Barrier => after_barrier,
        })?;
        let part = text.len() / (PARTS * SEGMENT) * SEGMENT;
        let (last, guess) = (self.walk(text, PARTS * part..text.len(), state)?, self.start(after_barrier)?);
        let segments = part / SEGMENT;
        self.checkpoints.clear();
        self.checkpoints.resize(PARTS * segments + 1, last);
        self.walk_parts(text, part, [guess, guess, guess, last])?;
        for index in (0..PARTS - 1).rev() {
            for segment in (index * segments..(index + 1) * segments).rev() {
                let state =
                    self.walk(text, segment * SEGMENT..(segment + 1) * SEGMENT, self.checkpoints[segment + 1])?;
                if std::mem::replace(&mut self.checkpoints[segment], state) == state {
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

    /// Walks the first four stretches of `part` bytes together, and notes the state at the start of each segment.
    fn walk_parts(&mut self, text: &[u8], part: usize, mut states: [StateId; PARTS]) -> Result<(), Overflow> {
        for offset in (0..part).step_by(SEGMENT).rev() {
            let starts: [usize; PARTS] = std::array::from_fn(|index| index * part + offset);
            let bytes =
                starts.map(|start| *text[start..].first_chunk::<SEGMENT>().expect("a segment lies within its part"));
            let (table, columns) = (&self.states.table[..], &self.states.columns);
            let (mut next, mut trails) = (states, [[0; SEGMENT]; PARTS]);
            for step in (0..SEGMENT).rev() {
                for index in 0..PARTS {
                    next[index] = table[next[index] as usize + usize::from(columns[usize::from(bytes[index][step])])];
                    trails[index][step] = next[index] as u8;
                }
            }
            for (index, start) in starts.into_iter().enumerate() {
                self.trail[start + 1..][..SEGMENT].copy_from_slice(&trails[index]);
                states[index] = match next[index] {
                    UNKNOWN => self.walk(text, start..start + SEGMENT, states[index])?,
                    known => known,
                };
                self.checkpoints[start / SEGMENT] = states[index];
            }
        }
        Ok(())
    }
}
