//! Opt-in comparisons on inputs of several blocks: with Python's `re`, and of pyre's options with each other.
//!
//! Run them with `cargo test --test cli comparisons -- --ignored`.

mod relations;
mod sample_log;

use std::process::Command;

use crate::support::{Dir, run};

/// A pattern that was made from a line matches it, and nearly matches the lines like it. Such patterns and a long text
/// reach the prefilters and the changes of strategy, which short random subjects do not.
#[test]
#[ignore = "needs python3, 3.11 or later"]
fn answers_on_patterns_made_from_the_text_are_those_of_python3() {
    let mut dir = Dir::new();
    for (seed, is_ascii) in [(0, true), (1, false), (2, false)] {
        dir = dir.with(format!("{seed}.log"), sample_log::sample_log(seed, 100_000, is_ascii));
    }
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("patterns_from_text.py"), env!("CARGO_BIN_EXE_pyre")]).current_dir(dir.path(""));
    let report = run(python, "");
    assert_eq!(report.status, Some(0), "{}{}", String::from_utf8_lossy(&report.stdout), report.stderr);
}
