//! One interface to the processor's vector instructions, and the byte searches that are written in it.
//!
//! Code is generic over [`Vector`], which works on 32 bytes and suits what runs once for each match. Its [`Vector64`]
//! suits loops over much text. [`Instructions`] names the implementation, which is chosen at run time.
//!
//! Generic code is compiled once for each implementation, so only the innermost loops are generic. Each is entered through
//! `with_vector!`, and the code that calls them passes [`Instructions`] around.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod byte_table;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")))]
mod halves;
mod instructions;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod pair;
mod portable;
#[cfg(target_arch = "x86_64")]
mod ssse3;
mod tables;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use byte_table::{ByteTable, find_separator, is_ascii, last_subject_start};
pub(crate) use instructions::{Instructions, with_vector};
pub(crate) use portable::Portable;
pub(crate) use tables::{BucketTable, COLUMN_BITS, SetMatrix};
pub(crate) use vector::{LANES, Vector, Vector64};
