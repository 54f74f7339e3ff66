//! Takes the layers of compression off a stream, and tells what is inside.

use std::io::{self, Read};
use std::sync::Arc;

use bstr::ByteSlice;

use super::compressed::Decompressor;
use super::limits::{self, Expansion, MOST_LAYERS};
use super::magic::{self, Compression, Container};
use super::source::Source;
use crate::input::stream::{Peeking, Sample};
use crate::system::Doubt;

pub struct Unpacked {
    pub bytes: Peeking,
    /// The outermost.
    pub compression: Option<Compression>,
    /// What the bytes are, if they are no text.
    pub(super) container: Option<Container>,
    /// How many have been taken off, since the input itself.
    pub(super) layers: usize,
    pub(super) expansion: Arc<Expansion>,
}

impl Unpacked {
    pub fn is_zip_or_tar(&self) -> bool {
        matches!(self.container, Some(Container::Zip | Container::Tar))
    }

    /// Whether it holds other files, in a format that we read or not.
    pub fn is_container(&self) -> bool {
        self.container.is_some()
    }

    /// Records a doubt if the input of this `name` is in a format that we know and do not read. One that is not
    /// `wanted` for its name was opened only in case it is an archive, so a failure to tell that is a doubt too.
    pub fn doubt_if_unread(&self, name: &[u8], is_wanted: bool) {
        let name = name.as_bstr();
        if let Some(Container::Unread(format)) = self.container {
            let message = format!("{name}: pyre does not look inside the {format} format; unpack it first");
            let doubt = Doubt::about_input(message);
            if is_wanted { doubt } else { doubt.only_if_strict() }.record();
        } else if let Some(error) = self.bytes.failure().filter(|_| !is_wanted) {
            Doubt::about_input(format_args!("{name}: it may be an archive, but {error}")).only_if_strict().record();
        }
    }
}

/// Whether a file that starts with `head` needs this stage.
pub fn is_packed(head: &[u8]) -> bool {
    let sample = Sample::of(head, false, true);
    magic::compression(sample, b'\n').flatten().is_some() || magic::container(sample, b'\n').flatten().is_some()
}

/// Unpacks an input. A live one is not waited for past its first `subject_end`.
pub fn unpack(mut bytes: Peeking, subject_end: u8) -> Unpacked {
    let (expansion, live) = (Arc::<Expansion>::default(), bytes.is_live());
    if bytes.decide(|sample| magic::compression(sample, subject_end)).is_some()
        || bytes.decide(|sample| magic::container(sample, subject_end)).is_some()
    {
        bytes = Peeking::new(Box::new(Counted { bytes, expansion: Arc::clone(&expansion) }), live);
    }
    peel(bytes, 0, expansion, subject_end)
}

/// Unpacks what has so many `layers` around it.
pub(super) fn peel(mut bytes: Peeking, mut layers: usize, expansion: Arc<Expansion>, subject_end: u8) -> Unpacked {
    let (mut compression, live) = (None, bytes.is_live());
    loop {
        let format = bytes.decide(|sample| magic::compression(sample, subject_end));
        let container =
            if format.is_some() { None } else { bytes.decide(|sample| magic::container(sample, subject_end)) };
        if layers == MOST_LAYERS && (format.is_some() || container.is_some()) {
            let bytes = Peeking::ended(Err(limits::too_deep()));
            return Unpacked { bytes, compression, container: None, layers, expansion };
        }
        let Some(format) = format else { return Unpacked { bytes, compression, container, layers, expansion } };
        let text = Decompressor::new(format, Source::new(Box::new(bytes)), Arc::clone(&expansion));
        (bytes, layers, compression) = (Peeking::new(Box::new(text), live), layers + 1, compression.or(Some(format)));
    }
}

/// The bytes of the input itself, of which its limit is a multiple.
struct Counted {
    bytes: Peeking,
    expansion: Arc<Expansion>,
}

impl Read for Counted {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(room).inspect(|&count| self.expansion.add_packed(count as u64))
    }
}
