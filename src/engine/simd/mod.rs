//! One interface to the processor's vector instructions, and the byte searches that are written in it.
//!
//! Code is generic over [`Vector`]. [`Instructions`] names the implementation, which is chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod byte_table;
mod instructions;
mod portable;
mod vector;

pub(crate) use byte_table::{ByteTable, find_separator, is_ascii, last_subject_start, rfind_byte};
pub(crate) use instructions::{Instructions, with_vector};
pub(crate) use portable::Portable;
pub(crate) use vector::{LANES, Vector};
