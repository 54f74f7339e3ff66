//! Which files a walk reads.

use crate::support::{Dir, pyre, run};

fn repository() -> Dir {
    let files =
        ["b.txt", "a/z.log", "a/deep/y.rs", "a.txt", ".hidden", ".config/c", "target/out", "a/x.tmp", ".git/HEAD"];
    let dir = files.into_iter().fold(Dir::new(), |dir, name| dir.with(name, "hit\n"));
    dir.with(".gitignore", "/target/\n*.tmp\n").with("image", "hit\n\0\0\0")
}

#[track_caller]
fn lists(dir: &Dir, arguments: &str, files: &str) {
    let arguments: Vec<_> = ["search", "-l", "hit"].into_iter().chain(arguments.split(' ')).collect();
    dir.pyre(&arguments).prints(files.replace(' ', "\n").replace("~", "./") + "\n");
}

#[test]
fn a_walk_is_sorted_and_skips_hidden_ignored_and_binary_files() {
    let dir = repository();
    lists(&dir, ".", "~a/deep/y.rs ~a/z.log ~a.txt ~b.txt");
    lists(&dir, "--hidden .", "~.config/c ~.hidden ~a/deep/y.rs ~a/z.log ~a.txt ~b.txt");
    lists(&dir, "--no-ignore .", "~a/deep/y.rs ~a/x.tmp ~a/z.log ~a.txt ~b.txt ~target/out");
    lists(&dir, "-a .", "~a/deep/y.rs ~a/z.log ~a.txt ~b.txt ~image");
    lists(&dir, "-r", ".config/c .git/HEAD .hidden a/deep/y.rs a/x.tmp a/z.log a.txt b.txt target/out");
}

#[test]
fn what_is_named_is_read() {
    lists(&repository(), "image .hidden target a/x.tmp .config/", "image .hidden target/out a/x.tmp .config/c");
}

#[test]
fn a_directory_puts_names_before_lines() {
    let dir = repository();
    dir.pyre(&["search", "-n", "hit", "a/deep"]).prints("a/deep/y.rs:1:hit\n");
    dir.pyre(&["search", "--csv", "hit", "a/deep"]).prints("path,0\r\na/deep/y.rs,hit\r\n");
    dir.pyre(&["search", "-r", "hit", "a.txt"]).prints("hit\n");
}

#[test]
fn ignore_rules_are_gits() {
    let dir = repository()
        .with("a/.gitignore", "!x.tmp\n/y.rs\n")
        .with("a/deep/w.tmp", "hit")
        .with(".git/info/exclude", "a/z.log\n")
        .with("a/inner/.git/HEAD", "")
        .with("a/inner/v.tmp", "hit");
    lists(&dir, "a", "a/deep/y.rs a/inner/v.tmp a/x.tmp");
    let mut from_below = dir.command(&["search", "-l", "hit", "."]);
    from_below.current_dir(dir.path("a/deep"));
    run(from_below, "").prints("./y.rs\n");
}

#[test]
fn globs_narrow_a_walk() {
    let dir = repository();
    lists(&dir, "-g *.txt -g !b* .", "~a.txt");
    lists(&dir, "-g !deep -g !*.txt .", "~a/z.log");
    lists(&dir, "-g a/deep/** a", "a/deep/y.rs");
    lists(&dir, "-g deep/*.{rs,c} a", "a/deep/y.rs");
    dir.pyre(&["search", "-g", "[a", "hit", "."]).fails("-g");
}

#[test]
fn include_and_exclude_are_greps() {
    let dir = repository();
    lists(&dir, "--include *.txt --exclude b* .", "~a.txt");
    lists(&dir, "--exclude *.txt --include b* .", "~a/deep/y.rs ~a/z.log ~b.txt");
    lists(&dir, "--exclude-dir deep/ a", "a/z.log");
    lists(&dir, "--exclude z.* --exclude-dir deep a/z.log a/deep a.txt", "a.txt");
}

#[test]
fn a_fruitless_walk_says_that_it_skipped_ignored_files() {
    let dir = repository();
    dir.pyre(&["search", "absent", "."]).ends(1, "").says("--no-ignore");
    dir.pyre(&["search", "absent", "a/deep"]).finds_nothing();
    assert!(!dir.pyre(&["search", "-q", "absent", "."]).ends(1, "").stderr.contains("--no-ignore"));
}

#[test]
fn binary_files_are_skipped_on_request() {
    let dir = repository();
    dir.pyre(&["search", "-I", "hit", "image"]).finds_nothing();
    dir.pyre(&["search", "-Ic", "hit", "image", "a.txt"]).prints("image:0\na.txt:1\n");
    dir.pyre(&["search", "-Ia", "hit", "image"]).prints("hit\n");
    dir.pyre(&["search", "-a", "--binary-files=without-match", "hit", "image"]).finds_nothing();
    dir.pyre(&["search", "-I", "--binary-files=text", "hit", "image"]).prints("hit\n");
    pyre(&["search", "error"], "a\0b\nlate error\n").prints("late error\n");
}

#[test]
fn many_files_come_in_order_on_any_number_of_threads() {
    let names: Vec<_> = (0..300).map(|number| format!("d{}/{number:03}", number / 40)).collect();
    let dir = names.iter().fold(Dir::new(), |dir, name| dir.with(name, format!("{name}\n")));
    for threads in ["-j1", "-j5"] {
        dir.pyre(&["search", threads, "-h", "d", "."]).prints(names.join("\n") + "\n");
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_only_if_named() {
    let dir = Dir::new().with("real/file", "hit\n");
    std::os::unix::fs::symlink("real", dir.path("link")).unwrap();
    std::os::unix::fs::symlink("file", dir.path("real/alias")).unwrap();
    lists(&dir, ".", "~real/file");
    lists(&dir, "link real/alias", "link/file real/alias");
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;

    let dir = Dir::new().with(std::ffi::OsStr::from_bytes(b"caf\xe9.log"), "hit\n");
    dir.pyre(&["search", "--include", "*.log", "hit", "."]).prints(b"./caf\xe9.log:hit\n");
}

#[cfg(unix)]
#[test]
fn an_input_that_is_the_output_is_refused() {
    let dir = Dir::new().with("log", "hit\n");
    for arguments in [&["search", "hit", "log"][..], &["sub", "h", "H", "log"], &["split", "i"]] {
        let appending = std::fs::File::options().append(true).open(dir.path("log")).unwrap();
        let mut command = dir.command(arguments);
        let output = command.stdin(std::fs::File::open(dir.path("log")).unwrap()).stdout(appending).output().unwrap();
        assert_eq!((output.status.code(), dir.read("log")), (Some(2), "hit\n".into()));
        assert!(String::from_utf8_lossy(&output.stderr).contains("also the output"));
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_on_request_and_loops_are_reported() {
    use std::os::unix::fs::symlink;

    let dir = Dir::new().with("outside/file", "hit\n").with("tree/own", "\n");
    for (link, target) in [("tree/dir", "../outside"), ("tree/file", "../outside/file"), ("outside/back", "../tree")] {
        symlink(target, dir.path(link)).unwrap();
    }
    dir.pyre(&["search", "hit", "tree"]).ends(1, "").says("-R follows");
    for option in ["-R", "--follow"] {
        let run = dir.pyre(&["search", "-l", option, "hit", "tree"]);
        run.ends(0, "tree/dir/file\ntree/file\n").says("tree/dir/back: this is a loop back to tree");
    }
    dir.pyre(&["search", "-Rsl", "hit"]).prints("outside/back/file\noutside/file\ntree/dir/file\ntree/file\n");
    symlink("absent", dir.path("tree/nowhere")).unwrap();
    dir.pyre(&["search", "-R", "hit", "tree"]).fails("tree/nowhere: No such file");
}

/// Moves what is in the folder `deep` down past the longest path, and gives the way there.
#[cfg(unix)]
fn bury(dir: &Dir) -> String {
    let name = "d".repeat(200);
    for _ in 0..30 {
        std::fs::create_dir(dir.path("outer")).unwrap();
        std::fs::rename(dir.path("deep"), dir.path("outer").join(&name)).unwrap();
        std::fs::rename(dir.path("outer"), dir.path("deep")).unwrap();
    }
    format!("deep/{}", format!("{name}/").repeat(30))
}

#[cfg(unix)]
#[test]
fn a_walk_goes_deeper_than_one_path_can_say() {
    let dir = Dir::new().with("deep/file", "hit\n").with("deep/log", "hit\n").with("deep/.gitignore", "log\n");
    let folder = bury(&dir);
    dir.pyre(&["search", "hit", "deep"]).prints(format!("{folder}file:hit\n"));
}

#[cfg(unix)]
#[test]
fn a_file_deeper_than_one_path_can_say_is_refused_and_the_others_are_edited() {
    let dir = Dir::new().with("deep/file", "hit\n").with("near", "hit\n");
    let folder = bury(&dir);
    for option in ["--diff", "--in-place"] {
        dir.pyre(&["sub", option, "hit", "x", "."]).fails("file: File name too long");
    }
    assert_eq!(dir.read("near"), "x\n");
    dir.pyre(&["search", "hit", "deep"]).prints(format!("{folder}file:hit\n"));
}

#[cfg(unix)]
#[test]
fn a_walk_passes_over_its_own_output() {
    for args in [&["search", "hit", "."][..], &["sub", "--diff", "hit", "x", "."]] {
        let dir = Dir::new().with("a", "hit\n");
        let output = dir.command(args).stdout(std::fs::File::create(dir.path("z")).unwrap()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
        assert_eq!(dir.read("z").to_string().matches("hit").count(), 1);
    }
}
