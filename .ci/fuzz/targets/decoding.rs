//! Any bytes decode without a crash, and text that may be edited encodes back to the very same bytes.
//! An input is two bytes of settings, and then the file.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input/decode/mod.rs"]
mod decode;

use std::io::{self, Cursor, Read};

use decode::{Encoding, Form, Options};

const ENCODINGS: [&str; 12] = [
    "utf-8",
    "utf-16",
    "utf-16be",
    "utf-32",
    "latin-1",
    "cp1252",
    "cp437",
    "shift_jis",
    "euc-jp",
    "gb18030",
    "big5",
    "iso-2022-jp",
];
const COMPRESSED_STARTS: [&[u8]; 4] = [b"\x1F\x8B\x08", b"\x28\xB5\x2F\xFD", b"\xFD7zXZ\0", b"BZh11AY&SY"];
const MOST_TEXT: u64 = 1 << 20;

/// Gives at most so many bytes for each read.
struct Dribble(Cursor<Vec<u8>>, usize);

impl Read for Dribble {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let most = room.len().min(self.1);
        self.0.read(&mut room[..most])
    }
}

fn decode(file: &[u8], read_size: usize, live: bool, options: &Options) -> (Form, Option<Vec<u8>>) {
    let (form, stream) = decode::open(Box::new(Dribble(Cursor::new(file.to_vec()), read_size)), live, options);
    let mut text = Vec::new();
    (form, stream.take(MOST_TEXT).read_to_end(&mut text).ok().map(|_| text))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[switches, kind], rest)) = input.split_first_chunk() else { return };
    let is_on = |bit: u8| switches >> bit & 1 != 0;
    let options = Options {
        encoding: ENCODINGS.get(usize::from(kind % 24)).map(|name| Encoding::named(name).unwrap()),
        raw: is_on(0) && is_on(1),
        strips_ansi: is_on(2),
        null_data: is_on(3),
        reversible: is_on(4),
        bytes: false,
    };
    let file = [COMPRESSED_STARTS.get(usize::from(kind / 24)).copied().unwrap_or_default(), rest].concat();
    let (form, text) = decode(&file, usize::MAX, is_on(5), &options);
    let (_, dribbled) = decode(&file, 1 + usize::from(switches >> 6), is_on(5), &options);
    // A live input is judged by what has come so far.
    assert!(is_on(5) || dribbled == text, "the text depends on how reads are cut");
    if let Some(text) = text.filter(|_| options.reversible && !options.strips_ansi && form.compression.is_none()) {
        let mut again = form.spelling.mark.to_vec();
        // An encoding with shift states may be refused, but never written wrongly.
        assert!(
            form.spelling.encode(&text, &mut again).map_or(kind % 24 == 11, |()| again == file),
            "the bytes do not come back"
        );
    }
});
