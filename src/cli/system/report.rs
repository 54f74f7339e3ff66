//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyre_engine::block::GaveUp;
use pyre_engine::{Error, Hint};

use super::blocking::Blocking;
use super::progress;

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// Notes an error, whether or not it is told, for a run that a closed pipe may end at any time.
pub fn note_failure() {
    HAS_FAILED.store(true, Relaxed);
}

pub fn has_failed() -> bool {
    HAS_FAILED.load(Relaxed)
}

pub fn error(message: impl Display) {
    note_failure();
    line(format_args!("pyre: {message}"));
}

pub fn warning(message: impl Display) {
    line(format_args!("pyre: warning: {message}"));
}

/// Writes one line in one piece. A failure is ignored, since there is nowhere left to tell of it.
pub fn line(text: impl Display) {
    progress::hidden(|| _ = Blocking(io::stderr()).write_all(format!("{text}\n").as_bytes()));
}

/// An error's message, without the number that the standard library adds to those of the system.
pub fn cause(error: &impl Display) -> String {
    let mut message = format!("{error:#}");
    if let Some(start) = message.rfind(" (os error ")
        && let Some(length) = message[start..].find(')')
    {
        message.replace_range(start..=start + length, "");
    }
    message
}

/// The message for a search that has given up.
pub fn gave_up(error: impl Into<Error>) -> String {
    let error = error.into();
    format!("{error}; {}", remedy(&error))
}

/// The same, with the name of the rule if it was one of these.
pub fn gave_up_among(error: GaveUp, rule_names: Option<&[String]>) -> String {
    match rule_names.zip(error.rule()) {
        Some((names, rule)) => format!("rule {:?} {error}; {}", names[rule], remedy(&error.clone().into())),
        None => gave_up(error),
    }
}

fn remedy(error: &Error) -> &'static str {
    match error.hint() {
        Some(Hint::NeedsMoreSteps) => "simplify the pattern, or allow more with --step-limit",
        _ => "simplify the pattern",
    }
}

/// Ends the process from a signal handler, which may neither allocate nor lock.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn exit_from_handler(message: &str) -> ! {
    // SAFETY: a signal handler may call `write` and `_exit`, and the pointer and length are those of a string.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(2)
    }
}
