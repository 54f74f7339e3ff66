//! The members of a zip, by the layout of PKWARE's APPNOTE.
//!
//! A zip is a local `header` and the data for each `member`, then a `directory` of them all, and then an `end` record
//! that says where the directory is. It is read at offsets, from a `store`. A zip whose directory is missing or does
//! not fit is read by a `walk` over the local headers, and ends in an error.

mod directory;
pub mod end;
mod header;
mod member;
mod name;
mod store;
mod walk;

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;

use rawzip::RangeReader;

use self::directory::Directory;
use self::end::End;
use self::member::Record;
pub use self::store::Store;
use self::walk::Walk;
use super::item::{Item, Kind};
use super::limits::Expansion;

const NO_DIRECTORY: &str = "the zip is cut off or damaged: it has no directory, so members may be missing";
const SPLIT: &str = "it is a part of a split zip, or is cut off; join the parts with `zip -s 0 NAME.zip --out ALL.zip`";
const JOINED: &str = "the zip is cut off or damaged, or was joined to another: its directory does not list all members";

pub struct Zip {
    store: Arc<Store>,
    /// What precedes the first member, such as a launch script. It is given as a member without a name.
    preamble: Option<Item>,
    listing: Listing,
    /// What there is to report after the last member.
    remarks: VecDeque<Item>,
    expansion: Arc<Expansion>,
}

enum Listing {
    Directory(Box<Directory>),
    Headers(Walk),
}

impl Zip {
    pub fn new(store: Store, expansion: Arc<Expansion>) -> io::Result<Zip> {
        let store = Arc::new(store);
        let (leading, end) = (walk::leading_header(&store)?, End::of_store(&store)?);
        let is_last_part = end.as_ref().is_some_and(End::is_of_split_zip);
        let directory = if is_last_part { None } else { Directory::find(&store, end.as_ref()) };
        let (start, remarks, listing) = match directory {
            // One that starts later may be that of another zip, which was stored in this one just before a cut.
            Some(directory) if leading.is_none_or(|leading| leading == directory.first_header) => {
                (directory.first_header, directory.remarks(&store)?, Listing::Directory(Box::new(directory)))
            }
            other => {
                let is_split = is_last_part || leading.is_some_and(|leading| leading > 0);
                let message = if is_split { SPLIT } else { other.map_or(NO_DIRECTORY, |_| JOINED) };
                let start = walk::find_header(&store, 0)?.unwrap_or(0);
                (start, vec![Item::failure(io::Error::other(message))], Listing::Headers(Walk::from(start)))
            }
        };
        let has_preamble = leading.is_none() && !is_last_part && start > 0;
        let preamble = has_preamble.then(|| Item {
            name: Vec::new(),
            kind: Kind::File(Box::new(RangeReader::new(Arc::clone(&store), 0..start))),
        });
        Ok(Zip { store, preamble, listing, remarks: remarks.into(), expansion })
    }

    /// A member whose name `is_excluded` is not opened. The bytes of the others can be read side by side.
    pub fn next_item(&mut self, is_excluded: impl Fn(&[u8]) -> bool) -> Option<Item> {
        if let Some(preamble) = self.preamble.take() {
            return Some(preamble);
        }
        loop {
            let next = match &mut self.listing {
                Listing::Directory(directory) => directory.next_record(),
                Listing::Headers(walk) => walk.next_record(&self.store),
            };
            match next {
                Ok(Some(record)) if record.is_directory() || is_excluded(&record.name) => {}
                Ok(Some(record)) => return Some(self.open(record)),
                Ok(None) => return self.remarks.pop_front(),
                Err(error) => return Some(Item::failure(error)),
            }
        }
    }

    fn open(&self, record: Record) -> Item {
        let kind = match record.is_link {
            true => Kind::SymbolicLink,
            false => member::open(&self.store, &record, &self.expansion).map_or_else(Kind::Failure, Kind::File),
        };
        Item { name: record.name, kind }
    }
}
