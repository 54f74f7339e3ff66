//! The stages through which a subject passes that comes in pieces. Each writes what it has decided, and holds the rest.

use std::ops::ControlFlow::Break;

use anyhow::Result;
use pyre_engine::block::Function;
use pyre_engine::stream::More;

use super::step::{Scratch, Splice, Step};
use crate::commands::common::{Progress, StreamSearch};
use crate::input::blocks::Origin;
use crate::matching::Patterns;
use crate::output::Out;
use crate::pipeline::Stop;

/// Makes replacements in a stream of text.
pub trait Stage: Send {
    /// Takes more `text`, writes the new text as far as that is decided, and counts the replacements. After
    /// [`More::Never`] it holds nothing, and is ready for another subject. A stop's position is one in `text`.
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin, out: &mut Out, count: &mut u64) -> Result<(), Stop>;

    /// The bytes that it has taken, and for which it has written nothing yet.
    fn undecided(&self) -> usize;
}

/// Applies one pair of a pattern and its replacement.
pub struct StepStage<'a> {
    step: Step<'a>,
    search: StreamSearch,
    /// It starts where the search's part does.
    held: Vec<u8>,
    /// The position in that up to which the new text has been written.
    done: usize,
    scratch: Scratch,
}

impl<'a> StepStage<'a> {
    pub fn new(step: Step<'a>) -> StepStage<'a> {
        StepStage {
            search: StreamSearch::new(&step.query, &step.pair.patterns),
            step,
            held: Vec::new(),
            done: 0,
            scratch: Scratch::default(),
        }
    }
}

impl Stage for StepStage<'_> {
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let StepStage { step, search, held, done, scratch } = self;
        held.extend_from_slice(text);
        let progress = Progress { done: *done, matches: 0 };
        let mut splice =
            Splice { source: held, newline: origin.first_line_end.if_known().unwrap_or(b"\n"), out, progress };
        let searched =
            search.search(held, more, origin, |part, scanners| step.apply(scanners, part, &mut splice, scratch));
        *done = splice.progress.done;
        *count += splice.progress.matches;
        let decided = searched.map_err(|stop| stop.in_last_piece(held, text.len(), origin.separator))?;

        let settled = step.settled(decided).min(scratch.merger.first_start().unwrap_or(usize::MAX));
        let end = search.part(held).in_block(settled).max(*done);
        out.push(&held[std::mem::replace(done, end)..end]);
        if more == More::Never {
            search.reset();
            held.clear();
            (*done, *scratch) = (0, Scratch::default());
            return Ok(());
        }
        // A span that a later match may still make longer needs its text. That is moved only once half can go.
        let unneeded = match scratch.merger.first_position().filter(|&first| first < decided.unneeded) {
            Some(first) if 2 * first < held.len() => 0,
            first => first.unwrap_or(decided.unneeded),
        };
        let dropped = search.advance(held, decided, unneeded);
        search.shift(dropped);
        scratch.merger.shift(unneeded);
        held.drain(..dropped);
        *done -= dropped;
        Ok(())
    }

    fn undecided(&self) -> usize {
        self.held.len() - self.done
    }
}

/// Tells whether a subject has a match of the pattern of `--where`.
pub struct Condition {
    search: StreamSearch,
    held: Vec<u8>,
}

impl Condition {
    pub fn new(patterns: &Patterns) -> Result<Condition> {
        Ok(Condition {
            search: StreamSearch::new(&patterns.query(Function::Search, false)?, patterns),
            held: Vec::new(),
        })
    }

    /// Takes more `text`. Once it has given an answer, it is ready for another subject.
    pub fn feed(&mut self, text: &[u8], more: More, origin: &Origin) -> Result<Option<bool>, Stop> {
        let (Condition { search, held }, mut has_match) = (self, false);
        held.extend_from_slice(text);
        let searched = search.search(held, more, origin, |part, scanners| {
            part.matches(scanners, |_| {
                has_match = true;
                Break(())
            })
        });
        let decided = searched.map_err(|stop| stop.in_last_piece(held, text.len(), origin.separator))?;
        if decided.is_final {
            search.reset();
            held.clear();
            return Ok(Some(has_match));
        }
        let dropped = search.advance(held, decided, decided.unneeded);
        search.shift(dropped);
        held.drain(..dropped);
        Ok(None)
    }
}
