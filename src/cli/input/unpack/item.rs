//! What the reader of a zip or a tar finds next.

use std::io;

use crate::input::stream::Stream;

pub struct Item {
    /// Empty for what concerns the archive as a whole.
    pub name: Vec<u8>,
    pub kind: Kind,
}

pub enum Kind {
    File(Stream),
    /// Another name for the earlier member of this name.
    HardLink(Vec<u8>),
    SymbolicLink,
    Failure(io::Error),
    /// A reason to think that some text was not read, although all members were.
    Doubt(&'static str),
}

impl Item {
    pub fn failure(error: io::Error) -> Item {
        Item { name: Vec::new(), kind: Kind::Failure(error) }
    }

    pub fn doubt(reason: &'static str) -> Item {
        Item { name: Vec::new(), kind: Kind::Doubt(reason) }
    }
}
