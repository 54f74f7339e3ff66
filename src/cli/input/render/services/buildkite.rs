//! Buildkite: an escape with the time in each line, and the headers of groups.
//!
//! Source: its manual's page "Managing log output".

use crate::input::render::notes::Event;

pub const OPENINGS: &[[u8; 3]] = &[*b"---", *b"+++", *b"~~~"];

/// Whether the text of an escape is Buildkite's `bk;t=TIME`. Without that, a line like its headers is a diff's.
pub fn is_stamp(text: &[u8]) -> bool {
    text.starts_with(b"bk;")
}

pub fn header(line: &[u8]) -> Option<Event> {
    let (signs, rest) = line.split_first_chunk()?;
    rest.strip_prefix(b" ").filter(|_| OPENINGS.contains(signs)).map(|title| Event::Start(title.into()))
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, name};
    use super::*;

    #[test]
    fn forms() {
        check(&[
            ("\x1b_bk;t=1\x07~~~ Setup\r", "~~~ Setup", &[Event::Start(name("Setup"))]),
            ("\x1b_bk;t=1\x07+++ Test", "+++ Test", &[Event::Start(name("Test"))]),
            ("\x1b_bk;t=1\x07---- x", "---- x", &[]),
            ("--- a/diff", "--- a/diff", &[]),
        ]);
    }
}
