//! Runs a service's table of cases.

use bstr::ByteSlice;
use pyre_engine::block::Separator;

use crate::input::render::{Escapes, Event, Events, Key, Options, Renderer, Times};

/// A log, the text that is shown of it, and its events. `@` in the log stands for a time as GitHub writes it.
pub type Case<'a> = (&'a str, &'a str, &'a [Event]);

#[track_caller]
pub fn check(cases: &[Case]) {
    let options = Options { escapes: Escapes::RenderedAsCi, events: Events::All, times: Times::None, own_prefix: None };
    // With text after it, the log is offered to the fast path too.
    for padding in [String::new(), "\n".repeat(200)] {
        for (log, shown, events) in cases {
            let log = log.replace('@', "2025-03-01T10:00:01.1000000Z") + "\n" + &padding;
            let mut renderer = Renderer::new(&options);
            let rendered = renderer.render(log.as_bytes(), Separator::LfOrCrLf, b"");
            assert_eq!(rendered.text.as_bstr(), format!("{shown}\n{padding}"), "{log:?}");
            let end = shown.len() + 1;
            let noted = rendered.notes.events.iter().filter(|event| event.at < end).map(|event| &event.item);
            assert_eq!(noted.collect::<Vec<_>>(), events.iter().collect::<Vec<_>>(), "{log:?}");
        }
    }
}

pub fn name(text: &str) -> Box<[u8]> {
    text.as_bytes().into()
}

pub fn key(text: &str) -> Key {
    Key::of(text.as_bytes())
}
