//! The regular files of an archive, and of the archives in it, one after another.

use std::fs::File;
use std::io;
use std::sync::Arc;

use super::layers::{Unpacked, peel};
use super::limits::{Expansion, MEMBER_COST};
use super::magic::Container;
use super::store::Store;
use super::tar::{Item, Tar};
use super::zip::Zip;
use crate::input::stream::{Peeking, Stream};
use crate::input::walk::GlobMatch;

pub struct Archive {
    /// From the outermost to the one that is being read.
    levels: Vec<Level>,
    expansion: Arc<Expansion>,
}

struct Level {
    /// Its name in the outermost archive, which has none itself.
    name: Vec<u8>,
    reader: Reader,
    /// Those around its members.
    layers: usize,
    /// Whether a glob asks for this archive, and so for what is in it.
    is_included: bool,
    /// What ended the stream from which it was taken, to be told after its members.
    failure: Option<io::Error>,
}

enum Reader {
    Zip(Zip),
    Tar(Tar),
}

pub struct Member {
    /// Its path, through any inner archives. It is empty for an error about the archive as a whole.
    pub name: Vec<u8>,
    pub bytes: io::Result<Stream>,
    /// Its format, if that is one that we know and do not read.
    pub unread_format: Option<&'static str>,
    /// Whether it must be done with before the next is taken.
    pub is_exclusive: bool,
}

impl Archive {
    /// Opens what `is_zip_or_tar`. If the bytes are just those of a `file`, a zip is read from that and not copied.
    pub fn open(unpacked: Unpacked, file: Option<File>, is_included: bool) -> io::Result<Archive> {
        let mut archive = Archive { levels: Vec::new(), expansion: Arc::clone(&unpacked.expansion) };
        archive.enter(Vec::new(), unpacked, file, is_included)?;
        Ok(archive)
    }

    fn enter(&mut self, name: Vec<u8>, unpacked: Unpacked, file: Option<File>, is_included: bool) -> io::Result<()> {
        debug_assert!(unpacked.is_zip_or_tar());
        let Unpacked { bytes, container, layers, expansion, .. } = unpacked;
        let (reader, failure) = match (container, file.filter(|_| layers == 0)) {
            (Some(Container::Zip), Some(file)) => {
                let length = file.metadata()?.len();
                expansion.add_packed(length);
                (Reader::Zip(Zip::new(Store::of_file(file, length), expansion)), None)
            }
            (Some(Container::Zip), None) => {
                let (store, failure) = Store::of_stream(bytes)?;
                (Reader::Zip(Zip::new(store, expansion)), failure)
            }
            _ => (Reader::Tar(Tar::new(Box::new(bytes))), None),
        };
        self.levels.push(Level { name, reader, layers: layers + 1, is_included, failure });
        Ok(())
    }

    /// The next member that is no archive, and of whose name the `judge` approves.
    pub fn next_member(&mut self, judge: impl Fn(&[u8]) -> GlobMatch) -> Option<Member> {
        loop {
            let level = self.levels.last_mut()?;
            let is_exclusive = matches!(level.reader, Reader::Tar(_));
            let failed =
                |name, error| Some(Member { name, bytes: Err(error), unread_format: None, is_exclusive: false });
            self.expansion.add_unpacked(MEMBER_COST);
            let Some(Item { name, bytes }) = level.next_item(&judge) else {
                let Level { name, failure, .. } = self.levels.pop()?;
                match failure {
                    Some(error) => return failed(name, error),
                    None => continue,
                }
            };
            let (layers, glob_match) =
                (level.layers, if level.is_included { GlobMatch::Included } else { judge(&name) });
            let bytes = match self.expansion.check("archive's", "unzip -p` or `tar -xO").and(bytes) {
                Ok(bytes) => bytes,
                Err(error) => {
                    if self.expansion.is_over_limit() {
                        self.levels.clear();
                    }
                    return failed(name, error);
                }
            };
            // As a live input it is judged by its first few bytes, which leaves the rest to the thread that takes it.
            let unpacked = peel(Peeking::new(bytes, true), layers, Arc::clone(&self.expansion), b'\n');
            if unpacked.is_zip_or_tar() {
                if let Err(error) = self.enter(name.clone(), unpacked, None, glob_match == GlobMatch::Included) {
                    return failed(name, error);
                }
            } else if glob_match != GlobMatch::Unlisted {
                let unread_format = unpacked.unread_format();
                return Some(Member { name, bytes: Ok(Box::new(unpacked.bytes)), unread_format, is_exclusive });
            }
        }
    }
}

impl Level {
    /// The next that is not excluded, under its full name.
    fn next_item(&mut self, judge: impl Fn(&[u8]) -> GlobMatch) -> Option<Item> {
        let full_name =
            |name: &[u8]| [&self.name[..], name].join(&b"/"[..usize::from(!self.name.is_empty() && !name.is_empty())]);
        loop {
            match &mut self.reader {
                Reader::Zip(zip) => match zip.next_record()? {
                    Ok(record) if judge(&full_name(&record.name)) == GlobMatch::Excluded => {}
                    Ok(record) => return Some(Item { name: full_name(&record.name), bytes: zip.open(&record) }),
                    Err(error) => return Some(Item { name: self.name.clone(), bytes: Err(error) }),
                },
                Reader::Tar(tar) => {
                    let Item { name, bytes } = tar.next_item()?;
                    if bytes.is_err() || judge(&full_name(&name)) != GlobMatch::Excluded {
                        return Some(Item { name: full_name(&name), bytes });
                    }
                }
            }
        }
    }
}
