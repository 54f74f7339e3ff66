//! Every accelerator gives what the reference matcher gives. An input is three bytes of settings, a pattern, 0xFE and a text.
#![no_main]

use pyre_engine::block::{Extent, Function, Options, Separator, Tuning};
use pyre_engine::{Builder, Case, Dialect};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[syntax, search, tuning], rest)) = input.split_first_chunk() else { return };
    let Some(end) = rest.iter().position(|&byte| byte == 0xFE) else { return };
    let builder =
        Builder::new().dialect(pick(syntax, [Dialect::Python, Dialect::Pcre, Dialect::Python27, Dialect::Pcre]));
    let Ok(pattern) = (if syntax & 4 == 0 { builder.utf8(&rest[..end]) } else { builder.bytes(&rest[..end]) }) else {
        return;
    };

    use {Function::*, Separator::*};
    let function = pick(search, [FindAll, Search, Match, FullMatch, Split, Sub]);
    let mut options = Options::new(function, pick(search / 6, [LfOrCrLf, Lf, None, AnyNewline, Nul]));
    options.groups = syntax & 8 == 0;
    options.extent = pick(syntax >> 4, [Extent::Any, Extent::Any, Extent::Words, Extent::Lines]);
    options.limit = (syntax & 64 != 0).then_some(2);
    // Copies make lines and windows longer than a vector, which a short input would never be.
    let text = rest[end + 1..].repeat(pick(tuning >> 4, [1, 1, 2, 5]));
    Case { patterns: vec![pattern], options, blocks: vec![text] }.check(&[pick(tuning & 15, Tuning::ALL)]);
});

fn pick<T: Copy, const N: usize>(byte: u8, choices: [T; N]) -> T {
    choices[usize::from(byte) % N]
}
