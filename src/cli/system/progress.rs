//! The progress line on standard error: for a long run whose output does not go to the terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::terminal;

const FIRST_SHOWN_AFTER: Duration = Duration::from_secs(2);
const REDRAWN_EVERY: Duration = Duration::from_millis(200);

static BYTES_DONE: AtomicU64 = AtomicU64::new(0);
static LINE: Mutex<Line> = Mutex::new(Line { state: State::Off, on_screen: false });

struct Line {
    state: State,
    on_screen: bool,
}

#[derive(PartialEq)]
enum State {
    Off,
    On,
    /// The output goes into a pipe, whose reader may draw on the same terminal once it has something to show.
    UntilOutput,
}

impl Line {
    fn lock() -> MutexGuard<'static, Line> {
        LINE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.on_screen) {
            _ = io::stderr().write_all(b"\r\x1b[K");
        }
    }
}

/// Starts the clock, once the run has proved large. `total` is the size of all input, if it is known.
pub fn start(total: Option<u64>) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        if io::stderr().is_terminal() && !io::stdout().is_terminal() && terminal::obeys_escapes(terminal::Stream::Error)
        {
            Line::lock().state = if output_is_piped() { State::UntilOutput } else { State::On };
            _ = thread::Builder::new().spawn(move || draw_until_stopped(total));
        }
    });
}

pub fn advance(bytes: u64) {
    BYTES_DONE.fetch_add(bytes, Relaxed);
}

pub fn stop() {
    let mut line = Line::lock();
    line.erase();
    line.state = State::Off;
}

pub(super) fn before_output() {
    if Line::lock().state == State::UntilOutput {
        stop();
    }
}

/// Runs `write` with the line off the screen.
pub(super) fn hidden(write: impl FnOnce()) {
    let mut line = Line::lock();
    line.erase();
    write();
}

fn draw_until_stopped(total: Option<u64>) {
    let started = Instant::now();
    thread::sleep(FIRST_SHOWN_AFTER);
    loop {
        let mut line = Line::lock();
        if line.state == State::Off {
            return;
        }
        let text = describe(BYTES_DONE.load(Relaxed), total, started.elapsed());
        line.on_screen = io::stderr().write_all(format!("\r{text}\x1b[K").as_bytes()).is_ok();
        drop(line);
        thread::sleep(REDRAWN_EVERY);
    }
}

fn describe(done: u64, total: Option<u64>, elapsed: Duration) -> String {
    let (megabytes, seconds) = (done / 1_000_000, elapsed.as_secs());
    match total.filter(|&total| total > done) {
        Some(total) => {
            format!("pyre: {}% ({megabytes} of {} MB) in {seconds} s", done * 100 / total, total / 1_000_000)
        }
        None => format!("pyre: {megabytes} MB in {seconds} s"),
    }
}

#[cfg(unix)]
fn output_is_piped() -> bool {
    use std::os::unix::fs::FileTypeExt;

    super::descriptors::standard_output()
        .and_then(|output| output.metadata().ok())
        .is_some_and(|metadata| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
}

#[cfg(not(unix))]
fn output_is_piped() -> bool {
    !super::descriptors::output_is_file()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_shown_only_of_a_known_total() {
        let elapsed = Duration::from_secs(3);
        assert_eq!(describe(250_000_000, Some(1_000_000_000), elapsed), "pyre: 25% (250 of 1000 MB) in 3 s");
        assert_eq!(describe(250_000_000, None, elapsed), "pyre: 250 MB in 3 s");
    }
}
