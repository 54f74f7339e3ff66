//! The operations that native code is made of, the same for every processor.

use super::buffer::{Buffer, Label};
use crate::analysis::ByteSet;

/// Each holds 64 bits. Positions count bytes from the start of the text, as they do in the interpreter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::backtrack::native) enum Register {
    /// Two for values that are needed only briefly.
    A,
    B,
    /// The position.
    At,
    /// The position at which the subject ends.
    End,
    /// In a run: the shortest end of a greedy one, or the characters that a lazy one may still take.
    Bound,
    /// The steps that are left.
    Steps,
    /// The address of the text.
    Text,
    /// The address after the last frame of the stack.
    Top,
    /// The address of the first slot.
    Slots,
    /// The address of the first constant.
    Constants,
    /// The address of the [`State`](crate::backtrack::native::state::State), which is the function's argument.
    State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::backtrack::native) enum Operand {
    Register(Register),
    Number(i32),
    /// The word so many bytes after an address.
    Memory(Register, i32),
}

/// All but the last compare numbers without a sign.
#[derive(Clone, Copy)]
pub(in crate::backtrack::native) enum Condition {
    Equal,
    NotEqual,
    Below,
    AtMost,
    AtLeast,
    Above,
    SignedBelow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::backtrack::native) enum Direction {
    Forward,
    Backward,
}

/// An operation changes no [`Register`] but those that it names.
pub(in crate::backtrack::native) trait Assembler {
    fn buffer(&mut self) -> &mut Buffer;
    /// The bytes that [`Assembler::count_non_members`] reads.
    fn vector_bytes(&self) -> i32;

    /// Begins the function, and sets `State`.
    fn enter(&mut self);
    /// Returns `A` from the function.
    fn leave(&mut self);

    fn set(&mut self, to: Register, value: Operand);
    fn add(&mut self, to: Register, value: Operand);
    fn subtract(&mut self, from: Register, value: Operand);
    /// Writes a register or a number to the word `offset` bytes after `base`.
    fn store(&mut self, base: Register, offset: i32, value: Operand);
    fn set_to_address(&mut self, to: Register, label: Label);

    fn jump(&mut self, to: Label);
    fn jump_to_address(&mut self, address: Register);
    fn jump_if(&mut self, left: Register, condition: Condition, right: Operand, to: Label);
    /// Jumps to `labels[table[A]]`, where `table` is a constant. It changes `A` and `B`.
    fn jump_by_table(&mut self, table: i32, labels: &[Label]);
    /// Jumps unless `table[A]` is 1, where `table` is a constant of zeros and ones.
    fn jump_unless_listed(&mut self, table: i32, to: Label);

    /// Sets `A` to the byte `offset` after the position.
    fn load_byte(&mut self, offset: i32);
    /// Jumps unless the 1, 2 or 4 bytes at `offset` after the position are `expected`, in the bits of `mask`. It changes `A`.
    fn jump_unless_text(&mut self, offset: i32, expected: &[u8], mask: &[u8], to: Label);
    /// Reads the vector that starts or ends at the position, and sets `A` to the bytes between the position and the nearest
    /// member of `set`. If there is none, that is all of them.
    fn count_non_members(&mut self, set: ByteSet, direction: Direction);
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}

/// Up to four bytes as a little-endian number.
pub(super) fn word_of(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte))
}
