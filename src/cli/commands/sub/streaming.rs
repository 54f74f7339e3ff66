//! Makes the replacements in a `--whole` input that comes in pieces.
//!
//! A [`Rewrite`] gives the new text as far as that is decided. What comes out answers to the old text up to where it has
//! got, which is how an edit, a patch and a change of encoding find their place.

use std::borrow::Cow;

use anyhow::Result;

use crate::input::decode::{Charset, Encoder};
use crate::output::{Buffer, Out};
use crate::pipeline::{Piece, Stop};

/// Makes the new text of subjects that come in pieces.
pub trait Rewrite {
    /// Writes the new text that the `piece` decides, and counts the replacements. `earlier` is the old text before the piece
    /// that was undecided. After the last piece of a subject nothing is, and another subject may follow.
    fn rewrite(&mut self, earlier: &[u8], piece: &Piece, out: &mut Out, count: &mut u64) -> Result<(), Stop>;

    /// How many bytes of that old text and of that piece have their new text now.
    fn answered(&self, earlier: &[u8], piece: &Piece) -> usize;
}

pub struct StreamRewriter<R> {
    pub rewrite: R,
    /// The old text before the next piece to which no new text answers yet.
    unanswered: Vec<u8>,
    new_text: Buffer,
}

/// A stretch of the old text, and what it has become.
pub struct Exchange<'e> {
    pub old: &'e [u8],
    pub new: &'e [u8],
    encoder: Encoder,
    ends_input: bool,
}

impl Exchange<'_> {
    /// The old or the new `text`, as the input spells it. With an error comes all that could be spelt before it.
    pub fn spell<'t>(&self, text: &'t [u8]) -> (Cow<'t, [u8]>, Result<()>) {
        if self.encoder.only_charset().is_some_and(Charset::is_utf8) {
            return (text.into(), Ok(()));
        }
        let (mut encoder, mut bytes) = (self.encoder.clone(), Vec::new());
        let mut result =
            if self.old.is_empty() && text.is_empty() { Ok(()) } else { encoder.spell(0, self.old, text, &mut bytes) };
        if result.is_ok() && self.ends_input {
            // An input may end with a mark.
            result = encoder.spell(self.old.len(), b"", b"", &mut bytes);
        }
        (bytes.into(), result.map_err(Into::into))
    }
}

impl<R: Rewrite> StreamRewriter<R> {
    pub fn new(rewrite: R) -> StreamRewriter<R> {
        StreamRewriter { rewrite, unanswered: Vec::new(), new_text: Buffer::default() }
    }

    /// The bytes of old text for which nothing has been written yet.
    pub fn undecided(&self) -> usize {
        self.unanswered.len()
    }

    /// Prints the new text that the piece decides. Unless it `writes_utf8`, that is spelt as the input is.
    pub fn print(&mut self, piece: &Piece, writes_utf8: bool, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let most_decided = self.unanswered.len() + piece.block.text.len();
        if writes_utf8 || self.encoder(piece, most_decided).only_charset().is_some_and(Charset::is_utf8) {
            self.rewrite.rewrite(&self.unanswered, piece, out, count)?;
            self.pass(piece.block.text, self.rewrite.answered(&self.unanswered, piece));
            return Ok(());
        }
        self.exchange(piece, count, |exchange| {
            let (bytes, result) = exchange.spell(exchange.new);
            out.push(&bytes);
            result
        })
    }

    /// Gives `take` the new text that the piece decides, together with the old.
    pub fn exchange(
        &mut self,
        piece: &Piece,
        count: &mut u64,
        take: impl FnOnce(Exchange) -> Result<()>,
    ) -> Result<(), Stop> {
        let mut out = Out::reusing(std::mem::take(&mut self.new_text));
        let rewritten = self.rewrite.rewrite(&self.unanswered, piece, &mut out, count);
        self.new_text = out.finish();
        let (answered, text) = (self.rewrite.answered(&self.unanswered, piece), piece.block.text);
        let old = match answered.checked_sub(self.unanswered.len()) {
            None => Cow::Borrowed(&self.unanswered[..answered]),
            Some(length) if self.unanswered.is_empty() => Cow::Borrowed(&text[..length]),
            Some(length) => [&self.unanswered, &text[..length]].concat().into(),
        };
        let (encoder, ends_input) = (self.encoder(piece, answered), piece.block.last && rewritten.is_ok());
        let taken = take(Exchange { old: &old, new: &self.new_text, encoder, ends_input });
        self.pass(text, answered);
        taken.map_err(Stop::Failed).and(rewritten)
    }

    /// Keeps what follows the `answered` bytes of the old text, which ends with `text`.
    fn pass(&mut self, text: &[u8], answered: usize) {
        let earlier = answered.min(self.unanswered.len());
        self.unanswered.drain(..earlier);
        self.unanswered.extend_from_slice(&text[answered - earlier..]);
    }

    /// For the first `length` bytes of the old text that is unanswered before this piece, and of the piece.
    fn encoder(&self, piece: &Piece, length: usize) -> Encoder {
        let (origin, start) = (piece.block.origin, piece.block.offset.saturating_sub(self.unanswered.len() as u64));
        let end = start + length as u64 + u64::from(piece.block.last);
        Encoder::new(&origin.spelling.charset, origin.changes.as_deref(), start..end)
    }
}
