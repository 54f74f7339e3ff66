//! Reads forwards from one start, and tells where the match ends.
//!
//! A state's nodes are in the pattern's order of preference, and accepting drops those that rank lower. For `a|ab|abc`
//! nothing is left after `a`, and for `abc|a` the match at `a` stands unless `bc` follows. So the last position at which
//! the NFA accepted is the end that the backtracker would find. Where a state keeps leading back to itself, as that of
//! `.*` does, a vector search finds the next byte that leaves it.

use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;

use super::closure::{Advance, Neighbour};
use super::nfa::Nfa;
use super::states::{Overflow, State, StateId, States, UNKNOWN};
use crate::analysis::ByteSet;
use crate::prefilter::{Alphabet, Candidates, Cycles};
use crate::simd::{ByteTable, Instructions, LANES, Vector, with_vector};
use crate::unicode::{Unit, utf8};

/// Set in a step to a state without nodes, and in one that starts a vector search.
const SPECIAL: StateId = 1 << 31;
/// The extra columns: the step at the subject's end, the one over a final line feed, the place of a state's exits, from 1,
/// and one that stays unknown, for the first byte of a wider character.
const END: usize = 0;
const FINAL_NEWLINE: usize = 1;
const EXITS: usize = 2;
const WIDE: usize = 3;
/// Every so many bytes, if the state has just led back to itself, a vector search looks for the byte that leaves it. Once such
/// a search has passed this many bytes, later ones for that state start at once.
const LOOPED_BYTES: usize = 16;
/// The lookups that starting a vector search costs as much as.
const SEARCH_LOOKUPS: u64 = 4;
/// The most matches that are listed at once.
const MAX_LISTED: usize = 64;
/// Stands for the byte before a subject's start.
const SUBJECT_START: usize = 256;

/// Where reading may stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// At the first match, whichever it is.
    AtAnyMatch,
    AtPreferredMatch,
    /// At the preferred match that is not empty. The pattern prefers an empty one, which has been taken.
    AfterAdvancing,
}

/// The way out of a state that leads back to itself.
struct Exits {
    /// The bytes of a subject that may lead elsewhere.
    bytes: ByteTable,
    /// Its steps back to itself are marked to start a search at once.
    is_eager: bool,
    /// The text that the last search passed, in the subject with this number.
    passed: Range<usize>,
    subject_number: u64,
}

pub(crate) struct ForwardDfa {
    states: States,
    /// The column of each byte of the text.
    columns: [u16; 256],
    instructions: Instructions,
    unit: Unit,
    tests_final_newline: bool,
    /// What is before a start can matter.
    looks_behind: bool,
    /// The bytes that the alphabet gives to characters beyond ASCII.
    wide_kinds: ByteSet,
    /// The first state after each byte. The second row is for [`Stop::AfterAdvancing`].
    starts: [[StateId; SUBJECT_START + 1]; 2],
    exits: Vec<Exits>,
    /// Counts the subjects, since what a search found holds only for one.
    subject_number: u64,
    listed: [[usize; 2]; MAX_LISTED],
    lookups: u64,
    lookups_at_clear: u64,
}

impl ForwardDfa {
    /// `capacity` bounds the cache, in bytes.
    pub fn new(
        nfa: Arc<Nfa>,
        instructions: Instructions,
        unit: Unit,
        alphabet: &Alphabet,
        capacity: usize,
    ) -> ForwardDfa {
        let (tests_final_newline, looks_behind) =
            (nfa.tests_final_newline, nfa.tests_subject_start || !nfa.remembered_sets.is_empty());
        let states = States::new(nfa, alphabet.sets.clone(), capacity);
        let column = |byte: usize| match byte {
            0x80.. if unit == Unit::Utf8 => (states.extra_column + WIDE) as u16,
            _ => states.columns[byte].into(),
        };
        ForwardDfa {
            columns: std::array::from_fn(column),
            states,
            instructions,
            unit,
            tests_final_newline,
            looks_behind,
            wide_kinds: alphabet.wide_kinds(),
            starts: [[UNKNOWN; _]; _],
            exits: Vec::new(),
            subject_number: 0,
            listed: [[0; 2]; _],
            lookups: 0,
            lookups_at_clear: 0,
        }
    }

    /// The work of making states since this was last called.
    pub fn take_cost(&mut self) -> Cycles {
        self.states.take_cost()
    }

    /// The table lookups so far, a vector counting as one.
    #[inline(always)]
    pub fn lookups(&self) -> u64 {
        self.lookups
    }

    /// Empties the cache. Returns the lookups that were made since it was last empty, for each state that it held.
    pub fn clear(&mut self) -> u64 {
        let count = (self.lookups - std::mem::replace(&mut self.lookups_at_clear, self.lookups))
            / self.states.len().max(1) as u64;
        self.states.clear();
        (self.starts, self.exits) = ([[UNKNOWN; _]; _], Vec::new());
        count
    }

    #[inline(always)]
    pub fn begin_subject(&mut self) {
        self.subject_number += 1;
    }

    /// Lists matches that each start where the last ended, as a tokenizer's do, in a loop that has nothing else to see to.
    /// Each starts at a candidate in `starts`, the first at its start. The list ends before an attempt that gives no match
    /// or an empty one, and once [`ForwardDfa::lookups`] is over `max_lookups`.
    #[inline(never)]
    pub fn adjacent_matches(
        &mut self,
        alphabet: &Alphabet,
        (text, subject): (&[u8], Range<usize>),
        (candidates, starts): (&Candidates, Range<usize>),
        max_lookups: u64,
    ) -> &[[usize; 2]] {
        let (mut start, end_of_starts, mut count) = (starts.start, starts.end.min(subject.end), 0);
        while count < MAX_LISTED
            && start < end_of_starts
            && candidates.contains(start)
            && self.lookups <= max_lookups
            && let Ok(Some(end)) = self.match_end(alphabet, text, subject.clone(), start, Stop::AtPreferredMatch)
            && end > start
        {
            self.listed[count] = [start, end];
            (start, count) = (end, count + 1);
        }
        &self.listed[..count]
    }

    /// The end of the match at `start`, if there is one. `text` may be read beyond `subject`.
    #[inline(always)]
    pub fn match_end(
        &mut self,
        alphabet: &Alphabet,
        text: &[u8],
        subject: Range<usize>,
        start: usize,
        stop: Stop,
    ) -> Result<Option<usize>, Overflow> {
        let has_final_newline = self.tests_final_newline && text[start..subject.end].ends_with(b"\n");
        let body = &text[..subject.end - usize::from(has_final_newline)];
        let before = match start {
            _ if !self.looks_behind => 0,
            _ if start == subject.start => SUBJECT_START,
            _ if self.unit == Unit::Utf8 => alphabet.byte(utf8::decode_before(text, start).0).into(),
            _ => text[start - 1].into(),
        };
        let (mut state, mut at, mut end) = (self.start(before, stop == Stop::AfterAdvancing)?, start, usize::MAX);
        let mut counted_to = start;
        let is_over = 'reading: loop {
            let (ahead, mut previous) = (&body[..body.len().min(at + LOOPED_BYTES)], UNKNOWN);
            let mut table = &self.states.table[..];
            while let Some(&byte) = ahead.get(at) {
                let (mut next, mut length) = (table[state as usize + usize::from(self.columns[usize::from(byte)])], 1);
                if next == UNKNOWN {
                    (next, length) = self.slow_step(alphabet, state, body, at)?;
                    table = &self.states.table;
                }
                if next & 1 != 0 {
                    // This keeps it a branch. After a conditional move, the next attempt would wait for all of this one's lookups.
                    end = black_box(at);
                    if stop == Stop::AtAnyMatch {
                        break 'reading true;
                    }
                }
                (at, previous) = (at + length, state);
                if next & SPECIAL != 0 {
                    if next == state | SPECIAL {
                        break;
                    }
                    break 'reading true;
                }
                state = next;
            }
            if at < body.len() && state == previous {
                self.lookups += (at - counted_to) as u64 + SEARCH_LOOKUPS;
                let exit = self.next_exit(alphabet, state, text, at..body.len());
                if state & 1 != 0 && exit > at {
                    end = if self.unit == Unit::Utf8 { utf8::char_start(body, exit - 1) } else { exit - 1 };
                }
                (at, counted_to) = (exit, exit);
            }
            if at >= body.len() {
                break false;
            }
        };
        self.lookups += (at - counted_to) as u64;
        if !is_over {
            if has_final_newline {
                state = self.extra_step(state, FINAL_NEWLINE, Neighbour::FinalNewline)?;
                end = if state & 1 != 0 { at } else { end };
            }
            if self.extra_step(state, END, Neighbour::Edge)? & 1 != 0 {
                return Ok(Some(black_box(subject.end)));
            }
        }
        Ok((end != usize::MAX).then_some(end))
    }

    #[inline(always)]
    fn start(&mut self, before: usize, must_advance: bool) -> Result<StateId, Overflow> {
        let row = usize::from(must_advance);
        if self.starts[row][before] == UNKNOWN {
            self.starts[row][before] = self.make_start(before, must_advance)?;
        }
        Ok(self.starts[row][before])
    }

    /// No step leads to node 0, so a first state has `accepted` only if an empty match was taken.
    #[cold]
    fn make_start(&mut self, before: usize, must_advance: bool) -> Result<StateId, Overflow> {
        let last = u8::try_from(before).map_or(Neighbour::Edge, |byte| self.states.kind(byte));
        self.states.id(State { nodes: Arc::new([0]), last, accepted: must_advance })
    }

    /// The step over the character at `at`, which is wider than a byte or not yet worked out, and that character's length.
    #[inline(always)]
    fn slow_step(
        &mut self,
        alphabet: &Alphabet,
        from: StateId,
        text: &[u8],
        at: usize,
    ) -> Result<(StateId, usize), Overflow> {
        let (character, length) = if self.unit == Unit::Utf8 { utf8::decode(text, at) } else { (text[at].into(), 1) };
        let byte = if self.unit == Unit::Utf8 { alphabet.byte(character) } else { character as u8 };
        let cell = from as usize + usize::from(self.states.columns[usize::from(byte)]);
        let step = self.states.table[cell];
        Ok((if step == UNKNOWN { self.work_out(from, cell, Neighbour::Char(byte))? } else { step }, length))
    }

    #[inline(always)]
    fn extra_step(&mut self, from: StateId, column: usize, read: Neighbour) -> Result<StateId, Overflow> {
        let cell = from as usize + self.states.extra_column + column;
        let step = self.states.table[cell];
        Ok(if step == UNKNOWN { self.work_out(from, cell, read)? } else { step } & !SPECIAL)
    }

    fn after(&mut self, from: &State, read: Neighbour) -> State {
        let Advance { accepts, nodes } = match *from.nodes {
            [0] if from.accepted => self.states.closure.advance_after_empty_match(from.last, read),
            _ => self.states.closure.advance(&from.nodes, from.last, read),
        };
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
        let is_special = is_dead || to == from && self.exits_of(from).is_some_and(|index| self.exits[index].is_eager);
        self.states.table[cell] = if is_special { to | SPECIAL } else { to };
        Ok(self.states.table[cell])
    }

    #[inline(always)]
    fn exits_of(&self, id: StateId) -> Option<usize> {
        (self.states.table[id as usize + self.states.extra_column + EXITS] as usize).checked_sub(1)
    }

    /// The first position in `range` whose character may lead out of the state `id`, or else its end.
    #[inline(always)]
    fn next_exit(&mut self, alphabet: &Alphabet, id: StateId, text: &[u8], range: Range<usize>) -> usize {
        match self.exits_of(id).map(|index| &self.exits[index]) {
            Some(exits) if exits.subject_number == self.subject_number && exits.passed.contains(&range.start) => {
                exits.passed.end
            }
            _ => with_vector!(self.instructions, v => v.common().run(
                #[inline(always)]
                || self.search_exit(v.common(), alphabet, id, text, range),
            )),
        }
    }

    #[inline(always)]
    fn search_exit<V: Vector>(
        &mut self,
        v: V,
        alphabet: &Alphabet,
        id: StateId,
        text: &[u8],
        range: Range<usize>,
    ) -> usize {
        let index = self.exits_of(id).unwrap_or_else(|| self.make_exits(id));
        let exits = &mut self.exits[index];
        let mut exit = if exits.bytes.set.is_empty() { range.end } else { range.start };
        while exit < range.end {
            let from = exit;
            if text[exit].is_ascii() || !exits.bytes.set.contains(text[exit]) {
                exit = exits.bytes.find(v, text, exit, range.end);
                self.lookups += ((exit - from) / LANES) as u64;
            }
            if self.unit != Unit::Utf8 || text[..range.end].get(exit).is_none_or(u8::is_ascii) {
                break;
            }
            // Only a lookup tells whether a wider character leaves the state.
            let (character, length) = utf8::decode(&text[..range.end], exit);
            let column = self.states.columns[usize::from(alphabet.byte(character))];
            if self.states.table[id as usize + usize::from(column)] & !SPECIAL != id {
                break;
            }
            (exit, self.lookups) = (exit + length, self.lookups + 1);
        }
        (exits.passed, exits.subject_number) = (range.start..exit, self.subject_number);
        if !exits.is_eager && exit - range.start >= LOOPED_BYTES {
            exits.is_eager = true;
            let row = &mut self.states.table[id as usize..][..self.states.extra_column];
            row.iter_mut().filter(|step| **step == id).for_each(|step| *step |= SPECIAL);
        }
        exit
    }

    #[cold]
    fn make_exits(&mut self, id: StateId) -> usize {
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
        self.exits.push(Exits { bytes: ByteTable::new(!looping), is_eager: false, passed: 0..0, subject_number: 0 });
        self.states.table[id as usize + self.states.extra_column + EXITS] = self.exits.len() as StateId;
        self.exits.len() - 1
    }
}
