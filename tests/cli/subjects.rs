//! Subjects other than lines: whole inputs, records and NUL-ended ones.

use crate::support::pyre;

const LOG: &str = "banner\n10:00 ok\n10:01 failed\n  at f\n  at g\n10:02 ok\n";
const TIME: &str = r"--record-start=\d\d:";

#[test]
fn whole_prints_the_lines_that_matches_touch() {
    pyre(&["search", "-Wn", r"d\n.*f|02"], LOG).prints("3:10:01 failed\n4:  at f\n6:10:02 ok\n");
    pyre(&["search", "-W", r"banner\n"], LOG).prints("banner\n");
    pyre(&["search", "-WnA1", r"failed\n "], LOG).prints("3:10:01 failed\n4:  at f\n5-  at g\n");
    pyre(&["match", "-W", "10"], LOG).finds_nothing();
    pyre(&["search", "-Wc", "ok"], LOG).prints("1\n");
    pyre(&["search", "-Wv", "z"], "a\nb").prints("a\nb\n");
}

#[test]
fn an_empty_input_is_one_empty_whole_subject() {
    pyre(&["finditer", "-W", ""], "").prints("0-0:\n");
    pyre(&["sub", "-W", "^", "x"], "").prints("x");
    pyre(&["search", "-Wvc", "a"], "").prints("1\n");
    pyre(&["search", "-W", ""], "").prints("");
}

#[test]
fn crlf_reads_as_a_newline_in_a_whole_input() {
    pyre(&["finditer", "-Wnb", r"b\nc"], "a\r\nb\r\nc\r\n").prints("2:3:2-5:b\nc\n");
    pyre(&["findall", "-W", "--raw", r"b\nc"], "b\r\nc").finds_nothing();
    pyre(&["findall", "-W", r"b\nc"], "b\rc\r").prints("b\nc\n");
}

#[test]
fn sub_keeps_the_line_ends_that_it_does_not_replace() {
    pyre(&["sub", "-W", r"b\n", "-"], "a\r\nb\r\nc\nd\r\n").prints("a\r\n-c\nd\r\n");
    pyre(&["sub", "-W", "(?m)$", ";"], "a\r\nb").prints("a;\r\nb;");
    pyre(&["sub", "-W", r"(a\n)b", r"\1\n"], "a\r\nb").prints("a\r\n\r\n");
    pyre(&["sub", "-W", "-e", "a", r"x\n", "-e", r"x\n\n", "y"], "a\r\nb\r\n").prints("yb\r\n");
}

#[test]
fn a_record_is_an_entry_with_what_follows_it() {
    pyre(&["search", TIME, "at g"], LOG).prints("10:01 failed\n  at f\n  at g\n");
    pyre(&["search", TIME, "-n", "at g|ban"], LOG).prints("1:banner\n3:10:01 failed\n4:  at f\n5:  at g\n");
    pyre(&["search", TIME, "-vc", "ok"], LOG).prints("2\n");
    pyre(&["search", TIME, "-B1", "02"], LOG).prints("10:01 failed\n  at f\n  at g\n10:02 ok\n");
    pyre(&["findall", TIME, "-n", r"at (\w)$"], LOG).prints("5:g\n");
    pyre(&["split", TIME, r"\n +"], LOG).prints("banner\n10:00 ok\n10:01 failed\tat f\tat g\n10:02 ok\n");
    pyre(&["sub", TIME, r"\n +", " "], LOG.replace('\n', "\r\n"))
        .prints("banner\r\n10:00 ok\r\n10:01 failed at f at g\r\n10:02 ok\r\n");
}

#[test]
fn a_tally_of_records_ignores_how_their_lines_end() {
    pyre(&["search", TIME, "--tally", "x"], "10:\r\n x\r\n10:\n x\n10:\r\n x").prints("3\t10:\n x\n");
}

#[test]
fn a_record_start_that_needs_a_newline_gets_a_warning() {
    pyre(&["search", "-c", "--record-start", r"\n\d", "ok"], LOG).ends(0, "1\n").says("sees one line");
}

#[test]
fn the_flags_of_the_search_do_not_reach_the_record_start() {
    pyre(&["search", "--record-start", "[A-Z]", "-iF", "B."], "A\nb.\nC\n").prints("A\nb.\n");
    pyre(&["search", "--record-start", "(", "a"], "").fails("bad --record-start pattern");
}

#[test]
fn null_data_ends_subjects_and_rows_with_nul() {
    pyre(&["search", "-zn", r"a\nb"], "x\0a\nb").prints("2:a\nb\0");
    pyre(&["findall", "-z", r"\d"], "1 2\0").prints("1\x002\0");
    pyre(&["split", "-z", " "], "a b\0c").prints("a\tb\0c\0");
    pyre(&["sub", "-z", "^", ">"], "a\nb\0c").prints(">a\nb\0>c");
    pyre(&["search", "-zc", ""], "a\0b\0").prints("2\n");
}

#[test]
fn records_of_many_lines_are_cut_alike_in_any_blocks() {
    let lengths = [0, 31, 32, 33, 500, 1, 2000, 40];
    let text: String = lengths.iter().map(|&lines| format!("start\r\n{}", " x\r\n".repeat(lines))).collect();
    let expected: String = lengths.iter().map(|lines| format!("0-{}\n", 5 + 3 * lines)).collect();
    let dir = crate::support::Dir::new().with("in", &text);
    for (size, path) in ["50", "300", "3000"].into_iter().flat_map(|size| [(size, "in"), (size, "-")]) {
        let arguments = ["match", "-S", "--spans", "--record-start", "start", "--block-size", size, ".*", path];
        let printed = String::from_utf8(crate::support::run(dir.command(&arguments), &text).stdout).unwrap();
        let spans: String = printed.lines().filter_map(|line| Some(format!("{}\n", line.split_once(':')?.0))).collect();
        assert_eq!(spans, expected, "{size} {path}");
    }
}

#[test]
fn a_whole_file_that_is_not_mapped_is_read_by_one_thread() {
    let text = "line\n".repeat(20_000);
    let dir = crate::support::Dir::new().with("in", &text);
    for _ in 0..10 {
        dir.pyre(&["sub", "-W", "-j4", "--mapping=never", "--block-size=100", r"\Z", "!", "in"])
            .prints(format!("{text}!"));
    }
}
