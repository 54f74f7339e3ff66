//! Blocks and threads never show in the output, and pipes behave.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::process::{Child, Stdio};

use fastrand::Rng;

use crate::support::{Dir, command, pyre, run};

/// Commands that between them take every way through the pipeline.
const COMMANDS: &[&[&str]] = &[
    &["search", "ab"],
    &["search", "-vn", "a"],
    &["search", "-v", "^b"],
    &["search", "-vc", "b$"],
    &["search", "-nbC2", "aab"],
    &["search", "-B5", "-m3", "bb"],
    &["search", "-ovA1", "-n", "a"],
    &["search", "-m4", "-A3", "é"],
    &["search", "-l", "bab"],
    &["search", "--color=always", "--column", "a(b)"],
    &["match", "-cm5", "a"],
    &["findall", "-n", "(a+)(b)?"],
    &["findall", "--tally", "-m6", "[ab]+"],
    &["finditer", "--json", r"\bb|$"],
    &["search", "--max-subject-size", "12", "-n", "a"],
    &["split", " "],
    &["split", "--json", "(b)"],
    &["sub", "a*", r"<\g<0>\n>"],
    &["sub", "--stats", "-e", "a", "bb", "-e", "b$", ""],
];

const SUBJECTS: &[&[&str]] = &[&[], &[], &["-z"], &["-W"], &["--record-start", "a+b"], &["--record-start", "$"]];

fn random_text(rng: &mut Rng) -> Vec<u8> {
    let styles: [&[&[u8]]; 4] = [&[b"\n"], &[b"\r\n"], &[b"\r"], &[b"\n", b"\r\n", b"\r", b"\0"]];
    let line_ends = styles[rng.usize(..styles.len())];
    let pieces: [&[u8]; 7] = [b"a", b"a", b"b", b"b", b" ", "é".as_bytes(), b"\xFF"];
    let line_length = rng.usize(2..12);
    let mut text = b"first".to_vec();
    for _ in 0..rng.usize(..400) {
        let from = if rng.usize(..line_length) == 0 { line_ends } else { &pieces };
        text.extend(from[rng.usize(..from.len())]);
    }
    text
}

#[test]
fn the_output_never_depends_on_threads_or_block_size() {
    let mut rng = Rng::with_seed(7);
    for round in 0..COMMANDS.len() * SUBJECTS.len() {
        let texts = [random_text(&mut rng), random_text(&mut rng)];
        let dir = Dir::new().with("a", &texts[0]).with("b", "").with("c", &texts[1]);
        let args = [COMMANDS[round % COMMANDS.len()], SUBJECTS[round / COMMANDS.len()], &["a", "b", "-", "c"]].concat();
        let run_with = |tuning: &[&str]| run(dir.command(&[&args, tuning].concat()), &texts[1]);
        let expected = run_with(&["-j1"]);
        for (most, mapping) in [(4, "never"), (80, "never"), (40, "always")] {
            let (threads, size) = (rng.usize(1..=4).to_string(), rng.usize(1..most).to_string());
            assert_eq!(
                run_with(&["-j", &threads, "--block-size", &size, "--mapping", mapping]),
                expected,
                "{args:?} -j{threads}, blocks of {size}, mapping {mapping}"
            );
        }
    }
}

#[test]
fn many_small_files_come_out_in_order() {
    let names: Vec<_> = (0..300).map(|number| format!("logs/{number:03}")).collect();
    let dir = names.iter().fold(Dir::new(), |dir, name| dir.with(name, format!("{name}\n")));
    dir.pyre(&["search", "-h", "-j4", "logs", "logs"]).prints(names.join("\n") + "\n");
}

#[test]
fn output_far_larger_than_its_block_comes_out_whole() {
    let (line, wide) = ("a".repeat(999) + "\n", "x".repeat(2000));
    let dir = Dir::new().with("in", line.repeat(6));
    let run = dir.pyre(&["sub", "-j3", "--block-size", "1000", "a", &wide, "in"]);
    assert!(run.stdout == (wide.repeat(999) + "\n").repeat(6).as_bytes() && run.status == Some(0));
}

#[test]
fn a_line_of_many_blocks_is_one_subject() {
    let dir = Dir::new().with("in", format!("x\n{}\nx\n", "a".repeat(1 << 20)));
    dir.pyre(&["finditer", "-n", "--block-size", "4096", "(?<!a)a|x", "in"]).prints("1:0-1:x\n2:0-1:a\n3:0-1:x\n");
}

#[test]
fn a_file_on_standard_input_is_read_from_its_position_and_left_after_what_was_used() {
    for block_size in ["3", "100000"] {
        let dir = Dir::new().with("in", "a1\na2\nb\na3\n");
        let mut file = File::open(dir.path("in")).unwrap();
        file.seek(SeekFrom::Start(3)).unwrap();
        let mut search = |flag| {
            let mut command = dir.command(&["search", flag, "--block-size", block_size, "a"]);
            (command.stdin(file.try_clone().unwrap()).output().unwrap().stdout, file.stream_position().unwrap())
        };
        assert_eq!(search("-m1"), (b"a2\n".to_vec(), 6));
        assert_eq!(search("-n"), (b"2:a3\n".to_vec(), 11));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_whose_size_is_given_as_zero_is_read() {
    pyre(&["findall", r"^Name:\s+(\w+)", "/proc/self/status"], "").prints("pyre\n");
}

fn spawn(args: &[&str]) -> Child {
    command().args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_mapped_file_that_shrinks_does_not_crash_the_run() {
    for subjects in ["-n", "--whole"] {
        let dir = Dir::new().with("in", "a line\n".repeat(2 << 20));
        let mut child = spawn(&["findall", subjects, "--mapping=always", "line", dir.path("in").to_str().unwrap()]);
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        File::create(dir.path("in")).unwrap();
        let output = child.wait_with_output().unwrap();
        let explained = String::from_utf8_lossy(&output.stderr).contains("a file shrank");
        assert_eq!(output.status.code(), Some(if explained { 2 } else { 0 }));
    }
}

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
    let full = File::options().write(true).open("/dev/full").unwrap();
    let output = command().args(["escape", "a"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
}

/// Starts a run on a large file, and calls `change` on the file while the run waits for its output to be read.
#[cfg(unix)]
fn change_meanwhile(args: &[&str], change: impl FnOnce(File)) -> std::process::Output {
    let dir = Dir::new().with("in", "a line\n".repeat(1 << 20));
    let mut child = spawn(&[args, &["-j1", dir.path("in").to_str().unwrap()]].concat());
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 7]).unwrap();
    change(File::options().append(true).open(dir.path("in")).unwrap());
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_file_that_grows_or_shrinks_is_read_to_its_new_end() {
    let grown = change_meanwhile(&["search", "line"], |mut file| file.write_all(b"last line\n").unwrap());
    assert!(grown.status.success() && grown.stdout.ends_with(b"a line\nlast line\n"));
    let shrunk = change_meanwhile(&["search", "line"], |file| file.set_len(7 << 19).unwrap());
    assert_eq!((shrunk.status.code(), shrunk.stdout.len()), (Some(0), (7 << 19) - 7));
}

#[cfg(unix)]
#[test]
fn a_whole_file_that_shrinks_is_an_error() {
    let output = change_meanwhile(&["findall", "-W", "a line"], |file| file.set_len(0).unwrap());
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("shrank"));
}
