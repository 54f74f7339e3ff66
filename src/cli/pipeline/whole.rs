//! Gives a command the subjects of a `--whole` input that has several blocks.
//!
//! Each run of lines that count is one subject, and without ranges or sections that is all of the input. A command that
//! can takes a subject piece by piece, and holds what it cannot yet decide. For any other it is held here until it ends.

use std::ops::Range;
use std::sync::Arc;

use anyhow::anyhow;
use pyre_engine::block::Subject;
use pyre_engine::stream::More;

use super::command::{Command, Piece, Stop};
use super::ticket_lock::Ticket;
use crate::input::Options;
use crate::input::blocks::{Block, HeldText, LineCounter, Name, SourceBlock};
use crate::output::Out;

/// The subject, or the text between two, with which the last block ended.
#[derive(Default)]
pub struct OpenSubject {
    kind: Option<Kind>,
    /// All of it so far, if the command takes no pieces.
    held: HeldText,
}

/// What is the same for all lines of a subject.
#[derive(Clone, PartialEq)]
struct Kind {
    is_in_scope: bool,
    /// Their job, if no subject may have lines of two.
    job: Option<Arc<Name>>,
}

/// A command, with all that it needs to deal with one block.
pub struct Feeder<'f, 's, 't, 'o, C: Command + 's> {
    pub command: &'f C,
    pub options: &'f Options,
    pub scratch: &'f mut C::Scratch<'s>,
    pub ticket: &'f mut Ticket<'t, C::Carried>,
    pub out: &'f mut Out<'o>,
    pub found: &'f mut u64,
}

impl<C: Command> Feeder<'_, '_, '_, '_, C> {
    pub fn feed(&mut self, open: &mut OpenSubject, taken: &SourceBlock) -> Result<(), Stop> {
        let (block, mut lines) = (&taken.block, LineCounter::new(&taken.block));
        let separates_jobs = self.options.sections.separates_jobs;
        let mut give = |open: &mut OpenSubject, Range { start, end }: Range<usize>, is_in_scope, more, last| {
            let block = Block { last, ..block.only(Subject { start, end, next: end }, lines.line_at(start)) };
            self.give(&mut open.held, Piece { block, more, is_in_scope }).map_err(|stop| stop.shifted(start))
        };
        let (first_line_end, separator) = (&block.origin.first_line_end, block.origin.separator());
        if first_line_end.if_known().is_none() && (block.last || separator.count(block.text) > 0) {
            first_line_end.learn(block);
        }
        let more = more_after(taken);
        if block.text.is_empty() {
            let is_in_scope = match &open.kind {
                Some(kind) => kind.is_in_scope,
                None if block.annotations.scope.is_none() => true,
                None if block.last => false,
                // Only the first line can tell whether the first subject is in scope.
                None => return Ok(()),
            };
            return give(open, 0..0, is_in_scope, more, block.last);
        }
        let changes: Vec<usize> = block.encoder().changes().collect();
        for (range, is_in_scope) in runs_and_gaps(block) {
            let job = block.annotations.job_at(block.offset + range.start as u64).filter(|_| separates_jobs);
            let kind = Kind { is_in_scope, job: job.cloned() };
            if let Some(ended) = open.kind.take().filter(|open| *open != kind) {
                give(open, 0..0, ended.is_in_scope, More::Never, false)?;
            }
            let (is_last, mut done) = (range.end == block.text.len(), range.start);
            // An edit can put a change of encoding back in its place if all the text before it has been dealt with.
            for &change in changes.iter().filter(|change| range.contains(change)) {
                give(open, std::mem::replace(&mut done, change)..change, is_in_scope, More::Pending, false)?;
            }
            give(open, done..range.end, is_in_scope, if is_last { more } else { More::Never }, is_last && block.last)?;
            open.kind = is_last.then_some(kind);
        }
        Ok(())
    }

    fn give(&mut self, held: &mut HeldText, piece: Piece) -> Result<(), Stop> {
        let (requirements, cutting) = (self.command.requirements(), &self.options.cutting);
        if !(piece.is_in_scope || requirements.passes_text_through) {
            // A command that minds the scope itself must learn that the input has ended.
            let end = Block { last: true, ..piece.block.until(0) };
            return if requirements.all_subjects && piece.block.last { self.process(&end) } else { Ok(()) };
        }
        if self.command.takes_pieces(piece.block.origin) {
            let mut undecided = self.process_piece(&piece)?;
            if undecided > cutting.most_subject && piece.more == More::Ready {
                // Some of that may only have been left for later.
                let end = piece.block.text.len();
                let block = piece
                    .block
                    .only(Subject { start: end, end, next: end }, LineCounter::new(&piece.block).line_at(end));
                undecided = self
                    .process_piece(&Piece { block, more: More::Pending, ..piece })
                    .map_err(|stop| stop.shifted(end))?;
            }
            let too_long = || Stop::Failed(anyhow!(cutting.over_limit("the text that cannot be decided yet")));
            return if undecided > cutting.most_subject { Err(too_long()) } else { Ok(()) };
        }
        if held.text().len() + piece.block.text.len() > cutting.most_subject {
            return Err(Stop::Failed(anyhow!(cutting.over_limit("the input"))));
        }
        held.push(&piece.block);
        if piece.more != More::Never {
            return Ok(());
        }
        if !piece.is_in_scope {
            held.put_out_of_scope();
        }
        let Block { origin, text, last, .. } = piece.block;
        let result = self.process(&Block { last, ..held.as_block(origin) });
        let result = result.map_err(|stop| stop.in_last_piece(held.text(), text.len(), origin.separator()));
        held.clear();
        result
    }

    fn process(&mut self, block: &Block) -> Result<(), Stop> {
        let mut found = 0;
        let result = self.command.process(self.scratch, block, self.ticket, self.out, &mut found);
        *self.found += found;
        result
    }

    fn process_piece(&mut self, piece: &Piece) -> Result<usize, Stop> {
        let mut found = 0;
        let result = self.command.process_piece(self.scratch, piece, self.ticket, self.out, &mut found);
        *self.found += found;
        result
    }
}

fn more_after(taken: &SourceBlock) -> More {
    match () {
        () if taken.block.last => More::Never,
        () if taken.is_before_wait || taken.fault.is_some() => More::Pending,
        () => More::Ready,
    }
}

/// The first pass must decide no less of a block than its pieces do, and those end at each change of encoding.
pub fn more_for_first_pass(taken: &SourceBlock) -> More {
    match more_after(taken) {
        More::Ready if taken.block.encoder().changes().next().is_some() => More::Pending,
        more => more,
    }
}

/// Whether a block is all of its input, and can go to the command as one subject.
pub fn is_all(taken: &SourceBlock, options: &Options) -> bool {
    let block = &taken.block;
    let is_uniform = block.annotations.scope.is_none() && block.encoder().only_charset().is_some();
    taken.index == 0 && block.last && is_uniform && block.text.len() <= options.cutting.most_subject
}

/// The parts of a block that are not empty, each with whether its lines count.
fn runs_and_gaps(block: &Block) -> Vec<(Range<usize>, bool)> {
    let (mut parts, mut done) = (Vec::new(), 0);
    for (start, run) in block.in_scope() {
        parts.extend([(done..start, false), (start..start + run.text.len(), true)]);
        done = start + run.text.len();
    }
    parts.push((done..block.text.len(), false));
    parts.retain(|(range, _)| !range.is_empty());
    parts
}
