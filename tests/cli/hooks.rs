//! Runs the hooks of `.pre-commit-hooks.yaml` with the real `pre-commit`, as `docs/automation.md` sets them up.
//! They use the binary under test. `.ci/installs hooks` has pre-commit build its own.
#![cfg(unix)]

use std::process::Command;
use std::sync::LazyLock;

use crate::support::{Dir, Run, run};

const PAGE: &str = include_str!("../../docs/automation.md");

/// The path of `pre-commit`, which is installed at its first use.
static PRE_COMMIT: LazyLock<String> = LazyLock::new(|| {
    let mut install = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/tools"));
    install.arg("pre-commit");
    let installed = run(install, "");
    assert_eq!(installed.status, Some(0), "{}", installed.stderr);
    format!("{}/pre-commit", String::from_utf8(installed.stdout).unwrap().trim_end())
});

/// A directory with the git repository `hooks`, and the repository `project` with these files.
fn project(files: &[(&str, &str)]) -> Dir {
    let manifest = include_str!("../../.pre-commit-hooks.yaml").replace("language: python", "language: system");
    let dir = Dir::new().with("hooks/.pre-commit-hooks.yaml", manifest);
    let dir = files.iter().fold(dir, |dir, (name, text)| dir.with(format!("project/{name}"), text));
    let commit = "git -c user.name=test -c user.email=test@example.com commit -qm hooks";
    let script = format!(
        "export GIT_CONFIG_GLOBAL=/dev/null
        (cd hooks && git init -q && git add . && {commit} && git tag v0.1.0) && cd project && git init -q && git add ."
    );
    dir.shell(&script).ends(0, "");
    dir
}

/// Runs all hooks of `config` on all files. What they print is on standard error.
fn pre_commit(dir: &Dir, config: &str) -> Run {
    let url = format!("file://{}", dir.path("hooks").display());
    std::fs::write(dir.path("config.yaml"), config.replace("https://example.com/pyre.git", &url)).unwrap();
    dir.shell(&format!(
        r#"export PATH="${{0%/*}}:$PATH" PRE_COMMIT_HOME="$PWD/cache"
        cd project && "{}" run --config ../config.yaml --all-files --color never >&2"#,
        *PRE_COMMIT
    ))
}

fn with_hook(hook: &str) -> String {
    format!("repos: [{{repo: 'https://example.com/pyre.git', rev: v0.1.0, hooks: [{{{hook}}}]}}]")
}

#[test]
#[ignore = "needs git and python3, and installs pre-commit"]
fn the_manuals_hooks_forbid_and_replace() {
    let config = PAGE.split("```").find_map(|block| block.strip_prefix("yaml\n").filter(|it| it.starts_with("repos:")));
    let config = config.expect("the page has a configuration");
    let dir = project(&[
        ("-v.py", "x = 1\nbreakpoint()\n"),
        ("__init__.py", ""),
        ("fine.py", "debugger.breakpoint()\n"),
        ("notes.txt", "breakpoint()\r\nHTTP://python.org/\r\n"),
    ]);
    let first = pre_commit(&dir, config);
    first.ends(1, "").says("\n\n-v.py:2:breakpoint()\n\n").says("files were modified");
    assert_eq!(dir.read("project/notes.txt"), "breakpoint()\r\nhttps://python.org/\r\n");
    pre_commit(&dir.with("project/-v.py", "x = 1\n"), config).ends(0, "");
}

#[test]
#[ignore = "needs git and python3, and installs pre-commit"]
fn a_hook_that_cannot_match_does_not_pass_in_silence() {
    let dir = project(&[("one", "a\n"), ("two", "one\n")]);
    pre_commit(&dir, &with_hook("id: pyre-forbid")).ends(1, "").says("needs-a-pattern");
    pre_commit(&dir, &with_hook("id: pyre-sub")).ends(1, "").says("needs-a-pattern");
    pre_commit(&dir, &with_hook("id: pyre-forbid, args: [--, '(']")).ends(1, "").says("exit code: 2");
    pre_commit(&dir, &with_hook(r"id: pyre-forbid, args: [--, 'a\n']")).ends(0, "").says("use --whole");
}

#[test]
#[ignore = "needs git and python3, and installs pre-commit"]
fn the_manuals_options_fail_the_files_that_pygrep_fails() {
    let files =
        [("1.txt", "eval(\n"), ("2.txt", "éeval(\n"), ("3.txt", "x\nEVAL(\ny\n"), ("4.txt", "x\n"), ("5.txt", "")];
    let dir = project(&files);
    let failed_files = |config: String| {
        let run = pre_commit(&dir, &config);
        run.ends(1, "");
        files.map(|(name, _)| run.stderr.lines().any(|line| line.starts_with(name)))
    };
    for (theirs, ours, pattern) in [
        ("", "--bytes", r"\beval\("),
        ("-i", "-i", r"^eval\("),
        ("--multiline", "--whole, -M, -S", r"^EVAL.*y$"),
        ("--negate", "--whole, -M, -v, -l", r"^y"),
    ] {
        assert!(PAGE.contains(&format!("| `{ours}`")), "the page no longer has {ours}");
        let pygrep = format!("{{id: a, name: a, language: pygrep, entry: '{pattern}', args: [{theirs}]}}");
        assert_eq!(
            failed_files(with_hook(&format!("id: pyre-forbid, args: [{ours}, --, '{pattern}']"))),
            failed_files(format!("repos: [{{repo: local, hooks: [{pygrep}]}}]")),
            "{ours}"
        );
    }
}
