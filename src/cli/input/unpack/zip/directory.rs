//! Lists the members of a zip by its directory, and checks that this accounts for the whole file.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;

use bstr::ByteSlice;
use rawzip::{CreatorSystem, ReaderAt, ZipArchive, ZipFileHeaderRecord, ZipLocator};

use super::end::End;
use super::header::{self, Header};
use super::member::{Check, Record};
use super::name;
use super::store::Store;
use super::walk::LONGEST_DESCRIPTOR;
use crate::input::unpack::item::Item;
use crate::input::unpack::magic::ZIP_HEADER;

/// Room for any one entry, which has three fields of up to 64 KiB.
const BUFFER: usize = 200 << 10;

/// The bytes of the listing that are held at once. A longer directory is read again for each such part.
const MOST_LISTED: usize = 4 << 20;

pub struct Directory {
    archive: ZipArchive<Shifted>,
    pub first_header: u64,
    count: u64,
    /// Whether a local header lies between those that it lists.
    omits_a_member: bool,
    /// How many entries have been put in `ready`.
    taken: u64,
    ready: VecDeque<Record>,
}

/// A store without the bytes that were put before the zip, which its offsets do not count.
struct Shifted {
    store: Arc<Store>,
    shift: u64,
}

impl ReaderAt for Shifted {
    fn read_at(&self, room: &mut [u8], offset: u64) -> io::Result<usize> {
        self.store.read_at(room, offset.saturating_add(self.shift))
    }
}

impl Directory {
    /// `None` if there is none that can be read to its end.
    pub fn find(store: &Arc<Store>, end: Option<&End>) -> Option<Directory> {
        // The locator finds the shift of a small zip by itself.
        let zip64_shift = end.and_then(|end| end.zip64_shift).filter(|&shift| shift > 0);
        zip64_shift.and_then(|shift| Directory::read(store, shift)).or_else(|| Directory::read(store, 0))
    }

    fn read(store: &Arc<Store>, shift: u64) -> Option<Directory> {
        let shifted = Shifted { store: Arc::clone(store), shift };
        let archive = ZipLocator::new().locate_in_reader(shifted, &mut [0; 4096], store.length - shift).ok()?;
        let (mut buffer, start) = (buffer_for(store), archive.directory_offset().saturating_add(shift));
        let mut entries = archive.entries(&mut buffer);
        let (mut count, mut first_header, mut last) = (0, start, None::<Extent>);
        let (mut is_in_order, mut omits_a_member) = (true, false);
        while let Some(entry) = entries.next_entry().ok()? {
            let extent = Extent::of(&entry, shift);
            (count, first_header) = (count + 1, first_header.min(extent.header));
            if let Some(last) = last {
                is_in_order &= last.header <= extent.header;
                omits_a_member |= is_in_order && last.has_header_before(extent.header, store);
            }
            last = Some(extent);
        }
        omits_a_member |= last.is_some_and(|last| last.has_header_before(start, store));
        // Only in the order of the file do two entries tell that no listed member lies between them.
        omits_a_member &= is_in_order;
        Some(Directory { archive, first_header, count, omits_a_member, taken: 0, ready: VecDeque::new() })
    }

    /// The errors and doubts about what it does not account for.
    pub fn remarks(&self, store: &Store) -> io::Result<Vec<Item>> {
        let mut remarks = Vec::new();
        if self.count < self.archive.entries_hint() {
            let message = "the zip's directory is damaged: it lists fewer members than it states";
            remarks.push(Item::failure(io::Error::other(message)));
        } else if self.omits_a_member {
            remarks.push(Item::doubt("the zip holds a member that its directory does not list; `zip -FF` recovers it"));
        }
        // The locator looks no further than 1 MiB from the end.
        let rest = store.bytes(self.archive.end_offset() + self.archive.get_ref().shift..store.length)?;
        if rest.iter().any(|&byte| byte != 0) {
            remarks.push(Item::doubt("stray bytes follow the end of the zip; --raw reads the bytes as they are"));
        }
        Ok(remarks)
    }

    /// There are no more after an error.
    pub fn next_record(&mut self) -> io::Result<Option<Record>> {
        if self.ready.is_empty() && self.taken < self.count {
            let skipped = std::mem::replace(&mut self.taken, self.count);
            self.list_after(skipped)?;
            self.taken = skipped + self.ready.len() as u64;
        }
        Ok(self.ready.pop_front())
    }

    fn list_after(&mut self, skipped: u64) -> io::Result<()> {
        let Shifted { store, shift } = self.archive.get_ref();
        let (mut buffer, mut held) = (buffer_for(store), 0);
        let mut entries = self.archive.entries(&mut buffer);
        for index in 0..self.count {
            let entry = entries.next_entry().ok().flatten();
            let entry = entry.ok_or_else(|| io::Error::other("the zip's directory changed while it was read"))?;
            if index >= skipped {
                let record = record(&entry, *shift);
                held += record.name.len() + size_of::<Record>();
                self.ready.push_back(record);
            }
            if held >= MOST_LISTED {
                break;
            }
        }
        Ok(())
    }
}

fn buffer_for(store: &Store) -> Vec<u8> {
    vec![0; store.length.min(BUFFER as u64) as usize]
}

fn record(entry: &ZipFileHeaderRecord, shift: u64) -> Record {
    let mut name = name::decode(entry.file_path().as_ref(), entry.extra_fields());
    // Windows PowerShell separates names with a backslash, which the format forbids and unzip accepts.
    if entry.version_made_by().creator_system() == CreatorSystem::FAT && !name.contains(&b'/') {
        name = name.replace("\\", "/");
    }
    Record {
        name,
        header: entry.local_header_offset().saturating_add(shift),
        packed_size: entry.compressed_size_hint(),
        check: Some(Check { crc: entry.crc32(), size: entry.uncompressed_size_hint() }),
        is_link: entry.mode().is_symlink(),
    }
}

/// Where the directory puts a member.
#[derive(Clone, Copy)]
struct Extent {
    header: u64,
    name_length: u64,
    packed_size: u64,
}

impl Extent {
    fn of(entry: &ZipFileHeaderRecord, shift: u64) -> Extent {
        Extent {
            header: entry.local_header_offset().saturating_add(shift),
            name_length: entry.file_path().as_ref().len() as u64,
            packed_size: entry.compressed_size_hint(),
        }
    }

    /// Whether a local header follows this member, and comes before the `next` thing that is listed.
    fn has_header_before(self, next: u64, store: &Store) -> bool {
        // Most members leave no room for one, which saves the reads.
        let two_headers = 2 * header::LENGTH as u64 + self.name_length;
        next.saturating_sub(self.header) > self.packed_size.saturating_add(two_headers)
            && Header::at(store, self.header).is_ok_and(|header| {
                let end = header.data.saturating_add(self.packed_size);
                let reach = next.min(end.saturating_add((LONGEST_DESCRIPTOR + ZIP_HEADER.len()) as u64));
                store.bytes(end..reach).is_ok_and(|after| after.contains_str(ZIP_HEADER))
            })
    }
}
