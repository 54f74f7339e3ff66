//! Help, the manual page and the completion scripts.

use std::path::Path;

use crate::support::{Dir, pyre};

const COMMANDS: [&str; 13] = [
    "search",
    "match",
    "fullmatch",
    "findall",
    "finditer",
    "split",
    "sub",
    "redact",
    "sections",
    "escape",
    "explain",
    "completions",
    "man",
];

fn output(args: &[&str]) -> String {
    let run = pyre(args, "");
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn short_help_fits_a_screen_and_long_help_has_examples() {
    let overview = output(&["-h"]);
    for command in COMMANDS {
        let short = output(&[command, "-h"]);
        assert!(overview.contains(short.lines().next().unwrap()), "{short}");
        assert!(short.lines().count() <= 40 && short.lines().all(|line| line.len() <= 80), "{short}");
        assert!(output(&[command, "--help"]).contains("Examples:"), "{command}");
    }
}

#[test]
fn long_help_starts_with_the_main_options() {
    let help = output(&["search", "--help"]);
    let (main, rest) = help.split_once("\nPattern:\n").unwrap();
    for option in ["--ignore-case", "--line-number", "--json", "--tally", "--whole"] {
        assert!(main.contains(option), "{main}");
    }
    assert!(main.lines().filter(|line| line.trim_start().starts_with('-')).count() < 15, "{main}");
    assert!(rest.split_once("\nCI logs:\n").unwrap().1.trim_start().starts_with("--ci\n"), "{rest}");
}

#[test]
fn a_missing_command_suggests_search() {
    pyre(&["ERROR|WARN", "app.log"], "").fails("pyre search 'ERROR|WARN' app.log");
    pyre(&["-i", "error"], "").fails("pyre search -i error");
    assert!(!pyre(&["split", "--nonsense"], "").fails("--nonsense").stderr.contains("pyre search"));
}

#[test]
fn text_that_starts_with_a_dash_gets_a_tip_that_works() {
    pyre(&["search", r"-\d"], "").fails("put the options first and then `--`");
    pyre(&["search", "-o", "--", r"-\d"], "a-1\n").prints("-1\n");
    pyre(&["search", "-1.5"], "").fails("put the options first and then `--`");
    pyre(&["search", "--pos", "-1", "a"], "").fails("invalid value '-1' for '--pos");
    pyre(&["sub", "none", "-1"], "none\n").prints("-1\n");
}

#[test]
fn habits_from_grep_and_ripgrep_get_the_tip_that_fits() {
    assert!(!pyre(&["search", "--heading", "a"], "").fails("no headings").stderr.contains("--encoding"));
    pyre(&["search", "-U", "a"], "").fails("--whole");
    pyre(&["search", "-tpy", "a"], "").fails("-g '*.py'");
    pyre(&["grep", "-i", "a"], "").fails("pyre search -i a");
    pyre(&["search", "--ignore-cas", "a"], "").fails("--ignore-case");
}

#[test]
fn a_sed_script_gets_a_warning() {
    let dir = Dir::new().with("in", "a\n");
    dir.pyre(&["sub", "-i", "s/a/b/g", "in"]).ends(0, "").says("pyre sub OLD NEW FILE");
    dir.pyre(&["sub", "s/a/b/g", "other", "in"]).prints("a\n");
    dir.pyre(&["sub", "s/a/b/c", "in", "in"]).prints("a\n");
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_written_is_an_error() {
    for args in [&["--help"][..], &["--version"], &["search", "-h"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        assert_eq!(crate::support::command().args(args).stdout(full).output().unwrap().status.code(), Some(2));
    }
}

#[test]
fn a_missing_operand_is_named() {
    pyre(&["search", "-n"], "").fails("PATTERN is missing");
    pyre(&["sub", "a"], "").fails("REPL is missing");
}

#[test]
fn the_manual_has_every_command_and_its_options() {
    let page = output(&["man"]);
    assert!(COMMANDS.iter().all(|command| page.contains(&format!("pyre {command}"))));
    assert_eq!(page.matches(r"\-\-maxsplit").count(), 1);
}

#[test]
fn the_committed_completion_scripts_are_current() {
    let scripts = [
        ("bash", "pyre.bash"),
        ("zsh", "_pyre"),
        ("fish", "pyre.fish"),
        ("powershell", "_pyre.ps1"),
        ("elvish", "pyre.elv"),
    ];
    // To write them, clap builds every command, and in a debug build asserts that its options are consistent.
    for (shell, file) in scripts {
        let committed =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("completions").join(file)).unwrap();
        let is_current = committed.lines().eq(output(&["completions", shell]).lines());
        assert!(is_current, "run: cargo run -- completions {shell} > completions/{file}");
    }
}
