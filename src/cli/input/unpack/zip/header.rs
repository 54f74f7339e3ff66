//! The local header, which comes before a member's data.

use std::io;
use std::ops::Range;

use rawzip::ReaderAt;

use super::store::{Store, number};
use crate::input::unpack::magic::ZIP_HEADER;

/// Without the name and the extra fields.
pub const LENGTH: usize = 30;

/// Bits of the flags.
pub const ENCRYPTED: u16 = 1;
pub const LZMA_HAS_END_MARK: u16 = 1 << 1;
pub const HAS_DESCRIPTOR: u16 = 1 << 3;

pub struct Header {
    pub flags: u16,
    pub method: u16,
    pub crc: u32,
    pub packed_size: u64,
    pub size: u64,
    /// The extra fields lie between the name and the data.
    pub name: Range<u64>,
    pub data: u64,
}

impl Header {
    pub fn at(store: &Store, offset: u64) -> io::Result<Header> {
        let mut bytes = [0; LENGTH];
        if store.read_exact_at(&mut bytes, offset).is_err() || !bytes.starts_with(ZIP_HEADER) {
            return Err(io::Error::other("its header in the zip is damaged"));
        }
        let field = |at: usize, length: usize| number(&bytes[at..at + length]);
        let name_start = offset + LENGTH as u64;
        Ok(Header {
            flags: field(6, 2) as u16,
            method: field(8, 2) as u16,
            crc: field(14, 4) as u32,
            packed_size: field(18, 4),
            size: field(22, 4),
            name: name_start..name_start + field(26, 2),
            data: name_start + field(26, 2) + field(28, 2),
        })
    }
}
