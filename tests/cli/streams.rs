//! Input that is still being written, and output that is not being read.

use std::io::{BufRead, BufReader, Read, Write};

use crate::compressed::gzip;
use crate::encodings::utf16;
use crate::support::{Dir, spawn};

#[test]
fn each_line_of_a_live_pipe_is_answered_before_the_next_comes() {
    let mut child = spawn(&["sub", "a", "b"]);
    let (mut stdin, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for number in 0..3 {
        writeln!(stdin, "a{number}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("b{number}"));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn earlier_files_are_answered_before_the_wait_for_a_pipe() {
    let dir = Dir::new().with("in", "a\n");
    let mut child = spawn(&["search", "-h", "a", dir.path("in").to_str().unwrap(), "-"]);
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "a");
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_answer_ends_the_run_though_the_pipe_stays_open() {
    for flag in ["-q", "-l", "-m1"] {
        let mut child = spawn(&["search", flag, "-j4", "--block-size", "4", "a"]);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"x\nx\nx\nx\nx\nx\na\n").unwrap();
        assert!(child.wait().unwrap().success(), "{flag}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let dir = Dir::new().with("in", "a line\n".repeat(200_000));
    let mut child = spawn(&["search", "a", dir.path("in").to_str().unwrap()]);
    child.stdout.take().unwrap().read_exact(&mut [0; 7]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = crate::support::command().args(["escape", "a"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
}

#[test]
fn decoding_holds_no_line_back() {
    let cases: [(&str, Vec<u8>); 7] = [
        ("-s", b"B\n".to_vec()),
        ("-I", b"\nB\n".to_vec()),
        ("--strip-ansi", b"\x1b[1mB\n\x1b[".to_vec()),
        ("--encoding=gb18030", b"B\n\x81".to_vec()),
        ("-s", utf16("\u{feff}B\n", u16::to_le_bytes)),
        ("-s", utf16("B\n", u16::to_be_bytes)),
        ("-s", gzip(b"B\n")),
    ];
    for (option, first_line) in cases {
        let (mut child, mut answer) = (spawn(&["search", option, "B"]), String::new());
        child.stdin.as_mut().unwrap().write_all(&first_line).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
        assert_eq!(answer, "B\n");
        assert!(child.wait().unwrap().success());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_small_behind_a_slow_reader() {
    const SIZE: usize = 96 << 20;
    let mut child = spawn(&["sub", "-j2", "needle", "thread"]);
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let lines = ("x".repeat(1023) + "\n").repeat(1024);
    let writer =
        std::thread::spawn(move || (0..SIZE >> 20).try_for_each(|_| stdin.write_all(lines.as_bytes())).map(|()| stdin));
    // Small reads keep the pipe full, so that the program is always ahead.
    (0..SIZE / 64).for_each(|_| stdout.read_exact(&mut [0; 64]).unwrap());
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    assert!(peak.unwrap() < 32 << 10, "{peak:?} KiB");
    drop(writer.join().unwrap().unwrap());
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_pipe_that_is_full_is_binary_if_a_file_would_be() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(("hit\n".repeat(2000) + "\0").as_bytes()).unwrap();
    drop(writer);
    assert_eq!(crate::support::command().args(["search", "-Ic", "hit"]).stdin(reader).output().unwrap().stdout, b"0\n");
}
