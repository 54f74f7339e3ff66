//! What a terminal can show.

use std::env;

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

/// Emacs's shell and some CI runners have a terminal that would print escapes as they are.
pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Whether the terminal at `stream` obeys escapes, once it has been told to where that is needed.
pub fn obeys_escapes(stream: Stream) -> bool {
    !is_dumb() && enable_escapes(stream)
}

pub fn wants_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && obeys_escapes(Stream::Output)
}

/// Says if that has worked. Only a Windows console has to be told.
pub fn enable_escapes(_stream: Stream) -> bool {
    #[cfg(windows)]
    return match _stream {
        Stream::Output => super::windows::enable_escapes(&std::io::stdout()),
        Stream::Error => super::windows::enable_escapes(&std::io::stderr()),
    };
    #[cfg(not(windows))]
    true
}
