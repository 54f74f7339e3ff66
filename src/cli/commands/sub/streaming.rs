//! Makes the replacements in a `--whole` input that comes in pieces.
//!
//! The text passes through a [`Stage`] for each pair. What comes out answers to the old text up to where the stages have
//! got, which is how an edit, a patch and a change of encoding find their place.

use std::borrow::Cow;

use anyhow::Result;
use pyre_engine::stream::More;

use super::stages::{Condition, Stage, StepStage};
use super::step::Step;
use crate::input::blocks::Origin;
use crate::input::decode::{Charset, Encoder};
use crate::job::Sub;
use crate::output::{Buffer, Out};
use crate::pipeline::{Piece, Stop};

pub struct StreamRewriter<'a> {
    stages: Vec<Box<dyn Stage + 'a>>,
    condition: Option<Condition>,
    /// Whether the subject is to be rewritten, once that is known.
    is_wanted: Option<bool>,
    /// The old text before the next piece to which no new text answers yet.
    unanswered: Vec<u8>,
    /// Room for what one stage hands to the next, and for what the last one writes.
    between: [Buffer; 2],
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

impl<'a> StreamRewriter<'a> {
    pub fn new(stages: Vec<Box<dyn Stage + 'a>>) -> StreamRewriter<'a> {
        let (unanswered, between, new_text) = Default::default();
        StreamRewriter { stages, condition: None, is_wanted: None, unanswered, between, new_text }
    }

    /// The rewriter of an input, which is made for its first piece and kept in `place`.
    pub fn kept_in<'p>(place: &'p mut Option<StreamRewriter<'a>>, job: &'a Sub) -> Result<&'p mut Self, Stop> {
        let rewriter = place.take().map_or_else(|| StreamRewriter::of(job), Ok).map_err(Stop::Failed)?;
        Ok(place.insert(rewriter))
    }

    fn of(job: &'a Sub) -> Result<StreamRewriter<'a>> {
        let stage = |pair| Ok(Box::new(StepStage::new(Step::new(pair)?)) as Box<dyn Stage>);
        let condition = job.only_where.as_ref().map(Condition::new).transpose()?;
        let stages = job.pairs.iter().map(stage).collect::<Result<_>>()?;
        Ok(StreamRewriter { condition, ..StreamRewriter::new(stages) })
    }

    /// The bytes of old text for which nothing has been written yet.
    pub fn undecided(&self) -> usize {
        self.unanswered.len()
    }

    /// Prints the new text that the piece decides. Unless it `writes_utf8`, that is spelt as the input is.
    pub fn print(&mut self, piece: &Piece, writes_utf8: bool, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let most_decided = self.unanswered.len() + piece.block.text.len();
        if writes_utf8 || self.encoder(piece, most_decided).only_charset().is_some_and(Charset::is_utf8) {
            self.rewrite(piece, out, count)?;
            self.pass(piece.block.text, self.answered(piece));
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
        let rewritten = self.rewrite(piece, &mut out, count);
        self.new_text = out.finish();
        let (answered, text) = (self.answered(piece), piece.block.text);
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

    fn rewrite(&mut self, piece: &Piece, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let (Piece { block, more, is_in_scope }, was_known) = (*piece, self.is_wanted.is_some());
        if !was_known {
            self.is_wanted = match &mut self.condition {
                Some(condition) if is_in_scope => condition.feed(block.text, more, block.origin)?,
                _ => Some(is_in_scope),
            };
        }
        // Until the condition was known, the text has only been held.
        let earlier =
            if was_known { Vec::new() } else { self.is_wanted.map_or(Vec::new(), |_| self.unanswered.clone()) };
        match self.is_wanted {
            Some(true) => {
                if !earlier.is_empty() {
                    self.feed(&earlier, More::Ready, block.origin, out, count).map_err(|stop| stop.moved_to(0))?;
                }
                self.feed(block.text, more, block.origin, out, count)?;
            }
            Some(false) => [&earlier, block.text].iter().for_each(|text| out.push(text)),
            None => {}
        }
        if more == More::Never {
            self.is_wanted = None;
        }
        Ok(())
    }

    /// Passes text through all the stages.
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let (last, [current, spare]) = (self.stages.len() - 1, &mut self.between);
        for (index, stage) in self.stages.iter_mut().enumerate() {
            let (source, mut next) =
                (if index == 0 { text } else { &current[..] }, Out::reusing(std::mem::take(spare)));
            let result = match index == last {
                true => stage.feed(source, more, origin, out, count),
                false => stage.feed(source, more, origin, &mut next, count),
            };
            // The text of a later stage is not that of the input.
            result.map_err(|stop| if index == 0 { stop } else { stop.moved_to(0) })?;
            *spare = std::mem::replace(current, next.finish());
        }
        Ok(())
    }

    /// How many bytes of the old text have their new text, after the piece has been rewritten. For a later stage that holds
    /// text which an earlier one has changed, this is only about right, until that has been written.
    fn answered(&self, piece: &Piece) -> usize {
        if self.is_wanted.is_none() && piece.more != More::Never {
            return 0;
        }
        let (earlier, text) = (&self.unanswered, piece.block.text);
        let undecided: usize = self.stages.iter().map(|stage| stage.undecided()).sum();
        let byte_at = |at: usize| earlier.get(at).or_else(|| text.get(at - earlier.len()));
        let end = (earlier.len() + text.len()).saturating_sub(undecided);
        let is_inside_char =
            |&at: &usize| self.stages.len() > 1 && byte_at(at).is_some_and(|&byte| byte & 0xC0 == 0x80);
        (end.saturating_sub(3)..=end).rfind(|at| !is_inside_char(at)).unwrap_or(end)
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
