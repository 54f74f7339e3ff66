//! Any bytes lose their markup in the same way however they are cut into pieces, and each byte that is left leads back
//! to its place in them. An input is a seed for the cuts, and then the text.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input"]
mod input {
    pub mod render;
}

#[path = "../../../src/cli/matching"]
mod matching {
    mod scanners;
    pub use scanners::Scanners;
}

use input::render::{Stripping, check_stripping};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&seed, text)) = input.split_first() else { return };
    // The start of a line waits for its prefix, so codes are cut only on a long one.
    let filler = vec![b'x'; if seed % 2 == 0 { 0 } else { 1024 }];
    let raw = [&filler, text].concat();
    for stripping in [Stripping::LineEnds, Stripping::Markup] {
        let mut lengths = (1..).map(|index: usize| 1 + index * usize::from(seed / 2) % 5);
        let mut first = Some(filler.len() + 1);
        check_stripping(&raw, stripping, || first.take().or_else(|| lengths.next()).unwrap_or(1));
    }
});
