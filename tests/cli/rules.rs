//! `--rules` and `--best`.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Dir, Run, spawn};

const RULES: &str = r"
[[rule]]
name = 'oom'
pattern = 'killed (?P<pid>\d+)'
[[rule]]
name = 'any'
pattern = 'error: \w+'
";
const LOG: &str = "error: killed 7\nerror: disk\nfine\nkilled 9\nlast\n";

/// Runs a command, given as words with spaces between them, on one log.
fn with(rules: &str, log: &str, words: &str) -> Run {
    let words: Vec<&str> = words.split(' ').chain(["--rules", "r.toml", "log"]).collect();
    Dir::new().with("r.toml", rules).with("log", log).pyre(&words)
}

fn on_log(words: &str) -> Run {
    with(RULES, LOG, words)
}

fn rules(list: &[(&str, &str)]) -> String {
    list.iter().map(|(name, pattern)| format!("[[rule]]\nname = '{name}'\npattern = '{pattern}'\n")).collect()
}

#[test]
fn the_first_rule_wins_wherever_its_match_lies() {
    on_log("search -n").prints("1:oom\terror: killed 7\n2:any\terror: disk\n4:oom\tkilled 9\n");
    on_log("search --column -m1").prints("8:oom\terror: killed 7\n");
    on_log("match").prints("any\terror: killed 7\nany\terror: disk\noom\tkilled 9\n");
    on_log("fullmatch").prints("any\terror: disk\noom\tkilled 9\n");
    on_log("search -c").prints("3\n");
    on_log("search -v").prints("fine\nlast\n");
    on_log("search -l").prints("log\n");
    with(RULES, "fine\n", "search").finds_nothing();
}

#[test]
fn every_rule_gives_its_own_matches() {
    on_log("findall").prints("any\terror: killed\noom\t7\nany\terror: disk\noom\t9\n");
    on_log("finditer -m1").prints("any\t0-13:error: killed\noom\t7-15:killed 7\n");
    on_log("search -o -m1").prints("any\terror: killed\noom\tkilled 7\n");
    on_log("findall -c").prints("4\n");
    on_log("search --vimgrep -m1").prints("log:1:1:any\terror: killed 7\nlog:1:8:oom\terror: killed 7\n");
}

#[test]
fn every_form_shows_the_rule() {
    on_log("search --csv").prints("rule,pid,0\r\noom,7,\r\nany,,error: disk\r\noom,9,\r\n");
    on_log("search --group pid").prints("oom\t7\nany\t\noom\t9\n");
    on_log("search -n -A1 --pos 0 -m2").prints("1:oom\terror: killed 7\n2:any\terror: disk\n3-fine\n");
    let json = String::from_utf8(on_log("search --json -m1").stdout).unwrap();
    assert!(json.contains(r#""rule":"oom""#) && json.contains(r#""named":{"pid":"7"}"#), "{json}");
    on_log(r"search --format \1").fails(r#"--format for rule "any""#);
}

#[test]
fn a_tally_counts_names_unless_cells_are_asked_for() {
    on_log("search --tally").prints("2\toom\n1\tany\n");
    on_log("findall --tally").prints("2\tany\n2\toom\n");
    on_log("search --tally --csv").prints("count,rule\r\n2,oom\r\n1,any\r\n");
    on_log("search --tally --group 1").prints("1\tany\t\n1\toom\t7\n1\toom\t9\n");
    on_log("search --tally -v").prints("1\tfine\n1\tlast\n");
    with(&rules(&[("same", "fine"), ("same", "last")]), LOG, "search --tally").prints("2\tsame\n");
}

#[test]
fn flags_apply_to_every_rule() {
    let list = rules(&[("one", "KILL"), ("two", "FINE")]);
    with(&list, LOG, "search -i --tally").prints("2\tone\n1\ttwo\n");
    with(&list, LOG, "search -iw --tally").prints("1\ttwo\n");
    with(&rules(&[("dot", "a.b"), ("plus", "+")]), "axb+\na.b\n", r"sub -F \1").prints("axb\\1\n\\1\n");
}

#[test]
fn records_and_whole_inputs_have_one_first_rule() {
    on_log("search --record-start ^error")
        .prints("oom\terror: killed 7\noom\terror: disk\noom\tfine\noom\tkilled 9\noom\tlast\n");
    on_log("search --whole -n").prints("1:oom\terror: killed 7\n4:oom\tkilled 9\n");
    with(&rules(&[("two lines", r"disk\nfine")]), LOG, "search")
        .ends(1, "")
        .says(r#"use --whole for them: "two lines""#);
}

#[test]
fn best_is_the_last_subject_of_the_highest_rank_in_any_block() {
    let log = format!("killed 1\n{0}before\nkilled 2\nafter\n{0}", "error: filler\n".repeat(300));
    for size in ["1", "20", "1000", "100000"] {
        with(RULES, &log, &format!("search --best -n --block-size {size}")).prints("303:oom\tkilled 2\n");
        with(RULES, &log, &format!("search --best -C1 --block-size {size}")).prints("before\noom\tkilled 2\nafter\n");
    }
    with(RULES, "error: killed 7\n", "search --best -o").prints("oom\tkilled 7\n");
    with(RULES, "killed 7\nkilled 8\nkilled 9", "search --best -B1 --block-size 1").prints("killed 8\noom\tkilled 9\n");
    with(RULES, "fine\n", "search --best").finds_nothing();
    on_log("search --best -c").prints("1\n");
    on_log("findall --best").fails("goes with search");
}

#[test]
fn best_gives_one_result_for_each_input() {
    let dir =
        Dir::new().with("r.toml", RULES).with("d/a", LOG).with("d/b", "error: x\n").with("d/c", LOG).with("d/e", "");
    dir.pyre(&["search", "--best", "--rules", "r.toml", "d/a", "d/b"]).prints("d/a:oom\tkilled 9\nd/b:any\terror: x\n");
    dir.pyre(&["search", "--best", "--tally", "--rules", "r.toml", "d"]).prints("2\toom\n1\tany\n");
}

#[test]
fn best_keeps_to_the_wanted_sections() {
    let log = "##[group]Run build\nerror: one\n##[endgroup]\n##[group]Run test\nkilled 7\n##[endgroup]\n";
    let log: String = log.lines().map(|line| format!("2025-03-01T10:00:01.1000000Z {line}\n")).collect();
    with(RULES, &log, "search --ci --best --section build").prints("any\terror: one\n");
}

#[test]
fn sub_merges_the_spans_that_overlap() {
    on_log("sub *").prints("*\n*\nfine\n*\nlast\n");
    on_log("sub --group 1 *").prints("* *\n*\nfine\nkilled *\nlast\n");
    on_log(r"sub <\g<0>>").prints("<error: killed>\n<error: disk>\nfine\n<killed 9>\nlast\n");
    let touching = rules(&[("a", "abc"), ("d", "def"), ("empty", "x*")]);
    with(&touching, "abcdef abc\r\nabc\r\n", "sub *").prints("** *\r\n*\r\n");
    with(&touching, "abcdef abc\nabc\n", "sub --count 2 *").prints("** abc\n*\n");
    with(&rules(&[("ahead", r"(?=key=(\w+))")]), "key=secret\n", "sub --group 1 *").prints("key=*\n");
    // The later match has the earlier group.
    with(&rules(&[("far", "one .* (far)"), ("near", "two (near)")]), "one two near far\n", "sub --group 1 *")
        .prints("one two * *\n");
}

#[test]
fn sub_edits_files_and_keeps_up_with_a_pipe() {
    let dir = Dir::new().with("r.toml", RULES).with("log", LOG);
    dir.pyre(&["sub", "--in-place", "--rules", "r.toml", "*", "log"]).prints("");
    assert_eq!(dir.read("log"), "*\n*\nfine\n*\nlast\n");
    let mut child = spawn(&["sub", "--rules", dir.path("r.toml").to_str().unwrap(), "*"]);
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"it was killed 7\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "it was *\n");
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_file_is_read_in_either_spelling_and_any_encoding() {
    let file = "title = 'x'\r\n[[rules]]\r\nid = 'é'\r\nregex = \"\"\"\r\nfine\"\"\"\r\ntags = []\r\nentropy = 3\r\n[[rules]]\r\nid = 'path'\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [file.into(), format!("\u{feff}{file}").into_bytes(), utf16] {
        let dir = Dir::new().with("r.toml", bytes).with("more.toml", RULES).with("log", "fine, killed 1\nkilled 2\n");
        let run = dir.pyre(&["search", "--rules", "r.toml", "--rules", "more.toml", "log"]);
        run.ends(0, "é\tfine, killed 1\noom\tkilled 2\n");
        assert_eq!(
            run.stderr,
            "pyre: warning: --rules ignores these keys: entropy, title; and these entries, which have no pattern: \"path\"\n"
        );
    }
}

#[test]
fn all_bad_rules_are_reported_with_their_places() {
    let file = rules(&[("open", "(a"), ("good", "fine"), ("repeat", "*")])
        + "[[rule]]\npattern = 'a'\n[[rule]]\nname = 'n'\npattern = 1\n";
    let run = with(&file, LOG, "search");
    run.ends(2, "").says(r#"r.toml: line 3: bad rule "open""#).says(r#"r.toml: line 9: bad rule "repeat""#);
    run.says("line 11: bad rule: it needs a name").says(r#"line 14: bad rule "n": its pattern must be a string"#);
    with("title = 'x'", LOG, "search").fails("r.toml: it has no rule");
    with("[rule]\nname = 'a'", LOG, "search").fails("line 1: each rule begins with [[rule]]");
    with("[[rule]]\npattern = \"\\d\"", LOG, "search").fails("line 2: bad TOML").says("single quotes");
    on_log("search -e a").fails("cannot be used with");
}

#[test]
fn a_rule_that_gives_up_is_named_unless_an_earlier_one_matched() {
    let (list, hard) = (rules(&[("easy", "fine"), ("hard", r"(a*)*(a*)*\1\2b")]), "a".repeat(200));
    with(&list, &format!("fine {hard} b\n{hard} b\n"), "search --step-limit 1000 --group 0")
        .ends(2, "easy\tfine\n")
        .says(r#"line 2: rule "hard" gave up"#);
}

#[test]
fn explain_lists_literals_or_the_rules_that_match() {
    let dir = Dir::new().with("r.toml", RULES.to_owned() + &rules(&[("number", r"\d+")]));
    let slow = "These rules have no rare literal of 3 bytes or more, so they slow the set down:\n  number\n";
    dir.pyre(&["explain", "--rules", "r.toml"])
        .prints(format!("oom\t\"killed \"\nany\t\"error: \"\nnumber\tnone\n\n{slow}"));
    dir.pyre(&["explain", "--rules", "r.toml", "--against", "1 killed 2"]).prints("oom\t\"killed 2\"\nnumber\t\"1\"\n");
    dir.pyre(&["explain", "--rules", "r.toml", "--against", "fine"]).ends(1, "No rule matches.\n");
}

#[test]
fn a_rules_secret_group_overrules_the_option() {
    let rules =
        "[[rules]]\nid = 'a'\nregex = '(login)=(\\w+)'\nsecretGroup = 2\n[[rules]]\nid = 'b'\nregex = 'pin (\\d+)'\n";
    let dir = Dir::new().with("rules", rules).with("in", "login=me pin 12\n");
    dir.pyre(&["sub", "--rules=rules", "--group=1", "*", "in"]).prints("login=* pin *\n");
    dir.pyre(&["sub", "--rules=rules", "*", "in"]).prints("* *\n");
}

#[test]
fn best_ranks_patterns_in_their_order() {
    let dir = Dir::new().with("in", "exit 2\nerror: a\nerror: b exit\nexit 1\n");
    dir.pyre(&["search", "--best", "-n", "-e", "absent", "-e", "error", "-e", "exit", "in"])
        .prints("3:error: b exit\n");
    dir.pyre(&["search", "--best", "-o", "-e", "error", "-e", "exit", "in"]).prints("error\n");
    dir.pyre(&["search", "--best", "exit", "in"]).prints("exit 1\n");
}
