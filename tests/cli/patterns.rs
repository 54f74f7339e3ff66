//! Where patterns come from, their flags, and what is said of bad ones.

use crate::support::{Dir, command, pyre, run};

#[test]
fn pythons_flags() {
    pyre(&["findall", "-W", "-M", r"^\w$"], "a\nb\n").prints("a\nb\n");
    pyre(&["findall", "-W", "-S", "a.b"], "a\nb\n").prints("a\nb\n");
    pyre(&["findall", "-X", r"a \d  # a digit"], "a1\n").prints("a1\n");
    pyre(&["findall", "--ascii", r"\w+"], "café\n").prints("caf\n");
    pyre(&["finditer", "--bytes", "x"], "éx\n").prints("2-3:x\n");
    pyre(&["finditer", "--pos", "1", "--endpos", "3", ".+"], "éabc\nwxyz\n").prints("1-3:ab\n1-3:xy\n");
}

#[test]
fn dialects() {
    pyre(&["findall", "-P", r"id=\K\d+"], "id=7\n").prints("7\n");
    pyre(&["split", "--syntax", "python2.7", "x*"], "axb\n").prints("a\tb\n");
    pyre(&["split", "--syntax", "python3.5", r"\b"], "a b\n").fails("pyre: ");
}

#[test]
fn the_locale_comes_from_the_environment() {
    let words_in = |locale| {
        let mut command = command();
        command.args(["findall", "--bytes", "--locale", r"\w+"]).env("LC_ALL", locale);
        run(command, b"caf\xE9\n")
    };
    words_in("fr_FR.ISO-8859-1").prints(b"caf\xE9\n");
    words_in("C").prints("caf\n");
}

#[test]
fn the_earliest_pattern_wins_and_each_keeps_its_flags_and_groups() {
    pyre(&["findall", "-e", "ab", "-e", "abc"], "abc\n").prints("ab\n");
    pyre(&["findall", "-e", "(?i)(x)", "-e", r"(y)(\1)"], "X Yy yy\n").prints("X\ny\ty\n");
    let dir = Dir::new().with("list", "abc\r\nz\r\n").with("in", "abc z\n");
    dir.pyre(&["findall", "-f", "list", "-e", "ab", "in"]).prints("abc\nz\n");
    dir.pyre(&["findall", "-e", "ab", "-f", "list", "in"]).prints("ab\nz\n");
}

#[test]
fn an_empty_list_matches_nothing() {
    let dir = Dir::new().with("list", "").with("in", "a\n");
    dir.pyre(&["search", "-f", "list", "in"]).ends(1, "").says("list is empty");
    dir.pyre(&["search", "-v", "-f", "list", "in"]).prints("a\n");
    dir.pyre(&["sub", "-f", "list", "x", "in"]).ends(0, "a\n");
}

#[test]
fn a_pattern_file_is_one_pattern() {
    let dir = Dir::new().with("long", "(\\w+)  # key\n= (\\d+)\n").with("short", "\u{FEFF}a=\n").with("in", "a=1\n");
    dir.pyre(&["findall", "-X", "--pattern-file", "long", "in"]).prints("a\t1\n");
    dir.pyre(&["findall", "--pattern-file", "short", "in"]).prints("a=\n");
    dir.pyre(&["findall", "--pattern-file", "gone", "in"]).fails("pyre: gone: ");
}

#[test]
fn a_bad_pattern_gets_its_position_and_a_caret() {
    let run = pyre(&["search", "日本**"], "");
    run.fails("at position 3").says("\n  日本**\n       ^\n");
    assert!(!run.stderr.contains("Usage:"));
    pyre(&["search", "-X", "a\nb)"], "").fails("at position 3").says("line 2").says("\n  b)\n   ^\n");
    pyre(&["sub", "a", r"x\2"], "").fails("bad replacement").says("at position 2");
    Dir::new().with("list", "a\n[\n").pyre(&["search", "-f", "list"]).fails("line 2 of list");
}

#[test]
fn a_long_bad_pattern_is_shown_in_part() {
    let run = pyre(&["search", &format!("{0}){0}", "a".repeat(5000))], "");
    assert!(run.fails("at position 5000").stderr.len() < 500);
}

#[test]
fn hints_name_the_flag() {
    pyre(&["search", r"a\Kb"], "").fails("-P");
    pyre(&["search", "f(x"], "").fails("-F");
}

#[test]
fn likely_mistakes_get_a_warning_and_the_run_goes_on() {
    pyre(&["search", "[[:digit:]]"], "1\nd]\n").ends(0, "d]\n").says("warning");
    pyre(&["sub", "(a)", "$1"], "a\n").ends(0, "$1\n").says(r"\1");
    pyre(&["search", r"a\nb"], "a\nb\n").ends(1, "").says("--whole");
    pyre(&["search", r"a\r$"], "a\r\n").ends(1, "").says("--raw");
    pyre(&["sub", r"\r", ""], "a\r\n").ends(0, "a\r\n").says("--raw");
}

#[test]
fn what_is_no_mistake_gets_no_warning() {
    pyre(&["search", "-W", r"a\nb"], "a\nb\n").prints("a\nb\n");
    pyre(&["search", r"a\rb"], "a\rb\n").prints("a\rb\n");
    pyre(&["sub", "--raw", r"\r$", ""], "a\r\n").prints("a\n");
    pyre(&["sub", "a", "$1"], "a\n").prints("$1\n");
}

#[test]
fn text_that_is_not_utf8_gets_one_warning_if_it_could_matter() {
    let text = b"ok\ncaf\xE9\nth\xE9\n";
    let run = pyre(&["search", "café"], text);
    assert_eq!(run.ends(1, "").says("line 2").says("--encoding").stderr.lines().count(), 1);
    pyre(&["search", "caf"], text).prints(b"caf\xE9\n");
    pyre(&["sub", "ok", "é"], text).says("--encoding");
}

#[test]
fn escape_takes_operands_or_lines() {
    pyre(&["escape", "a.b", "c d"], "").prints("a\\.b\nc\\ d\n");
    pyre(&["escape"], "1+1\r\n[é]").prints("1\\+1\n\\[é\\]\n");
    pyre(&["escape", "--syntax", "python2.7", "a_b"], "").prints("a\\_b\n");
}

#[test]
fn explain_tells_whether_a_text_matches() {
    let explanation = pyre(&["explain", r"(?P<key>\w+)=\d"], "");
    assert!(String::from_utf8_lossy(&explanation.stdout).contains("key") && explanation.status == Some(0));
    assert_eq!(pyre(&["explain", r"a\d", "--against", "a1"], "").status, Some(0));
    let failure = pyre(&["explain", r"a\d", "--against", "ab"], "");
    assert!(failure.stdout.contains(&b'^') && failure.status == Some(1));
    pyre(&["explain", "("], "").fails("at position 0");
}

#[test]
fn a_pattern_file_is_read_like_any_input() {
    use crate::encodings::utf16;
    let lists = [
        utf16("\u{feff}bad\r\nworse\r\n", u16::to_le_bytes),
        utf16("bad\nworse\n", u16::to_be_bytes),
        b"bad\rworse\r".to_vec(),
        crate::compressed::gzip(b"bad\nworse\n"),
    ];
    for list in lists {
        Dir::new().with("list", list).with("in", "ok\nworse\n").pyre(&["search", "-f", "list", "in"]).prints("worse\n");
    }
    let dir = Dir::new().with("list", b"\x1f\x8b\x08\n").with("in", b"a\x1f\x8b\x08\n");
    dir.pyre(&["search", "--bytes", "-cf", "list", "in"]).prints("1\n");
}
