//! What a block comes to, besides its output: what there is to say of it, and what ends with it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use pyre_engine::block::GaveUp;

use super::Stop;
use super::position::Ending;
use super::shared_input::SharedInput;
use crate::input::blocks::{Block, Bookmark, Fault, LineCounter, Origin, SourceBlock};
use crate::input::decode::Charset;
use crate::input::walk::Failure;
use crate::input::{Observations, Unopened, is_servers_reply};
use crate::job::Run;
use crate::system::{Doubt, report};

#[derive(Default)]
pub struct Outcome {
    /// The input, if it was opened and ends here.
    pub origin: Option<Arc<Origin>>,
    pub found: u64,
    /// The bytes of input that it covers.
    pub length: u64,
    pub notes: Vec<Note>,
    pub observed: Observations,
    pub ending: Option<Ending>,
    /// Whether the wait for the next block may be long.
    pub flush: bool,
    /// Where to leave an inherited file, now that its last block is known.
    pub bookmark: Option<Bookmark>,
}

impl From<Unopened> for Outcome {
    fn from(unopened: Unopened) -> Outcome {
        let observed = match unopened {
            Unopened::Failed(Failure::Loop(_)) | Unopened::Skipped(_) => Observations::empty(),
            Unopened::Failed(_) => Observations::LEFT_EARLY,
            Unopened::Unlisted(sign) => sign,
        };
        let (origin, note) = match unopened {
            Unopened::Failed(Failure::Unreadable(message)) => (None, Some(Note::Unreadable(message))),
            Unopened::Failed(Failure::Refused(message)) => (None, Some(Note::Error(message))),
            Unopened::Failed(Failure::Loop(message)) => (None, Some(Note::Loop(message))),
            Unopened::Unlisted(_) => (None, None),
            Unopened::Skipped(origin) => (Some(origin.into()), None),
        };
        Outcome {
            origin,
            observed,
            notes: note.into_iter().collect(),
            ending: Some(Ending::Input),
            ..Outcome::default()
        }
    }
}

impl From<Ending> for Outcome {
    fn from(ending: Ending) -> Outcome {
        Outcome { ending: Some(ending), ..Outcome::default() }
    }
}

/// Something to say on standard error.
pub enum Note {
    Doubt(Doubt),
    /// A doubt of which only the first for an input counts.
    Undecodable(Doubt),
    /// A warning that is no doubt.
    Remark(String),
    /// The same about a loop of links, which `-s` hides.
    Loop(String),
    /// Text of this input goes to the output in this encoding.
    Written {
        name: String,
        charset: Charset,
    },
    /// About a file that cannot be read, which `-s` hides.
    Unreadable(String),
    Error(String),
}

/// What a command has made of a block.
pub struct Processed {
    /// The subjects that it has selected, or the matches that it has counted or replaced.
    pub found: u64,
    pub stop: Option<Stop>,
}

pub fn conclude<M>(
    run: &Run,
    input: &SharedInput<M>,
    mut taken: SourceBlock,
    Processed { found, stop }: Processed,
    mut observed: Observations,
) -> Outcome {
    let (block, fault) = (taken.block, taken.fault.take());
    let used = stop.as_ref().and_then(Stop::position).unwrap_or(block.text.len());
    let finished = FinishedBlock { run, input, taken: &taken, used };
    let mut notes = finished.doubts();
    if run.joins_encodings && input.origin.one_of_several && taken.index == 0 && !block.text.is_empty() {
        let (name, charset) = (input.origin.display().to_string(), input.origin.spelling.charset.clone());
        notes.push(Note::Written { name, charset });
    }
    let stops_early = stop.as_ref().is_some_and(|stop| !matches!(stop, Stop::Finished { .. }));
    observed.set(Observations::LEFT_EARLY, fault.is_some() || stops_early);
    let ending = match (stop, fault) {
        (Some(stop), _) => Some(finished.after_stop(stop, 0, &mut notes)),
        (None, Some(fault)) => {
            notes.push(finished.describe(fault));
            Some(Ending::UnfinishedInput)
        }
        (None, None) => block.last.then_some(Ending::Input),
    };
    // Rendered text has no place in the file, so that is left after the block.
    let resume_at =
        if run.input.rendering.changes_text() { taken.source_range.end } else { block.offset + used as u64 };
    Outcome {
        origin: ending.map(|_| Arc::clone(&input.origin)),
        found,
        length: taken.source_range.end - taken.source_range.start,
        observed,
        notes,
        ending,
        flush: input.live,
        bookmark: (ending.is_some() && input.inherited).then(|| input.source.bookmark(resume_at)).flatten(),
    }
}

/// A block, of which the command has dealt with `used` bytes.
struct FinishedBlock<'a, M> {
    run: &'a Run,
    input: &'a SharedInput<M>,
    taken: &'a SourceBlock<'a>,
    used: usize,
}

impl<M> FinishedBlock<'_, M> {
    fn line_at(&self, at: usize) -> u64 {
        let line = if self.taken.numbered { self.taken.block.line } else { self.input.source.recount(self.taken) };
        LineCounter::new(&Block { line, ..self.taken.block }).line_at(at)
    }

    /// The reasons to think that the text is not what its writer meant.
    fn doubts(&self) -> Vec<Note> {
        let FinishedBlock { run, input, taken, .. } = *self;
        let (origin, name, text) = (&input.origin, input.origin.display(), &taken.block.text[..self.used]);
        let mut notes = Vec::new();
        if run.checks_utf8
            && !(origin.binary || taken.is_ascii)
            && taken.index < input.first_invalid.load(Relaxed)
            && let Some(at) = origin.spelling.charset.first_malformed(text)
        {
            input.first_invalid.fetch_min(taken.index, Relaxed);
            notes.push(Note::Undecodable(Doubt::about_input(format_args!(
                "{name}: line {} is not {}, so its non-ASCII characters may not match; name the encoding, as in --encoding cp1252",
                self.line_at(at),
                origin.spelling.charset,
            ))));
        }
        if run.checks_nuls && (origin.binary || memchr::memchr(0, text).is_some()) {
            let reason = "it has NUL bytes, so it may be packed, or in an unknown encoding; -a takes it for text";
            notes.push(Note::Doubt(Doubt::about_input(format_args!("{name}: {reason}")).only_if_strict()));
        }
        if run.expects_logs && taken.index == 0 && is_servers_reply(text) {
            let reason = "it looks like a web server's reply, and not like a log; it may be a failed download";
            notes.push(Note::Doubt(Doubt::about_input(format_args!("{name}: {reason}")).only_if_strict()));
        }
        if taken.block.last && input.source.has_shrunk() {
            notes.push(Note::Doubt(Doubt::about_input(format_args!("{name}: it shrank while it was being read"))));
        }
        notes
    }

    fn gave_up(&self, line: u64, error: GaveUp) -> Note {
        let reason = report::gave_up_among(error, self.run.rule_names.as_deref());
        Note::Error(format!("{}: line {line}: {reason}", self.input.origin.display()))
    }

    /// The stop lies `lines_before` its position in the block.
    fn after_stop(&self, stop: Stop, lines_before: u64, notes: &mut Vec<Note>) -> Ending {
        let name = self.input.origin.display();
        let line_at = |at| self.line_at(at).saturating_sub(lines_before);
        let (ending, note) = match stop {
            Stop::Earlier { lines, stop } => return self.after_stop(*stop, lines_before + lines, notes),
            Stop::Enough { .. } => return Ending::Input,
            Stop::Answered { .. } => return Ending::Run,
            Stop::Finished { warning } => (Ending::Input, Note::Remark(format!("{name}: {warning}"))),
            Stop::GaveUp { at, error } => (Ending::UnfinishedInput, self.gave_up(line_at(at), error)),
            Stop::Failed(error) => (Ending::UnfinishedInput, Note::Error(format!("{name}: {}", report::cause(&error)))),
            Stop::Aborted { at, error } => {
                let message = format!("{name}: line {}: {}", line_at(at), report::cause(&error));
                (Ending::UnfinishedRun, Note::Error(message))
            }
        };
        notes.push(note);
        ending
    }

    fn describe(&self, fault: Fault) -> Note {
        let (name, line) = (self.input.origin.display(), || self.line_at(self.used) + self.taken.lines_before_fault);
        match fault {
            Fault::GaveUp(error) => self.gave_up(line(), error),
            Fault::TooLong => Note::Error(format!("{name}: {}", self.run.input.cutting.too_long(line()))),
            Fault::Unreadable(error) => {
                // The system's errors are those of a file that cannot be read. The others are about what it holds.
                let note = if error.raw_os_error().is_some() { Note::Unreadable } else { Note::Error };
                note(format!("{name}: {}", report::cause(&error)))
            }
        }
    }
}
