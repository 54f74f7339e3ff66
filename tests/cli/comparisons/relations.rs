//! Runs that must agree with each other, whatever the right answer is.

use std::sync::LazyLock;

use bstr::ByteSlice;

use super::sample_log::sample_log;
use crate::compressed::FORMATS;
use crate::encodings::utf16;
use crate::support::{Dir, Run, pyre};

/// Several blocks of the default size, with no line end after the last line.
static LOG: LazyLock<String> = LazyLock::new(|| sample_log(7, 1_200_000, false) + "last ERROR 1");

/// Rare and common literals, runs, anchors, lookaround, a backreference, and empty matches.
const PATTERNS: [&str; 8] = [
    r"ERROR (\S+)",
    r"(?i)(key|ошибка)\b",
    r"(\d+)\.(\d+)ms$",
    r"^(\s*)$",
    r"(?<=id=)([0-9a-f]{4})\w*(?= )",
    r"\b(\w+) \1\b",
    r"^(.{200,})",
    r"(v?)(?=2 )",
];

/// Each command and form of output that carries something from one block to the next. The pattern follows.
const USES: [&[&str]; 14] = [
    &["search", "-n"],
    &["search", "-vc"],
    &["search", "-n", "-B2", "-A3"],
    &["search", "-on", "--column", "-m700"],
    &["search", "--record-start", r"\d{4}-", "-n"],
    &["search", "--from", "WARN", "--until", "ERROR", "-n"],
    &["search", "--section-start", r"src/(\w+)", "--show-section"],
    &["match", "-c"],
    &["findall", "--tally"],
    &["findall", "--csv", "-n"],
    &["findall", "--whole", "-M", "--spans"],
    &["finditer", "-n"],
    &["split", "--fields", "-1"],
    &["sub", "--count=2"],
];

/// Each use with two of the patterns, so that each pattern has several uses.
fn commands() -> impl Iterator<Item = Vec<&'static str>> {
    let patterns = |index: usize| [index, index + 3].map(|index| PATTERNS[index % PATTERNS.len()]);
    USES.iter().enumerate().flat_map(move |(index, &arguments)| {
        let template: &[&str] = if arguments[0] == "sub" { &[r"[\1]"] } else { &[] };
        patterns(index).map(|pattern| [arguments, &[pattern], template].concat())
    })
}

/// With several megabytes of output, only the first lines that differ are worth showing.
#[track_caller]
fn assert_agree(found: &Run, expected: &Run, what: impl std::fmt::Debug) {
    assert_eq!(found.status, expected.status, "{what:?}: {}", found.stderr);
    let mut pairs = found.stdout.lines_with_terminator().zip(expected.stdout.lines_with_terminator());
    let difference = pairs.find(|(found, expected)| found != expected);
    assert_eq!(difference.map(|(found, expected)| (found.as_bstr(), expected.as_bstr())), None, "{what:?}");
    assert_eq!(found.stdout.len(), expected.stdout.len(), "{what:?}");
}

/// Calls `compare` with each command, and with what it prints for the plain file `log` on one thread.
fn for_each_command(dir: &Dir, mut compare: impl FnMut(&[&str], &Run)) {
    let mut with_matches = 0;
    for command in commands() {
        let expected = dir.pyre(&[&command[..], &["-j1", "log"]].concat());
        assert!(matches!(expected.status, Some(0 | 1)), "{command:?}: {}", expected.stderr);
        with_matches += usize::from(expected.status == Some(0));
        compare(&command, &expected);
    }
    assert!(with_matches > commands().count() * 9 / 10);
}

#[test]
#[ignore = "takes a while"]
fn threads_block_sizes_and_pipes_change_no_output() {
    let dir = Dir::new().with("log", &*LOG);
    for_each_command(&dir, |command, expected| {
        for tuning in [&["-j4"][..], &["-j3", "--block-size=1000"], &["-j1", "--block-size=9000000"]] {
            assert_agree(&dir.pyre(&[command, tuning, &["log"]].concat()), expected, (command, tuning));
        }
        assert_agree(&pyre(&[command, &["-j2"]].concat(), &*LOG), expected, (command, "on a pipe"));
    });
}

#[test]
#[ignore = "takes a while"]
fn compression_changes_no_output() {
    // Two streams, which meet inside a line.
    let (first, second) = LOG.as_bytes().split_at(LOG.rfind("took").unwrap());
    let dir = FORMATS.into_iter().fold(Dir::new().with("log", &*LOG), |dir, (name, compress)| {
        dir.with(name, [compress(first), compress(second)].concat())
    });
    let mut names = FORMATS.iter().map(|&(name, _)| name).cycle();
    for_each_command(&dir, |command, expected| {
        let name = names.next().unwrap();
        assert_agree(&dir.pyre(&[command, &["-j3", name]].concat()), expected, (command, name));
    });
}

#[test]
#[ignore = "takes a while"]
fn line_ends_and_encodings_change_nothing_but_the_line_ends() {
    let crlf = LOG.replace('\n', "\r\n");
    let dir = Dir::new().with("log", &*LOG).with("crlf", &crlf).with("cr", LOG.replace('\n', "\r"));
    let dir = dir.with("utf16", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes));
    let with_lf = |run: &Run| Run {
        stdout: run.stdout.replace("\r\n", "\n").replace("\r", "\n"),
        stderr: run.stderr.clone(),
        status: run.status,
    };
    for_each_command(&dir, |command, expected| {
        // `sub` prints in the input's encoding.
        for name in ["crlf", "cr", "utf16"].into_iter().filter(|&name| (command[0], name) != ("sub", "utf16")) {
            let found = dir.pyre(&[command, &["-j3", name]].concat());
            assert_agree(&with_lf(&found), &with_lf(expected), (command, name));
        }
    });
}

#[test]
#[ignore = "takes a while"]
fn a_count_is_the_number_of_lines_that_would_be_printed() {
    let dir = Dir::new().with("log", &*LOG);
    for pattern in PATTERNS {
        let count = |arguments: &[&str]| {
            let printed = dir.pyre(&[arguments, &["-n", pattern, "log"]].concat()).stdout.lines().count();
            dir.pyre(&[arguments, &["-c", pattern, "log"]].concat())
                .ends(i32::from(printed == 0), format!("{printed}\n"));
            printed
        };
        let (selected, others) = (count(&["search"]), count(&["search", "-v"]));
        assert!(selected > 0 && selected + others == LOG.lines().count(), "{pattern}");
        assert!(count(&["fullmatch"]) <= count(&["match"]), "{pattern}");
        assert_eq!(count(&["search", "-m1000"]), selected.min(1000), "{pattern}");
        let tally = dir.pyre(&["findall", "--tally", pattern, "log"]).stdout;
        let tallied = tally
            .lines()
            .map(|row| row.fields_with(char::is_whitespace).next().unwrap().to_str_lossy().parse::<usize>().unwrap());
        assert_eq!(tallied.sum::<usize>(), count(&["findall"]), "{pattern}");
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs patch"]
fn an_edit_its_patch_and_the_printed_text_are_the_same() {
    let crlf = LOG.replace('\n', "\r\n");
    for (index, pattern) in PATTERNS.into_iter().enumerate() {
        let text = [&*LOG, &crlf][index % 2];
        let dir = Dir::new().with("edited", text).with("patched", text);
        let template = [r"[\1]", "", r"\1\n+"][index % 3];
        let scope: &[&str] = if index % 4 == 2 { &["--whole", "-M"] } else { &[] };
        let sub = |more: &[&str]| dir.pyre(&[&["sub", "-j3", pattern, template], scope, more].concat());
        let printed = sub(&["edited"]).stdout;
        sub(&["--in-place", "edited"]).prints("");
        std::fs::write(dir.path("diff"), sub(&["--diff", "patched"]).stdout).unwrap();
        dir.shell("patch -p1 --batch --fuzz=0 --binary --quiet <diff").prints("");
        assert!(dir.read("edited") == printed && dir.read("patched") == printed, "{pattern}");
        assert!(printed != text.as_bytes(), "{pattern} changed nothing");
    }
}
