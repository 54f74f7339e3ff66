//! For a test that cannot run on this machine.

use std::io::Write;

/// Says that the current test is skipped, on a line that `.ci/run` repeats at its end. Under `NO_SKIPS` it fails.
pub fn skip(reason: impl std::fmt::Display) {
    let line = format!("\n{}: SKIPPED, since {reason}\n", std::thread::current().name().unwrap_or("a test"));
    assert!(std::env::var_os("NO_SKIPS").is_none_or(|value| value.is_empty()), "{line}");
    // The harness would hide what `eprintln!` writes in a test that passes.
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}
