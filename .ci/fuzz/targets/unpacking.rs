//! Any bytes unpack without a crash, and to the same members however reads are cut.
//! An input is a byte that chooses the start of a format, and then the rest of the file.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input"]
mod input {
    pub mod decode;
    pub mod stream;
    pub mod unpack;
    pub mod walk {
        mod glob_match;
        pub use glob_match::GlobMatch;
    }
}

/// Stands in for the command's record of doubts, which play no part here.
mod system {
    pub struct Doubt;

    impl Doubt {
        pub fn about_input(_message: impl std::fmt::Display) -> Doubt {
            Doubt
        }

        pub fn only_without_match(self) -> Doubt {
            self
        }

        pub fn only_if_strict(self) -> Doubt {
            self
        }

        pub fn record(self) {}
    }
}

use std::io::{self, Cursor, Read};

use input::stream::Peeking;
use input::unpack::{Archive, unpack};
use input::walk::GlobMatch;

const STARTS: [&[u8]; 7] = [
    b"\x1f\x8b\x08",
    b"\x28\xb5\x2f\xfd",
    b"\xfd7zXZ\0",
    b"BZh11AY&SY",
    b"\x04\x22\x4d\x18",
    b"\x5d\0\0\x01\0\xff\xff\xff\xff\xff\xff\xff\xff\0",
    b"PK\x03\x04",
];
const MOST_TEXT: u64 = 1 << 20;
const MOST_MEMBERS: usize = 64;

/// Gives at most so many bytes for each read.
struct Dribble(Cursor<Vec<u8>>, usize);

impl Read for Dribble {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let most = room.len().min(self.1);
        self.0.read(&mut room[..most])
    }
}

/// The texts, or `None` if there is any error, before which a decoder may have got more or less far.
fn texts(file: &[u8], read_size: usize) -> Option<Vec<Vec<u8>>> {
    let read = |stream: &mut dyn Read| {
        let mut text = Vec::new();
        stream.take(MOST_TEXT).read_to_end(&mut text).ok().filter(|&length| (length as u64) < MOST_TEXT).map(|_| text)
    };
    let bytes = Peeking::new(Box::new(Dribble(Cursor::new(file.to_vec()), read_size)), false);
    let mut unpacked = unpack(bytes, b'\n').with_zip_in_stream(|| true);
    if !unpacked.is_zip_or_tar() {
        return Some(vec![read(&mut unpacked.bytes)?]);
    }
    let mut archive = Archive::open(b"", unpacked, None, GlobMatch::Neutral).ok()?;
    let members = std::iter::from_fn(|| {
        Some(archive.next_member(|_| GlobMatch::Neutral)?.bytes.ok().and_then(|mut bytes| read(&mut bytes)))
    });
    // Collected first, so that the members after a bad one are read too.
    members.take(MOST_MEMBERS).collect::<Vec<_>>().into_iter().collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&kind, rest)) = input.split_first() else { return };
    let file = [STARTS.get(usize::from(kind % 8)).copied().unwrap_or_default(), rest].concat();
    if let (Some(whole), Some(dribbled)) = (texts(&file, usize::MAX), texts(&file, 1 + usize::from(kind / 8))) {
        assert!(whole == dribbled, "the text depends on how reads are cut");
    }
});
