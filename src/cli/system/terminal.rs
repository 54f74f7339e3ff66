//! What the terminal can show.

use std::env;

/// Emacs's shell and some CI runners give a terminal that would print an escape as it is.
pub fn obeys_escapes() -> bool {
    env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn wants_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && obeys_escapes()
}
