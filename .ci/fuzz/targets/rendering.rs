//! Any bytes render without a crash, keep their lines, and come out the same in one block as line by line.
//! An input is a byte of settings, and then the text.
#![no_main]

include!("render_modules.rs");

use input::render::{self, Escapes, Events, Options, Renderer, Times, continuation};
use pyre_engine::block::Separator;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&settings, text)) = input.split_first() else { return };
    let separator =
        [Separator::Lf, Separator::LfOrCrLf, Separator::AnyNewline, Separator::Nul][usize::from(settings % 4)];
    let escapes = [Escapes::Stripped, Escapes::Rendered, Escapes::RenderedAsCi][usize::from(settings / 4 % 3)];
    let options = Options { escapes, events: Events::All, times: Times::OrOfMarkers, own_prefix: None };
    let mut renderer = Renderer::new(&options);
    render::has_terminal_codes(text, true);

    let rendered = renderer.render(text, separator, b"");
    let places = || rendered.notes.events.iter().map(|event| event.at);
    assert!(places().is_sorted() && places().all(|at| at < rendered.text.len()), "an event is out of place");
    let whole = rendered.text.to_vec();
    if escapes == Escapes::Stripped {
        return assert_eq!(separator.count(&whole), separator.count(text), "a line end is lost");
    }
    let lines: Vec<_> = match escapes {
        Escapes::RenderedAsCi => continuation::joined_lines(text, separator).collect(),
        _ => separator.subjects(text).collect(),
    };
    assert_eq!(separator.subjects(&whole).count(), lines.len(), "a line is lost");
    let parts = lines.iter().flat_map(|line| {
        let columns = continuation::columns_after(&text[..line.start], separator, b"");
        renderer.render(&text[line.start..line.next], separator, columns).text.to_vec()
    });
    assert!(parts.eq(whole), "the text depends on how it is cut");
});
