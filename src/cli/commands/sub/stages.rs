//! The stages through which a subject passes that comes in pieces. Each writes what it has decided, and holds the rest.

use std::ops::ControlFlow::Break;

use anyhow::Result;
use pyre_engine::block::Function;
use pyre_engine::stream::More;

use super::step::{Scratch, Splice, Step};
use super::streaming::{Rewrite, StreamRewriter};
use crate::commands::common::{Progress, StreamSearch};
use crate::input::blocks::Origin;
use crate::job::Sub;
use crate::matching::Patterns;
use crate::output::{Buffer, Out};
use crate::pipeline::{Piece, Stop};

/// The pairs of a `sub`, each of which is a stage, and its `--where`.
pub struct Stages<'a> {
    stages: Vec<Stage<'a>>,
    condition: Option<Condition>,
    /// Whether the subject is to be rewritten, once that is known.
    is_wanted: Option<bool>,
    /// Room for what one stage hands to the next.
    between: [Buffer; 2],
}

pub type StagedRewriter<'a> = StreamRewriter<Stages<'a>>;

impl<'a> Stages<'a> {
    /// The rewriter of an input, which is made for its first piece and kept in `place`.
    pub fn kept_in<'p>(
        place: &'p mut Option<StagedRewriter<'a>>,
        job: &'a Sub,
    ) -> Result<&'p mut StagedRewriter<'a>, Stop> {
        let new = || Stages::new(job).map(StreamRewriter::new).map_err(Stop::Failed);
        let rewriter = place.take().map_or_else(new, Ok)?;
        Ok(place.insert(rewriter))
    }

    fn new(job: &'a Sub) -> Result<Stages<'a>> {
        let condition = job.only_where.as_ref().map(Condition::new).transpose()?;
        let stages = job.pairs.iter().map(|pair| Step::new(pair).map(Stage::new)).collect::<Result<_>>()?;
        Ok(Stages { stages, condition, is_wanted: None, between: Default::default() })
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
}

impl Rewrite for Stages<'_> {
    fn rewrite(&mut self, earlier: &[u8], piece: &Piece, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let Piece { block, more, is_in_scope } = *piece;
        // Until the condition is known, the text is only held.
        let unseen = if self.is_wanted.is_some() { &[] } else { earlier };
        if self.is_wanted.is_none() {
            self.is_wanted = match &mut self.condition {
                Some(condition) if is_in_scope => condition.feed(block.text, more, block.origin)?,
                _ => Some(is_in_scope),
            };
        }
        match self.is_wanted {
            Some(true) => {
                if !unseen.is_empty() {
                    self.feed(unseen, More::Ready, block.origin, out, count).map_err(|stop| stop.moved_to(0))?;
                }
                self.feed(block.text, more, block.origin, out, count)?;
            }
            Some(false) => [unseen, block.text].iter().for_each(|text| out.push(text)),
            None => {}
        }
        if more == More::Never {
            self.is_wanted = None;
        }
        Ok(())
    }

    /// For a later stage that holds text which an earlier one has changed, this is only about right, until that has been written.
    fn answered(&self, earlier: &[u8], piece: &Piece) -> usize {
        if self.is_wanted.is_none() && piece.more != More::Never {
            return 0;
        }
        let text = piece.block.text;
        let undecided: usize = self.stages.iter().map(|stage| stage.undecided()).sum();
        let byte_at = |at: usize| earlier.get(at).or_else(|| text.get(at - earlier.len()));
        let end = (earlier.len() + text.len()).saturating_sub(undecided);
        let is_inside_char =
            |&at: &usize| self.stages.len() > 1 && byte_at(at).is_some_and(|&byte| byte & 0xC0 == 0x80);
        (end.saturating_sub(3)..=end).rfind(|at| !is_inside_char(at)).unwrap_or(end)
    }
}

/// Applies one pair of a pattern and its replacement.
struct Stage<'a> {
    step: Step<'a>,
    search: StreamSearch,
    /// It starts where the search's part does.
    held: Vec<u8>,
    /// The position in that up to which the new text has been written.
    done: usize,
    scratch: Scratch,
}

impl<'a> Stage<'a> {
    fn new(step: Step<'a>) -> Stage<'a> {
        Stage {
            search: StreamSearch::new(&step.query, &step.pair.patterns),
            step,
            held: Vec::new(),
            done: 0,
            scratch: Scratch::default(),
        }
    }

    /// Takes more `text`, writes the new text as far as that is decided, and counts the replacements. After
    /// [`More::Never`] it holds nothing, and is ready for another subject. A stop's position is one in `text`.
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin, out: &mut Out, count: &mut u64) -> Result<(), Stop> {
        let Stage { step, search, held, done, scratch } = self;
        held.extend_from_slice(text);
        let progress = Progress { done: *done, matches: 0 };
        let mut splice =
            Splice { source: held, newline: origin.first_line_end.if_known().unwrap_or(b"\n"), out, progress };
        let searched =
            search.search(held, more, origin, |part, scanners| step.apply(scanners, part, &mut splice, scratch));
        *done = splice.progress.done;
        *count += splice.progress.matches;
        let decided = searched.map_err(|stop| stop.in_last_piece(held, text.len(), origin.separator()))?;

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

    /// The bytes that it has taken, and for which it has written nothing yet.
    fn undecided(&self) -> usize {
        self.held.len() - self.done
    }
}

/// Tells whether a subject has a match of the pattern of `--where`.
struct Condition {
    search: StreamSearch,
    held: Vec<u8>,
}

impl Condition {
    fn new(patterns: &Patterns) -> Result<Condition> {
        Ok(Condition {
            search: StreamSearch::new(&patterns.query(Function::Search, false)?, patterns),
            held: Vec::new(),
        })
    }

    /// Takes more `text`. Once it has given an answer, it is ready for another subject.
    fn feed(&mut self, text: &[u8], more: More, origin: &Origin) -> Result<Option<bool>, Stop> {
        let (Condition { search, held }, mut has_match) = (self, false);
        held.extend_from_slice(text);
        let searched = search.search(held, more, origin, |part, scanners| {
            part.matches(scanners, |_| {
                has_match = true;
                Break(())
            })
        });
        let decided = searched.map_err(|stop| stop.in_last_piece(held, text.len(), origin.separator()))?;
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
