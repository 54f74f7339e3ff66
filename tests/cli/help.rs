//! Help, the manual page and the completion scripts.

use std::path::Path;

use crate::support::pyre;

const COMMANDS: [&str; 11] =
    ["search", "match", "fullmatch", "findall", "finditer", "split", "sub", "escape", "explain", "completions", "man"];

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
fn a_missing_command_suggests_search() {
    pyre(&["ERROR|WARN", "app.log"], "").fails("pyre search 'ERROR|WARN' app.log");
    pyre(&["-i", "error"], "").fails("pyre search -i error");
    assert!(!pyre(&["split", "--nonsense"], "").fails("--nonsense").stderr.contains("pyre search"));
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
    for (shell, file) in scripts {
        let committed =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("completions").join(file)).unwrap();
        let is_current = committed.lines().eq(output(&["completions", shell]).lines());
        assert!(is_current, "run: cargo run -- completions {shell} > completions/{file}");
    }
}
