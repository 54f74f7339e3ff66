//! Turns the bytes of an input into UTF-8 text, and edited text back into the input's encoding.
//!
//! [`open`] looks at the first bytes (`peek`, `sniff`) and stacks only the readers that they call for: decompression
//! (`compressed`), transcoding (`charset`) and the removal of terminal escapes (`ansi`). Nothing in this folder depends
//! on the rest of the program.

mod ansi;
mod charset;
mod code_page;
mod compressed;
mod convert;
mod names;
mod peek;
mod sniff;
mod stand_ins;
mod wide;
mod xz;
mod zstd;

use std::io::Read;

pub use self::charset::{Charset, Spelling};
pub use self::compressed::Compression;
use self::convert::Converting;
pub use self::names::Encoding;
use self::peek::{Peeking, Sample};

/// How much of an input may be looked at to tell what it is.
pub const HEAD: usize = 64 << 10;

pub type Stream = Box<dyn Read + Send>;

/// Says if a live input has more to read, or will have in a moment.
pub type IsComing<'a> = &'a dyn Fn() -> bool;

#[derive(Clone, Default)]
pub struct Options {
    /// Whether nothing is guessed.
    pub raw: bool,
    /// Whether the bytes are wanted, and not the characters that they stand for.
    pub bytes: bool,
    pub encoding: Option<Encoding>,
    pub strips_ansi: bool,
    /// Whether NUL is the separator, and so no sign of anything.
    pub null_data: bool,
    /// Whether [`Spelling::encode`] must be able to give back the very bytes that were read.
    pub reversible: bool,
}

/// What an input has turned out to be.
pub struct Form {
    pub compression: Option<Compression>,
    pub spelling: Spelling,
    /// Whether the text has a NUL near its start.
    pub binary: bool,
    /// Whether a CR by itself ends a line.
    pub lone_returns: bool,
}

/// The form of a file whose bytes after the mark are its text. `head` is all of it, or at least [`HEAD`] bytes.
pub fn plain_form(head: &[u8], options: &Options) -> Option<Form> {
    let sample = Sample::of(head, false, true);
    if options.strips_ansi || sniff::compression(sample, options)?.is_some() {
        return None;
    }
    let spelling = sniff::spelling(sample, options).filter(|spelling| spelling.charset.is_utf8())?;
    let text = Sample::of(&head[spelling.mark.len()..], false, true);
    let (lone_returns, binary) = (sniff::lone_returns(text, options)?, sniff::binary(text, options, None)?);
    Some(Form { compression: None, spelling, binary, lone_returns })
}

/// Reads enough of `input` to tell its form, and gives its text. An error comes after all text that precedes it.
///
/// A `live` input is one whose reads may wait for a writer. It is judged by its first line.
pub fn open(input: Stream, live: bool, options: &Options) -> (Form, Stream) {
    stack_readers(input, live, None, options)
}

/// The same for a live input in which a NUL is looked for past the first line, for as long as `is_coming` holds.
pub fn open_patiently(input: Stream, is_coming: IsComing, options: &Options) -> (Form, Stream) {
    stack_readers(input, true, Some(is_coming), options)
}

fn stack_readers(input: Stream, live: bool, is_coming: Option<IsComing>, options: &Options) -> (Form, Stream) {
    let mut input = Peeking::new(input, live);
    let compression = input.decide(|sample| sniff::compression(sample, options));
    if let Some(compression) = compression {
        input = Peeking::new(compression.expand(Box::new(input)), live);
    }
    let spelling = input.decide(|sample| sniff::spelling(sample, options));
    input.skip(spelling.mark.len());
    if !spelling.charset.is_utf8() {
        input = Peeking::new(Box::new(Converting::new(input, spelling.charset.decoder(options.reversible))), live);
    }
    if options.strips_ansi {
        input = Peeking::new(Box::new(Converting::new(input, Box::new(ansi::strip))), live);
    }
    let lone_returns = input.decide(|sample| sniff::lone_returns(sample, options));
    let binary = input.decide(|sample| sniff::binary(sample, options, is_coming));
    (Form { compression, spelling, binary, lone_returns }, Box::new(input))
}

#[cfg(test)]
mod tests;
