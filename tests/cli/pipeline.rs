//! Blocks and threads never show in the output.

use std::fs::File;
use std::io::{Seek, SeekFrom};

use fastrand::Rng;

use crate::support::{Dir, run};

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
fn a_lone_file_of_one_block_reads_the_same_mapped_or_not() {
    let text = "\u{FEFF}".to_owned() + &"a1\r\nb2\r\n".repeat(10_000) + "end3";
    let dir = Dir::new().with("in", &text);
    for mapping in ["--mapping=if-cheaper", "--mapping=never"] {
        dir.pyre(&["search", "-nb", mapping, r"d\d$", "in"]).prints("20001:80000:end3\n");
        dir.pyre(&["sub", mapping, "^a", "A", "in"]).prints(text.replace('a', "A"));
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
    crate::support::pyre(&["findall", r"^Name:\s+(\w+)", "/proc/self/status"], "").prints("pyre\n");
}
