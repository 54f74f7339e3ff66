//! Writes machine code. `assembler` has the few operations that native code is made of, and each processor's file has their bytes.

mod aarch64;
mod assembler;
mod buffer;
mod x86_64;

pub(super) use assembler::{Assembler, Condition, Direction, Operand, Register};
pub(super) use buffer::Label;

use crate::simd::Instructions;

pub(crate) fn has_native_code(instructions: Instructions) -> bool {
    assembler_for(instructions).is_some()
}

/// `None` if there is no native code for this processor, or it needs vector instructions beyond those that are allowed.
pub(super) fn assembler_for(instructions: Instructions) -> Option<Box<dyn Assembler>> {
    if cfg!(target_arch = "x86_64") && instructions.width() >= 32 {
        Some(Box::new(x86_64::X86_64::default()))
    } else if cfg!(all(target_arch = "aarch64", any(target_os = "linux", target_os = "macos")))
        && instructions.is_native()
    {
        Some(Box::new(aarch64::Aarch64::default()))
    } else {
        None
    }
}
