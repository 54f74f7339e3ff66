//! The forms in which matches are printed.

use crate::support::{Dir, pyre};

const PAIRS: &str = "a=1 b=\né=22\n";
const PAIR: &str = r"(?P<key>\w)=(\d+)?";

#[test]
fn findall_gives_the_groups_or_else_the_match() {
    pyre(&["findall", PAIR], PAIRS).prints("a\t1\nb\t\né\t22\n");
    pyre(&["findall", r"\d*"], "a1\r\n").prints("\n1\n\n");
    pyre(&["findall", "-o", PAIR], PAIRS).prints("a=1\nb=\né=22\n");
}

#[test]
fn search_reports_one_match_a_subject_but_for_o() {
    pyre(&["search", "--groups", PAIR], PAIRS).prints("a\t1\né\t22\n");
    pyre(&["search", "-o", r"\d*"], PAIRS).prints("1\n22\n");
    pyre(&["match", "-o", r"\w"], PAIRS).prints("a\né\n");
}

#[test]
fn groups_are_chosen_by_number_or_name() {
    pyre(&["findall", "--group", "2", "--group", "key", "--group", "0", PAIR], "a=1\n").prints("1\ta\ta=1\n");
    pyre(&["findall", "--group", "3", PAIR], "").fails("from 0 to 2, and the names are key");
}

#[test]
fn spans_count_characters_from_the_start_of_the_subject() {
    pyre(&["finditer", PAIR], PAIRS).prints("0-3:a=1\n4-6:b=\n0-4:é=22\n");
    pyre(&["findall", "--spans", "--groups", PAIR], PAIRS).prints("0-1:a\t2-3:1\n4-5:b\t-1--1:\n0-1:é\t2-4:22\n");
    pyre(&["finditer", "--groups", "(?<=(é).)(x)"], "éaxéax\n").prints("0-1:é\t2-3:x\n3-4:é\t5-6:x\n");
}

#[test]
fn a_format_is_a_template() {
    pyre(&["findall", "-n", "--format", r"\2\t\g<key>", PAIR], PAIRS).prints("1:1\ta\n1:\tb\n2:22\té\n");
    pyre(&["findall", "--format", r"\9", PAIR], "").fails("bad --format");
}

#[test]
fn json_has_all_that_a_match_knows() {
    pyre(&["search", "--json", r"(?P<key>\w+)=(\d+)(!)?"], "héllo id=42\n").prints(concat!(
        r#"{"path":null,"line":1,"offset":7,"span":[6,11],"match":"id=42","groups":["id","42",null],"#,
        r#""spans":[[6,8],[9,11],[-1,-1]],"named":{"key":"id"},"lastindex":2,"lastgroup":null}"#,
        "\n"
    ));
    Dir::new().with("a.log", "\nx\n").pyre(&["findall", "--json", "(?P<n>x)", "a.log"]).prints(concat!(
        r#"{"path":"a.log","line":2,"offset":1,"span":[0,1],"match":"x","groups":["x"],"#,
        r#""spans":[[0,1]],"named":{"n":"x"},"lastindex":1,"lastgroup":"n"}"#,
        "\n"
    ));
}

#[test]
fn json_is_valid_whatever_the_bytes() {
    let text = b"\"\\\t\x01\xE2\x82\xC3\xA9\n";
    let row = |text: &str| format!("{{\"path\":null,\"line\":1,\"fields\":[\"\\\"\\\\\\t\\u0001{text}\"]}}\n");
    pyre(&["split", "--json", ","], text).prints(row("\u{FFFD}\u{FFFD}é"));
    pyre(&["split", "--json", "--bytes", ","], text).prints(row("\u{E2}\u{82}\u{C3}\u{A9}"));
}

#[test]
fn csv_has_a_header_and_quotes_what_it_must() {
    pyre(&["findall", "--csv", PAIR], PAIRS).prints("key,2\r\na,1\r\nb,\r\né,22\r\n");
    pyre(&["search", "--csv", "-Hn", ".*"], "a,\"b\"\n")
        .prints("path,line,0\r\n(standard input),1,\"a,\"\"b\"\"\"\r\n");
    pyre(&["search", "--csv", "x?"], "a\n").prints("0\r\n\"\"\r\n");
    pyre(&["search", "--csv", "(x)"], "a\n").ends(1, "1\r\n");
    pyre(&["findall", "--csv", "-e", "(?P<a>1)", "-e", "(?P<b>2)(?P<a>3)"], "1 23\n").prints("a,b\r\n1,\r\n3,2\r\n");
}

#[test]
fn csv_keeps_formulas_from_running() {
    let cells = "=1+1\n@x\n-1.5e3\n+7\n-2+3\n-inf\n";
    pyre(&["search", "--csv", ".+"], cells).prints("0\r\n'=1+1\r\n'@x\r\n-1.5e3\r\n+7\r\n'-2+3\r\n'-inf\r\n");
    pyre(&["search", "--csv=exact", "^=.+"], cells).prints("0\r\n=1+1\r\n");
}

#[test]
fn a_tally_is_by_frequency_and_then_by_bytes() {
    pyre(&["findall", "--tally", r"\w"], "c b a\nb c B\n").prints("2\tb\n2\tc\n1\tB\n1\ta\n");
    pyre(&["search", "--tally", "x"], "x1\r\nx2\nx1").prints("2\tx1\n1\tx2\n");
    pyre(&["findall", "--tally", "--csv", r"(?P<w>\w)"], "a a\n").prints("count,w\r\n2,a\r\n");
    let dir = Dir::new().with("a", "x\n").with("b", "x\n");
    dir.pyre(&["findall", "--tally", "x", "a", "b"]).prints("2\tx\n");
    dir.pyre(&["findall", "--tally", "-H", "x", "a", "b"]).prints("1\ta:x\n1\tb:x\n");
}

#[test]
fn colour_marks_every_match_and_each_group() {
    let (red, blue, end) = ("\x1b[1m\x1b[31m", "\x1b[1m\x1b[38;5;33m", "\x1b[0m");
    pyre(&["search", "--color=always", "a(b)?"], "ab a\r\n").prints(format!("{red}a{end}{blue}b{end} {red}a{end}\r\n"));
    pyre(&["findall", "--color=always", "a(b)"], "ab\n").prints(format!("{blue}b{end}\n"));
    pyre(&["search", "-W", "--color=always", r"b\nc"], "ab\r\ncd\r\n")
        .prints(format!("a{red}b{end}\r\n{red}c{end}d\r\n"));
    pyre(&["search", "--color", "a"], "a\n").prints("a\n");
}

#[test]
fn colour_does_not_change_the_order_of_a_tally() {
    let tally = |colour| pyre(&["search", "--tally", "-n", colour, "x"], "x\n".repeat(10)).stdout;
    pyre(&["search", "--strip-ansi", ""], tally("--color=always")).prints(tally("--color=never"));
}
