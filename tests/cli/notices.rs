//! `.ci/notices` refuses a crate without a permissive licence. Running it here tells that long before a release.
#![cfg(unix)]

use std::process::Command;

use crate::support::run;

#[test]
#[ignore = "needs python3, and fetches the crates of other systems"]
fn the_notices_are_those_of_the_crates_in_each_systems_binary() {
    for (target, is_windows) in
        [("x86_64-unknown-linux-musl", false), ("aarch64-apple-darwin", false), ("x86_64-pc-windows-msvc", true)]
    {
        let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/notices"));
        script.arg(target);
        let printed = run(script, "");
        assert_eq!(printed.status, Some(0), "{}", printed.stderr);
        let notices = String::from_utf8(printed.stdout).unwrap();
        // A crate of a crate, the C code inside two crates, and a licence's own words.
        for part in ["\nclap_lex ", ", zstd/LICENSE\n", ", xz/COPYING.0BSD\n", "Permission is hereby granted"] {
            assert!(notices.contains(part), "no {part:?} for {target}");
        }
        // What only tests or builds pyre, and a licence that does not apply.
        for part in ["\nregex ", "\nclap_derive ", "\ncc ", "GNU GENERAL PUBLIC LICENSE"] {
            assert!(!notices.contains(part), "{part:?} for {target}");
        }
        assert_eq!(notices.contains("\nwindows-sys "), is_windows);
    }
}
