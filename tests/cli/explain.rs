//! `pyre explain`: the tree, the facts under it, and `--against`.

use crate::support::{Dir, pyre};

/// The output of a run that succeeds.
fn explanation(args: &[&str]) -> String {
    let run = pyre(&[&["explain"], args].concat(), "");
    assert_eq!(run.status, Some(0), "{run:?}");
    String::from_utf8(run.stdout).unwrap()
}

/// The output for a text that does not match.
fn failure(pattern: &str, text: &str) -> String {
    let run = pyre(&["explain", pattern, "--against", text], "");
    assert_eq!(run.status, Some(1), "{run:?}");
    String::from_utf8(run.stdout).unwrap()
}

#[track_caller]
fn assert_has(output: &str, words: &str) {
    assert!(output.contains(words), "no {words:?} in:\n{output}");
}

#[test]
fn the_tree_sets_each_piece_beside_its_meaning() {
    let expected = r#"^             the start of the subject
(?P<key>\w+)  group 1 (key)
\w+             a word character, one or more times
:=            ":="
(?:ab|\d)*?   any number of times, as few as possible
(?:ab|\d)       the first of these that leads to a match
ab                "ab"
\d                a digit
(?![x-z])     a place not followed by
[x-z]           one of "x" to "z"

Syntax:   python, a text pattern
Flags:    UNICODE
Groups:   1 (key)
"#;
    assert_has(&explanation(&[r"^(?P<key>\w+):=(?:ab|\d)*?(?![x-z])"]), expected);
}

#[test]
fn the_flags_and_the_dialect_are_heeded() {
    let output = explanation(&["-i", "--bytes", "(?s)warn."]);
    assert_has(&output, "\"warn\" in any case\n.     any character\n");
    assert_has(&output, "a bytes pattern\nFlags:    IGNORECASE, DOTALL\n");
    let output = explanation(&["-P", r"\p{Lu}\K\R"]);
    assert_has(&output, "an upper-case letter\n\\K      the reported match starts here\n\\R      a line break");
    assert_has(&explanation(&["-F", "-w", "a.b"]), "\"a.b\"\nThe match must be a whole word.");
}

#[test]
fn the_plan_and_the_cost_are_named() {
    let output = explanation(&[r"(?<=\s)Exception(.*)"]);
    assert!(output.lines().any(|line| line.starts_with("Literals:") && line.contains("Exception")), "{output}");
    assert_has(&output, "the backtracker");
    assert_has(&output, "inside the linear-time promise");
    assert_has(&explanation(&[r"(a)\1"]), "outside the linear-time promise (a backreference");
    assert_has(&explanation(&["-P", "a(?R)?b"]), "outside the linear-time promise (a subroutine call or recursion");
}

#[test]
fn a_match_shows_each_group_with_spans_in_characters() {
    pyre(&["explain", r"(?P<key>\w+)=(\d+)(!)?", "--against", "é id=42"], "")
        .prints("Match: 2-7 \"id=42\"\n  group 1 (key): 2-4 \"id\"\n  group 2: 5-7 \"42\"\n  group 3: took no part\n");
}

#[test]
fn a_failure_has_a_caret_in_the_pattern_and_one_in_the_text() {
    let expected = r#"No match. The best attempt started at character 3 and got to character 11.
  pattern  (\w+)=(\d+)
                  ^
  text     -- retries=three
                      ^
It needed a digit, and found "t".
"#;
    assert_eq!(failure(r"(\w+)=(\d+)", "-- retries=three"), expected);
    assert_has(&failure("ab", "a"), r#"It needed "b", and found the end of the text."#);
    assert_has(&failure("a(?!bc)", "abc"), "It needed a place not followed by `bc`");
}

#[test]
fn a_call_is_one_part_of_the_pattern() {
    let output =
        |pattern, text| String::from_utf8(pyre(&["explain", "-P", pattern, "--against", text], "").stdout).unwrap();
    assert_has(&output(r"(\d+)\.(?1);", "1.2,"), r#"It needed ";", and found ","."#);
    assert_has(&output(r"(\d+)\.(?1);", "1.x"), "It needed the pattern of group 1");
    assert_has(&output("(?<=(?1))b(a)", "abx"), r#"It needed "a", and found "x"."#);
}

#[test]
fn carets_allow_for_wide_characters_tabs_and_combining_marks() {
    let expected =
        "  pattern  日本\\te\u{301}x\n                  ^\n  text     日本\\te\u{301}y\n                  ^\n";
    assert_has(&failure("日本\te\u{301}x", "日本\te\u{301}y"), expected);
}

#[test]
fn of_a_pattern_with_several_lines_one_is_shown() {
    let output = failure("(?x) a  # first\n b+ c  # second\n d", "abbx");
    assert_has(&output, "  pattern, line 2\n            b+ c  # second\n               ^\n");
}

#[test]
fn a_long_text_is_shown_around_the_caret() {
    let output = failure(r"id=\d", &format!("{0}id=x{0}", "-".repeat(5000)));
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!(lines[3].find("id=x").map(|at| at + 3), lines[4].find('^'));
    assert!(output.len() < 500);
}

#[test]
fn a_flag_that_would_give_a_match_is_named() {
    assert_has(&failure("error", "ERROR"), "(?i)");
    assert_has(&failure("a.b", "a\nb"), "(?s)");
    assert_has(&failure("^b", "a\nb"), "(?m)");
    assert!(!failure("error", "warning").contains("would match"));
}

#[test]
fn whole_words_and_lines_are_demanded_as_in_search() {
    pyre(&["explain", "-w", "id", "--against", "uid id"], "").prints("Match: 4-6 \"id\"\n");
    pyre(&["explain", "-x", "id", "--against", "uid"], "")
        .ends(1, "No match is a whole line. Without that demand, there is this one.\nMatch: 1-3 \"id\"\n");
}

#[test]
fn a_line_pasted_with_its_cr_gets_a_warning() {
    assert_eq!(pyre(&["explain", "a$", "--against", "a\r"], "").says("line end").status, Some(1));
}

#[test]
fn terminal_escapes_are_shown_and_not_sent() {
    assert!(!failure("\x1b\\[2Jx", "\x1b[2Jy").contains('\x1b'));
}

#[test]
fn each_of_several_patterns_is_explained() {
    let output = explanation(&["-e", "x", "-e", "b", "--against", "b"]);
    assert_has(&output, "Pattern 1 of 2\nNo match.");
    assert_has(&output, "\n\nPattern 2 of 2\nMatch: 0-1");
    Dir::new().with("empty", "").pyre(&["explain", "-f", "empty"]).fails("no pattern");
}

#[test]
fn a_pattern_that_blows_up_elsewhere_is_still_explained() {
    assert_has(&failure("^(a+)+$", &format!("{}!", "a".repeat(200))), "got to character 200");
    let text = format!("{}cb", "a".repeat(200));
    pyre(&["explain", "--step-limit", "2000", r"^(a*)*(a*)*\1\2b$", "--against", &text], "").fails("--step-limit");
}
