//! The stage of input that turns bytes into UTF-8 text, and edited text back into the input's encoding.
//!
//! [`open`] tells an input's [`Form`] from its first bytes (`sniff`), past any `hole`, and has a `transcoder` decode
//! it (`charset`). Further in, the encoding may change: a quick pass (`survey`) finds signs of that, `detect` weighs the
//! `evidence`, and the `changes` are noted for an [`Encoder`]. A file that is read as it is has a [`Watcher`] instead.

mod changes;
mod charset;
mod code_page;
mod detect;
mod escaped_bytes;
mod evidence;
pub mod hole;
mod names;
mod options;
mod sniff;
mod survey;
mod tables;
mod transcoder;
mod watcher;
mod wide;

use std::sync::Arc;

pub use self::changes::{Changes, Encoder};
pub use self::charset::{Charset, Spelling};
use self::detect::{Before, Detector};
use self::evidence::Ahead;
pub use self::names::Encoding;
pub use self::options::{IsComing, Options};
pub use self::sniff::has_lone_returns;
pub use self::survey::Survey;
pub use self::tables::CP437;
use self::transcoder::{Transcoder, ends_watch};
pub use self::watcher::Watcher;
use super::stream::{HEAD, Peeking, Sample, Stream};

/// What an input has turned out to be.
pub struct Form {
    /// The NULs before its text.
    pub hole: u64,
    /// How it starts.
    pub spelling: Spelling,
    /// How it goes on, unless no change is looked for.
    pub changes: Option<Arc<Changes>>,
    /// Whether the text has a NUL near its start.
    pub binary: bool,
    /// Whether a CR by itself ends a line. It is left open for a pipe whose first line must not wait for that.
    pub lone_returns: Option<bool>,
}

/// The form of a file whose bytes after the mark are its text, as far as its `head` shows, with a watcher if the rest
/// may not be. The head `is_all` of the file, or else at least a full [`Sample`].
pub fn plain_form(head: &[u8], is_all: bool, options: &Options) -> Option<(Form, Option<Watcher>)> {
    let spelling = sniff::spelling(Sample::of(head, false, true), options).filter(|found| found.charset.is_utf8())?;
    let (bytes, mut watcher) = (&head[spelling.mark.len()..], None);
    let mut may_have_nuls = true;
    if options.interprets_nuls() {
        let detector = Detector { named: options.encoding.as_ref(), binary_until: HEAD };
        let finding = detector.in_narrow(Ahead { bytes, ended: is_all }, 0, Before::LineEnd);
        if !ends_watch(&finding, 0, options) {
            if finding.change.is_some() || finding.examined < bytes.len() {
                return None;
            }
            (watcher, may_have_nuls) = ((!is_all).then(|| Watcher::new(options)), false);
        }
    }
    let text = Sample::of(bytes, false, true);
    let (lone_returns, binary) =
        (Some(sniff::lone_returns(text, options)?), may_have_nuls && sniff::binary(text, options, None)?);
    let changes = watcher.as_ref().map(|watcher| Arc::clone(&watcher.changes));
    Some((Form { hole: 0, spelling, changes, binary, lone_returns }, watcher))
}

/// Reads enough of `input` to tell its form, and gives its text. An error comes after all text that precedes it.
///
/// A live input is judged by its first line, but a NUL is looked for past that for as long as `is_coming` holds.
pub fn open(input: Peeking, is_coming: Option<IsComing>, options: &Options) -> (Form, Stream) {
    let pauses = input.pauses();
    let (hole, mut input) = hole::in_stream(input, options);
    let live = input.is_live();
    let spelling = input.decide(|sample| sniff::spelling(sample, options));
    input.skip(spelling.mark.len());
    let changes = options.interprets_nuls().then(Arc::default);
    if changes.is_some() || !spelling.charset.is_utf8() {
        let text =
            Transcoder::new(Box::new(input), &spelling, 0, changes.clone(), options).minding_pauses(pauses.clone());
        input = Peeking::new(Box::new(text), live).minding_pauses(pauses);
    }
    let lone_returns = match input.pauses() {
        Some(_) => sniff::lone_returns(Sample::of(b"", live, false), options),
        None => Some(input.decide(|sample| sniff::lone_returns(sample, options))),
    };
    let binary = input.decide(|sample| sniff::binary(sample, options, is_coming));
    (Form { hole, spelling, changes, binary, lone_returns }, Box::new(input))
}

#[cfg(test)]
mod tests;
