//! What a block comes to, besides its output: what there is to say of it, and what ends with it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Stop;
use super::position::Ending;
use super::shared_input::SharedInput;
use crate::input::blocks::{Block, Bookmark, Fault, LineCounter, Origin, SourceBlock};
use crate::input::decode::Charset;
use crate::input::walk::Failure;
use crate::input::{Observations, Unopened};
use crate::job::Run;
use crate::system::report;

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
    /// A warning, of which only the first for an input is shown.
    Undecodable(String),
    Warning(String),
    /// A warning of a loop of links, which `-s` hides.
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

/// The outcome of a block in which a command has `found` so much, and may have come to a `stop`.
pub fn conclude<M>(
    run: &Run,
    input: &SharedInput<M>,
    mut taken: SourceBlock,
    found: u64,
    stop: Option<Stop>,
) -> Outcome {
    let (index, block, numbered, fault) = (taken.index, taken.block, taken.numbered, taken.fault.take());
    let (name, length) = (input.origin.display(), block.text.len());
    let line_at = |at: usize| {
        let line = if numbered { block.line } else { input.source.recount(&taken) };
        LineCounter::new(&Block { line, ..block }).line_at(at)
    };
    let used = match stop {
        Some(Stop::Enough { at } | Stop::Answered { at } | Stop::GaveUp { at, .. } | Stop::Aborted { at, .. }) => at,
        _ => length,
    };
    let mut notes = Vec::new();
    if run.checks_utf8
        && !(input.origin.binary || input.origin.is_well_formed || taken.is_ascii)
        && index < input.first_invalid.load(Relaxed)
        && let Some(at) = input.origin.spelling.charset.first_malformed(&block.text[..used])
    {
        input.first_invalid.fetch_min(index, Relaxed);
        notes.push(Note::Undecodable(format!(
            "{name}: line {} is not {}, so its non-ASCII characters may not match; name the encoding, as in --encoding cp1252",
            line_at(at),
            input.origin.spelling.charset,
        )));
    }
    let mut observed = Observations::empty();
    observed.set(Observations::FOUND, found > 0);
    observed.set(Observations::RECORD_START, taken.has_record_start);
    observed.set(
        Observations::LEFT_EARLY,
        fault.is_some() || stop.as_ref().is_some_and(|stop| !matches!(stop, Stop::Finished { .. })),
    );
    // Rendered text has no place in the file, so that is left after the block.
    let resume_at =
        if run.input.rendering.changes_text() { taken.source_range.end } else { block.offset + used as u64 };
    if run.joins_encodings && input.origin.one_of_several && index == 0 && length > 0 {
        notes.push(Note::Written { name: name.to_string(), charset: input.origin.spelling.charset.clone() });
    }
    let gave_up = |at, error| {
        format!("{name}: line {}: {}", line_at(at), report::gave_up_among(error, run.rule_names.as_deref()))
    };
    let (ending, last_note) = match (stop, fault) {
        (None, None) => (block.last.then_some(Ending::Input), None),
        (Some(Stop::Enough { .. }), _) => (Some(Ending::Input), None),
        (Some(Stop::Finished { warning }), _) => {
            (Some(Ending::Input), Some(Note::Warning(format!("{name}: {warning}"))))
        }
        (Some(Stop::Answered { .. }), _) => (Some(Ending::Run), None),
        (Some(Stop::GaveUp { error, .. }), _) | (None, Some(Fault::GaveUp(error))) => {
            (Some(Ending::UnfinishedInput), Some(Note::Error(gave_up(used, error))))
        }
        (Some(Stop::Failed(error)), _) => {
            (Some(Ending::UnfinishedInput), Some(Note::Error(format!("{name}: {}", report::cause(&error)))))
        }
        (Some(Stop::Aborted { error, .. }), _) => (
            Some(Ending::UnfinishedRun),
            Some(Note::Error(format!("{name}: line {}: {}", line_at(used), report::cause(&error)))),
        ),
        (None, Some(Fault::Unreadable(error))) => {
            // The system's errors are those of a file that cannot be read. The others are about what it holds.
            let note = if error.raw_os_error().is_some() { Note::Unreadable } else { Note::Error };
            (Some(Ending::UnfinishedInput), Some(note(format!("{name}: {}", report::cause(&error)))))
        }
        (None, Some(Fault::TooLong)) => {
            let message = format!("{name}: {}", run.input.cutting.too_long(line_at(length)));
            (Some(Ending::UnfinishedInput), Some(Note::Error(message)))
        }
    };
    notes.extend(last_note);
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
