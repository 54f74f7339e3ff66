//! The stage of input that undoes compression.

mod compressed;
mod limits;
mod magic;
mod xz;
mod zstd;

pub use self::compressed::Compression;
use super::stream::{Peeking, Sample};

/// Whether a file that starts with `head` needs this stage.
pub fn is_packed(head: &[u8]) -> bool {
    magic::compression(Sample::of(head, false, true)).flatten().is_some()
}

pub fn decompress(mut input: Peeking) -> (Option<Compression>, Peeking) {
    let (compression, live) = (input.decide(magic::compression), input.is_live());
    match compression {
        Some(format) => (compression, Peeking::new(format.expand(Box::new(input)), live)),
        None => (None, input),
    }
}
