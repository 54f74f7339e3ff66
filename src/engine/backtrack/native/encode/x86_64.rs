//! The operations on x86-64 with AVX2, under the System V calling convention. Comments give each instruction's usual name.

use super::assembler::{Assembler, Condition, Direction, Operand, Register, word_of};
use super::buffer::{Buffer, Label};
use crate::analysis::ByteSet;
use crate::simd::{COLUMN_BITS, SetMatrix};

/// Up to so many bytes are found faster by comparing with each than by looking up a [`SetMatrix`].
const MAX_COMPARED: usize = 3;

#[derive(Default)]
pub(super) struct X86_64(Buffer);

/// The operand of an instruction that may be in memory.
#[derive(Clone, Copy)]
enum Location {
    /// A general or a vector register, by its number.
    Register(u8),
    Memory {
        base: Register,
        index: Option<Register>,
        offset: i32,
    },
}

/// The arithmetic instructions share their encodings, and differ in this number.
#[derive(Clone, Copy)]
enum Arithmetic {
    Add = 0,
    And = 4,
    Subtract = 5,
    Compare = 7,
}

/// A vector instruction: its table of opcodes, its implied prefix, and its opcode.
type VectorOpcode = (u8, u8, u8);
const VMOVDQU: VectorOpcode = (1, 2, 0x6F);
const VPAND: VectorOpcode = (1, 1, 0xDB);
const VPCMPEQB: VectorOpcode = (1, 1, 0x74);
const VPMOVMSKB: VectorOpcode = (1, 1, 0xD7);
const VPOR: VectorOpcode = (1, 1, 0xEB);
const VPSHUFB: VectorOpcode = (2, 1, 0x00);
const VPSRLW: VectorOpcode = (1, 1, 0x71);
const VPXOR: VectorOpcode = (1, 1, 0xEF);

fn number(register: Register) -> u8 {
    match register {
        Register::A => 0,         // rax
        Register::B => 1,         // rcx
        Register::Bound => 2,     // rdx
        Register::Text => 3,      // rbx, which a function must restore
        Register::Constants => 5, // rbp, likewise
        Register::At => 6,        // rsi
        Register::State => 7,     // rdi
        Register::End => 8,
        Register::Top => 9,
        Register::Slots => 10,
        Register::Steps => 11,
    }
}

fn direct(register: Register) -> Location {
    Location::Register(number(register))
}

fn text(offset: i32) -> Location {
    Location::Memory { base: Register::Text, index: Some(Register::At), offset }
}

fn table_entry(table: i32) -> Location {
    Location::Memory { base: Register::Constants, index: Some(Register::A), offset: table }
}

/// The location of an operand, or else the number that it is.
fn locate(operand: Operand) -> Result<Location, i32> {
    match operand {
        Operand::Register(register) => Ok(direct(register)),
        Operand::Memory(base, offset) => Ok(Location::Memory { base, index: None, offset }),
        Operand::Number(value) => Err(value),
    }
}

/// The fourth bits of the numbers of `register`, the index and the base, which go in a prefix.
fn high_bits(register: u8, location: Location) -> u8 {
    let (index, base) = match location {
        Location::Register(base) => (0, base),
        Location::Memory { base, index, .. } => (index.map_or(0, number), number(base)),
    };
    (register >> 3) << 2 | (index >> 3) << 1 | base >> 3
}

impl X86_64 {
    /// An instruction on 64 bits. In some, `register` is part of the opcode.
    fn wide(&mut self, opcode: u8, register: u8, location: Location) {
        self.0.emit(&[0x48 | high_bits(register, location), opcode]);
        self.operands(register, location);
    }

    /// An instruction on 32 bits or fewer, whose registers are all among the first eight.
    fn narrow(&mut self, opcode: &[u8], register: u8, location: Location) {
        debug_assert_eq!(high_bits(register, location), 0);
        self.0.emit(opcode);
        self.operands(register, location);
    }

    /// An instruction on 32 bytes. `source` is 0 if it has only one.
    fn vector(&mut self, (table, prefix, opcode): VectorOpcode, to: u8, source: u8, location: Location) {
        self.0.emit(&[0xC4, !high_bits(to, location) << 5 | table, (!source & 15) << 3 | 4 | prefix, opcode]);
        self.operands(to, location);
    }

    /// The ModRM byte, and the SIB byte and the offset that may follow it.
    fn operands(&mut self, register: u8, location: Location) {
        let register = (register & 7) << 3;
        match location {
            Location::Register(other) => self.0.emit(&[0xC0 | register | other & 7]),
            Location::Memory { base, index, offset } => {
                let (mode, length) = if i8::try_from(offset).is_ok() { (0x40, 1) } else { (0x80, 4) };
                match index {
                    Some(index) => self.0.emit(&[mode | register | 4, (number(index) & 7) << 3 | number(base) & 7]),
                    None => self.0.emit(&[mode | register | number(base) & 7]),
                }
                self.0.emit(&offset.to_le_bytes()[..length]);
            }
        }
    }

    fn arithmetic(&mut self, operation: Arithmetic, left: Register, right: Operand) {
        match locate(right) {
            Ok(right) => self.wide((operation as u8) << 3 | 3, number(left), right),
            Err(value) => {
                let (opcode, length) = if i8::try_from(value).is_ok() { (0x83, 1) } else { (0x81, 4) };
                self.wide(opcode, operation as u8, direct(left));
                self.0.emit(&value.to_le_bytes()[..length]);
            }
        }
    }

    /// The arithmetic instructions have a short form for the low half of `A` and a number.
    fn arithmetic_on_a(&mut self, operation: Arithmetic, value: u32) {
        self.0.emit(&[(operation as u8) << 3 | 5]);
        self.0.emit(&value.to_le_bytes());
    }

    /// An instruction that ends with the distance from its end to `label`.
    fn relative(&mut self, opcode: &[u8], label: Label) {
        self.0.emit(opcode);
        self.0.emit_reference([0; 4], label, |bytes, distance| *bytes = (distance - 4).to_le_bytes());
    }

    fn jump_by_flags(&mut self, condition: Condition, to: Label) {
        let code = match condition {
            Condition::Below => 0x2,
            Condition::AtLeast => 0x3,
            Condition::Equal => 0x4,
            Condition::NotEqual => 0x5,
            Condition::AtMost => 0x6,
            Condition::Above => 0x7,
            Condition::SignedBelow => 0xC,
        };
        self.relative(&[0x0F, 0x80 | code], to);
    }

    /// A vector with these bytes in both halves.
    fn constant(&mut self, half: [u8; 16]) -> Location {
        let offset = self.0.constant([half; 2].as_flattened());
        Location::Memory { base: Register::Constants, index: None, offset }
    }

    /// Sets the vector `to` to the entries of `table` for the bytes of the vector `indexes`. It changes vector 3.
    fn look_up(&mut self, to: u8, table: [u8; 16], indexes: u8) {
        let table = self.constant(table);
        self.vector(VMOVDQU, 3, 0, table);
        self.vector(VPSHUFB, to, 3, Location::Register(indexes));
    }

    /// Sets all bits in those bytes of vector 1 where vector 0 has a member of `set`.
    fn mark_members(&mut self, set: ByteSet) {
        if (1..=MAX_COMPARED).contains(&set.len()) {
            for (index, byte) in set.iter().enumerate() {
                let byte = self.constant([byte; 16]);
                self.vector(VPCMPEQB, if index == 0 { 1 } else { 2 }, 0, byte);
                if index > 0 {
                    self.vector(VPOR, 1, 1, Location::Register(2));
                }
            }
            return;
        }
        let [ascii_rows, other_rows] = SetMatrix::new(set).rows;
        self.look_up(1, ascii_rows, 0);
        if other_rows != [0; 16] {
            let top_bit = self.constant([0x80; 16]);
            self.vector(VPXOR, 2, 0, top_bit);
            self.look_up(2, other_rows, 2);
            self.vector(VPOR, 1, 1, Location::Register(2));
        }
        self.vector(VPSRLW, 2, 2, Location::Register(0));
        self.0.emit(&[4]);
        let low_nibble = self.constant([0x0F; 16]);
        self.vector(VPAND, 2, 2, low_nibble);
        self.look_up(2, COLUMN_BITS, 2);
        self.vector(VPAND, 1, 1, Location::Register(2));
        self.vector(VPCMPEQB, 1, 1, Location::Register(2));
    }
}

impl Assembler for X86_64 {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.0
    }

    fn vector_bytes(&self) -> i32 {
        32
    }

    fn enter(&mut self) {
        self.0.emit(&[0x53, 0x55]); // push rbx; push rbp
    }

    fn leave(&mut self) {
        self.0.emit(&[0xC5, 0xF8, 0x77, 0x5D, 0x5B, 0xC3]); // vzeroupper; pop rbp; pop rbx; ret
    }

    fn set(&mut self, to: Register, value: Operand) {
        match locate(value) {
            Ok(value) => self.wide(0x8B, number(to), value), // mov
            Err(value) => {
                self.wide(0xC7, 0, direct(to)); // mov
                self.0.emit(&value.to_le_bytes());
            }
        }
    }

    fn add(&mut self, to: Register, value: Operand) {
        self.arithmetic(Arithmetic::Add, to, value);
    }

    fn subtract(&mut self, from: Register, value: Operand) {
        self.arithmetic(Arithmetic::Subtract, from, value);
    }

    fn store(&mut self, base: Register, offset: i32, value: Operand) {
        let to = Location::Memory { base, index: None, offset };
        match value {
            Operand::Register(value) => self.wide(0x89, number(value), to), // mov
            Operand::Number(value) => {
                self.wide(0xC7, 0, to); // mov
                self.0.emit(&value.to_le_bytes());
            }
            Operand::Memory(..) => unreachable!("a word is not copied from memory to memory"),
        }
    }

    fn set_to_address(&mut self, to: Register, label: Label) {
        self.relative(&[0x48 | (number(to) >> 3) << 2, 0x8D, (number(to) & 7) << 3 | 5], label); // lea
    }

    fn jump(&mut self, to: Label) {
        self.relative(&[0xE9], to); // jmp
    }

    fn jump_to_address(&mut self, address: Register) {
        self.narrow(&[0xFF], 4, direct(address)); // jmp
    }

    fn jump_if(&mut self, left: Register, condition: Condition, right: Operand, to: Label) {
        self.arithmetic(Arithmetic::Compare, left, right);
        self.jump_by_flags(condition, to);
    }

    fn jump_by_table(&mut self, table: i32, labels: &[Label]) {
        let jumps = self.0.new_label();
        self.narrow(&[0x0F, 0xB6], 0, table_entry(table)); // movzx
        self.0.emit(&[0x8D, 0x04, 0x80]); // lea eax, [rax + 4 * rax], since a jump has five bytes
        self.set_to_address(Register::B, jumps);
        self.add(Register::A, Register::B.into());
        self.jump_to_address(Register::A);
        self.0.bind(jumps);
        labels.iter().for_each(|&label| self.jump(label));
    }

    fn jump_unless_listed(&mut self, table: i32, to: Label) {
        self.narrow(&[0x80], Arithmetic::Compare as u8, table_entry(table));
        self.0.emit(&[0]);
        self.jump_by_flags(Condition::Equal, to);
    }

    fn load_byte(&mut self, offset: i32) {
        self.narrow(&[0x0F, 0xB6], 0, text(offset)); // movzx
    }

    fn jump_unless_text(&mut self, offset: i32, expected: &[u8], mask: &[u8], to: Label) {
        match expected.len() {
            1 => self.load_byte(offset),
            2 => self.narrow(&[0x0F, 0xB7], 0, text(offset)), // movzx
            _ => self.narrow(&[0x8B], 0, text(offset)),       // mov
        }
        if mask.iter().any(|&bits| bits != 0xFF) {
            self.arithmetic_on_a(Arithmetic::And, word_of(mask));
        }
        self.arithmetic_on_a(Arithmetic::Compare, word_of(expected));
        self.jump_by_flags(Condition::NotEqual, to);
    }

    fn count_non_members(&mut self, set: ByteSet, direction: Direction) {
        // A set takes fewer instructions if it is small, or has only ASCII members.
        let is_inverted = set.len() > 128;
        self.vector(VMOVDQU, 0, 0, text(if direction == Direction::Forward { 0 } else { -32 }));
        self.mark_members(if is_inverted { !set } else { set });
        self.vector(VPMOVMSKB, 0, 0, Location::Register(1));
        if is_inverted {
            self.narrow(&[0xF7], 2, direct(Register::A)); // not
        }
        let opcode = if direction == Direction::Forward { 0xBC } else { 0xBD }; // tzcnt or lzcnt
        self.narrow(&[0xF3, 0x0F, opcode], 0, direct(Register::A));
    }
}
