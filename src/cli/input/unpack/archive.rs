//! The regular files of an archive, and of the archives in it, one after another.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::sync::Arc;

use bstr::ByteSlice;

use super::item::{Item, Kind};
use super::layers::{Unpacked, peel};
use super::limits::{Expansion, MEMBER_COST};
use super::magic::Container;
use super::tar::Tar;
use super::zip::{Store, Zip};
use crate::input::stream::{Peeking, Stream};
use crate::input::walk::GlobMatch;
use crate::system::Doubt;

pub struct Archive {
    /// The name of the input.
    path: Vec<u8>,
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
    /// What the globs say of this archive. One that asks for it asks for all that is in it.
    glob_match: GlobMatch,
    /// What ended the stream from which it was taken, to be told after its members.
    failure: Option<io::Error>,
}

enum Reader {
    Zip(Zip),
    Tar(Tar),
}

pub struct Member {
    /// Its path, through any inner archives. It is empty for an error about the archive as a whole, and for the bytes
    /// that precede a zip.
    pub name: Vec<u8>,
    pub bytes: io::Result<Stream>,
    /// Whether it must be done with before the next is taken.
    pub is_exclusive: bool,
}

impl Archive {
    /// Opens what `is_zip_or_tar`. If the bytes are just those of a `file`, a zip is read from that and not copied.
    pub fn open(path: &[u8], unpacked: Unpacked, file: Option<File>, glob_match: GlobMatch) -> io::Result<Archive> {
        let expansion = Arc::clone(&unpacked.expansion);
        let level = Level::new(Vec::new(), unpacked, file, glob_match)?;
        Ok(Archive { path: path.to_vec(), levels: vec![level], expansion })
    }

    /// `ARCHIVE/MEMBER`.
    pub fn path_of(&self, member: &[u8]) -> Vec<u8> {
        join(&self.path, member)
    }

    /// The next member that is no archive, and of whose name the `judge` approves.
    pub fn next_member(&mut self, judge: impl Fn(&[u8]) -> GlobMatch) -> Option<Member> {
        loop {
            let failed = |name, error| Some(Member { name, bytes: Err(error), is_exclusive: false });
            let level = self.levels.last_mut()?;
            let Some(Item { name, kind }) = level.next_item(&judge) else {
                let Level { name, failure, .. } = self.levels.pop()?;
                match failure {
                    Some(error) => return failed(name, error),
                    None => continue,
                }
            };
            let level = self.levels.last()?;
            let (glob_match, name) = (level.glob_match_of(&name, &judge), join(&level.name, &name));
            self.expansion.add_unpacked(MEMBER_COST);
            if let Err(refusal) = self.expansion.check("archive's", "unzip -p` or `tar -xO") {
                self.levels.clear();
                return failed(name, refusal);
            }
            match kind {
                Kind::Failure(error) => return failed(name, error),
                _ if glob_match == GlobMatch::Excluded => {}
                Kind::File(bytes) => {
                    if let member @ Some(_) = self.open_file(name, bytes, glob_match) {
                        return member;
                    }
                }
                Kind::Doubt(reason) => self.doubt(&name, reason),
                Kind::HardLink(target) => {
                    if glob_match.is_wanted() && !level.glob_match_of(&target, &judge).is_wanted() {
                        self.doubt(
                            &name,
                            format_args!("it is a hard link to {}, which was left out", target.as_bstr()),
                        );
                    }
                }
                // As a rule its target is a member too. That may not hold for a link that a glob has picked out.
                Kind::SymbolicLink => {
                    if glob_match == GlobMatch::Included && level.glob_match != GlobMatch::Included {
                        self.doubt(&name, "it is a symbolic link, and no link in an archive is followed");
                    }
                }
            }
        }
    }

    /// `None` is for a file that is not wanted, and for an archive, which becomes the one that is being read.
    fn open_file(&mut self, name: Vec<u8>, bytes: Stream, glob_match: GlobMatch) -> Option<Member> {
        let level = self.levels.last()?;
        let is_exclusive = matches!(level.reader, Reader::Tar(_));
        // As a live input it is judged by its first few bytes, which leaves the rest to the thread that takes it.
        let unpacked = peel(Peeking::new(bytes, true), level.layers, Arc::clone(&self.expansion), b'\n');
        let unpacked = unpacked.with_zip_in_stream(|| true);
        if unpacked.is_zip_or_tar() {
            let entered = Level::new(name.clone(), unpacked, None, glob_match).map(|level| self.levels.push(level));
            return entered.err().map(|error| Member { name, bytes: Err(error), is_exclusive: false });
        }
        let path = self.path_of(&name);
        unpacked.doubt_if_unread(&path, glob_match.is_wanted());
        let bytes = || Box::new(unpacked.into_watched(&path, "unpack it first")) as Stream;
        glob_match.is_wanted().then(|| Member { name, bytes: Ok(bytes()), is_exclusive })
    }

    fn doubt(&self, member: &[u8], reason: impl Display) {
        Doubt::about_input(format_args!("{}: {reason}", self.path_of(member).as_bstr())).only_without_match().record();
    }
}

impl Level {
    fn new(name: Vec<u8>, unpacked: Unpacked, file: Option<File>, glob_match: GlobMatch) -> io::Result<Level> {
        debug_assert!(unpacked.is_zip_or_tar());
        let Unpacked { bytes, container, layers, expansion, .. } = unpacked;
        let (reader, failure) = match (container, file.filter(|_| layers == 0)) {
            (Some(Container::Zip), Some(file)) => {
                let length = file.metadata()?.len();
                expansion.add_packed(length);
                (Reader::Zip(Zip::new(Store::of_file(file, length), expansion)?), None)
            }
            (Some(Container::Zip), None) => {
                let (store, failure) = Store::of_stream(bytes)?;
                (Reader::Zip(Zip::new(store, expansion)?), failure)
            }
            _ => (Reader::Tar(Tar::new(Box::new(bytes), layers > 0)), None),
        };
        Ok(Level { name, reader, layers: layers + 1, glob_match, failure })
    }

    fn next_item(&mut self, judge: impl Fn(&[u8]) -> GlobMatch) -> Option<Item> {
        match &mut self.reader {
            Reader::Zip(zip) => zip.next_item(|name| judge(&join(&self.name, name)) == GlobMatch::Excluded),
            Reader::Tar(tar) => tar.next_item(),
        }
    }

    /// What the globs say of the item that has this `name` here.
    fn glob_match_of(&self, name: &[u8], judge: impl Fn(&[u8]) -> GlobMatch) -> GlobMatch {
        match judge(&join(&self.name, name)) {
            _ if name.is_empty() => self.glob_match,
            GlobMatch::Neutral | GlobMatch::Unlisted if self.glob_match == GlobMatch::Included => GlobMatch::Included,
            own => own,
        }
    }
}

fn join(archive: &[u8], member: &[u8]) -> Vec<u8> {
    let slash = if archive.is_empty() || member.is_empty() { "" } else { "/" };
    [archive, slash.as_bytes(), member].concat()
}
