//! The forms of pattern that have a shortcut of their own, which random patterns seldom take.

use std::ops::ControlFlow;

use super::comparison::Case;
use super::generator::{Generator, seeds};
use super::paths::check_paths;
use super::properties::random_case;
use crate::analysis::{Function, Options, Separator, Tuning};
use crate::api::block::Query;
use crate::strategy::Counter;
use crate::{Builder, Dialect};

/// A random case, with the pattern that `make` gives.
fn case_with(seed: u64, make: impl Fn(&mut Generator) -> String) -> Option<Case> {
    let (case, mut random) = (random_case(seed, Dialect::Python)?, Generator::new(seed, false));
    Some(Case { patterns: vec![Builder::new().utf8(make(&mut random).as_bytes()).ok()?], ..case })
}

#[test]
fn rows_of_fields_match_alike() {
    let field = |random: &mut Generator| {
        let (set, repeat) = (random.simple(), random.pick(&["*+", "*+", "++", "{0,3}+", "{2,70}+", "+"]));
        let length = random.pick(&[0, 1, 1, 2]);
        let (open, close) = random.pick(&[("", ""), ("(", ")"), ("(", ")"), ("((", "))"), ("(", ")?")]);
        format!("{open}{set}{repeat}{close}{}", random.word(length))
    };
    let case = |seed| case_with(seed, |random| (0..random.rng.usize(2..6)).map(|_| field(random)).collect());
    check_paths(seeds(1500).filter_map(case), &[(Tuning::OnePass, Counter::FieldRows, 30)]);
}

#[test]
fn fields_of_every_length_match_alike() {
    const MEMBERS: [(&str, &[&str]); 4] = [
        (r"\d", &["1", "1", "٣"]),
        (r"\w", &["a", "_", "é"]),
        ("[^;,]", &["a", " ", "\r"]),
        ("[a-f]", &["a", "f", "g"]),
    ];
    let case = |seed: u64| {
        let mut random = Generator::new(seed, false);
        let fields: Vec<_> = (0..random.rng.usize(2..8))
            .map(|_| (random.pick(&MEMBERS), random.pick(&["*", "*", "+", "{1,40}"]), random.pick(&[";", ",", "; ="])))
            .collect();
        let pattern: String = fields.iter().map(|((set, _), repeat, end)| format!("({set}{repeat}){end}")).collect();
        let mut text = String::new();
        for ((_, members), _, end) in fields.iter().cycle().take(6 * fields.len()) {
            // The last of the members is rare, since it ends a row of fields.
            let (length, kinds) =
                (random.rng.usize(..70) >> random.rng.usize(..4), 2 + usize::from(random.rng.u8(..9) == 0));
            text.extend((0..length).map(|_| random.pick(&members[..kinds])).chain([*end]));
        }
        let options = Options::new(Function::FindAll, random.pick(&[Separator::None, Separator::LfOrCrLf]));
        Case { patterns: vec![Builder::new().utf8(pattern.as_bytes()).unwrap()], options, blocks: vec![text.into()] }
    };
    check_paths(seeds(500).map(case), &[(Tuning::OnePass, Counter::FieldRows, 90)]);
}

#[test]
fn a_repeated_run_is_found_at_any_length() {
    let pattern = |random: &mut Generator| {
        let (set, repeat) = (random.simple(), random.pick(&["+", "+", "+?", "{2,}", "{9,}", "{1,12}", "++"]));
        let mut part = || format!("{}{}", random.simple(), random.pick(&["", "", "", "+", "*", "{2}", "?", r"\b"]));
        let between = [part(), part()][..random.rng.usize(..3)].concat();
        format!(r"({set}{repeat}){between}\1")
    };
    let paths = [Tuning::Streams, Tuning::TinyStreams].map(|tuning| (tuning, Counter::StreamBytes, 80));
    check_paths(seeds(1500).filter_map(|seed| case_with(seed, pattern)), &paths);
}

#[test]
fn only_words_that_start_alike_are_tried_as_repeated() {
    let lines: String = (1..14).map(|length| format!("{0}a {0}a b{0}\n", "x".repeat(length - 1))).collect();
    let text = lines + &"few of these words start alike or repeat\n".repeat(100);
    let patterns = vec![Builder::new().utf8(br"\b(\w+)\s+\1\b").unwrap()];
    let case = Case { patterns, options: Options::new(Function::FindAll, Separator::Lf), blocks: vec![text.into()] };
    let counted = case.compare(&[Tuning::Streams]).unwrap();
    assert!(counted[0][Counter::Candidates] < 100, "{counted:?}");
}

#[test]
fn the_one_pass_matcher_finishes_a_long_loop() {
    let options = Options { tuning: Tuning::OnePass, ..Options::new(Function::Search, Separator::Lf) };
    let mut scanner = Query::new(&[Builder::new().utf8(br"^(\w+\s?)*$").unwrap()], &options).unwrap().scanner();
    assert_eq!(scanner.count_matching_subjects(&b"word ".repeat(2000)).unwrap(), 1);
    assert_eq!(scanner.counters()[Counter::BacktrackerAttempts], 0);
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
