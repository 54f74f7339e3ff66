//! The exit status of a run, which may end early because the reader of its output has left.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Copy)]
pub enum Status {
    Success = 0,
    /// Nothing was selected or, under `--forbid`, something was.
    Negative = 1,
    Error = 2,
}

/// What the status says of a run without an error.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Meaning {
    /// Nothing: the command is a filter.
    #[default]
    AlwaysSuccess,
    SuccessIfSelected,
    /// `--forbid`.
    SuccessUnlessSelected,
}

impl Meaning {
    pub fn status(self, has_selected: bool) -> Status {
        match (self, has_selected) {
            (Meaning::SuccessIfSelected, false) | (Meaning::SuccessUnlessSelected, true) => Status::Negative,
            _ => Status::Success,
        }
    }
}

static HAS_FAILED: AtomicBool = AtomicBool::new(false);
static HAS_SELECTED: AtomicBool = AtomicBool::new(false);
static GATE: OnceLock<Meaning> = OnceLock::new();

/// Notes an error, whether or not it is shown.
pub fn note_failure() {
    HAS_FAILED.store(true, Relaxed);
}

pub fn note_selection() {
    HAS_SELECTED.store(true, Relaxed);
}

/// Notes that the run is a gate, which must not succeed only because its output was cut short.
pub fn note_gate(meaning: Meaning) {
    _ = GATE.set(meaning);
}

pub fn after_closed_pipe() -> Status {
    match (HAS_FAILED.load(Relaxed), GATE.get(), HAS_SELECTED.load(Relaxed)) {
        (false, None, _) => Status::Success,
        (false, Some(meaning), true) => meaning.status(true),
        // A gate that has selected nothing yet has not read all of its input.
        _ => Status::Error,
    }
}
