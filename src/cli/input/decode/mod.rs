//! The stage of input that turns bytes into UTF-8 text, and edited text back into the input's encoding.
//!
//! [`open`] tells an input's [`Form`] from its first bytes (`sniff`), and transcodes (`charset`) only if that calls
//! for it.

mod charset;
mod code_page;
mod escaped_bytes;
mod names;
mod options;
mod sniff;
mod wide;

pub use self::charset::{Charset, Spelling};
pub use self::names::Encoding;
pub use self::options::{IsComing, Options};
use super::stream::{Converting, Peeking, Sample, Stream};

/// What an input has turned out to be.
pub struct Form {
    pub spelling: Spelling,
    /// Whether the text has a NUL near its start.
    pub binary: bool,
    /// Whether a CR by itself ends a line.
    pub lone_returns: bool,
}

/// The form of a file whose bytes after the mark are its text. `head` is all of it, or at least a full [`Sample`].
pub fn plain_form(head: &[u8], options: &Options) -> Option<Form> {
    let sample = Sample::of(head, false, true);
    let spelling = sniff::spelling(sample, options).filter(|spelling| spelling.charset.is_utf8())?;
    let text = Sample::of(&head[spelling.mark.len()..], false, true);
    let (lone_returns, binary) = (sniff::lone_returns(text, options)?, sniff::binary(text, options, None)?);
    Some(Form { spelling, binary, lone_returns })
}

/// Reads enough of `input` to tell its form, and gives its text. An error comes after all text that precedes it.
///
/// A live input is judged by its first line, but a NUL is looked for past that for as long as `is_coming` holds.
pub fn open(mut input: Peeking, is_coming: Option<IsComing>, options: &Options) -> (Form, Stream) {
    let live = input.is_live();
    let spelling = input.decide(|sample| sniff::spelling(sample, options));
    input.skip(spelling.mark.len());
    if !spelling.charset.is_utf8() {
        input = Peeking::new(Box::new(Converting::new(input, spelling.charset.decoder(options.reversible))), live);
    }
    let lone_returns = input.decide(|sample| sniff::lone_returns(sample, options));
    let binary = input.decide(|sample| sniff::binary(sample, options, is_coming));
    (Form { spelling, binary, lone_returns }, Box::new(input))
}

#[cfg(test)]
mod tests;
