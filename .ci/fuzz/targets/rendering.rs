//! Any bytes render without a crash, keep their lines, and come out the same in one block as line by line.
//! An input is a byte of settings, and then the text.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input/render/mod.rs"]
mod render;

#[path = "../../../src/cli/matching"]
mod matching {
    mod scanners;
    pub use scanners::Scanners;
}

use pyre_engine::block::Separator;
use render::{Escapes, Options, Renderer};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&settings, text)) = input.split_first() else { return };
    let separator =
        [Separator::Lf, Separator::LfOrCrLf, Separator::AnyNewline, Separator::Nul][usize::from(settings % 4)];
    let escapes = [Escapes::Stripped, Escapes::Rendered, Escapes::RenderedAsCi][usize::from(settings / 4 % 3)];
    let options = Options { escapes, notes_headers: true, notes_times: true, own_prefix: None };
    let mut renderer = Renderer::new(&options);
    render::has_terminal_codes(text, true);

    let rendered = renderer.render(text, separator);
    let places = || rendered.headers.iter().map(|header| header.at);
    assert!(places().is_sorted() && places().all(|at| at < rendered.text.len()), "a header is out of place");
    let whole = rendered.text.to_vec();
    if escapes == Escapes::Stripped {
        return assert_eq!(separator.count(&whole), separator.count(text), "a line end is lost");
    }
    assert_eq!(separator.subjects(&whole).count(), separator.subjects(text).count(), "a line is lost");
    let lines = separator
        .subjects(text)
        .flat_map(|line| renderer.render(&text[line.start..line.next], separator).text.to_vec());
    assert!(lines.eq(whole), "the text depends on how it is cut");
});
