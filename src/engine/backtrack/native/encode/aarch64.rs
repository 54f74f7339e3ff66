//! The operations on AArch64. Every instruction is one 32-bit word, and comments give its usual name.

use super::assembler::{Assembler, Condition, Direction, Operand, Register, word_of};
use super::buffer::{Buffer, Label};
use crate::analysis::ByteSet;

/// Two registers for what one operation needs between its instructions.
const SCRATCH: u32 = 16;
const ADDRESS: u32 = 17;
/// Reads as 0, and ignores what is written to it.
const ZERO: u32 = 31;

/// The instructions on two registers. Each has a form for a register and a 12-bit number, which [`WITH_NUMBER`] gives.
const ADD: u32 = 0x8B00_0000;
const SUB: u32 = 0xCB00_0000;
const SUBS: u32 = 0xEB00_0000;
const WITH_NUMBER: u32 = 0x1A00_0000;
/// The instructions on a word at a 9-bit offset from an address. Each has a form with a register as the offset.
const LDUR: u32 = 0xF840_0000;
const STUR: u32 = 0xF800_0000;
const WITH_REGISTER: u32 = 0x0020_6800;
/// The same for loading 1, 2, 4 and 16 bytes.
const LDURB: u32 = 0x3840_0000;
const LDURH: u32 = 0x7840_0000;
const LDUR_32: u32 = 0xB840_0000;
const LDUR_128: u32 = 0x3CC0_0000;

#[derive(Default)]
pub(super) struct Aarch64(Buffer);

/// A function may change all of these, and its argument comes in register 0.
fn number(register: Register) -> u32 {
    if register == Register::State { 0 } else { 1 + register as u32 }
}

/// Sets the bits of an instruction that hold a distance in instructions: so many, from the `lowest` on.
fn set_distance(bytes: &mut [u8; 4], distance: i32, lowest: u32, bits: u32) {
    *bytes = (u32::from_le_bytes(*bytes) | ((distance / 4) as u32 & ((1 << bits) - 1)) << lowest).to_le_bytes();
}

impl Aarch64 {
    fn emit(&mut self, instruction: u32) {
        self.0.emit(&instruction.to_le_bytes());
    }

    /// An instruction with a distance of 19 bits to `label`.
    fn emit_near(&mut self, instruction: u32, label: Label) {
        self.0.emit_reference(instruction.to_le_bytes(), label, |bytes, distance| set_distance(bytes, distance, 5, 19));
    }

    fn set_number(&mut self, to: u32, value: i32) {
        let (low, high) = (value as u32 & 0xFFFF, value as u32 >> 16);
        self.emit(if value < 0 { 0x9280_0000 | (low ^ 0xFFFF) << 5 } else { 0xD280_0000 | low << 5 } | to); // movn or movz
        if high != if value < 0 { 0xFFFF } else { 0 } {
            self.emit(0xF2A0_0000 | high << 5 | to); // movk, shifted by 16
        }
    }

    /// A load or a store, at any offset.
    fn access(&mut self, instruction: u32, register: u32, base: u32, offset: i32) {
        if (-256..256).contains(&offset) {
            self.emit(instruction | (offset as u32 & 0x1FF) << 12 | base << 5 | register);
        } else {
            self.set_number(ADDRESS, offset);
            self.emit(instruction | WITH_REGISTER | ADDRESS << 16 | base << 5 | register);
        }
    }

    /// A load at `base + index + offset`.
    fn load_indexed(&mut self, instruction: u32, to: u32, [base, index]: [Register; 2], offset: i32) {
        if offset == 0 {
            return self.emit(instruction | WITH_REGISTER | number(index) << 16 | number(base) << 5 | to);
        }
        self.emit(ADD | number(index) << 16 | number(base) << 5 | SCRATCH);
        self.access(instruction, to, SCRATCH, offset);
    }

    /// The register that holds `value`, which is `spare` unless it is in one already.
    fn in_register(&mut self, value: Operand, spare: u32) -> u32 {
        match value {
            Operand::Register(register) => return number(register),
            Operand::Number(value) => self.set_number(spare, value),
            Operand::Memory(base, offset) => self.access(LDUR, spare, number(base), offset),
        }
        spare
    }

    fn arithmetic(&mut self, instruction: u32, to: u32, left: Register, right: Operand) {
        let with_right = match right {
            Operand::Number(value @ 0..4096) => instruction ^ WITH_NUMBER | (value as u32) << 10,
            _ => instruction | self.in_register(right, SCRATCH) << 16,
        };
        self.emit(with_right | number(left) << 5 | to);
    }

    fn jump_by_flags(&mut self, condition: Condition, to: Label) {
        let code = match condition {
            Condition::Equal => 0x0,
            Condition::NotEqual => 0x1,
            Condition::AtLeast => 0x2,
            Condition::Below => 0x3,
            Condition::Above => 0x8,
            Condition::AtMost => 0x9,
            Condition::SignedBelow => 0xB,
        };
        self.emit_near(0x5400_0000 | code, to); // b.cond
    }
}

impl Assembler for Aarch64 {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.0
    }

    fn vector_bytes(&self) -> i32 {
        16
    }

    fn enter(&mut self) {}

    fn leave(&mut self) {
        self.set(Register::State, Register::A.into());
        self.emit(0xD65F_03C0); // ret
    }

    fn set(&mut self, to: Register, value: Operand) {
        let from = self.in_register(value, number(to));
        if from != number(to) {
            self.emit(0xAA00_0000 | from << 16 | ZERO << 5 | number(to)); // mov
        }
    }

    fn add(&mut self, to: Register, value: Operand) {
        self.arithmetic(ADD, number(to), to, value);
    }

    fn subtract(&mut self, from: Register, value: Operand) {
        self.arithmetic(SUB, number(from), from, value);
    }

    fn store(&mut self, base: Register, offset: i32, value: Operand) {
        let value = self.in_register(value, SCRATCH);
        self.access(STUR, value, number(base), offset);
    }

    fn set_to_address(&mut self, to: Register, label: Label) {
        self.emit_near(0x1000_0000 | number(to), label); // adr
    }

    fn jump(&mut self, to: Label) {
        let branch = 0x1400_0000_u32.to_le_bytes(); // b
        self.0.emit_reference(branch, to, |bytes, distance| set_distance(bytes, distance, 0, 26));
    }

    fn jump_to_address(&mut self, address: Register) {
        self.emit(0xD61F_0000 | number(address) << 5); // br
    }

    fn jump_if(&mut self, left: Register, condition: Condition, right: Operand, to: Label) {
        self.arithmetic(SUBS, ZERO, left, right);
        self.jump_by_flags(condition, to);
    }

    fn jump_by_table(&mut self, table: i32, labels: &[Label]) {
        let (jumps, a) = (self.0.new_label(), number(Register::A));
        self.load_indexed(LDURB, a, [Register::Constants, Register::A], table);
        self.set_to_address(Register::B, jumps);
        self.emit(ADD | a << 16 | 2 << 10 | number(Register::B) << 5 | a); // add, shifted by 2
        self.jump_to_address(Register::A);
        self.0.bind(jumps);
        labels.iter().for_each(|&label| self.jump(label));
    }

    fn jump_unless_listed(&mut self, table: i32, to: Label) {
        self.load_indexed(LDURB, SCRATCH, [Register::Constants, Register::A], table);
        self.emit_near(0x3400_0000 | SCRATCH, to); // cbz
    }

    fn load_byte(&mut self, offset: i32) {
        self.load_indexed(LDURB, number(Register::A), [Register::Text, Register::At], offset);
    }

    fn jump_unless_text(&mut self, offset: i32, expected: &[u8], mask: &[u8], to: Label) {
        let (a, load) = (number(Register::A), [LDURB, LDURH, LDUR_32][expected.len() / 2]);
        self.load_indexed(load, a, [Register::Text, Register::At], offset);
        if mask.iter().any(|&bits| bits != 0xFF) {
            self.set_number(SCRATCH, word_of(mask) as i32);
            self.emit(0x8A00_0000 | SCRATCH << 16 | a << 5 | a); // and
        }
        // Without its top bit, the instruction compares only 32 bits.
        self.arithmetic(SUBS & !(1 << 31), ZERO, Register::A, Operand::Number(word_of(expected) as i32));
        self.jump_by_flags(Condition::NotEqual, to);
    }

    fn count_non_members(&mut self, set: ByteSet, direction: Direction) {
        let (a, mut bitmap) = (number(Register::A), [0; 32]);
        set.iter().for_each(|byte| bitmap[usize::from(byte / 8)] |= 1 << (byte % 8));
        let (bitmap, offset) = (self.0.constant(&bitmap), if direction == Direction::Forward { 0 } else { -16 });
        self.load_indexed(LDUR_128, 0, [Register::Text, Register::At], offset);
        self.arithmetic(ADD, SCRATCH, Register::Constants, Operand::Number(bitmap));
        self.emit(0x4C40_A002 | SCRATCH << 5); // ld1 {v2, v3}: the bitmap
        self.emit(0x6F0D_0401); // ushr v1, v0, 3
        self.emit(0x4E01_2041); // tbl v1, {v2, v3}, v1: the bitmap's entry for each byte
        self.emit(0x4F00_E4E2); // movi v2, 7
        self.emit(0x4F00_E423); // movi v3, 1
        self.emit(0x4E22_1C00); // and v0, v0, v2
        self.emit(0x6E20_4460); // ushl v0, v3, v0: each byte's bit in its entry
        self.emit(0x4E20_8C20); // cmtst v0, v1, v0
        self.emit(0x0F0C_8400); // shrn v0, v0, 4: four bits for each byte
        self.emit(0x9E66_0000 | a); // fmov
        if direction == Direction::Forward {
            self.emit(0xDAC0_0000 | a << 5 | a); // rbit
        }
        self.emit(0xDAC0_1000 | a << 5 | a); // clz
        self.emit(0xD342_FC00 | a << 5 | a); // lsr by 2
    }
}
