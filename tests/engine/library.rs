//! The methods of `Pattern`, `Match` and `Error`, and the shortcuts.

use std::borrow::Cow;

use pyre_engine::{Builder, Dialect, Error, ErrorKind, Flags, Hint, Pattern, Template};

fn pattern(text: &str) -> Pattern {
    Pattern::new(text).unwrap()
}

fn in_dialect(dialect: Dialect, text: &str) -> Result<Pattern, Error> {
    Builder::new().dialect(dialect).text(text)
}

#[test]
fn a_pattern_tells_its_text_flags_and_groups() {
    let pattern = Builder::new().flags(Flags::DOTALL).text("(?i)(?P<z>a)(b)(?m:(?P<a>c))").unwrap();
    assert_eq!(pattern.pattern(), "(?i)(?P<z>a)(b)(?m:(?P<a>c))");
    assert_eq!(pattern.flags(), Flags::DOTALL | Flags::IGNORECASE | Flags::UNICODE);
    assert_eq!(pattern.groups(), 3);
    assert_eq!(pattern.groupindex().collect::<Vec<_>>(), [("z", 1), ("a", 3)]);
    assert_eq!(Builder::new().bytes(b"a").unwrap().flags(), Flags::empty());
}

#[test]
fn a_match_gives_groups_by_number_and_name() {
    let found = pattern(r"(?P<key>\w+)=(?P<sign>-)?(\d+)").search("é id=42").unwrap().unwrap();
    assert_eq!((found.text(), found.start(), found.end()), ("id=42", 3, 8));
    assert_eq!((&found[0], &found["key"], &found[3]), ("id=42", "id", "42"));
    assert_eq!([found.group(2), found.group(9), found.group("sign"), found.group("none")], [None; 4]);
    assert_eq!(found.groupdict().collect::<Vec<_>>(), [("key", Some("id")), ("sign", None)]);
    assert_eq!((found.span_of(3), found.span_of("sign")), (Some(6..8), None));
    assert_eq!(found.expand(r"\3\g<sign>\t\g<key>").unwrap(), "42\tid");
    assert_eq!((found.string(), found.re().groups()), ("é id=42", 3));
}

#[test]
fn lastindex_is_the_group_that_closed_last() {
    let last = |text| {
        let found = pattern(text).search("xy").unwrap().unwrap();
        (found.lastindex(), found.lastgroup().map(str::to_owned))
    };
    assert_eq!(last("xy"), (None, None));
    assert_eq!(last("(?P<outer>x(y))"), (Some(1), Some("outer".to_owned())));
    assert_eq!(last("(?P<first>x)(y)(z)?"), (Some(2), None));
}

#[test]
fn pos_is_no_slice_but_endpos_is() {
    let span = |text, range| pattern(text).search_in("abcd", range).unwrap().map(|found| found.span());
    assert_eq!(span("^b", 1..4), None);
    assert_eq!(span("(?<=a)b", 1..4), Some(1..2));
    assert_eq!(span("c$", 0..3), Some(2..3));
    assert_eq!(span("c(?=d)", 0..3), None);
    assert_eq!(span("", 9..99), Some(4..4));
    assert_eq!(span("", std::ops::Range { start: 3, end: 1 }), None);
    let found = pattern("b.").fullmatch_in("abcd", 1..=2).unwrap().unwrap();
    assert_eq!((found.pos(), found.endpos()), (1, 3));
    assert!(pattern("c").match_in("abcd", 1..).unwrap().is_none());
    assert_eq!(pattern(".").findall_in("éaé", 1..4).unwrap(), [["a"]]);
}

#[test]
fn sub_counts_and_borrows_what_it_leaves_alone() {
    let digit = pattern(r"\d");
    assert_eq!(digit.subn("#", "1 2 3", 2).unwrap(), ("# # 3".into(), 2));
    assert!(matches!(digit.sub("#", "none", 0), Ok(Cow::Borrowed("none"))));
    assert_eq!(digit.subn_with(|found| format!(r"\{}", found.start()), "a1b2", 0).unwrap(), (r"a\1b\3".into(), 2));
}

#[test]
fn a_closure_may_use_the_pattern_that_calls_it() {
    let word = pattern(r"\w+");
    let first_letter = |text| word.search_in(text, ..1).unwrap().unwrap().text();
    assert_eq!(word.sub_with(|found| first_letter(found.text()), "ab cd", 0).unwrap(), "a c");
}

#[test]
fn an_iterator_that_is_dropped_early_leaves_nothing_behind() {
    let letter = pattern(r"\w");
    assert_eq!(letter.finditer("abcdef").nth(2).unwrap().unwrap().text(), "c");
    assert_eq!(letter.findall("xy").unwrap(), [["x"], ["y"]]);
}

#[test]
fn clones_work_on_many_threads() {
    fn shareable(_: &(impl Clone + Send + Sync)) {}
    let number = pattern(r"n=(\d+)");
    shareable(&number);
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let number = number.clone();
            scope.spawn(move || {
                for value in (0..300).map(|turn| (turn * 4 + thread).to_string()) {
                    assert_eq!(number.search(&format!("{:40} n={value}", "")).unwrap().unwrap()[1], value);
                }
            });
        }
    });
}

#[test]
fn bytes_patterns_see_bytes_and_utf8_patterns_see_characters() {
    let subject = b"\xc3\xa9\xff";
    assert_eq!(Builder::new().bytes(b".").unwrap().findall(subject).unwrap().len(), 3);
    assert_eq!(Builder::new().utf8(b".").unwrap().findall(subject).unwrap(), [[&b"\xc3\xa9"[..]], [b"\xff"]]);
    assert_eq!(*pyre_engine::sub::<[u8]>(br"\xff", br"\0", subject, 0).unwrap(), *b"\xc3\xa9\0");
}

#[test]
fn a_str_is_never_cut_inside_a_character() {
    assert!(in_dialect(Dialect::Pcre, r"\C").unwrap_err().msg().contains("split a character"));
    assert_eq!(pattern("").split("é中", 0).unwrap(), [Some(""), Some("é"), Some("中"), Some("")]);
    assert_eq!(pattern("a").sub(r"\351", "a", 0).unwrap(), "é");
}

#[test]
fn the_shortcuts_agree_with_the_methods() {
    assert_eq!(pyre_engine::search("b", "ab").unwrap().unwrap().span(), 1..2);
    assert!(pyre_engine::r#match("b", "ab").unwrap().is_none());
    assert!(pyre_engine::fullmatch("a", "ab").unwrap().is_none());
    assert_eq!(pyre_engine::findall("a|b", "ab").unwrap(), [["a"], ["b"]]);
    assert_eq!(pyre_engine::finditer("", "ab").unwrap().count(), 3);
    assert_eq!(pyre_engine::split(",", "a,b,c", 1).unwrap(), [Some("a"), Some("b,c")]);
    assert_eq!(pyre_engine::subn("a", "b", "aa", 0).unwrap(), ("bb".into(), 2));
    assert_eq!(pyre_engine::search("(", "").unwrap_err().pos(), Some(0));
}

#[test]
fn escaped_text_matches_itself_in_every_dialect() {
    let text: String = ('\0'..='\u{ff}').chain(['\u{2028}', '\u{200e}', '中', '😀']).collect();
    for &dialect in Dialect::ALL {
        let verbose = Builder::new().dialect(dialect).flags(Flags::VERBOSE);
        assert!(verbose.text(&dialect.escape(text.as_str())).unwrap().fullmatch(&text).unwrap().is_some(), "{dialect}");
        assert!(verbose.literal(true).text(&text).unwrap().fullmatch(&text).unwrap().is_some(), "{dialect}");
    }
    let escaped = [Dialect::Python, Dialect::Python35, Dialect::Python27].map(|dialect| dialect.escape("a_/."));
    assert_eq!(escaped, [r"a_/\.", r"a_\/\.", r"a\_\/\."]);
}

#[test]
fn an_error_has_its_place_in_characters_and_lines() {
    let error = Pattern::new("é\n中(?z)").unwrap_err();
    assert_eq!((error.kind(), error.pattern()), (ErrorKind::Pattern, Some("é\n中(?z)")));
    assert_eq!((error.pos(), error.lineno(), error.colno()), (Some(4), Some(2), Some(3)));
    assert_eq!(error.to_string(), format!("{} at position 4 (line 2, column 3)", error.msg()));
}

#[test]
fn a_bad_template_is_refused_even_without_a_match() {
    for (template, pos) in [(r"ab\2", 3), (r"\g<x>", 3), (r"\g<1", 3), (r"\g", 2), (r"a\q", 1), ("a\\", 1)] {
        let error = pattern("(a)").sub(template, "", 0).unwrap_err();
        assert_eq!((error.kind(), error.pos(), error.pattern()), (ErrorKind::Template, Some(pos), Some(template)));
    }
}

#[test]
fn an_error_guesses_what_was_meant() {
    let hint = |dialect, text| in_dialect(dialect, text).unwrap_err().hint();
    for text in [r"a\Kb", r"\p{L}", "(?<name>a)", "(?<=a|bc)", "(a)(?1)"] {
        assert_eq!(hint(Dialect::Python, text), Some(Hint::NeedsPcre), "{text}");
    }
    assert_eq!(hint(Dialect::Python, "f(x"), Some(Hint::MaybeLiteral));
    assert_eq!(hint(Dialect::Python38, "a++"), Some(Hint::NeedsNewerPython));
    assert_eq!(hint(Dialect::Python, "a{2,1}"), None);
}

#[test]
fn doubtful_sets_and_templates_carry_warnings() {
    let places = |text| pattern(text).warnings().iter().map(|warning| warning.pos()).collect::<Vec<_>>();
    for (text, pos) in [("[[:digit:]]", 1), ("[[a]", 1), ("[+--]", 2), ("[a&&b]", 2), ("[a||b]", 2), ("[a~~b]", 2)] {
        assert_eq!(places(text), [pos], "{text}");
    }
    assert_eq!(places(r"[\[a][a\&&b][--a]"), []);
    let warnings = |text| Template::new(&pattern("(?P<n>a)"), text).unwrap().warnings().len();
    assert_eq!(["$1", "${n}", "$2", "$"].map(warnings), [1, 1, 0, 0]);
}

#[test]
fn old_pythons_refuse_what_their_manuals_say() {
    assert!(in_dialect(Dialect::Python35, r"\b").unwrap().split("a b", 0).is_err());
    let either = in_dialect(Dialect::Python27, "(a)|b").unwrap();
    assert_eq!(either.sub(r"[\1]", "a", 0).unwrap(), "[a]");
    assert_eq!(either.sub(r"[\1]", "b", 0).unwrap_err().kind(), ErrorKind::Template);
}

#[test]
fn giving_up_is_an_error_that_ends_the_iteration_and_spares_the_next_call() {
    let bomb = Builder::new().step_limit(2000).text(r"^(a*)*(a*)*\1\2b$").unwrap();
    let subject = format!("{}cb", "a".repeat(200));
    let outcomes: Vec<_> = bomb.finditer(&subject).map(|outcome| outcome.err().map(|error| error.kind())).collect();
    assert_eq!(outcomes, [Some(ErrorKind::GaveUp)]);
    assert_eq!(bomb.findall("b").unwrap().len(), 1);
}
