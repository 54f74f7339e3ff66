//! What native code does in ways of its own: runs of every length, groups that need no undoing, and a stack that grows.

use std::ops::ControlFlow;

use super::comparison::Case;
use super::generator::{Generator, seeds};
use super::idioms::case_with;
use super::paths::{check_paths, runs_native_code};
use crate::Builder;
use crate::analysis::{Function, Options, Separator, Tuning};
use crate::api::block::Query;
use crate::strategy::Counter;

#[test]
fn rows_of_fields_match_alike() {
    let field = |random: &mut Generator| {
        let (set, repeat) = (random.simple(), random.pick(&["*+", "*+", "++", "{0,3}+", "{2,70}+", "+"]));
        let length = random.pick(&[0, 1, 1, 2]);
        let (open, close) = random.pick(&[("", ""), ("(", ")"), ("(", ")"), ("((", "))"), ("(", ")?")]);
        format!("{open}{set}{repeat}{close}{}", random.word(length))
    };
    let case = |seed| case_with(seed, |random| (0..random.rng.usize(2..6)).map(|_| field(random)).collect());
    check_paths(seeds(1500).filter_map(case), &[(Tuning::Native, Counter::NativeAttempts, 60)]);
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
            .map(|_| {
                (
                    random.pick(&MEMBERS),
                    random.pick(&["*", "*", "+", "{1,40}", "{0,7}", "{0,50}?", "+?"]),
                    random.pick(&[";", ",", "; ="]),
                )
            })
            .collect();
        let pattern: String = fields.iter().map(|((set, _), repeat, end)| format!("({set}{repeat}){end}")).collect();
        let mut text = String::new();
        for ((_, members), _, end) in fields.iter().cycle().take(6 * fields.len()) {
            // The last of the members is rare, since native code leaves it to Rust, or it ends the field.
            let (length, kinds) =
                (random.rng.usize(..70) >> random.rng.usize(..4), 2 + usize::from(random.rng.u8(..9) == 0));
            text.extend((0..length).map(|_| random.pick(&members[..kinds])).chain([*end]));
        }
        let options = Options::new(Function::FindAll, random.pick(&[Separator::None, Separator::LfOrCrLf]));
        Case { patterns: vec![Builder::new().utf8(pattern.as_bytes()).unwrap()], options, blocks: vec![text.into()] }
    };
    check_paths(seeds(500).map(case), &[(Tuning::Native, Counter::NativeAttempts, 90)]);
}

#[test]
fn groups_are_undone_alike_wherever_they_stand() {
    fn piece(random: &mut Generator, depth: usize) -> String {
        if depth == 0 {
            return random.pick(&["a", "b", "[ab]", "a*", "b+?", "[ab]{1,2}", "c?"]).to_owned();
        }
        let (one, other) = (piece(random, depth - 1), piece(random, depth - 1));
        let open = random.pick(&["(", "(", "(", "(?:", "(?>", "(?=", "(?!"]);
        let repeat = if open.len() == 1 { random.pick(&["", "", "", "?", "??", "*", "{2}", "{1,99}"]) } else { "" };
        format!("{open}{one}{}{other}){repeat}", random.pick(&["", "", "|"]))
    }
    let case = |seed: u64| {
        let mut random = Generator::new(seed, false);
        let pattern: String =
            [1, 2, 1, 3][..random.rng.usize(1..5)].iter().map(|&depth| piece(&mut random, depth)).collect();
        let text: String = (0..100).map(|_| random.pick(&["a", "a", "b", "b", "c", "\n"])).collect();
        let options = Options::new(Function::FindAll, Separator::Lf);
        Case { patterns: vec![Builder::new().utf8(pattern.as_bytes()).unwrap()], options, blocks: vec![text.into()] }
    };
    check_paths(seeds(1500).map(case), &[(Tuning::Native, Counter::NativeAttempts, 90)]);
}

#[test]
fn one_long_attempt_turns_to_native_code_and_grows_its_stack() {
    let patterns =
        [r"^(\w+\s?)*$", r"^(?:(a)|(b)|(.))*(a) ", r"^(?>(?:(\w)+ )*)(\w*)", r"^(?:(\w{1,3}?)(?=(.)) ?){2,9999}"];
    let text = "ba ab aéb ".repeat(5000) + "b";
    for pattern in patterns {
        // The subject is too long for the reference, which recurses.
        let search = |tuning: Tuning| {
            let options = Options { tuning, ..Options::new(Function::Search, Separator::None) };
            let query = Query::new(&[Builder::new().utf8(pattern.as_bytes()).unwrap()], &options).unwrap();
            let (mut scanner, mut groups) = (query.scanner(), Vec::new());
            let outcome = scanner.matches(text.as_bytes(), |found| {
                groups.extend((0..5).map(|group| found.group(group)));
                ControlFlow::Continue(())
            });
            outcome.map(|()| (groups, scanner.counters())).unwrap()
        };
        let (expected, _) = search(Tuning::Backtracker);
        assert!(expected[0].as_ref().is_some_and(|span| span.len() > 10_000), "{pattern}");
        for (groups, counters) in [Tuning::Native, Tuning::Adaptive].map(search) {
            assert_eq!(groups, expected, "{pattern}");
            assert_eq!(counters[Counter::NativeAttempts], u64::from(runs_native_code()), "{pattern}");
            assert_eq!(counters[Counter::MemoizedAttempts], 0, "{pattern}");
        }
    }
}
