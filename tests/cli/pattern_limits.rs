//! Very many patterns, and patterns that are too large for the memory at hand.

use crate::support::{Dir, pyre};

#[test]
fn a_list_of_200_000_words() {
    let words: String = (0..200_000).map(|number| format!("w{:x}\n", number * 7919 + 0x10_0000)).collect();
    let dir = Dir::new().with("words", words).with("in", "a w101eef\nW101EEF\nxw101eef\nw101ef0\n");
    dir.pyre(&["search", "-Ff", "words", "in"]).prints("a w101eef\nxw101eef\n");
    dir.pyre(&["search", "-iwFf", "words", "in"]).prints("a w101eef\nW101EEF\n");
}

#[test]
fn deep_nesting_works_or_is_refused() {
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    pyre(&["search", "--group", "900", &nested(900)], "xax\n").prints("a\n");
    Dir::new().with("deep", nested(200_000)).pyre(&["search", "-f", "deep"]).fails("limit of 1,000");
}

#[cfg(target_os = "linux")]
#[test]
fn patterns_that_would_exhaust_the_memory_are_refused() {
    for piece in ["\n", "()", "a|"] {
        let dir = Dir::new().with("list", piece.repeat(8 << 20));
        let mut capped = std::process::Command::new("sh");
        capped.args(["-c", r#"ulimit -v 2097152 && exec "$0" search -f "$1""#, env!("CARGO_BIN_EXE_pyre")]);
        capped.arg(dir.path("list"));
        crate::support::run(capped, "a\n").fails("limit on this process's memory");
    }
}
