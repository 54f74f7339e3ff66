//! Translates a program, one instruction after another. This file has the jumps, the choices and the slots.

mod code;
mod flow;
mod reading;
mod runs;

use std::sync::Arc;

use self::code::{Code, REFUSED_END, STACK_START, WORD};
use self::flow::{Flow, Undo};
use super::encode::Condition::*;
use super::encode::Operand::{Memory, Number};
use super::encode::Register::{A, At, End, Slots, Top};
use super::encode::{Direction, Label, Operand, assembler_for};
use super::executable::Executable;
use super::state::Request;
use crate::analysis::{First, Separator};
use crate::backtrack::program::{Inst, Leave, Loop, Pc, Program, Slot};
use crate::backtrack::run::UNBOUNDED;
use crate::simd::Instructions;

/// The code of a larger program would hardly fit the buffer.
const MAX_INSTS: usize = 10_000;
/// The largest count, or number of slots. It leaves room in an operand's 32 bits for what is added to it.
const MAX_NUMBER: usize = 1 << 24;
/// The steps that starting an attempt is charged, and the instructions of a loop that count as one step of each turn.
const ATTEMPT_STEPS: i32 = 1;
const INSTS_PER_STEP: u32 = 4;
/// The bits of `UNSET`.
const UNSET: Operand = Number(-1);

/// A program as machine code, for the subjects between one kind of separator.
pub(in crate::backtrack) struct NativeProgram {
    pub(super) program: Arc<Program>,
    pub(super) code: Executable,
    /// The offsets in `code` of the function that begins an attempt, and of the one that goes on after a request.
    pub(super) begin: usize,
    pub(super) resume: usize,
    pub(super) instructions: Instructions,
    pub(super) vector_bytes: usize,
    pub(super) slots: usize,
    /// The most words that are pushed between two checks of the stack.
    pub(super) pushed_words: usize,
}

struct Translator<'a> {
    program: &'a Program,
    flow: Flow<'a>,
    code: Code,
    /// For each instruction: its label, and where a failure goes on the paths that lead to it.
    labels: Vec<Label>,
    arrivals: Vec<Arrival>,
    /// The lookarounds and atomic groups around the instruction being translated.
    open_scopes: Slot,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    NotReached,
    /// As [`Code::on_failure`].
    FailsTo(Option<Label>),
}

impl NativeProgram {
    /// `None` if there is no native code for this processor or this program, or the system does not let it run.
    pub fn new(program: &Arc<Program>, separator: Separator, instructions: Instructions) -> Option<NativeProgram> {
        let assembler = assembler_for(instructions).filter(|_| is_translatable(program))?;
        let (mut code, resume) = Code::new(assembler, separator.bytes().into_iter().flatten().collect());
        let begin = code.begin_function(STACK_START);
        let (labels, arrivals) = program.insts.iter().map(|_| (code.label(), Arrival::NotReached)).unzip();
        let mut translator = Translator { program, flow: Flow::new(program), code, labels, arrivals, open_scopes: 0 };
        translator.begin_attempt();
        (0..program.insts.len() as Pc).for_each(|pc| translator.translate(pc));
        let mut code = translator.code;
        let (bytes, [begin, resume]) = code.buffer().finish([begin, resume])?;
        Some(NativeProgram {
            program: Arc::clone(program),
            code: Executable::new(&bytes)?,
            begin,
            resume,
            instructions,
            vector_bytes: code.vector_bytes() as usize,
            slots: program.slots_with_scopes(),
            pushed_words: code.pushed_words,
        })
    }
}

/// Whether all its instructions have code, and all its numbers fit an operand.
fn is_translatable(program: &Program) -> bool {
    let fits = |number: usize| number >= UNBOUNDED || number <= MAX_NUMBER;
    let has_code = |inst: &Inst| match *inst {
        Inst::StepBack { min, max } => min == max && fits(min as usize),
        Inst::Close { opened, .. } => opened.is_none(),
        Inst::AnyByte | Inst::Grapheme | Inst::AtSaved(_) | Inst::IfSet { .. } | Inst::IfInCall { .. } => false,
        Inst::Call(_) | Inst::Return | Inst::Skip | Inst::Await | Inst::Trace { .. } => false,
        Inst::Memo(_) | Inst::MemoRun(_) => false,
        _ => true,
    };
    program.insts.len() <= MAX_INSTS
        && fits(program.slots_with_scopes())
        && program.insts.iter().all(has_code)
        && program.tables.runs.iter().all(|run| fits(run.min) && fits(run.max))
        && program.tables.loops.iter().all(|each| fits(each.min) && fits(each.max))
}

fn slot(slot: Slot) -> Operand {
    Memory(Slots, slot as i32 * WORD)
}

impl Translator<'_> {
    fn begin_attempt(&mut self) {
        let failed = self.code.rare_path(|code| code.finish(Request::Fail));
        self.code.push(&[], failed);
        self.code.spend(ATTEMPT_STEPS, false);
        self.set_slot(0, At.into());
        self.flow.slots_to_clear().into_iter().for_each(|slot| self.set_slot(slot, UNSET));
        self.arrive_at(0);
    }

    fn translate(&mut self, pc: Pc) {
        let (tables, code) = (&self.program.tables, &mut self.code);
        code.bind(self.labels[pc as usize]);
        code.on_failure = match (self.arrivals[pc as usize], self.flow.loop_lengths[pc as usize]) {
            (Arrival::FailsTo(on_failure), 0) => on_failure,
            _ => None,
        };
        if let length @ 1.. = self.flow.loop_lengths[pc as usize] {
            code.spend(length.div_ceil(INSTS_PER_STEP) as i32, true);
        }
        let class = |id: u32| &tables.classes[id as usize];
        match self.program.insts[pc as usize] {
            Inst::Literal { bytes, mask, length } => {
                code.literal(&bytes.to_le_bytes()[..length.into()], &mask.to_le_bytes())
            }
            Inst::Class(id) => code.take_one(class(id), pc),
            Inst::Run(run) => code.run(&tables.runs[run as usize], pc),
            Inst::Backreference { .. } => {
                let failure = code.failure();
                code.request(Request::Read, pc, failure);
            }
            Inst::Assert(id) => code.assertion(&tables.assertions[id as usize], pc),
            Inst::Boundary { word, negated } => code.boundary(class(word), negated, pc),
            Inst::Peek { class: id, behind, negated } => {
                code.peek(class(id), if behind { Direction::Backward } else { Direction::Forward }, negated, pc)
            }
            Inst::StepBack { min, .. } => code.step_back(min, self.program.unit, pc),

            Inst::Jump(to) => return self.go_to(to, pc),
            Inst::Split { first, second, guards } => {
                return self.choose([first, second], &guards.map(|guard| tables.guards[guard as usize]), pc);
            }
            Inst::Dispatch { table, lowest, count } => {
                return self.dispatch(&tables.jumps[table as usize..][..count.into()], lowest, pc);
            }

            Inst::Save(_) => self.write(pc, [At.into(); 2]),
            Inst::Close { group, .. } => self.write(pc, [At.into(), Number(group as i32)]),
            Inst::Pattern(index) => self.write(pc, [Number(index as i32); 2]),

            Inst::ResetLoop(id) => self.reset_loop(&tables.loops[id as usize]),
            Inst::Loop { id, exit } => return self.decide_turn(&tables.loops[id as usize], exit, pc),
            Inst::Turn(id) => self.count_turn(&tables.loops[id as usize]),

            Inst::Enter { otherwise } => self.enter_scope(otherwise, pc),
            Inst::Leave(leave) => self.leave_scope(leave),

            Inst::Accept => {
                code.fail_if(At, Equal, REFUSED_END);
                return code.finish(Request::Accept);
            }
            Inst::Fail => {
                let failure = code.failure();
                return code.jump(failure);
            }
            _ => unreachable!("the program is translatable"),
        }
        self.arrive_at(pc + 1);
    }

    /// Notes that the code may go from here to an instruction, and gives its label.
    fn arrive_at(&mut self, pc: Pc) -> Label {
        let (arrival, own) = (&mut self.arrivals[pc as usize], Arrival::FailsTo(self.code.on_failure));
        *arrival = if [Arrival::NotReached, own].contains(arrival) { own } else { Arrival::FailsTo(None) };
        self.labels[pc as usize]
    }

    /// Ends the code of the instruction at `from`.
    fn go_to(&mut self, to: Pc, from: Pc) {
        let label = self.arrive_at(to);
        if to != from + 1 {
            self.code.jump(label);
        }
    }

    /// Takes the first way if its guard allows that, and pushes the second if its guard does too.
    fn choose(&mut self, [first, second]: [Pc; 2], guards: &[First; 2], pc: Pc) {
        let other_way = self.arrive_at(second);
        self.code.jump_unless_allowed(&guards[0], other_way);
        let overlap = guards[0].bytes & guards[1].bytes & !self.code.absent;
        if !overlap.is_empty() || guards[0].at_end && guards[1].at_end {
            if overlap != guards[0].bytes & !self.code.absent {
                let only_way = self.arrive_at(first);
                self.code.jump_unless_allowed(&guards[1], only_way);
            }
            self.push_retry(other_way);
        }
        self.go_to(first, pc);
    }

    fn push_retry(&mut self, way: Label) {
        let handler = self.code.choice_handler(&[At], |code| code.jump(way));
        self.code.push(&[At.into()], handler);
    }

    fn dispatch(&mut self, jumps: &[Pc], lowest: u8, pc: Pc) {
        let (failure, at_end) = (self.code.failure(), self.arrive_at(pc + 1));
        let (mut labels, mut table) = (Vec::new(), [0; 256]);
        for (byte, entry) in table.iter_mut().enumerate() {
            let label = jumps.get(byte.wrapping_sub(lowest.into())).map_or(failure, |&to| self.arrive_at(to));
            *entry = labels.iter().position(|&known| known == label).unwrap_or_else(|| {
                labels.push(label);
                labels.len() - 1
            }) as u8;
        }
        let table = self.code.buffer().constant(&table);
        self.code.jump_if(At, AtLeast, End.into(), at_end);
        self.code.load_byte(0);
        self.code.jump_by_table(table, &labels);
    }

    /// Writes `values` to the slots that [`Flow::writes`] names.
    fn write(&mut self, pc: Pc, values: [Operand; 2]) {
        let writes = self.flow.writes(pc as usize);
        self.push_undo(&writes);
        writes.iter().zip(values).for_each(|(write, value)| self.set_slot(write.0, value));
    }

    fn set_slot(&mut self, slot: Slot, value: Operand) {
        self.code.store(Slots, slot as i32 * WORD, value);
    }

    /// Pushes a frame that undoes the coming writes to these slots, if any of them needs that.
    fn push_undo(&mut self, writes: &[(Slot, Undo)]) {
        let with = |undo: Undo| writes.iter().filter(move |write| write.1 == undo).map(|write| write.0);
        if with(Undo::Nothing).count() == writes.len() {
            return;
        }
        let (old_values, failure): (Vec<Operand>, _) = (with(Undo::Restore).map(slot).collect(), self.code.failure());
        let handler = self.code.rare_path(|code| {
            code.pop(old_values.len());
            for (index, slot) in (0..).zip(with(Undo::Restore)) {
                code.set(A, Memory(Top, index * WORD));
                code.store(Slots, slot as i32 * WORD, A.into());
            }
            with(Undo::Unset).for_each(|slot| code.store(Slots, slot as i32 * WORD, UNSET));
            code.jump(failure);
        });
        self.code.push(&old_values, handler);
    }

    /// Pushes a frame that restores a loop's slots. Returns whether the loop records where each turn starts.
    fn push_loop(&mut self, each: &Loop) -> bool {
        let checks_turns = each.first_checked != usize::MAX;
        self.push_undo(&[(each.slot, Undo::Restore), (each.slot + 1, Undo::Restore)][..1 + usize::from(checks_turns)]);
        checks_turns
    }

    fn reset_loop(&mut self, each: &Loop) {
        self.push_loop(each);
        self.set_slot(each.slot, Number(0));
        self.set_slot(each.slot + 1, UNSET);
    }

    fn decide_turn(&mut self, each: &Loop, exit: Pc, pc: Pc) {
        let (turn, leave) = (self.arrive_at(pc + 1), self.arrive_at(exit));
        self.code.set(A, slot(each.slot));
        self.code.jump_if(A, Below, Number(each.min as i32), turn);
        if each.max != usize::MAX {
            self.code.jump_if(A, AtLeast, Number(each.max as i32), leave);
        }
        self.code.jump_if(At, Equal, slot(each.slot + 1), leave);
        let [body, rest] = each.guards;
        if each.greedy {
            self.choose([pc + 1, exit], &[body, rest], pc)
        } else {
            self.choose([exit, pc + 1], &[rest, body], pc)
        }
    }

    fn count_turn(&mut self, each: &Loop) {
        let (checks_turns, counts, done) = (self.push_loop(each), self.code.label(), self.code.label());
        self.code.set(A, slot(each.slot));
        if checks_turns {
            self.code.jump_if(A, Below, Number(each.first_checked as i32), counts);
            self.set_slot(each.slot + 1, At.into());
        }
        self.code.bind(counts);
        self.code.jump_if(A, AtLeast, Number(each.ceiling as i32), done);
        self.code.add(A, Number(1));
        self.set_slot(each.slot, A.into());
        self.code.bind(done);
    }

    /// For a scope inside the open ones: the slot of the stack's height before it. The next slot has its start.
    fn scope_slots(&self) -> Slot {
        self.program.slots as Slot + 2 * self.open_scopes
    }

    /// Leaving a scope drops all its frames. So one frame before those undoes whatever it writes.
    fn enter_scope(&mut self, otherwise: Option<Pc>, pc: Pc) {
        let mut depth = 0;
        let body = (pc as usize..).take_while(|&pc| {
            depth += match self.program.insts[pc] {
                Inst::Enter { .. } => 1,
                Inst::Leave(_) => -1,
                _ => 0,
            };
            depth > 0
        });
        let writes: Vec<_> = body.flat_map(|pc| self.flow.writes(pc)).collect();
        self.push_undo(&writes);
        let height = self.scope_slots();
        self.open_scopes += 1;
        self.code.set(A, Top.into());
        self.code.subtract(A, STACK_START);
        self.set_slot(height, A.into());
        self.set_slot(height + 1, At.into());
        if let Some(otherwise) = otherwise {
            let way = self.arrive_at(otherwise);
            self.push_retry(way);
        }
    }

    fn leave_scope(&mut self, leave: Leave) {
        self.open_scopes -= 1;
        let height = self.scope_slots();
        self.code.set(Top, STACK_START);
        self.code.add(Top, slot(height));
        if leave != Leave::Atomic {
            self.code.set(At, slot(height + 1));
        }
        self.code.on_failure = None;
    }
}
