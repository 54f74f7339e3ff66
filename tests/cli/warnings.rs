//! No silent "no match": what is said where there is a sign of the reason, and that nothing is said elsewhere.

use crate::ci_logs::TIME;
use crate::encodings::everywhere;
use crate::support::{Dir, pyre};

#[test]
fn a_miss_in_text_with_terminal_codes_suggests_ci_once() {
    for text in ["\x1b[31mERROR\x1b[0m: x\n", "9%\rERROR: x\n", "^[[31mERROR^[[0m: x\n"] {
        everywhere(&["search", "^ERROR: "], text).ends(1, "").says("--ci");
        pyre(&["search", "-q", "^ERROR: "], text).ends(1, "").says("--ci");
        pyre(&["search", "-s", "^ERROR: "], text).finds_nothing();
        pyre(&["search", "--ci", "absent"], text).finds_nothing();
        pyre(&["search", "-c", "x"], text).prints("1\n");
        let run = Dir::new().with("a", text).with("b", text).pyre(&["search", "absent", "a", "b"]);
        assert_eq!(run.stderr.lines().count(), 1);
    }
    for text in ["a\r\nb\r\n", "a\rb\r", "^[a] #0\n", &("a\n".repeat(32 << 10) + "\x1b[m\n")] {
        pyre(&["search", "absent"], text).finds_nothing();
    }
}

#[test]
fn a_miss_at_the_start_of_stamped_lines_suggests_ci() {
    let log = format!("Started by timer\n{TIME} error\n");
    for args in [
        &["search", "(?i)^error"][..],
        &["match", "error"],
        &["search", "-xF", "error"],
        &["search", "--render", r"\Ae"],
    ] {
        everywhere(args, &log).ends(1, "").says("--ci");
    }
    for args in [&["search", r"[^a]\^"][..], &["search", "-F", "^e"], &["match", "--ci", "absent"]] {
        pyre(args, &log).finds_nothing();
    }
}

#[test]
fn a_miss_with_greps_operators_gives_pythons_spelling() {
    pyre(&["search", r"a\|b"], "a\n").ends(1, "").says(r"grep's \| as |");
    pyre(&["search", r"\<a\>"], "a\n").ends(1, "").says(r"as \b");
    pyre(&["search", r"a\|b"], "a|b\n").prints("a|b\n");
    pyre(&["search", r"x\\|[\|]"], "a\n").finds_nothing();
    pyre(&["search", "-F", r"a\|b"], "a\n").finds_nothing();
}

#[test]
fn an_option_whose_pattern_never_matched_is_named() {
    for option in ["--record-start", "--section-start", "--from"] {
        everywhere(&["search", "-c", option, "z", "a"], "a\nb\n").says(option);
        everywhere(&["search", "-c", option, "b", "b"], "a\nb\n").prints("1\n");
    }
    pyre(&["search", "--ci", "--section=z", "a"], "##[group]Run a\n").ends(1, "").says("--section pattern");
    pyre(&["search", "--section=z", "a"], "a\n").ends(1, "").says("--ci");
    everywhere(&["search", "-m1", "--record-start=b", "a"], "a\nb\n").prints("a\n");
}

#[test]
fn a_word_in_brackets_is_told_from_a_set() {
    pyre(&["search", "[ERROR]"], "OK\n").ends(0, "OK\n").says(r"\[ERROR\]");
    pyre(&["search", "^[info] "], "").says(r"\[info\]");
    for pattern in [r"\[ERROR\]", "[aeiou]", "[ACGT]", "[a-zA-Z]", "[Ee]rror", "[hello]+", "[^error]"] {
        pyre(&["search", pattern], "").finds_nothing();
    }
    pyre(&["search", "-F", "[ERROR]"], "").finds_nothing();
}

#[test]
fn other_tools_names_for_the_whole_match_get_pythons() {
    for template in [r"[\0]", "$0", "${0}", "<&>", "&"] {
        pyre(&["sub", "a", template], "a\n").says(r"\g<0>");
    }
    for template in [r"\\0", r"\012", "$0.50", "&amp;", "a && b", "R&D", "you & me", r"\g<0>"] {
        pyre(&["sub", "a", template], "").prints("");
    }
    pyre(&["sub", "-F", "a", "&"], "a\n").prints("&\n");
}

#[test]
fn a_fixed_text_that_hides_a_longer_one_is_reported_without_showing_it() {
    let dir = Dir::new().with("list", "x\nkey\nb\nkey2\n").with("gap", "a\n\nb\n").with("in", "key2\n");
    let run = dir.pyre(&["sub", "-Ff", "list", "*", "in"]);
    assert!(!run.ends(0, "*2\n").says("text 2 is the start of text 4").says("--longest").stderr.contains("key"));
    dir.pyre(&["sub", "--longest", "-Ff", "list", "*", "in"]).prints("*\n");
    dir.pyre(&["sub", "-wFf", "list", "*", "in"]).prints("*\n");
    dir.pyre(&["sub", "-Ff", "gap", "*", "in"]).says("empty");
}

#[test]
fn a_detached_value_of_color_is_pointed_out() {
    pyre(&["search", "--color", "never", "a"], "").says("--color=never");
    pyre(&["search", "--color", "a"], "a\n").prints("a\n");
}

#[test]
fn a_pattern_that_is_written_to_cross_lines_suggests_whole() {
    for pattern in [r"a[\s\S]*?b", r"a[\w\W-]{9,}", "(?s)a.b", "(?is:a.*)b", r"a(?:.|\n)+b", r"a(.|[\r\n])*"] {
        pyre(&["sub", pattern, "x"], "").ends(0, "").says("--whole");
        pyre(&["sub", "-W", pattern, "x"], "").prints("");
        pyre(&["sub", "-F", pattern, "x"], "").prints("");
    }
    for pattern in [r"a[\s\S]", r"[^\s\S]*x", "a.*b", r"(?s)a\.[.]", "(?s:a).*", "(?s)(?-s:.)", r"[\s\w]+"] {
        pyre(&["search", pattern], "").finds_nothing();
    }
}

#[test]
fn an_escaped_operator_that_is_surely_meant_gets_no_hint() {
    for pattern in [r"k(?:=|\|\|)v", r"c\+\+", r"^\+x", r"\$\{a\}"] {
        pyre(&["search", pattern], "a\n").finds_nothing();
    }
    for pattern in [r"b\+", r"b\{2\}"] {
        pyre(&["search", pattern], "a\n").ends(1, "").says("grep's");
    }
}

#[test]
fn no_messages_silences_the_warning_about_encodings() {
    pyre(&["search", "-c", "é|x"], b"caf\xe9 x\n").says("--encoding");
    pyre(&["search", "-cs", "é|x"], b"caf\xe9 x\n").prints("1\n");
}

#[test]
fn a_pair_that_spoils_a_later_one_is_reported() {
    let pairs =
        |more: &[&str]| pyre(&[&["sub", "-F", "-e", "key", "*", "-e", "my_key9", "*"], more].concat(), "my_key9\n");
    assert!(!pairs(&[]).ends(0, "my_*9\n").says("text 1 is inside text 2").stderr.contains("key"));
    pairs(&["--longest"]).prints("*\n");
    pairs(&["-w"]).prints("*\n");
}

#[test]
fn an_empty_line_in_a_list_is_reported_where_it_matches_everything() {
    let dir = Dir::new().with("list", "bad\n\n").with("in", "ok\n");
    dir.pyre(&["search", "-f", "list", "in"]).ends(0, "ok\n").says("line 2 of list is empty");
    dir.pyre(&["search", "-xf", "list", "in"]).finds_nothing();
}

#[test]
fn an_edit_tells_of_the_binary_files_that_it_leaves_even_if_others_change() {
    let dir = Dir::new().with("d/a", "key\n").with("d/b", "key\0\n");
    dir.pyre(&["sub", "--in-place", "key", "x", "d"]).ends(0, "").says("binary files were skipped");
}

#[test]
fn sub_refuses_to_render_an_archive() {
    pyre(&["sub", "--ci", "a", "b"], crate::archives::tar(&[("a", b"a\n")])).fails("archive").ends(2, "");
}
