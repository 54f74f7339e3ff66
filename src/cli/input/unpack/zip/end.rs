//! The record that ends a zip. It is all that marks one which follows a launch script or a self-extractor.

use std::io;

use bstr::ByteSlice;

use super::store::{Store, number};

const SIGNATURE: &[u8] = b"PK\x05\x06";

/// Without the comment.
const LENGTH: usize = 22;

/// The record with the longest comment.
pub const LONGEST_TAIL: usize = LENGTH + u16::MAX as usize;

/// Enough for the record with a usual comment, or with the zeros by which bsdtar fills its last block of 10 KiB.
pub const USUAL_TAIL: usize = 11 << 10;

/// A large zip has two more records just before: its own end record, and a locator that states where that is.
const ZIP64_END_LENGTH: usize = 56;
const ZIP64_LOCATOR: &[u8] = b"PK\x06\x07";
const ZIP64_LOCATOR_LENGTH: usize = 20;

pub struct End {
    /// The number of the part that this is, from 0.
    part: u64,
    /// How much later than it states the zip64 end record is: the length of what was put before the zip.
    pub zip64_shift: Option<u64>,
}

/// Whether a file whose last bytes are `tail` is a zip with members.
pub fn is_in(tail: &[u8]) -> bool {
    find(tail).is_some()
}

/// Where the record is, if nothing but its comment and zeros follows it.
fn find(tail: &[u8]) -> Option<usize> {
    // A search from the start is much the faster one where there is none, as in nearly every file.
    let at = tail.find_iter(SIGNATURE).last()?;
    let (record, rest) = tail[at..].split_first_chunk::<LENGTH>()?;
    let field = |at: usize, length: usize| number(&record[at..at + length]);
    let (members_here, members, directory_size) = (field(8, 2), field(10, 2), field(12, 4));
    let is_plausible = members_here <= members && directory_size > members;
    (is_plausible && rest.get(field(20, 2) as usize..)?.iter().all(|&byte| byte == 0)).then_some(at)
}

impl End {
    pub fn of_store(store: &Store) -> io::Result<Option<End>> {
        let start = store.length.saturating_sub((LONGEST_TAIL + ZIP64_LOCATOR_LENGTH) as u64);
        let tail = store.bytes(start..store.length)?;
        Ok(find(&tail).map(|at| {
            let locator = tail[..at].last_chunk::<ZIP64_LOCATOR_LENGTH>().filter(|it| it.starts_with(ZIP64_LOCATOR));
            let zip64_end = (start + at as u64).saturating_sub((ZIP64_END_LENGTH + ZIP64_LOCATOR_LENGTH) as u64);
            End {
                part: number(locator.map_or(&tail[at + 4..at + 6], |locator| &locator[4..8])),
                zip64_shift: locator.and_then(|locator| zip64_end.checked_sub(number(&locator[8..16]))),
            }
        }))
    }

    pub fn is_of_split_zip(&self) -> bool {
        self.part > 0
    }
}
