//! No answer rests on a subject that was cut off.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::archives::tar;
use crate::encodings::everywhere;
use crate::support::{Dir, spawn};

/// gzip data that gives all of `text`, and then proves to be cut off.
fn cut_after(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).and_then(|()| encoder.flush()).unwrap();
    encoder.get_ref().clone()
}

/// The options with which one subject settles the answer, so that an error after it would go unseen.
const EARLY_ANSWERS: [&str; 3] = ["-l", "-q", "-m1"];

#[test]
fn a_line_that_is_cut_off_is_neither_selected_nor_printed() {
    let input = cut_after("took=41\nstatus=200");
    for option in EARLY_ANSWERS {
        everywhere(&["search", option, "^status=200$"], &input).fails("cut off").ends(2, "");
        everywhere(&["search", option, "-v", "=(41|2000)"], &input).fails("cut off").ends(2, "");
    }
    everywhere(&["findall", r"\d+"], &input).ends(2, "41\n");
    everywhere(&["sub", r"\d{4}", "*"], &input).ends(2, "took=41\n");
    everywhere(&["search", "-q", "took"], &input).prints("");
}

#[test]
fn a_record_or_a_whole_input_that_is_cut_off_gives_no_answer() {
    for (subjects, text) in [("-W", "a\n b\n"), ("-W", ""), ("--record-start=a", "a\n OK\na\n b\n"), ("-z", "OK\0a\n")]
    {
        for option in EARLY_ANSWERS {
            everywhere(&["search", subjects, option, "-v", "OK"], cut_after(text)).fails("cut off").ends(2, "");
            everywhere(&["search", subjects, option, r"b\s*\Z"], cut_after(text)).fails("cut off").ends(2, "");
        }
    }
}

#[test]
fn a_record_is_cut_off_by_a_line_that_cannot_be_judged() {
    let text = format!("b\n OK\nb\n x\n{} OK\nb\n", "a".repeat(200));
    let too_long = ["--record-start=b", "--max-subject-size=100"];
    let too_hard = [r"--record-start=(a*)*(a*)*(a*)*\1\2\3b", "--step-limit=2000"];
    for limit in [too_long, too_hard] {
        for size in ["--block-size=1", "--block-size=9", "--block-size=9999"] {
            for path in ["in", "-"] {
                let dir = Dir::new().with("in", &text);
                let command = dir.command(&[&["search", "-vl", size, "OK", path], &limit[..]].concat());
                crate::support::run(command, &text).fails("line 5").ends(2, "");
            }
        }
    }
}

#[test]
fn the_last_line_of_a_member_that_is_cut_off_is_dropped() {
    let dir = Dir::new().with("t", tar(&[("a.gz", &cut_after("one\nstatus=200")), ("b", b"two")]));
    dir.pyre(&["search", "", "t"]).fails("a.gz").ends(2, "one\ntwo\n");
    for layout in [&[][..], &["--archives"], &["--record-start=[ot]"]] {
        dir.pyre(&[&["search", "-q", "200$", "t"], layout].concat()).fails("a.gz");
    }
}

#[test]
fn a_lone_until_stops_the_reading_of_what_is_not_passed_through() {
    let mut child = spawn(&["search", "-c", "--until=END", ""]);
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"a\nEND\nb\n").unwrap();
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    assert_eq!((&*output, child.wait().unwrap().code()), ("2\n", Some(0)));

    let input = cut_after("a\nEND\nb\n");
    everywhere(&["search", "--best", "--until=END", "-e", "b", "-e", "a"], &input).prints("a\n");
    everywhere(&["sub", "--until=END", "[ab]", "x"], &input).ends(2, "x\nEND\nb\n");
    everywhere(&["search", "--from=a", "--until=END", "a"], &input).ends(2, "a\n");
}
