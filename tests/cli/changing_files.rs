//! Files that grow or shrink while they are read.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};

use crate::support::{Dir, spawn};

#[test]
fn a_mapped_file_that_shrinks_does_not_crash_the_run() {
    for subjects in ["-n", "--whole"] {
        let dir = Dir::new().with("in", "a line\n".repeat(2 << 20));
        let mut child = spawn(&["findall", subjects, "--mapping=always", "line", dir.path("in").to_str().unwrap()]);
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        File::create(dir.path("in")).unwrap();
        let output = child.wait_with_output().unwrap();
        // If no thread was inside the map, the lines so far are right, but a whole input has been cut off.
        let words = if subjects == "--whole" { "shrank" } else { "a file shrank" };
        let explained = String::from_utf8_lossy(&output.stderr).contains(words);
        assert_eq!(output.status.code(), Some(if explained { 2 } else { 0 }));
    }
}

/// Starts a run on a large file, and calls `change` on the file while the run waits for its output to be read.
fn change_meanwhile(args: &[&str], change: impl FnOnce(File)) -> std::process::Output {
    let dir = Dir::new().with("in", "a line\n".repeat(1 << 20));
    let mut child = spawn(&[args, &["-j1", dir.path("in").to_str().unwrap()]].concat());
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 7]).unwrap();
    change(File::options().append(true).open(dir.path("in")).unwrap());
    child.wait_with_output().unwrap()
}

#[test]
fn a_file_that_grows_or_shrinks_is_read_to_its_new_end() {
    let grown = change_meanwhile(&["search", "line"], |mut file| file.write_all(b"last line\n").unwrap());
    assert!(grown.status.success() && grown.stdout.ends_with(b"a line\nlast line\n"));
    let shrunk = change_meanwhile(&["search", "line"], |file| file.set_len(7 << 19).unwrap());
    assert_eq!((shrunk.status.code(), shrunk.stdout.len()), (Some(0), (7 << 19) - 7));
    assert!(String::from_utf8_lossy(&shrunk.stderr).contains("it shrank while it was being read"));
}

#[test]
fn a_whole_file_that_shrinks_is_an_error() {
    let output = change_meanwhile(&["findall", "-W", "a line"], |file| file.set_len(0).unwrap());
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("shrank"));
}
