//! `search`, `match` and `fullmatch`, with the flags that they share with grep.

use crate::support::{Dir, pyre};

const FRUIT: &str = "apple\nbanana\ncherry\npineapple pie\n";
const NUMBERS: &str = "1\n2\n3\n4\n5\n6\n7\n8\n9\n";

fn two_files() -> Dir {
    Dir::new().with("a", "one\ntwo\n").with("b", "three\n")
}

#[test]
fn each_command_is_its_python_function() {
    pyre(&["search", "apple"], FRUIT).prints("apple\npineapple pie\n");
    pyre(&["match", "ap|pine"], FRUIT).prints("apple\npineapple pie\n");
    pyre(&["match", "pie"], FRUIT).finds_nothing();
    pyre(&["fullmatch", "a|apple|pineapple"], FRUIT).prints("apple\n");
}

#[test]
fn a_line_keeps_its_own_end_and_gets_one_if_it_has_none() {
    pyre(&["search", r"\d$"], "a1\r\nb\r\nc2\nd3").prints("a1\r\nc2\nd3\n");
    pyre(&["search", "-n", r"\d$"], "a1\r\nb\r\nc2\nd3").prints("1:a1\r\n3:c2\n4:d3\n");
    pyre(&["search", "-v", "a"], "a\nb").prints("b\n");
    pyre(&["search", "-v", "b"], "a\nb").prints("a\n");
}

#[test]
fn an_empty_input_has_no_lines() {
    pyre(&["search", ""], "").finds_nothing();
    pyre(&["search", "-v", "a"], "").finds_nothing();
    pyre(&["search", ""], "\n").prints("\n");
}

#[test]
fn invert_selects_the_rest() {
    pyre(&["search", "-v", "apple"], FRUIT).prints("banana\ncherry\n");
    pyre(&["search", "-vn", "an"], FRUIT).prints("1:apple\n3:cherry\n4:pineapple pie\n");
    pyre(&["search", "-vc", "an"], FRUIT).prints("3\n");
    pyre(&["search", "-v", "."], FRUIT).finds_nothing();
    pyre(&["findall", "-v", "a"], FRUIT).prints("cherry\n");
    pyre(&["search", "-v", "--json", "a"], FRUIT).fails("no groups or spans");
}

#[test]
fn a_count_is_of_subjects_or_of_matches() {
    pyre(&["search", "-c", "a"], FRUIT).prints("3\n");
    pyre(&["search", "-co", "a"], FRUIT).prints("3\n");
    pyre(&["findall", "-c", "a"], FRUIT).prints("5\n");
    pyre(&["search", "-c", "z"], FRUIT).ends(1, "0\n");
    two_files().pyre(&["search", "-c", "o", "a", "b"]).prints("a:2\nb:0\n");
}

#[test]
fn prefixes_come_in_greps_order() {
    pyre(&["search", "-Hnb", "--column", "rr"], FRUIT).prints("(standard input):3:4:13:cherry\n");
    pyre(&["search", "-onb", "an"], FRUIT).prints("2:7:an\n2:9:an\n");
    pyre(&["search", "-H", "--label", "in", "rr"], FRUIT).prints("in:cherry\n");
    pyre(&["search", "-o", "--column", "b"], "éb ééb\n").prints("2:b\n6:b\n");
}

#[test]
fn files_are_named_when_there_are_several() {
    let dir = two_files();
    dir.pyre(&["search", "t", "a"]).prints("two\n");
    dir.pyre(&["search", "t", "a", "b"]).prints("a:two\nb:three\n");
    dir.pyre(&["search", "-Hh", "t", "a", "b"]).prints("two\nthree\n");
    dir.pyre(&["search", "-hH", "t", "a"]).prints("a:two\n");
    dir.pyre(&["search", "-Z", "t", "a", "b"]).prints("a\0two\nb\0three\n");
}

#[test]
fn files_can_be_listed() {
    let dir = two_files();
    dir.pyre(&["search", "-l", "o", "a", "b"]).prints("a\n");
    dir.pyre(&["search", "-L", "o", "a", "b"]).prints("b\n");
    dir.pyre(&["search", "-lZ", "t", "a", "b"]).prints("a\0b\0");
    dir.pyre(&["search", "-L", "z", "a"]).ends(1, "a\n");
}

#[test]
fn an_unreadable_file_is_reported_and_the_rest_are_read() {
    let dir = two_files();
    dir.pyre(&["search", "one", "gone", "a"]).fails("pyre: gone: ").ends(2, "a:one\n");
    assert_eq!(dir.pyre(&["search", "-s", "one", "gone", "a"]).ends(2, "a:one\n").stderr, "");
    dir.pyre(&["search", "-q", "one", "gone", "a"]).ends(0, "");
    dir.pyre(&["search", "-q", "one", "a", "gone"]).prints("");
    dir.pyre(&["search", "-q", "z", "a"]).finds_nothing();
}

#[test]
fn a_most_count_holds_for_each_file() {
    two_files().pyre(&["search", "-m1", "", "a", "b"]).prints("a:one\nb:three\n");
    pyre(&["search", "-m2", "-c", "a"], FRUIT).prints("2\n");
    pyre(&["search", "-m1", "-v", "apple"], FRUIT).prints("banana\n");
    pyre(&["findall", "-m1", "p"], FRUIT).prints("p\np\n");
    pyre(&["search", "-m0", "-c", "a"], FRUIT).finds_nothing();
    pyre(&["search", "-m", "-1", "-c", "a"], FRUIT).prints("3\n");
}

#[test]
fn context_lines_come_in_groups() {
    pyre(&["search", "-A1", "2|7"], NUMBERS).prints("2\n3\n--\n7\n8\n");
    pyre(&["search", "-nB2", "2|5"], NUMBERS).prints("1-1\n2:2\n3-3\n4-4\n5:5\n");
    pyre(&["search", "-A0", "-C1", "3|9"], NUMBERS).prints("2\n3\n--\n8\n9\n");
    pyre(&["search", "-m1", "-nA2", "[45]"], NUMBERS).prints("4:4\n5-5\n6-6\n");
    pyre(&["search", "-oC1", "2|8"], NUMBERS).prints("2\n--\n8\n");
    pyre(&["search", "-C0", "--group-separator=..", "2|8"], NUMBERS).prints("2\n..\n8\n");
    pyre(&["search", "-C0", "--no-group-separator", "2|8"], NUMBERS).prints("2\n8\n");
    two_files().pyre(&["search", "-B1", "^t", "a", "b"]).prints("a-one\na:two\n--\nb:three\n");
    pyre(&["search", "-C1", "--json", "2"], NUMBERS).fails("no place in --json");
}

#[test]
fn words_lines_and_fixed_strings() {
    pyre(&["search", "-w", "apple"], FRUIT).prints("apple\n");
    pyre(&["search", "-x", "pie|cherry"], FRUIT).prints("cherry\n");
    pyre(&["search", "-F", "a.("], "a.(\nab(\n").prints("a.(\n");
    pyre(&["search", "-F", "nan\nerr"], FRUIT).prints("banana\ncherry\n");
    pyre(&["search", "-iE", "--line-buffered", "CHER+Y"], FRUIT).prints("cherry\n");
}

#[test]
fn options_may_follow_operands_until_a_double_dash() {
    two_files().pyre(&["search", "two", "a", "-n", "-n"]).prints("2:two\n");
    pyre(&["search", "--", "-n"], "a -n\nb\n").prints("a -n\n");
    pyre(&["search", "-e", "-n", "-"], "a -n\nb\n").prints("a -n\n");
}
