//! Runs a program from one starting position.

mod runs;
mod waiting;

use super::attempt::{Attempt, Bounds, Outcome};
use super::budget::{Halt, cost};
use super::memo::{Position, Seen};
use super::memory::Memory;
use super::program::{End, Inst, Leave, Pc, Program, UNSET};
use super::stack::Frame;
use crate::simd::Vector;
use crate::unicode::{self, Unit, utf8};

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
    /// Makes the attempt at `start`, or goes on with it if it was suspended.
    pub fn run(
        v: V,
        program: &'a Program,
        memory: &'a mut Memory,
        text: &'a [u8],
        bounds: &'a Bounds,
        start: usize,
    ) -> Result<Outcome, Halt> {
        let (pc, at) = memory.open_end.suspended.take().unwrap_or_else(
            #[inline(always)]
            || {
                memory.stack.frames.clear();
                memory.calls.clear();
                memory.stack.reset_slots(program, start);
                (0, start)
            },
        );
        let (subject, steps_left) = (&text[..bounds.subject.end], memory.budget.steps_left);
        v.run(
            #[inline(always)]
            move || {
                let mut machine = Machine { v, program, memory, text, subject, bounds, pc, at, steps_left };
                let outcome = machine.finish(start);
                machine.memory.budget.steps_left = machine.steps_left;
                outcome
            },
        )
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
                Inst::MemoRun(run) => self.start_memo_run(run)?,
                Inst::AnyByte => self.advance(self.next_byte().map(|_| 1)),
                Inst::Grapheme => self.at < self.subject.len() && self.grapheme(),
                Inst::Class(_) | Inst::Assert(_) | Inst::Boundary { .. } | Inst::Peek { .. } => self.test(inst),
                Inst::Backreference { .. } => {
                    let (start, matches) = (self.at, self.test(inst));
                    self.steps_left -= cost::BACKREFERENCE.min(self.at - start) as i64;
                    matches
                }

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
                Inst::StepBack { min, max } => self.step_back(min, max)?,
                Inst::AtSaved(slot) => self.at == self.slot(slot as usize),

                Inst::IfSet { group, otherwise } => {
                    let (start, end) = (self.slot(2 * group as usize), self.slot(2 * group as usize + 1));
                    end != UNSET && start <= end || self.jump(otherwise)
                }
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

                Inst::Await => self.await_text()?,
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
                    if self.program.end == End::Open && self.take_up_new_text(at, left)? {
                        continue;
                    }
                    match self.last_run().take_one(self.subject, at, left) {
                        Some((at, left)) => self.seek(self.last_run(), at, left)?,
                        None => false,
                    }
                }
                Frame::Shorten { pc, floor, below } => {
                    self.pc = pc;
                    self.shorten(floor, below)?
                }
                Frame::Lengthen { pc, at, limit, is_first } => {
                    self.pc = pc;
                    self.lengthen(at, limit, is_first)?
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

    #[inline(always)]
    fn grapheme(&mut self) -> bool {
        let (subject, unit, mut steps_left) = (self.subject, self.program.unit, self.steps_left);
        if self.program.memoizes {
            self.at = self.memory.memo.runs.cluster_end(subject, unit, self.at, &mut steps_left);
        } else {
            let length = unicode::grapheme_len(&subject[self.at..], unit);
            (self.at, steps_left) = (self.at + length, steps_left - length as i64);
        }
        self.steps_left = steps_left;
        true
    }

    #[inline(always)]
    fn step_back(&mut self, min: u32, max: u32) -> Step {
        let (subject, start, unit) = (self.subject, self.bounds.subject.start, self.program.unit);
        let runs = &mut self.memory.memo.runs;
        if self.program.memoizes && unit == Unit::Utf8 && min == max && min as usize > runs.short_run {
            let mut steps_left = self.steps_left;
            let at = runs.step_back(subject, self.at, min as usize, &mut steps_left).filter(|&at| at >= start);
            (self.at, self.steps_left) = (at.unwrap_or(start), steps_left);
            return Ok(at.is_some());
        }
        let (at, count) = self.program.step_back(subject, start, self.at, max, &mut self.steps_left);
        self.at = at;
        Ok(count >= min && (count == min || self.push(Frame::StepLess { pc: self.pc, at, left: count - min })?))
    }

    #[inline(always)]
    fn leave(&mut self, leave: Leave) -> bool {
        let (index, began) = self.memory.stack.innermost_scope();
        self.steps_left -= (self.memory.stack.frames.len() - index) as i64 / 4;
        if self.program.memoizes {
            self.memory.memo.states.succeed(self.program, &self.memory.stack, index, self.at);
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
        if memo.states.skips(self.program, point) {
            return Ok(true);
        }
        let (mut steps_left, scope) = (self.steps_left, self.program.tables.points[point as usize].scope);
        let position = Position { at: self.at, slots: &stack.slots, search_start: self.bounds.search_start };
        let seen = memo.states.visit(self.program, point, position, &mut steps_left);
        self.steps_left = steps_left - cost::STATE;
        match (seen, scope) {
            (Seen::Failed, _) => return Ok(false),
            (Seen::New { page }, Some(_)) => stack.push(Frame::Visit { page, bit: (self.at % 64) as u8 })?,
            (Seen::Succeeded(success), Some(scope)) => {
                let (end, writes) = memo.states.success(success);
                writes.iter().try_for_each(|&(slot, value)| stack.set(slot as usize, value))?;
                (self.pc, self.at) = (self.program.tables.leaves[scope as usize], end);
            }
            _ => {}
        }
        Ok(true)
    }
}

#[cold]
fn last_bytes(text: &[u8], at: usize) -> [u8; 8] {
    std::array::from_fn(|index| text.get(at + index).copied().unwrap_or(0))
}

fn char_length(subject: &[u8], unit: Unit, at: usize) -> usize {
    if unit == Unit::Byte { 1 } else { utf8::decode(subject, at).1 }
}
