//! The forms of pattern that have a shortcut of their own, which random patterns seldom take.

use std::ops::ControlFlow;

use super::comparison::Case;
use super::generator::{Generator, seeds};
use super::paths::check_paths;
use super::properties::random_case;
use crate::analysis::{Function, Options, Separator, Tuning};
use crate::api::block::Query;
use crate::strategy::{Counter, Counters};
use crate::{Builder, Dialect};

/// A random case, with the pattern that `make` gives.
pub fn case_with(seed: u64, make: impl Fn(&mut Generator) -> String) -> Option<Case> {
    let (case, mut random) = (random_case(seed, Dialect::Python)?, Generator::new(seed, false));
    Some(Case { patterns: vec![Builder::new().utf8(make(&mut random).as_bytes()).ok()?], ..case })
}

#[test]
fn a_backreference_close_to_its_group_is_found_however_it_is_spelled() {
    let pattern = |random: &mut Generator| {
        let (set, repeat) =
            (random.simple(), random.pick(&["+", "+", "+?", "{2,}", "{9,}", "{1,12}", "++", "", "{3}", "*"]));
        let mut part = || format!("{}{}", random.simple(), random.pick(&["", "", "", "+", "*", "{2}", "?", r"\b"]));
        let (first, between) = (part(), [part(), part()]);
        let (first, between) = (random.pick(&["", "", &first]), between[..random.rng.usize(..3)].concat());
        let (open, close) = random.pick(&[
            ("", ""),
            ("", ""),
            ("(?:", ")+"),
            ("(", ")"),
            ("(?:", ")*"),
            ("", "{2}"),
            ("", "{2,}"),
            ("", "{0,3}"),
            ("", r"\1"),
            ("", r"?\1"),
            ("", r"a\1"),
        ]);
        format!(r"{}({first}{set}{repeat}){open}{between}\1{close}", random.pick(&["", "(?i)"]))
    };
    let paths = [Tuning::Streams, Tuning::TinyStreams].map(|tuning| (tuning, Counter::StreamBytes, 80));
    check_paths(seeds(1500).filter_map(|seed| case_with(seed, pattern)), &paths);
}

/// What is counted in finding all matches in `text`, which must be those of the reference.
fn counted(pattern: &str, tuning: Tuning, separator: Separator, text: &str) -> Counters {
    let (patterns, options) =
        (vec![Builder::new().utf8(pattern.as_bytes()).unwrap()], Options::new(Function::FindAll, separator));
    Case { patterns, options, blocks: vec![text.into()] }.compare(&[tuning]).unwrap().remove(0)
}

#[test]
fn only_words_that_start_alike_are_tried_as_repeated() {
    let lines: String = (1..14).map(|length| format!("{0}a {0}a b{0}\n{0}é {0}É\n", "x".repeat(length - 1))).collect();
    let text = lines + "Kiss \u{212a}iſs\n" + &"few of these words start alike or repeat\n".repeat(100);
    for pattern in [r"\b(\w+)\s+\1\b", r"(?i)\b(\w+)\s+\1\b", r"\b([a-z]\w*)(?:\W+\1\b)+", r"\b(\w+)( )\1"] {
        let counted = counted(pattern, Tuning::Streams, Separator::Lf, &text);
        assert!(counted[Counter::Candidates] < 200, "{pattern}: {counted:?}");
    }
}

#[test]
fn a_character_that_stands_twice_is_not_tried_as_one_that_stands_three_times() {
    let text = "all good letters, aaa\n".to_owned() + &"all good letters\n".repeat(100);
    for pattern in [r"(\w)\1{2,}", r"(?i)([a-z])\1\1", r"(.)\1{2}?", r"(\w)\1\1+"] {
        assert_eq!(counted(pattern, Tuning::Streams, Separator::Lf, &text)[Counter::Candidates], 3, "{pattern}");
    }
}

#[test]
fn a_counted_repeat_of_a_run_matches_alike() {
    let pattern = |random: &mut Generator| {
        let (set, inner) = (random.simple(), random.pick(&["+", "+", "*", "+?", "{2,}", "++"]));
        let outer = random.pick(&["{2}", "{3,}", "{0,2}", "{2,4}", "{0}", "?", "{2,3}?", "{2}+"]);
        format!("(?:{set}{inner}){outer}({})", random.sequence(0))
    };
    check_paths(seeds(600).filter_map(|seed| case_with(seed, pattern)), &[(Tuning::Adaptive, Counter::Candidates, 40)]);
}

#[test]
fn the_dfa_decides_what_follows_an_empty_match() {
    for pattern in ["(?:A+B?){300}|", "(?:AA?){300}||AA", r"A*?|\b", r"(?:AB?){300}|^|$|A\n"] {
        let options = Options { tuning: Tuning::ForwardDfa, ..Options::new(Function::FindAll, Separator::None) };
        let mut scanner = Query::new(&[Builder::new().utf8(pattern.as_bytes()).unwrap()], &options).unwrap().scanner();
        scanner.matches(("A".repeat(299) + "\n").as_bytes(), |_| ControlFlow::Continue(())).unwrap();
        let counters = scanner.counters();
        assert_eq!(counters[Counter::ForwardDfaAttempts], counters[Counter::Candidates], "{pattern}");
        counted(&pattern.replace("300", "5"), Tuning::ForwardDfa, Separator::None, "AAAA AABAAAAA\nA\n");
    }
}

#[test]
fn a_run_matches_alike_with_any_bounds_and_assertions() {
    let pattern = |random: &mut Generator| {
        let before = random.pick(&["", "", "", r"\b", r"\B", "^", "(?m:^)", "(?m:$)", "(?<=a)", r"(?<!\w)"]);
        let (set, repeat) = (random.simple(), random.pick(&["+", "{2,}", "{1,2}", "{2,3}", "{3,70}", "++", "{1,3}+"]));
        format!(
            "{before}{set}{repeat}{}",
            random.pick(&["", "", "", r"\b", r"\b", r"(?!\w)", r"(?!\S)", r"\b(?!=)", "$"])
        )
    };
    let all_matches = |mut case: Case| {
        case.options = Options::new(Function::FindAll, case.options.separator);
        case
    };
    let paths = [Tuning::Streams, Tuning::TinyStreams, Tuning::Literals].map(|tuning| (tuning, Counter::RunBytes, 2));
    check_paths(seeds(1000).filter_map(|seed| case_with(seed, pattern)).map(all_matches), &paths);
}

#[test]
fn a_run_needs_no_matcher() {
    for pattern in [r"\d+", r"\d{1,9}", r"\b\w{3,}\b", r"(?<==)\d{2,}"] {
        let counted = counted(pattern, Tuning::Streams, Separator::Lf, &"id=1234567890123, слово ٣٣ a1\n".repeat(20));
        assert!(counted[Counter::RunBytes] > 0 && counted[Counter::Steps] == 0, "{pattern}: {counted:?}");
    }
}

#[test]
fn a_run_at_the_start_of_each_line_of_one_subject_needs_no_matcher() {
    for pattern in [r"(?m)^\d+", r"(?m)^\d{2,}+", r"(?m)^\w+\b", r"(?m)$\s+"] {
        let counted = counted(pattern, Tuning::Streams, Separator::None, &"12 a 34\n\n5\nb6\n789".repeat(40));
        assert!(counted[Counter::RunBytes] > 0, "{pattern}: {counted:?}");
    }
}

#[test]
fn a_letter_of_uneven_case_hides_no_literal_wherever_it_stands() {
    let words: String = (0..80).map(|number| format!("|kiss{number}x")).collect();
    for pattern in ["(?i)a risk", r"(?i)\w+ risk\b", &format!("(?i)a risk{words}")] {
        for gap in (1..60).map(|gap| gap * 23).chain(1000..1040) {
            let text = format!("a RISK{0}a riſ\u{212a}{0}A rısk a risk", "\n".repeat(gap));
            let counted = counted(pattern, Tuning::Literals, Separator::Lf, &text);
            assert!(
                counted[Counter::LiteralBytes] + counted[Counter::KeywordBytes] > 0 || gap < 30,
                "{pattern}, {gap}"
            );
        }
    }
}

#[test]
fn letters_of_another_script_are_skipped_to() {
    let words =
        ["ошибка сборки Ёж", "\u{1c80}ход ВХОД", "σφάλμα Ω\u{2126}ω", "构建失败 エラー", "빌드 실패 😀😁", "aéя漢"];
    let text = words.join(&" only ASCII here\n".repeat(40));
    for set in ["[а-яё]", "(?i:[а-яё])", "(?i:[α-ω])", r"[\u0400-\u052f]", "[一-鿿]", "[ぁ-ヿ가-힣]", "[🌀-🙏]"]
    {
        for repeat in ["", "+", "{2}", "{2,}?", r"{2,9}\b"] {
            let counted = counted(&format!("{set}{repeat}"), Tuning::Literals, Separator::Lf, &text);
            assert!(counted[Counter::LiteralBytes] > text.len() as u64 / 2, "{set}{repeat}: {counted:?}");
        }
    }
}

#[test]
fn a_pattern_that_is_tied_to_the_end_reads_only_the_end() {
    for (pattern, end) in [(r"\w+\s*\Z", "é1 "), (r"\d{2}$", "123\n"), (r"(?:a|bc)\Z", "x")] {
        let counted = counted(pattern, Tuning::Streams, Separator::None, &("some words, ".repeat(300) + end));
        assert!(counted[Counter::StreamBytes] < 100, "{pattern}: {counted:?}");
    }
}

#[test]
fn the_dfa_reads_a_run_of_wide_characters_only_once_for_all_its_matches() {
    let options = Options { tuning: Tuning::ForwardDfa, ..Options::new(Function::FindAll, Separator::Lf) };
    let mut scanner = Query::new(&[Builder::new().utf8(br"\w+;|\w").unwrap()], &options).unwrap().scanner();
    let mut count = 0;
    let counted = scanner.matches("éa".repeat(2500).as_bytes(), |_| {
        count += 1;
        ControlFlow::Continue(())
    });
    assert_eq!((counted.is_ok(), count), (true, 5000));
    assert!(scanner.counters()[Counter::ForwardDfaAttempts] > 4900, "{:?}", scanner.counters());
}
