//! An input as one subject. A large regular file is mapped into memory, and anything else is read.

use std::io::{self, Read};
use std::thread;

use super::map::LARGE_PAGE;

use super::source::{Extent, Rules};
use super::window::Window;

/// Reads to the end, or until the subject is sure to be too long. With an error comes all that was read before it.
pub fn read(reader: &mut impl Read, window: &mut Window, rules: &Rules) -> (Extent, Option<io::Error>) {
    let mut result = window.reset(&[], 0, rules.block_size);
    while result.is_ok() && !window.at_end && window.len() <= rules.longest_unfinished() {
        let most = rules.block_size - window.len() % rules.block_size;
        result = window.read(most, |room| reader.read(room));
    }
    (Extent { range: 0..window.len(), offset: 0, last: true }, result.err())
}

/// Whether `text` has a CR. For a large map, this is also where its pages come in, so the threads share it.
pub fn has_return(text: &[u8], threads: usize) -> bool {
    let has_return = |share: &[u8]| memchr::memchr(b'\r', share).is_some();
    let mut shares = text.chunks(text.len().div_ceil(threads).max(LARGE_PAGE));
    let first = shares.next().unwrap_or_default();
    has_return(&first[..first.len().min(4096)])
        || thread::scope(|scope| {
            let start =
                |share| thread::Builder::new().spawn_scoped(scope, move || has_return(share)).map_err(|_| share);
            let helpers: Vec<_> = shares.map(start).collect();
            has_return(first)
                || helpers
                    .into_iter()
                    .any(|helper| helper.map_or_else(has_return, |helper| helper.join().unwrap_or(true)))
        })
}
