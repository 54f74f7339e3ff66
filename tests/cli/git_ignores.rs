//! A walk leaves out what git does.

use std::process::Command;

use bstr::ByteSlice;

use crate::support::{Dir, run};

/// A directory with a repository in `work`, whose `files` are empty, and with the user's `home`.
fn repository(files: &[&str]) -> Dir {
    let dir = Dir::new().with("work/.git/HEAD", "ref: refs/heads/topic/one\n").with("home/.gitconfig", "");
    let dir = dir.with("work/.git/objects/.keep", "").with("work/.git/refs/.keep", "");
    files.iter().fold(dir, |dir, name| dir.with(format!("work/{name}"), ""))
}

fn in_repository(mut command: Command, dir: &Dir) -> Command {
    std::env::vars().filter(|(name, _)| name.starts_with("GIT_")).for_each(|(name, _)| _ = command.env_remove(name));
    command.env("HOME", dir.path("home")).env("GIT_CONFIG_NOSYSTEM", "1").env_remove("XDG_CONFIG_HOME");
    command.current_dir(dir.path("work"));
    command
}

/// The files that a walk reads, sorted.
fn walked(dir: &Dir) -> Vec<String> {
    let listing = run(in_repository(dir.command(&["search", "-LZ", "x", "."]), dir), "").stdout;
    let paths = listing.split_str("\0").filter_map(|path| path.get("./".len()..));
    let mut paths: Vec<_> = paths.map(|path| path.to_str_lossy().replace(std::path::MAIN_SEPARATOR, "/")).collect();
    paths.sort();
    paths
}

/// Those of `files` that `git check-ignore` does not name, sorted.
fn kept_by_git(dir: &Dir, files: &[&str]) -> Vec<String> {
    let mut git = in_repository(Command::new("git"), dir);
    git.args(["check-ignore", "--no-index", "--stdin", "-z"]);
    let answer = run(git, files.iter().map(|file| format!("./{file}\0")).collect::<String>());
    assert!(matches!(answer.status, Some(0 | 1)), "{answer:?}");
    let is_ignored = |file: &str| answer.stdout.split_str("\0").any(|path| path == format!("./{file}").as_bytes());
    let mut kept: Vec<_> = files.iter().filter(|file| !is_ignored(file)).map(|&file| file.to_owned()).collect();
    kept.sort();
    kept
}

/// The lines of a `.gitignore`, a file that they ignore, and one that they keep.
const RULES: [(&[u8], &str, &str); 12] = [
    (b"*.{x,y}", "a.{x,y}", "a.x"),
    (b"{a", "{a", "a"),
    (b"v[[:digit:]]", "v1", "vd]"),
    (b"[^a]", "b", "a"),
    (br"[a\]]", "]", "a]"),
    (b"[a\nb", "b", "[a"),
    (b"a  \nb\t", "a", "b"),
    (b"\xef\xbb\xbfa\r\n#b\r\n", "a", "#b"),
    (b"# caf\xe9\na", "a", "b"),
    (b"d/***/a", "d/e/f/a", "a"),
    (b"d[!x]a\n/e**", "d-a", "d/a"),
    (b"d/**\n!d/b", "d/a", "d/b"),
];

/// Files of configuration under which `a` is ignored and `b` is not. `~/yes` holds `a`, and `~/no` holds `b`.
const CONFIGS: [&[(&str, &str)]; 14] = [
    &[("home/.config/git/ignore", "a")],
    &[("home/.config/git/ignore", "b"), ("home/.config/git/config", "[core]\nexcludesfile=~/yes")],
    &[("home/.gitconfig", "[core]\nexcludesFile = ~/no"), ("work/.git/config", "[core] excludesFile = ../home/yes")],
    &[("home/.gitconfig", "[CORE] ; why\r\n\tExcludesFile = ~/my rules  # mine\r\n"), ("home/my rules", "a")],
    &[("home/.gitconfig", "[core]\nexcludesFile = \"~/a;\"\\\n\"#b\""), ("home/a;#b", "a")],
    &[("home/.gitconfig", "[core]\nexcludesFile=~/yes\n#excludesFile=~/no\n[core \"x\"]\nexcludesFile=~/no")],
    &[("home/.gitconfig", "[core]\nexcludesFile=~/no\n[include]\npath=use-yes")],
    &[("home/.gitconfig", "[includeIf \"gitdir:work/\"]\npath=use-yes\n[includeIf \"gitdir:WORK/\"]\npath=use-no")],
    &[("home/.gitconfig", "[includeIf \"gitdir/i:WORK/.git\"]\npath=~/use-yes")],
    &[("home/.gitconfig", "[includeIf \"onbranch:topic/\"]\npath=use-yes\n[includeIf \"onbranch:*\"]\npath=use-no")],
    &[
        ("home/.gitconfig", "[includeIf \"hasconfig:remote.*.url:/srv/**\"]\npath=use-yes"),
        ("work/.git/config", "[remote \"origin\"]\nurl=/srv/git/work"),
    ],
    &[
        ("work/.git/config", "[core]\nrepositoryFormatVersion=1\n[extensions]\nworktreeConfig"),
        ("work/.git/config.worktree", "[core]\nexcludesFile=~/yes"),
    ],
    &[("work/.git/config", "[core]\nignoreCase"), ("work/.gitignore", "A")],
    &[("home/.gitconfig", "[core]\nignoreCase=yes\n[core]\nignoreCase=0"), ("work/.gitignore", "a\nB")],
];

fn configured(files: &[(&str, &str)]) -> Dir {
    let dir = ["yes", "no"].into_iter().zip(["a", "b"]).fold(repository(&["a", "b"]), |dir, (name, rule)| {
        dir.with(format!("home/{name}"), rule)
            .with(format!("home/use-{name}"), format!("[core]\nexcludesFile=~/{name}"))
    });
    files.iter().fold(dir, |dir, (name, text)| dir.with(name, text))
}

#[test]
fn rules_have_gits_syntax() {
    for (rules, ignored, kept) in RULES {
        assert_eq!(walked(&repository(&[ignored, kept]).with("work/.gitignore", rules)), [kept], "{}", rules.as_bstr());
    }
}

#[test]
fn the_configuration_is_read_as_git_reads_it() {
    for files in CONFIGS {
        assert_eq!(walked(&configured(files)), ["b"], "{files:?}");
    }
}

#[test]
fn the_environment_overrules_the_configuration() {
    let dir = configured(&[("home/.gitconfig", "[core]\nexcludesFile=~/no")]);
    let file = dir.path("home/use-yes");
    let one_setting =
        [("GIT_CONFIG_COUNT", "1"), ("GIT_CONFIG_KEY_0", "core.excludesFile"), ("GIT_CONFIG_VALUE_0", "~/yes")];
    for variables in [&[("GIT_CONFIG_GLOBAL", file.to_str().unwrap())][..], &one_setting] {
        let mut command = in_repository(dir.command(&["search", "-L", "x", "."]), &dir);
        command.envs(variables.iter().copied());
        assert_eq!(run(command, "").stdout[2..], *b"b\n");
    }
}

#[test]
fn a_configuration_that_includes_itself_comes_to_an_end() {
    let text = format!("[core]\nexcludesFile=~/yes\n[include]\n{}", "path=.gitconfig\n".repeat(20));
    assert_eq!(walked(&configured(&[("home/.gitconfig", &text)])), ["b"]);
}

#[test]
#[ignore = "needs git"]
fn git_agrees_with_these_cases() {
    for (rules, ignored, kept) in RULES {
        let dir = repository(&[ignored, kept]).with("work/.gitignore", rules);
        assert_eq!(kept_by_git(&dir, &[ignored, kept]), [kept], "{}", rules.as_bstr());
    }
    for files in CONFIGS {
        assert_eq!(kept_by_git(&configured(files), &["a", "b"]), ["b"], "{files:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs git"]
fn git_agrees_on_random_rules() {
    let names = ["a", "A", "ab", "b1", "é", "a ", "{a,b}", "[a]", "!a", "#", "a\\", "-", "]", "*", "a\t"];
    let files: Vec<_> =
        ["", "d/", "d/d/", "d/B/", "B/d/d/"].iter().flat_map(|way| names.map(|name| [way, name].concat())).collect();
    let files: Vec<_> = files.iter().map(String::as_str).collect();
    let pieces = r"a a A b B d d/ / / * * **/ /** ? ! # \ [ ] - ^ [a-c] [A-Z] [!a] [[:upper:]] [[:digit:] é {a,b} 1";
    let pieces: Vec<_> = pieces.split(' ').chain([" ", "\t"]).collect();
    let (mut rng, mut dir, mut ignored) = (fastrand::Rng::with_seed(5), repository(&files), 0);
    for round in 0..600 {
        let mut lines = || {
            (0..rng.usize(..6))
                .map(|_| {
                    let line: String = (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
                    // Against its manual, git takes a `**` that is the first wildcard for a whole name, wherever it stands.
                    let is_disputed = line.find("**").is_some_and(|at| at > 0 && !line[..at].ends_with('/'));
                    if is_disputed { String::new() } else { line + "\n" }
                })
                .collect::<String>()
        };
        let rules = [".gitignore", "d/.gitignore", ".git/info/exclude"].map(|file| (format!("work/{file}"), lines()));
        dir = rules.iter().fold(dir, |dir, (file, lines)| dir.with(file, lines));
        dir = dir.with("work/.git/config", format!("[core]\nignoreCase={}", round % 2));
        let kept = kept_by_git(&dir, &files);
        assert_eq!(walked(&dir), kept, "round {round}: {rules:?}");
        ignored += files.len() - kept.len();
    }
    assert!(ignored > 3000, "{ignored}");
}
