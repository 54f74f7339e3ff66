//! What is different on Windows.
#![cfg(windows)]

use std::fs::{self, File};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::process::Command;

use crate::support::{Dir, run};

#[test]
fn wildcards_are_expanded_in_paths_and_not_in_patterns() {
    let dir = Dir::new().with("logs/a.log", "a.log\n").with("logs/B.LOG", "and\n").with("a.txt", "a\n");
    dir.pyre(&["search", "-h", "a.*", r"logs\*.log"]).prints("and\na.log\n");
    dir.pyre(&["search", "a", "*.none"]).fails("*.none");
}

#[test]
fn a_backslash_separates_names_in_globs_and_in_printed_paths() {
    let dir = Dir::new().with("src/deep/a.rs", "hit\n").with("src/b.rs", "hit\n");
    assert_eq!(dir.pyre(&["search", "-l", "-g", r"src\deep\*", "hit", "src"]).stdout, b"src\\deep\\a.rs\n");
    assert!(dir.pyre(&["sub", "--diff", "hit", "x", r"src\b.rs"]).stdout.starts_with(b"--- a/src/b.rs\n"));
}

#[test]
fn an_input_that_is_the_output_is_refused_and_a_walk_passes_over_it() {
    let dir = Dir::new().with("log", "hit\n").with("out", "hit\n");
    for (path, status, written) in [("out", 2, "hit\n"), (".", 0, "hit\nhit\n")] {
        let appending = File::options().read(true).append(true).open(dir.path("out")).unwrap();
        let output = dir.command(&["search", "-h", "hit", path]).stdout(appending).output().unwrap();
        assert_eq!((output.status.code(), dir.read("out")), (Some(status), written.into()));
    }
}

#[test]
fn an_edit_replaces_a_large_file_and_keeps_its_attributes() {
    const HIDDEN: u32 = 2;
    let (dir, text) = (Dir::new(), "a line\r\n".repeat(100_000));
    File::options().write(true).create_new(true).attributes(HIDDEN).open(dir.path("file")).unwrap();
    std::io::Write::write_all(&mut File::options().write(true).open(dir.path("file")).unwrap(), text.as_bytes())
        .unwrap();
    dir.pyre(&["sub", "--in-place", "--backup=.old", "^a", "b", "file"]).prints("");
    assert!(dir.read("file") == text.replace("a ", "b ") && dir.read("file.old") == text);
    assert_eq!(dir.path("file").metadata().unwrap().file_attributes() & HIDDEN, HIDDEN);
    assert_eq!(fs::read_dir(dir.path("")).unwrap().count(), 2);
}

#[test]
fn a_file_that_was_moved_takes_no_access_from_its_new_directory() {
    const GUESTS_MAY_READ_FILES: &str = "*S-1-5-32-546:(OI)R";
    let dir = Dir::new().with("moved", "a\n").with("open/native", "a\n");
    let icacls = |args: &[&str]| {
        let output = Command::new("icacls").args(args).current_dir(dir.path("")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    icacls(&["open", "/grant", GUESTS_MAY_READ_FILES]);
    fs::rename(dir.path("moved"), dir.path("open/moved")).unwrap();
    let lists = || [icacls(&[r"open\moved"]), icacls(&[r"open\native"])];
    let before = lists();
    dir.pyre(&["sub", "--in-place", "a", "b", "open"]).prints("");
    assert_eq!((dir.read("open/moved"), dir.read("open/native")), ("b\n".into(), "b\n".into()));
    // Wine's `icacls` prints nothing, so only Windows itself tests this.
    assert_eq!(lists(), before);
}

#[test]
fn a_file_that_another_program_holds_stays_as_it_was() {
    const SHARE_READ: u32 = 1;
    let dir = Dir::new().with("file", "a\n");
    let _held = File::options().read(true).share_mode(SHARE_READ).open(dir.path("file")).unwrap();
    dir.pyre(&["sub", "--in-place", "a", "b", "file"]).fails("has it open");
    assert_eq!((dir.read("file"), fs::read_dir(dir.path("")).unwrap().count()), ("a\n".into(), 1));
}

#[test]
fn exec_says_where_to_get_a_shell() {
    let dir = Dir::new();
    let mut command = dir.command(&["sub", "--exec", "a", "echo b"]);
    command.env("PATH", "").env_remove("ProgramFiles");
    run(command, "a\n").fails("Git for Windows");
}
