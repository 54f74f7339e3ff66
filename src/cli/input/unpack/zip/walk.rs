//! Lists the members of a zip that has no usable directory, from one local header to the next.

use std::io;
use std::ops::Range;

use rawzip::extra_fields::{ExtraFieldId, ExtraFields};

use super::header::{HAS_DESCRIPTOR, Header};
use super::member::{Check, Record};
use super::name;
use super::store::{Store, number};
use crate::input::unpack::magic::{ZIP_HEADER, ZIP_SPLIT_MARKERS};

const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const DESCRIPTOR_LENGTH: usize = 16;

/// The form of a descriptor for large files, with sizes of 8 bytes.
pub const LONGEST_DESCRIPTOR: usize = DESCRIPTOR_LENGTH + 8;

pub struct Walk {
    /// Where to look for the next header.
    offset: u64,
}

/// What a writer that cannot seek puts after a member's data.
struct Descriptor {
    place: Range<u64>,
    check: Check,
}

/// Where the first local header is, if nothing but the marker of a split zip precedes it.
pub fn leading_header(store: &Store) -> io::Result<Option<u64>> {
    let start = store.bytes(0..8)?;
    let rest = ZIP_SPLIT_MARKERS.iter().find_map(|marker| start.strip_prefix(*marker)).unwrap_or(&start);
    Ok(rest.starts_with(ZIP_HEADER).then_some((start.len() - rest.len()) as u64))
}

/// Where the next local header is. It need not come at once: the directory of a joined zip may lie between.
pub fn find_header(store: &Store, from: u64) -> io::Result<Option<u64>> {
    store.find(from, ZIP_HEADER, 0, |place, _| Some(place))
}

impl Walk {
    pub fn from(offset: u64) -> Walk {
        Walk { offset }
    }

    /// There are no more after an error.
    pub fn next_record(&mut self, store: &Store) -> io::Result<Option<Record>> {
        let from = std::mem::replace(&mut self.offset, store.length);
        let Some(offset) = find_header(store, from)? else { return Ok(None) };
        let Some(header) = Header::at(store, offset).ok().filter(|header| header.data <= store.length) else {
            return Ok(None);
        };
        let extra = store.bytes(header.name.end..header.data)?;
        let (packed_size, check, next) = if header.flags & HAS_DESCRIPTOR == 0 {
            let large = ExtraFields::new(&extra).find(|&(id, sizes)| id == ExtraFieldId::ZIP64 && sizes.len() >= 16);
            let (size, packed_size) = large
                .map_or((header.size, header.packed_size), |(_, sizes)| (number(&sizes[..8]), number(&sizes[8..16])));
            (packed_size, Some(Check { crc: header.crc, size }), header.data.saturating_add(packed_size))
        } else {
            match descriptor(store, header.data)? {
                Some(Descriptor { place, check }) => (place.start - header.data, Some(check), place.end),
                None => (store.length - header.data, None, store.length),
            }
        };
        let name = name::decode(&store.bytes(header.name)?, ExtraFields::new(&extra));
        self.offset = next;
        Ok(Some(Record { name, header: offset, packed_size, check, is_link: false }))
    }
}

/// Finds the descriptor after the data at `start`, which is the one that states its own distance from there.
fn descriptor(store: &Store, start: u64) -> io::Result<Option<Descriptor>> {
    store.find(start, DESCRIPTOR, LONGEST_DESCRIPTOR, |place, fields| {
        if fields.len() < DESCRIPTOR_LENGTH || number(&fields[8..12]) != (place - start) & u64::from(u32::MAX) {
            return None;
        }
        // The next header follows the short form at once.
        let is_long = fields.len() >= LONGEST_DESCRIPTOR && !fields[DESCRIPTOR_LENGTH..].starts_with(b"PK");
        let size = if is_long { 16..LONGEST_DESCRIPTOR } else { 12..DESCRIPTOR_LENGTH };
        let check = Check { crc: number(&fields[4..8]) as u32, size: number(&fields[size.clone()]) };
        Some(Descriptor { place: place..place + size.end as u64, check })
    })
}
