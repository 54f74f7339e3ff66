//! Any bytes decode without a crash, and text that may be edited encodes back to the very same bytes.
//! An input is two bytes of settings, and then the file.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input"]
mod input {
    pub mod decode;
    pub mod stream;
}

use std::io::{self, Cursor, Read};

use input::decode::{self, Encoding, Form, Options, Encoder};
use input::stream::Peeking;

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
    let bytes = Peeking::new(Box::new(Dribble(Cursor::new(file.to_vec()), read_size)), live);
    let (form, stream) = decode::open(bytes, None, options);
    let mut text = Vec::new();
    (form, stream.take(MOST_TEXT).read_to_end(&mut text).ok().map(|_| text))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[switches, kind], file)) = input.split_first_chunk() else { return };
    let is_on = |bit: u8| switches >> bit & 1 != 0;
    let options = Options {
        encoding: ENCODINGS.get(usize::from(kind % 24)).map(|name| Encoding::named(name).unwrap()),
        raw: is_on(0) && is_on(1),
        null_data: is_on(3),
        reversible: is_on(4),
        longest_hole: u64::MAX,
        ..Options::default()
    };
    let (form, text) = decode(file, usize::MAX, is_on(5), &options);
    let (_, dribbled) = decode(file, 1 + usize::from(switches >> 6), is_on(5), &options);
    // A live input is judged by what has come so far.
    assert!(is_on(5) || dribbled == text, "the text depends on how reads are cut");
    if let Some(text) = text.filter(|_| options.reversible) {
        let mut again = [&vec![0; form.hole as usize], form.spelling.mark].concat();
        let mut encoder = Encoder::new(&form.spelling.charset, form.changes.as_deref(), 0..u64::MAX);
        let written =
            encoder.spell(0, &text, &text, &mut again).and_then(|()| encoder.spell(text.len(), b"", b"", &mut again));
        // An encoding with shift states may be refused, but never written wrongly.
        assert!(written.map_or(kind % 24 == 11, |()| again == file), "the bytes do not come back");
    }
});
