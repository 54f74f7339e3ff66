//! Any bytes lose their markup in the same way however they are cut into pieces, and each byte that is left leads back
//! to its place in them. An input is a seed for the cuts, and then the text.
#![no_main]

include!("render_modules.rs");

use input::render::{Stripping, check_stripping};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&seed, text)) = input.split_first() else { return };
    // The filler takes the text to the greatest length of a prefix, or past the first line, where gh's prefix differs.
    let filler = [vec![], vec![b'x'; 1000], vec![b'\n']][usize::from(seed % 3)].clone();
    let raw = [&filler, text].concat();
    for stripping in [Stripping::LineEnds, Stripping::Markup] {
        let mut lengths = (1..).map(|index: usize| 1 + index * usize::from(seed / 3) % if seed < 192 { 5 } else { 200 });
        let mut first = Some(filler.len() + 1);
        check_stripping(&raw, stripping, || first.take().or_else(|| lengths.next()).unwrap_or(1));
    }
});
