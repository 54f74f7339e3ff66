//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use pyre_engine::block::GaveUp;
use pyre_engine::{Error, Hint};

use super::blocking::Blocking;
use super::{controls, exit_status, progress};

/// To conceal a shorter text would garble our own words, and so give the text away.
const SHORTEST_CONCEALED: usize = 4;

static CONCEALED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Shows an error on one line. The message may hold text from an input, so its control characters are escaped.
pub fn error(message: impl Display) {
    exit_status::note_failure();
    line(format_args!("pyre: {}", escaped(&message.to_string())));
}

/// Shows an error in the command line, which may go on with an excerpt and a hint on lines of their own.
pub fn usage_error(message: impl Display) {
    exit_status::note_failure();
    let lines: Vec<String> = message.to_string().split('\n').map(escaped).collect();
    line(format_args!("pyre: {}", lines.join("\n")));
}

/// Shows a warning that cannot mean that a match was missed. Any other warning is a [`Doubt`](super::Doubt).
pub fn remark(message: impl Display) {
    line(format_args!("pyre: warning: {}", escaped(&message.to_string())));
}

/// From now on, no message shows this text. A secret may come back as part of a bad pattern or a path.
pub fn conceal(secret: &[u8]) {
    if secret.len() >= SHORTEST_CONCEALED {
        CONCEALED.lock().unwrap_or_else(PoisonError::into_inner).push(String::from_utf8_lossy(secret).into_owned());
    }
}

fn escaped(message: &str) -> String {
    let concealed = CONCEALED.lock().unwrap_or_else(PoisonError::into_inner);
    let message = concealed.iter().fold(message.to_owned(), |message, secret| message.replace(secret, "***"));
    String::from_utf8_lossy(&controls::escaped(message.as_bytes())).into_owned()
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
