//! Input that is still being written, and output that is not being read.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use crate::compressed::gzip;
use crate::encodings::utf16;
use crate::support::command;

fn start(arguments: &[&str]) -> Child {
    command().args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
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
        let (mut child, mut answer) = (start(&["search", option, "B"]), String::new());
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
    let mut child = start(&["sub", "-j2", "needle", "thread"]);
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
