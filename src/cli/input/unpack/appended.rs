//! A zip that follows other bytes, such as a launch script, and so is known only by its end.
//!
//! The end of a file can be looked at. A stream is kept until its end if its start shows a header of a zip. Any other
//! is read as it comes, and leaves a doubt if its end shows that it was a zip.

use std::fs::File;
use std::io::{self, Read};

use bstr::ByteSlice;
use rawzip::RangeReader;

use super::layers::Unpacked;
use super::limits::MOST_LAYERS;
use super::magic::{Container, ZIP_HEADER};
use super::zip::Store;
use super::zip::end::{self, LONGEST_TAIL, USUAL_TAIL};
use crate::input::stream::{Peeking, Sample};
use crate::system::Doubt;

/// How a script and a program start. Only for these is it worth waiting for more of a stream.
const LAUNCHERS: [&[u8]; 3] = [b"#!", b"MZ", b"\x7fELF"];

/// Whether a file of this `length` ends as a zip does. `whole` is its bytes, if they are at hand.
/// Of a file that is `one_of_many`, less is looked at, which misses a zip with a comment of over 11 KiB.
pub fn ends_as_zip(file: &File, length: u64, whole: Option<&[u8]>, one_of_many: bool) -> bool {
    let wanted = if one_of_many { USUAL_TAIL } else { LONGEST_TAIL };
    if let Some(whole) = whole {
        return end::is_in(&whole[whole.len().saturating_sub(wanted)..]);
    }
    let mut tail = vec![0; wanted];
    // If this read fails, so will the search's own, which reports it.
    read_at(file, &mut tail, length.saturating_sub(wanted as u64)).is_ok_and(|count| end::is_in(&tail[..count]))
}

#[cfg(unix)]
fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, room, offset)
}

/// Leaves the file's position where it was.
#[cfg(not(unix))]
fn read_at(mut file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    use std::io::{Seek, SeekFrom};

    let position = file.stream_position()?;
    file.seek(SeekFrom::Start(offset))?;
    let count = file.read(room)?;
    file.seek(SeekFrom::Start(position)).map(|_| count)
}

impl Unpacked {
    /// Takes the bytes for a zip, since they are those of a file that [`ends_as_zip`].
    pub fn into_zip(self) -> Unpacked {
        Unpacked { container: Some(Container::Zip), ..self }
    }

    /// Takes the bytes for a zip if their start shows a header of one, and their end then proves it.
    /// `has_more` says whether a read would come to something soon.
    pub fn with_zip_in_stream(mut self, has_more: impl Fn() -> bool) -> Unpacked {
        let may_be_zip = self.container.is_none() && self.layers < MOST_LAYERS;
        if !may_be_zip || !self.bytes.decide(|sample| shows_header(sample, &has_more)) {
            return self;
        }
        let kept = Store::of_stream(self.bytes).and_then(|(store, failure)| {
            let tail = store.bytes(store.length.saturating_sub(LONGEST_TAIL as u64)..store.length)?;
            Ok((store, end::is_in(&tail), failure))
        });
        let (bytes, is_zip) = match kept {
            Ok((store, is_zip, failure)) => {
                let all = 0..store.length;
                if self.layers == 0 {
                    self.expansion.add_packed(store.length);
                }
                let bytes = RangeReader::new(store, all).chain(Peeking::ended(failure.map_or(Ok(()), Err)));
                (Peeking::new(Box::new(bytes), false), is_zip)
            }
            Err(error) => (Peeking::ended(Err(error)), false),
        };
        Unpacked { bytes, container: is_zip.then_some(Container::Zip), ..self }
    }

    /// The bytes, which record a doubt about the input of this `name`, with this `advice`, if they end as a zip does.
    pub fn into_watched(self, name: &[u8], advice: &'static str) -> Peeking {
        if self.container.is_some() {
            return self.bytes;
        }
        let live = self.bytes.is_live();
        Peeking::new(Box::new(Watched { bytes: self.bytes, tail: Vec::new(), name: name.to_vec(), advice }), live)
    }
}

fn shows_header(sample: Sample, has_more: impl Fn() -> bool) -> Option<bool> {
    // The signature is followed by the version that is needed, in tenths, and later by the method. Both are small.
    let is_header = |at| matches!(sample.bytes[at + ZIP_HEADER.len()..], [..=99, _, _, _, _, 0, ..]);
    let found = sample.bytes.find_iter(ZIP_HEADER).any(is_header);
    let may_follow = || LAUNCHERS.iter().any(|start| sample.bytes.starts_with(start)) && has_more();
    (found || sample.is_final || !may_follow()).then_some(found)
}

struct Watched {
    bytes: Peeking,
    /// At least the last [`USUAL_TAIL`] bytes that were read.
    tail: Vec<u8>,
    name: Vec<u8>,
    advice: &'static str,
}

impl Read for Watched {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(room)?;
        if count == 0 && !room.is_empty() && end::is_in(&std::mem::take(&mut self.tail)) {
            let (name, advice) = (self.name.as_bstr(), self.advice);
            let message = format!("{name}: it ends in a zip, whose members were not read; {advice}");
            Doubt::about_input(message).only_without_match().record();
        }
        if count >= USUAL_TAIL {
            self.tail.clear();
        } else if self.tail.len() > 2 * USUAL_TAIL {
            self.tail.drain(..self.tail.len() - USUAL_TAIL);
        }
        self.tail.extend_from_slice(&room[count.saturating_sub(USUAL_TAIL)..count]);
        Ok(count)
    }
}
