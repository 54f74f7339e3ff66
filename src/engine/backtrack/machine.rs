//! Runs a program from one starting position.

use super::budget::{Budget, Halt, Limit};
use super::calls::Calls;
use super::memo::{Memo, Seen};
use super::program::{Inst, Layout, Leave, Pc, Program, UNSET};
use super::run::{Run, scan_steps};
use super::stack::{Frame, Stack};
use super::{Attempt, Bounds, Outcome};
use crate::simd::Vector;
use crate::syntax::tree::Greed;
use crate::unicode;
use crate::unicode::{Unit, utf8};

/// What lasts from one attempt to the next.
pub(super) struct Memory {
    pub stack: Stack,
    pub memo: Memo,
    pub budget: Budget,
    pub furthest: Attempt,
    calls: Calls,
}

impl Memory {
    pub fn new(layout: Layout, budget: Budget) -> Memory {
        Memory {
            stack: Stack { frames: Vec::new(), slots: vec![UNSET; layout.reported] },
            memo: Memo::default(),
            budget,
            furthest: Attempt::default(),
            calls: Calls::default(),
        }
    }

    /// Takes the fuel that is left, and returns the new amount.
    #[cold]
    fn grant_steps(
        &mut self,
        steps_left: i64,
        program: &Program,
        bounds: &Bounds,
        span: std::ops::Range<usize>,
    ) -> Result<i64, Halt> {
        self.budget.steps_left = steps_left;
        if size_of_val(&self.stack.frames[..]) + self.memo.bytes + self.calls.bytes()
            > self.budget.memory_limit(bounds.subject)
        {
            return Err(Halt::Limit(Limit::Memory));
        }
        self.budget.grant_steps(span, bounds.subject, program.memoizes)?;
        Ok(self.budget.steps_left)
    }
}

/// The registers of one attempt. Its methods are all inlined, so that the compiler can keep them in the processor's.
pub(super) struct Machine<'a, V> {
    v: V,
    program: &'a Program,
    memory: &'a mut Memory,
    /// The whole block, which vector loads may read beyond the subject.
    text: &'a [u8],
    /// The block, up to the subject's end.
    subject: &'a [u8],
    bounds: &'a Bounds,
    /// The instruction after the one being run.
    pc: Pc,
    at: usize,
    steps_left: i64,
}

/// Whether an instruction succeeded.
type Step = Result<bool, Halt>;

impl<'a, V: Vector> Machine<'a, V> {
    #[inline(always)]
    pub fn run(
        v: V,
        program: &'a Program,
        memory: &'a mut Memory,
        text: &'a [u8],
        bounds: &'a Bounds,
        start: usize,
    ) -> Result<Outcome, Halt> {
        memory.stack.frames.clear();
        memory.calls.clear();
        memory.stack.reset_slots(program, start);
        let (subject, steps_left) = (&text[..bounds.subject.end], memory.budget.steps_left);
        let mut machine = Machine { v, program, memory, text, subject, bounds, pc: 0, at: start, steps_left };
        let outcome = machine.finish(start);
        machine.memory.budget.steps_left = machine.steps_left;
        outcome
    }

    #[inline(always)]
    fn finish(&mut self, start: usize) -> Result<Outcome, Halt> {
        let (program, tables) = (self.program, &self.program.tables);
        loop {
            self.steps_left -= 1;
            if self.steps_left < 0 {
                self.steps_left = self.memory.grant_steps(self.steps_left, program, self.bounds, start..self.at)?;
            }
            let inst = &program.insts[self.pc as usize];
            self.pc += 1;
            let succeeded = match *inst {
                Inst::Literal { bytes, mask, length } => {
                    let found = self.text.get(self.at..self.at + 8).and_then(<[u8]>::first_chunk).copied();
                    let found = u64::from_le_bytes(found.unwrap_or_else(|| last_bytes(self.text, self.at)));
                    self.at += usize::from(length);
                    found & mask == bytes && self.at <= self.subject.len()
                }

                Inst::Run(run) => self.start_run(&tables.runs[run as usize])?,
                Inst::AnyByte => self.advance(self.next_byte().map(|_| 1)),
                Inst::Grapheme => self
                    .advance(self.next_byte().map(|_| unicode::grapheme_len(&self.subject[self.at..], program.unit))),
                Inst::Class(_)
                | Inst::Backreference { .. }
                | Inst::Assert(_)
                | Inst::Boundary { .. }
                | Inst::Peek { .. } => self.test(inst),

                Inst::Jump(to) => self.jump(to),
                Inst::Split { first, second, guards } => {
                    let next = self.next_byte();
                    let allowed = [
                        tables.guards[guards[0] as usize].allows(next),
                        tables.guards[guards[1] as usize].allows(next),
                    ];
                    self.choose([first, second], allowed)?
                }
                Inst::Dispatch { table, lowest, count } => match self.next_byte().map(|byte| byte.wrapping_sub(lowest))
                {
                    Some(index) => {
                        u16::from(index) < count && self.jump(tables.jumps[table as usize + usize::from(index)])
                    }
                    None => true,
                },

                Inst::Save(slot) => self.set(slot as usize, self.at)?,
                Inst::Close { group, opened } => {
                    if let Some(opened) = opened {
                        self.set(2 * group as usize, self.slot(opened as usize))?;
                    }
                    self.memory.stack.close(group, self.at, program.layout.lastindex())?;
                    true
                }
                Inst::Pattern(index) => self.set(program.layout.pattern(), index as usize)?,

                Inst::ResetLoop(id) => {
                    let slot = tables.loops[id as usize].slot as usize;
                    self.set(slot, 0)? && (self.slot(slot + 1) == UNSET || self.set(slot + 1, UNSET)?)
                }
                Inst::Loop { id, exit } => self.decide_turn(id, exit)?,
                Inst::Turn(id) => {
                    let each = &tables.loops[id as usize];
                    let (slot, count) = (each.slot as usize, self.slot(each.slot as usize));
                    (count < each.first_checked || self.set(slot + 1, self.at)?)
                        && (count >= each.ceiling || self.set(slot, count + 1)?)
                }

                Inst::Enter { otherwise } => self.push(Frame::Scope { otherwise, at: self.at })?,
                Inst::Leave(leave) => self.leave(leave),
                Inst::StepBack { min, .. } if self.at - self.bounds.subject.start < min as usize => false,
                Inst::StepBack { min, max } => {
                    let (at, steps) = step_back(self.subject, program.unit, self.bounds.subject.start, self.at, max);
                    self.at = at;
                    steps >= min
                        && (steps == min || self.push(Frame::StepLess { pc: self.pc, at, left: steps - min })?)
                }
                Inst::AtSaved(slot) => self.at == self.slot(slot as usize),

                Inst::IfSet { group, otherwise } => self.slot(2 * group as usize + 1) != UNSET || self.jump(otherwise),
                Inst::IfInCall { routine, otherwise } => {
                    let current = self.memory.calls.current(program, &self.memory.stack);
                    current.is_some() && (routine.is_none() || routine == current) || self.jump(otherwise)
                }
                Inst::Call(routine) => {
                    self.steps_left -= program.slots as i64 / 2;
                    self.memory.calls.enter(program, &mut self.memory.stack, routine, self.at, self.pc)?;
                    self.jump(tables.routines[routine as usize])
                }
                Inst::Return => {
                    self.pc = self.memory.calls.leave(program, &mut self.memory.stack)?;
                    true
                }
                Inst::Skip => self.push(Frame::Skip { at: self.at })?,

                Inst::Memo(point) => self.visit(point)?,
                Inst::Trace { ref source, rank } => {
                    let best = &mut self.memory.furthest;
                    if (rank, self.at - start) > (best.rank, best.reached - best.start) {
                        *best = Attempt { start, reached: self.at, stuck_at: source.clone(), rank };
                    }
                    true
                }
                Inst::Fail => false,
                Inst::Accept if self.bounds.must_advance && self.at == self.bounds.search_start => false,
                Inst::Accept => return Ok(Outcome::Matched(self.at)),
            };
            if !succeeded && let Some(outcome) = self.backtrack()? {
                return Ok(outcome);
            }
        }
    }

    /// Goes back to the last choice, or else gives the attempt's outcome.
    #[inline(always)]
    fn backtrack(&mut self) -> Result<Option<Outcome>, Halt> {
        while let Some(frame) = self.memory.stack.frames.pop() {
            let resumes = match frame {
                Frame::Retry { pc, at } | Frame::Scope { otherwise: Some(pc), at } => {
                    (self.pc, self.at) = (pc, at);
                    true
                }
                Frame::GiveBack { pc, floor, below } => {
                    self.pc = pc;
                    self.give_back(self.last_run(), floor, below)?
                }
                Frame::TakeMore { pc, at, left } => {
                    self.pc = pc;
                    match self.last_run().take_one(self.subject, at, left) {
                        Some((at, left)) => self.seek(self.last_run(), at, left)?,
                        None => false,
                    }
                }
                Frame::StepLess { pc, at, left } => {
                    (self.pc, self.at) = (pc, at + char_length(self.subject, self.program.unit, at));
                    left == 1 || self.push(Frame::StepLess { pc, at: self.at, left: left - 1 })?
                }
                Frame::Skip { at } if self.memory.abandon_scope(self.program) => return Ok(Some(Outcome::SkipTo(at))),
                _ => {
                    self.memory.undo(frame, self.program);
                    false
                }
            };
            if resumes {
                return Ok(None);
            }
        }
        Ok(Some(Outcome::Failed))
    }

    #[inline(always)]
    fn next_byte(&self) -> Option<u8> {
        self.subject.get(self.at).copied()
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> usize {
        self.memory.stack.slots[slot]
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, value: usize) -> Step {
        self.memory.stack.set(slot, value).map(|()| true)
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Step {
        self.memory.stack.push(frame).map(|()| true)
    }

    #[inline(always)]
    fn jump(&mut self, to: Pc) -> bool {
        self.pc = to;
        true
    }

    #[inline(always)]
    fn advance(&mut self, length: Option<usize>) -> bool {
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    #[inline(always)]
    fn choose(&mut self, [first, second]: [Pc; 2], allowed: [bool; 2]) -> Step {
        if allowed[0] && allowed[1] {
            self.push(Frame::Retry { pc: second, at: self.at })?;
        }
        self.pc = if allowed[0] { first } else { second };
        Ok(allowed[0] || allowed[1])
    }

    #[inline(always)]
    fn decide_turn(&mut self, id: u32, exit: Pc) -> Step {
        let each = &self.program.tables.loops[id as usize];
        let (count, began, next) = (self.slot(each.slot as usize), self.slot(each.slot as usize + 1), self.next_byte());
        if count < each.min {
            return Ok(true);
        }
        let (turns, exits) =
            (count < each.max && began != self.at && each.guards[0].allows(next), each.guards[1].allows(next));
        let (ways, allowed) =
            if each.greedy { ([self.pc, exit], [turns, exits]) } else { ([exit, self.pc], [exits, turns]) };
        self.choose(ways, allowed)
    }

    #[inline(always)]
    fn test(&mut self, inst: &Inst) -> bool {
        let length =
            self.program.test(inst, self.subject, self.bounds, &self.memory.stack.slots, self.at, &mut self.steps_left);
        self.advance(length)
    }

    /// The run that the last instruction stands for.
    #[inline(always)]
    fn last_run(&self) -> &'a Run {
        let Inst::Run(run) = self.program.insts[self.pc as usize - 1] else {
            unreachable!("only runs push these frames")
        };
        &self.program.tables.runs[run as usize]
    }

    #[inline(always)]
    fn start_run(&mut self, run: &Run) -> Step {
        let taken = run.take(self.v, self.text, self.at, self.subject.len(), run.taken_at_once);
        self.steps_left -= run.steps::<V>(self.at, taken);
        let Ok(taken) = taken else { return Ok(false) };
        self.at = taken.end;
        if run.greed == Greed::Lazy {
            return self.seek(run, taken.end, run.max - run.min);
        }
        if !run.may_give_back(taken) {
            return Ok(true);
        }
        self.push(Frame::GiveBack { pc: self.pc, floor: taken.floor, below: taken.end })?;
        Ok(run.may_end_at(self.subject, taken.end))
    }

    #[inline(always)]
    fn give_back(&mut self, run: &Run, floor: usize, below: usize) -> Step {
        let end = run.give_back(self.v, self.text, &self.memory.stack.slots, floor, below);
        self.at = end.unwrap_or(floor);
        self.steps_left -= scan_steps::<V>(self.at, below);
        Ok(end.is_some() && (self.at == floor || self.push(Frame::GiveBack { pc: self.pc, floor, below: self.at })?))
    }

    #[inline(always)]
    fn seek(&mut self, run: &Run, from: usize, left: usize) -> Step {
        let found = run.seek(self.v, self.text, from, self.subject.len(), left);
        self.at = found.map_or_else(|reached| reached, |found| found.0);
        self.steps_left -= scan_steps::<V>(from, self.at);
        let Ok((at, left)) = found else { return Ok(false) };
        Ok(left == 0 || self.push(Frame::TakeMore { pc: self.pc, at, left })?)
    }

    #[inline(always)]
    fn leave(&mut self, leave: Leave) -> bool {
        let (index, began) = self.memory.stack.innermost_scope();
        self.steps_left -= (self.memory.stack.frames.len() - index) as i64 / 4;
        if self.program.memoizes {
            self.memory.memo.succeed(self.program, &self.memory.stack, index, self.at);
        }
        if leave == Leave::Undo {
            self.memory.unwind(index, self.program);
        } else {
            self.memory.calls.truncate(index + 1, self.program);
            self.memory.stack.cut(index);
        }
        if leave != Leave::Atomic {
            self.at = began;
        }
        true
    }

    #[inline(always)]
    fn visit(&mut self, point: u32) -> Step {
        let Memory { memo, stack, .. } = &mut *self.memory;
        let (mut steps_left, scope) = (self.steps_left, self.program.tables.points[point as usize].scope);
        let seen = memo.visit(self.program, point, &stack.slots, self.at, &mut steps_left);
        self.steps_left = steps_left;
        match (seen, scope) {
            (Seen::Failed, _) => return Ok(false),
            (Seen::New { page }, Some(_)) => stack.push(Frame::Visit { page, bit: (self.at % 64) as u8 })?,
            (Seen::Succeeded(success), Some(scope)) => {
                let (end, writes) = memo.success(success);
                writes.iter().try_for_each(|&(slot, value)| stack.set(slot as usize, value))?;
                (self.pc, self.at) = (self.program.tables.leaves[scope as usize], end);
            }
            _ => {}
        }
        Ok(true)
    }
}

impl Memory {
    #[inline(always)]
    fn undo(&mut self, frame: Frame, program: &Program) {
        match frame {
            Frame::Call => self.calls.truncate(self.stack.frames.len(), program),
            _ => self.stack.undo(frame, program.layout.lastindex()),
        }
    }

    /// Pops the stack down to `height`, retrying nothing.
    #[inline(always)]
    fn unwind(&mut self, height: usize, program: &Program) {
        while self.stack.frames.len() > height
            && let Some(frame) = self.stack.frames.pop()
        {
            self.undo(frame, program);
        }
    }

    /// On backtracking into `(*SKIP)`: makes the innermost call, negative lookaround or condition fail.
    /// True if there is none, so that the whole attempt ends.
    #[cold]
    fn abandon_scope(&mut self, program: &Program) -> bool {
        let is_test = |frame: &Frame| matches!(frame, Frame::Scope { otherwise: Some(_), .. });
        let test = self.stack.frames.iter().rposition(is_test).map(|index| index + 1);
        let height = test.max(self.calls.current_height(program, &self.stack));
        height.map(|height| self.unwind(height, program)).is_none()
    }
}

#[cold]
fn last_bytes(text: &[u8], at: usize) -> [u8; 8] {
    std::array::from_fn(|index| text.get(at + index).copied().unwrap_or(0))
}

fn char_length(subject: &[u8], unit: Unit, at: usize) -> usize {
    if unit == Unit::Byte { 1 } else { utf8::decode(subject, at).1 }
}

/// The position up to `most` characters before `at` but not before `start`, and how many those are.
#[inline]
fn step_back(subject: &[u8], unit: Unit, start: usize, mut at: usize, most: u32) -> (usize, u32) {
    let bytes = (at - start).min(most as usize);
    if unit == Unit::Byte || subject[at - bytes..at].is_ascii() {
        return (at - bytes, bytes as u32);
    }
    let mut steps = 0;
    while steps < most && at > start {
        at -= utf8::decode_before(subject, at).1;
        steps += 1;
    }
    (at, steps)
}
