//! Reads forwards from one start, and tells where the match ends.
//!
//! A state's nodes are in the pattern's order of preference, and accepting drops those that rank lower. For `a|ab|abc`
//! nothing is left after `a`, and for `abc|a` the match at `a` stands unless `bc` follows. So the last position at which
//! the NFA accepted is the end that the backtracker would find. A state that most bytes lead back to, as that of `.*`
//! does, is passed with a vector search for the others.

use std::ops::Range;
use std::sync::Arc;

use super::closure::{Advance, Neighbour};
use super::nfa::Nfa;
use super::states::{Overflow, State, StateId, States, UNKNOWN};
use crate::analysis::ByteSet;
use crate::prefilter::{Alphabet, Cycles};
use crate::simd::{ByteTable, LANES, Vector};
use crate::unicode::{Unit, utf8};

/// Set in a step to a state without nodes, and in one that starts a vector search.
const SPECIAL: StateId = 1 << 31;
/// The extra columns: the step at the subject's end, the one over a final line feed, and the number of a state's exits.
const END: usize = 0;
const FINAL_NEWLINE: usize = 1;
const EXITS: usize = 2;
/// In the last of those: a vector search would not pay. The numbers of the tables follow.
const NO_EXITS: StateId = 1;
/// A state is searched through if at least this many ASCII bytes lead back to it. Fewer make short runs.
const MIN_LOOP_BYTES: usize = 80;
/// The lookups that starting a vector search costs as much as.
const SEARCH_LOOKUPS: usize = 4;

/// Where reading may stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// At the first match, whichever it is.
    AtAnyMatch,
    AtPreferredMatch,
}

pub(crate) struct ForwardDfa {
    states: States,
    unit: Unit,
    /// The bytes that the alphabet gives to characters beyond ASCII.
    wide_kinds: ByteSet,
    /// The first state after each byte, and last at the subject's start.
    starts: [StateId; 257],
    /// For some states, the bytes of a subject that may lead out of them.
    exits: Vec<ByteTable>,
    /// The table lookups so far, a vector counting as one.
    pub lookups: u64,
}

impl ForwardDfa {
    /// `capacity` bounds the cache, in bytes.
    pub fn new(nfa: Arc<Nfa>, unit: Unit, alphabet: &Alphabet, capacity: usize) -> ForwardDfa {
        let states = States::new(nfa, alphabet.sets.clone(), capacity);
        ForwardDfa {
            states,
            unit,
            wide_kinds: alphabet.wide_kinds(),
            starts: [UNKNOWN; _],
            exits: Vec::new(),
            lookups: 0,
        }
    }

    pub fn nfa(&self) -> &Nfa {
        &self.states.closure.nfa
    }

    /// The work of making states since this was last called.
    #[inline(always)]
    pub fn take_cost(&mut self) -> Cycles {
        self.states.take_cost()
    }

    /// Empties the cache, and returns the number of states that it held.
    pub fn clear(&mut self) -> usize {
        let count = self.states.len();
        self.states.clear();
        (self.starts, self.exits) = ([UNKNOWN; _], Vec::new());
        count
    }

    /// The end of the match at `start`, if there is one. `text` may be read beyond `subject`.
    #[inline(always)]
    pub fn match_end<V: Vector>(
        &mut self,
        v: V,
        alphabet: &Alphabet,
        text: &[u8],
        subject: Range<usize>,
        start: usize,
        stop: Stop,
    ) -> Result<Option<usize>, Overflow> {
        let has_final_newline = self.nfa().tests_final_newline && text[start..subject.end].ends_with(b"\n");
        let (body, is_utf8) = (&text[..subject.end - usize::from(has_final_newline)], self.unit == Unit::Utf8);
        let before = (start > subject.start).then(|| match text[start - 1] {
            0x80.. if is_utf8 => alphabet.byte(utf8::decode_before(text, start).0),
            byte => byte,
        });
        let (mut state, mut at, mut end, mut searched) = (self.start(before)?, start, usize::MAX, 0);
        let stop_mask = StateId::from(stop == Stop::AtAnyMatch);
        let is_over = loop {
            let Some(&(mut byte)) = body.get(at) else { break false };
            let mut length = 1;
            if byte >= 0x80 && is_utf8 {
                let character;
                (character, length) = utf8::decode(body, at);
                byte = alphabet.byte(character);
            }
            let cell = state as usize + usize::from(self.states.columns[usize::from(byte)]);
            let mut next = self.states.table[cell];
            if next == UNKNOWN {
                next = self.work_out(state, cell, Neighbour::Char(byte))?;
            }
            end = if next & 1 != 0 { at } else { end };
            at += length;
            if next & (SPECIAL | stop_mask) == 0 {
                state = next;
            } else if next & !SPECIAL != state || next & stop_mask != 0 {
                break true;
            } else {
                let exits = self.states.table[state as usize + self.states.extra_column + EXITS] - NO_EXITS - 1;
                let exit = self.exits[exits as usize].find(v, text, at, body.len());
                if state & 1 != 0 && exit > at {
                    end = if is_utf8 { utf8::char_start(body, exit - 1) } else { exit - 1 };
                }
                searched += (exit - at) as isize - ((exit - at) / LANES + SEARCH_LOOKUPS) as isize;
                at = exit;
            }
        };
        self.lookups += ((at - start) as isize - searched) as u64;
        if !is_over {
            if has_final_newline {
                state = self.extra_step(state, FINAL_NEWLINE, Neighbour::FinalNewline)?;
                end = if state & 1 != 0 { at } else { end };
            }
            end = if self.extra_step(state, END, Neighbour::Edge)? & 1 != 0 { subject.end } else { end };
        }
        Ok((end != usize::MAX).then_some(end))
    }

    #[inline(always)]
    fn start(&mut self, before: Option<u8>) -> Result<StateId, Overflow> {
        let index = before.map_or(256, usize::from);
        if self.starts[index] == UNKNOWN {
            let last = before.map_or(Neighbour::Edge, |byte| self.states.kind(byte));
            self.starts[index] = self.states.id(State { nodes: Arc::new([0]), last, accepted: false })?;
        }
        Ok(self.starts[index])
    }

    #[inline]
    fn extra_step(&mut self, from: StateId, column: usize, read: Neighbour) -> Result<StateId, Overflow> {
        let cell = from as usize + self.states.extra_column + column;
        let step = self.states.table[cell];
        Ok(if step == UNKNOWN { self.work_out(from, cell, read)? } else { step } & !SPECIAL)
    }

    fn after(&mut self, from: &State, read: Neighbour) -> State {
        let Advance { accepts, nodes } = self.states.closure.advance(&from.nodes, from.last, read);
        let last = match read {
            _ if nodes.is_empty() => Neighbour::Edge,
            Neighbour::Char(byte) => self.states.kind(byte),
            _ => self.states.kind(b'\n'),
        };
        State { nodes: nodes.into(), last, accepted: accepts }
    }

    /// Fills in one cell of the table.
    #[cold]
    fn work_out(&mut self, from: StateId, cell: usize, read: Neighbour) -> Result<StateId, Overflow> {
        let state = self.after(&self.states.state(from), read);
        let is_dead = state.nodes.is_empty();
        let to = self.states.id(state)?;
        let is_special = is_dead || to == from && self.has_exits(from);
        self.states.table[cell] = if is_special { to | SPECIAL } else { to };
        Ok(self.states.table[cell])
    }

    /// Whether a state that leads back to itself is worth a vector search. If so, its exits are ready.
    fn has_exits(&mut self, id: StateId) -> bool {
        let cell = id as usize + self.states.extra_column + EXITS;
        if self.states.table[cell] == UNKNOWN {
            let (state, columns, mut loops) = (self.states.state(id), self.states.columns, [None; 256]);
            let mut stays = |&byte: &u8| {
                let column = usize::from(columns[usize::from(byte)]);
                *loops[column].get_or_insert_with(|| self.after(&state, Neighbour::Char(byte)) == state)
            };
            let mut looping: ByteSet = (0..=u8::MAX).filter(&mut stays).collect();
            // In UTF-8 these bytes stand for kinds of character, so the subject's own can be passed only if all kinds loop.
            if self.unit == Unit::Utf8 {
                let passes_wide = (self.wide_kinds & !looping).is_empty();
                looping = looping & ByteSet::ASCII | if passes_wide { !ByteSet::ASCII } else { ByteSet::EMPTY };
            }
            self.states.table[cell] = NO_EXITS;
            if (looping & ByteSet::ASCII).len() >= MIN_LOOP_BYTES {
                self.exits.push(ByteTable::new(!looping));
                self.states.table[cell] += self.exits.len() as StateId;
            }
        }
        self.states.table[cell] != NO_EXITS
    }
}
