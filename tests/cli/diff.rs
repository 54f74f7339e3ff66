//! `sub --diff`.

use std::ffi::OsString;
use std::process::Command;

use crate::compressed::gzip;
use crate::encodings::utf16;
use crate::support::{Dir, pyre, run};

#[test]
fn a_patch_has_three_lines_of_context_and_changes_nothing() {
    let text = "1\n2\n3\n4\nold\nold\n7\n8\n9\n10\n11\n12\n13\nold";
    let dir = Dir::new().with("d/file", text).with("same", "1\n");
    let expected = "--- a/d/file\n+++ b/d/file\n@@ -2,8 +2,8 @@\n 2\n 3\n 4\n-old\n-old\n+new\n+new\n 7\n 8\n 9\n\
                    @@ -11,4 +11,4 @@\n 11\n 12\n 13\n-old\n\\ No newline at end of file\n+new\n\\ No newline at end of file\n";
    for option in ["--in-place", "--whole", "--block-size=3"] {
        dir.pyre(&["sub", "--diff", "--stats", option, "old", "new", "."])
            .ends(0, expected)
            .says("3 replacements in 1 file");
    }
    assert_eq!(dir.read("d/file"), text);
}

#[test]
fn no_change_gives_no_patch() {
    pyre(&["sub", "--diff", "a", "a"], "a\n").prints("");
    pyre(&["sub", "--diff", "--label", "x y", "a", "b"], "a\n")
        .prints("--- a/x y\t\n+++ b/x y\t\n@@ -1 +1 @@\n-a\n+b\n");
    pyre(&["sub", "--diff", "a", "b"], gzip(b"a\n")).fails("compressed");
}

#[test]
fn a_hunk_too_long_for_memory_is_still_one() {
    let lines = |sign: &str, last: &str| format!("{sign}{}{last}\n", "x".repeat(999)).repeat(2500);
    let expected = format!("--- a/f\n+++ b/f\n@@ -1,2500 +1,2500 @@\n{}{}", lines("-", "a"), lines("+", "b"));
    assert!(Dir::new().with("f", lines("", "a")).pyre(&["sub", "--diff", "a", "b", "f"]).stdout == expected.as_bytes());
}

#[test]
fn a_long_subject_gives_only_the_lines_that_change() {
    let dir = Dir::new().with("f", (1..=50_000).map(|number| format!("{number}\n")).collect::<String>());
    let patch = String::from_utf8(dir.pyre(&["sub", "--diff", "-WM", r"^\d*0000\n", "", "f"]).stdout).unwrap();
    let changes: Vec<_> = patch.lines().skip(2).filter(|line| line.starts_with(['-', '+'])).collect();
    assert_eq!(changes, ["-10000", "-20000", "-30000", "-40000", "-50000"]);
    assert!(patch.contains("@@ -39997,7 +39994,6 @@"), "{patch}");
}

fn awkward_files() -> Vec<(OsString, Vec<u8>)> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut names: Vec<OsString> = ["plain", "with space", "é", "d/-dash"].map(Into::into).into();
    #[cfg(target_os = "linux")]
    names.extend(
        [&b"tab\there"[..], b"new\nline", b"\"quo\\te\"", b"caf\xe9", b"ends ", b" starts"]
            .map(|name| std::os::unix::ffi::OsStringExt::from_vec(name.to_vec())),
    );
    names.extend((0..50).map(|number| format!("f{number}").into()));
    let content = |_| {
        let end = *rng.choice(&["\n", "\n", "\r\n", "\r\n", "\r"]).unwrap();
        let lines = (0..rng.usize(..40))
            .map(|_| *rng.choice(&["a", "b a", "", "b", "b", "c", "c", "é", "-- d", "\\"]).unwrap());
        let text = lines.collect::<Vec<_>>().join(end) + if rng.bool() { end } else { "" };
        match rng.u8(..8) {
            0 => format!("\u{feff}{text}").into_bytes(),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            _ => text.into_bytes(),
        }
    };
    let contents: Vec<_> = (0..names.len()).map(content).collect();
    names.into_iter().zip(contents).collect()
}

fn applies_like_an_edit(program: &str, options: &[&str]) {
    let files = awkward_files();
    let edits: [&[&str]; 7] = [
        &["a", "x"],
        &["^a$", r"1\n2"],
        &["a$", "", "--block-size=9"],
        &["-W", r"a\n", ""],
        &["-W", r"\n?\Z", r"!\n"],
        &["-W", "(?s).+", ""],
        &["--record-start=c", r"a\nb", "joined"],
    ];
    for edit in edits {
        let [edited, patched] =
            [(); 2].map(|()| files.iter().fold(Dir::new(), |dir, (name, bytes)| dir.with(name, bytes)));
        edited.pyre(&[&["sub", "--in-place"], edit, &["."]].concat()).prints("");
        let mut apply = Command::new(program);
        apply.args(options).current_dir(patched.path("")).env("GIT_CONFIG_GLOBAL", "/dev/null");
        let applied = run(apply, patched.pyre(&[&["sub", "--diff"], edit, &["."]].concat()).stdout);
        assert_eq!(applied.status, Some(0), "{edit:?}: {applied:?}");
        files.iter().for_each(|(name, _)| assert_eq!(patched.read(name), edited.read(name), "{edit:?} in {name:?}"));
    }
}

#[test]
#[ignore = "needs git"]
fn git_applies_the_patch() {
    applies_like_an_edit("git", &["apply"]);
}

#[test]
#[ignore = "needs patch"]
fn patch_applies_the_patch() {
    applies_like_an_edit("patch", &["-p1", "--batch", "--fuzz=0"]);
}
