//! Travis CI: the markers of folds and timers. Source: the shell function `travis_fold` of its build scripts.

use bstr::ByteSlice;

use crate::input::render::notes::{Event, Key, Marker};

pub const MARKER_WORD: &[u8] = b"travis";
pub const OPENINGS: &[[u8; 3]] = &[*b"tra"];

/// Reads `_fold:start:NAME` or `_fold:end:NAME`, or the same with `_time`, which is no header.
pub fn marker(text: &[u8]) -> Option<Marker<'_>> {
    let (kind, rest) = text.split_once_str(":")?;
    let event = match (kind, rest.split_once_str(":")?) {
        (b"_fold", (b"start", name)) => Some(Event::Open(name.into(), Key::of(name))),
        (b"_fold", (b"end", name)) => Some(Event::Close(Key::of(name))),
        (b"_time", (b"start" | b"end", _)) => None,
        _ => return None,
    };
    Some(Marker { event, time: None })
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, key, name};
    use super::*;

    #[test]
    fn forms() {
        check(&[
            ("travis_fold:start:git\r\x1b[0K$ git", "$ git", &[Event::Open(name("git"), key("git"))]),
            ("travis_fold:end:git\r", "", &[Event::Close(key("git"))]),
            ("travis_time:end:0a:start=1,finish=2\r\x1b[0K", "", &[]),
            ("travis_wait:start:a", "travis_wait:start:a", &[]),
        ]);
    }
}
