//! The pieces that the code of every instruction is built from: frames, requests, steps, and tests of one byte.

use std::mem::offset_of;
use std::ops::{Deref, DerefMut};

use foldhash::HashMap;

use crate::analysis::{ByteSet, First};
use crate::backtrack::class::Class;
use crate::backtrack::native::encode::Condition::*;
use crate::backtrack::native::encode::Operand::{Memory, Number};
use crate::backtrack::native::encode::Register::{self, A, At, B, Bound, Constants, End, Slots, Steps, Text, Top};
use crate::backtrack::native::encode::{Assembler, Condition, Direction, Label, Operand};
use crate::backtrack::native::state::{Request, State};
use crate::backtrack::program::Pc;

pub(super) const WORD: i32 = 8;
pub(super) const SUBJECT_START: Operand = field(offset_of!(State, subject_start));
pub(super) const REFUSED_END: Operand = field(offset_of!(State, refused_end));
pub(super) const VECTOR_LIMIT: Operand = field(offset_of!(State, vector_limit));
pub(super) const STACK_START: Operand = field(offset_of!(State, stack_start));
const STACK_LIMIT: Operand = field(offset_of!(State, stack_limit));

/// The steps that going back to a choice is charged. It usually follows a branch that the processor did not predict.
const RETRY_STEPS: i32 = 2;

const fn field(offset: usize) -> Operand {
    Memory(Register::State, offset as i32)
}

/// Code that is being written.
pub(super) struct Code {
    assembler: Box<dyn Assembler>,
    /// Where a failure goes from here: the handler of the top frame. `None` if that depends on the path that led here.
    pub on_failure: Option<Label>,
    /// The bytes that no subject holds.
    pub absent: ByteSet,
    /// The words of all frames so far. No path pushes more than these without taking another turn of a loop.
    pub pushed_words: usize,
    /// The constant that lists each set's members. A large pattern tests a few sets very many times.
    tables: HashMap<ByteSet, i32>,
    /// Where the code returns with an outcome, and with a request after which it goes on.
    finish: Label,
    pause: Label,
}

impl Deref for Code {
    type Target = dyn Assembler;

    fn deref(&self) -> &Self::Target {
        &*self.assembler
    }
}

impl DerefMut for Code {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.assembler
    }
}

impl Code {
    /// Writes the code's exits, and then the function that resumes it after a request. Also gives that function's label.
    pub fn new(mut assembler: Box<dyn Assembler>, absent: ByteSet) -> (Code, Label) {
        let [finish, pause] = [(); 2].map(|()| assembler.buffer().new_label());
        let mut code =
            Code { assembler, on_failure: None, absent, pushed_words: 0, tables: HashMap::default(), finish, pause };
        let save = |code: &mut Code, register: Register, offset: usize| {
            code.store(Register::State, offset as i32, register.into())
        };
        code.bind(pause);
        save(&mut code, B, offset_of!(State, resume));
        save(&mut code, Bound, offset_of!(State, bound));
        save(&mut code, Top, offset_of!(State, top));
        code.bind(finish);
        save(&mut code, At, offset_of!(State, at));
        save(&mut code, Steps, offset_of!(State, steps));
        code.leave();
        let resume = code.begin_function(field(offset_of!(State, top)));
        code.set(Bound, field(offset_of!(State, bound)));
        code.set(A, field(offset_of!(State, answer)));
        code.set(B, field(offset_of!(State, resume)));
        code.jump_to_address(B);
        (code, resume)
    }

    /// Begins a function that loads the registers from the [`State`], and gives its label.
    pub fn begin_function(&mut self, top: Operand) -> Label {
        let label = self.here();
        self.enter();
        self.set_to_address(Constants, Label::CONSTANTS);
        self.set(Top, top);
        for (register, offset) in [
            (At, offset_of!(State, at)),
            (End, offset_of!(State, end)),
            (Steps, offset_of!(State, steps)),
            (Text, offset_of!(State, text)),
            (Slots, offset_of!(State, slots)),
        ] {
            self.set(register, field(offset));
        }
        label
    }

    pub fn label(&mut self) -> Label {
        self.buffer().new_label()
    }

    pub fn bind(&mut self, label: Label) {
        self.buffer().bind(label);
    }

    /// A label for the next operation.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    /// Writes code out of the way of the present path, and gives its label. It must end with a jump.
    pub fn rare_path(&mut self, write: impl FnOnce(&mut Code)) -> Label {
        self.buffer().begin_rare_path();
        let (label, on_failure) = (self.here(), self.on_failure);
        write(self);
        self.on_failure = on_failure;
        self.buffer().end_rare_path();
        label
    }

    /// Where to jump in order to fail.
    pub fn failure(&mut self) -> Label {
        let label = self.on_failure.unwrap_or_else(|| {
            self.rare_path(|code| {
                code.set(A, Memory(Top, -WORD));
                code.jump_to_address(A);
            })
        });
        *self.on_failure.insert(label)
    }

    pub fn fail_if(&mut self, left: Register, condition: Condition, right: Operand) {
        let failure = self.failure();
        self.jump_if(left, condition, right, failure);
    }

    /// Pushes a frame. A later failure jumps to `handler`, which must pop it.
    pub fn push(&mut self, values: &[Operand], handler: Label) {
        for (index, &(mut value)) in (0..).zip(values) {
            if let Memory(..) = value {
                self.set(A, value);
                value = A.into();
            }
            self.store(Top, index * WORD, value);
        }
        self.set_to_address(A, handler);
        self.store(Top, values.len() as i32 * WORD, A.into());
        self.add(Top, Number((values.len() as i32 + 1) * WORD));
        self.pushed_words += values.len() + 1;
        self.on_failure = Some(handler);
    }

    /// Pops a frame of so many values, which are then at `Top`.
    pub fn pop(&mut self, values: usize) {
        self.subtract(Top, Number((values as i32 + 1) * WORD));
    }

    /// Writes the handler of a choice whose frame holds `registers`. It restores those, and goes on with what `retry` writes.
    pub fn choice_handler(&mut self, registers: &[Register], retry: impl FnOnce(&mut Code)) -> Label {
        self.rare_path(|code| {
            code.pop(registers.len());
            (0..).zip(registers).for_each(|(index, &register)| code.set(register, Memory(Top, index * WORD)));
            code.spend(RETRY_STEPS, false);
            retry(code);
        })
    }

    /// Counts steps, and has them replenished if none are left. With `checks_stack`, also if the stack is nearly full.
    pub fn spend(&mut self, steps: i32, checks_stack: bool) {
        let done = self.label();
        let replenish = self.rare_path(|code| code.pause(Request::Replenish, 0, done));
        self.subtract(Steps, Number(steps));
        self.jump_if(Steps, SignedBelow, Number(0), replenish);
        if checks_stack {
            self.jump_if(Top, Above, STACK_LIMIT, replenish);
        }
        self.bind(done);
    }

    /// Ends the attempt.
    pub fn finish(&mut self, outcome: Request) {
        let finish = self.finish;
        self.set(A, Number(outcome.encode(0)));
        self.jump(finish);
    }

    fn pause(&mut self, request: Request, pc: Pc, resume: Label) {
        let pause = self.pause;
        self.set(A, Number(request.encode(pc)));
        self.set_to_address(B, resume);
        self.jump(pause);
    }

    /// Makes a request for the instruction at `pc`, and jumps to `refused` if the answer is no. It changes `A` and `B`.
    pub fn request(&mut self, request: Request, pc: Pc, refused: Label) {
        let resume = self.label();
        self.pause(request, pc, resume);
        self.bind(resume);
        self.jump_if(A, Equal, Number(0), refused);
    }

    /// A rare path that makes a request, and goes on at `granted` or fails.
    pub fn request_or_fail(&mut self, request: Request, pc: Pc, granted: Label) -> Label {
        let failure = self.failure();
        self.rare_path(|code| {
            code.request(request, pc, failure);
            code.jump(granted);
        })
    }

    /// Jumps unless the byte in `A`, which is one of the subject, is in `set`.
    pub fn jump_unless_in(&mut self, set: ByteSet, to: Label) {
        let (members, others) = (set & !self.absent, !set & !self.absent);
        match (members.iter().next(), others.iter().next()) {
            (_, None) => {}
            (None, _) => self.jump(to),
            (Some(member), _) if members.len() == 1 => self.jump_if(A, NotEqual, Number(member.into()), to),
            (_, Some(other)) if others.len() == 1 => self.jump_if(A, Equal, Number(other.into()), to),
            _ => {
                let table = *self.tables.entry(set).or_insert_with(|| {
                    let mut table = [0; 256];
                    set.iter().for_each(|byte| table[usize::from(byte)] = 1);
                    self.assembler.buffer().constant(&table)
                });
                self.jump_unless_listed(table, to);
            }
        }
    }

    /// Jumps unless `first` allows what is at the position.
    pub fn jump_unless_allowed(&mut self, first: &First, to: Label) {
        let allowed = self.label();
        self.jump_if(At, AtLeast, End.into(), if first.at_end { allowed } else { to });
        if !(!first.bytes & !self.absent).is_empty() {
            self.load_byte(0);
            self.jump_unless_in(first.bytes, to);
        }
        self.bind(allowed);
    }

    /// Jumps to `other` unless the byte `offset` after the position is a member of `class`, or to `wide` if it takes more
    /// bytes to tell.
    pub fn test_byte(&mut self, class: &Class, offset: i32, other: Label, wide: Option<Label>) {
        self.load_byte(offset);
        if let Some(wide) = wide {
            self.jump_if(A, AtLeast, Number(0x80), wide);
        }
        self.jump_unless_in(class.bytes, other);
    }

    /// The same for the character on one side of the position. It jumps to `other` too if there is none.
    pub fn test_neighbour(&mut self, class: &Class, side: Direction, other: Label, wide: Option<Label>) {
        match side {
            Direction::Forward => self.jump_if(At, AtLeast, End.into(), other),
            Direction::Backward => self.jump_if(At, AtMost, SUBJECT_START, other),
        }
        self.test_byte(class, if side == Direction::Forward { 0 } else { -1 }, other, wide);
    }

    /// If `class` has members beyond ASCII: a rare path that leaves the instruction at `pc` to Rust, and goes on at `done`.
    pub fn wide_path(&mut self, class: &Class, request: Request, pc: Pc, done: Label) -> Option<Label> {
        class.has_wide_members().then(|| self.request_or_fail(request, pc, done))
    }

    /// Consumes one member of `class`, or fails.
    pub fn take_one(&mut self, class: &Class, pc: Pc) {
        let (done, failure) = (self.label(), self.failure());
        let wide = self.wide_path(class, Request::Read, pc, done);
        self.test_neighbour(class, Direction::Forward, failure, wide);
        self.add(At, Number(1));
        self.bind(done);
    }
}
