//! Random sets of rules, against a loop over the reference matcher, and against its alternation of them.

use std::ops::ControlFlow::{Break, Continue};

use super::comparison::{Case, cut};
use super::generator::{Generator, seeds};
use super::paths::check_paths;
use super::properties::random_case;
use super::reference::{self, Answer};
use crate::analysis::{Function, Options, Separator, Subject, Tuning};
use crate::api::block::{Query, Scanner};
use crate::strategy::Counter;
use crate::{Builder, Dialect, Pattern};

const BEFORE_LITERALS: &[&str] =
    &["", "", "", "", "^", "^.", r"\b", r"\S+", r"(\w*)", ".*", r"[\w ]{0,9}?", "[^=]*?", r"\w+\s+", "[ab]{2}"];
const AFTER_LITERALS: &[&str] = &["", "", "$", r"\b", ".*", r"(\w+)", r"\S{0,5}$", r"[^=]{2,9}(?:a|b+|$)", "[a-c]{8}"];
/// Letters, and what else matches them if case is ignored.
const OTHER_CASES: [(&str, &str); 6] = [("k", "\u{212a}"), ("S", "ſ"), ("в", "ᲀ"), ("İ", "ı"), ("a", "A"), ("é", "É")];

/// A pattern of the kind that rule files have: one of `words`, with something before it and after.
fn random_rule(random: &mut Generator, words: &[String]) -> String {
    random.begin_pattern();
    let flags = random.pick(&["", "", "", "(?i)", "(?i)", "(?m)", "(?s)"]);
    let before = match random.rng.u8(..4) {
        0 => random.sequence(1),
        _ => random.pick(BEFORE_LITERALS).to_owned(),
    };
    let [word, other] = [(); 2].map(|()| words[random.rng.usize(..words.len())].clone());
    let literal = match random.rng.u8(..14) {
        0 => format!("(?:{word}|{other})"),
        1 => format!("(?:{word}|{}{other}{})", random.sequence(0), random.sequence(0)),
        2 => format!("(?:{word})+"),
        3 => format!("(?={word})"),
        4 => format!("(?<={word})"),
        5 => format!("{word}{}?{other}", random.simple()),
        6 => format!("{word}{}{other}", random.pick(&[".*", ".*?", r"\s*", ".{0,70}"])),
        _ => word,
    };
    let after = if random.rng.bool() { random.sequence(1) } else { random.pick(AFTER_LITERALS).to_owned() };
    format!("{flags}{before}{literal}{after}")
}

/// A random query, with rules in place of its patterns and their words in its texts.
pub fn random_set(seed: u64, sizes: &[usize]) -> Option<Case> {
    let dialect = [Dialect::Python, Dialect::Python, Dialect::Pcre, Dialect::Python27][seed as usize % 4];
    let mut options = random_case(seed, dialect)?.options;
    let mut random = Generator::new(seed, dialect == Dialect::Pcre);
    let lengths = [2, 3, 3, 4, 5, random.pick(&[3, 6, 40])];
    let words = lengths.map(|length| random.word(length));
    let (builder, is_bytes, size) = (Builder::new().dialect(dialect), random.rng.u8(..8) == 0, random.pick(sizes));
    let rule = |_| {
        let text = if random.rng.u8(..16) == 0 { random.pattern() } else { random_rule(&mut random, &words) };
        if is_bytes { builder.bytes(text.as_bytes()) } else { builder.utf8(text.as_bytes()) }.ok()
    };
    let patterns: Vec<Pattern<[u8]>> = (0..size).filter_map(rule).collect();
    let mut block = || {
        let mut block = Vec::new();
        for piece in random.text(&[b"\n", b"\n", b"\r\n", b"\0", b"\r"]).chunks(random.pick(&[1, 3, 7, 90])).take(50) {
            let (word, (letter, other)) = (&words[random.rng.usize(..words.len())], random.pick(&OTHER_CASES));
            match random.rng.u8(..8) {
                0 | 1 => block.extend(word.bytes()),
                2 => block.extend(word.replace(letter, other).bytes()),
                _ => {}
            }
            block.extend(piece);
        }
        block
    };
    let blocks = [block(), block()];
    if options.function == Function::Split {
        options.function = Function::FindAll;
    }
    (!patterns.is_empty()).then_some(Case { patterns, options, blocks: blocks[seed as usize % 2..].to_vec() })
}

/// What a loop over the rules finds in each subject that has a match.
fn by_loop(case: &Case, block: &[u8]) -> Option<Vec<(Subject, Vec<Answer>)>> {
    let function = if case.options.function == Function::Sub { Function::FindAll } else { case.options.function };
    let (options, mut all) = (Options { function, ..case.options.clone() }, Vec::new());
    for subject in cut(block, options.separator) {
        let mut answers = Vec::new();
        for (rank, rule) in case.patterns.iter().enumerate() {
            let found = reference::matches(&[rule.tree()], &options, &block[subject.start..subject.end])?;
            answers.extend(found.into_iter().map(|answer| Answer { pattern: rank, ..answer }));
            if function != Function::FindAll && !answers.is_empty() {
                break;
            }
        }
        for answer in &mut answers {
            answer.groups.truncate(if options.groups { usize::MAX } else { 1 });
            answer.lastindex = answer.lastindex.filter(|_| options.groups);
            answer
                .groups
                .iter_mut()
                .flatten()
                .for_each(|span| *span = subject.start + span.start..subject.start + span.end);
        }
        answers.sort_by_key(|answer| answer.groups[0].as_ref().map(|span| span.start));
        answers.truncate(options.limit.unwrap_or(usize::MAX));
        all.extend((!answers.is_empty()).then_some((subject, answers)));
    }
    Some(all)
}

fn by_scanner(case: &Case, scanner: &mut Scanner, block: &[u8]) -> (Vec<Subject>, Vec<Answer>) {
    let (mut subjects, mut answers) = (Vec::new(), Vec::new());
    let listed = scanner.matching_subjects(block, |subject| {
        subjects.push(subject);
        Continue(())
    });
    let found = scanner.matches(block, |found| {
        let last = if case.options.groups { case.patterns[found.pattern()].groups() } else { 0 };
        let groups = (0..=last).map(|group| found.group(group)).collect();
        answers.push(Answer { groups, lastindex: found.lastindex(), pattern: found.pattern() });
        Continue(())
    });
    listed.and(found).expect("no rule gives up where the reference does not");
    (subjects, answers)
}

#[test]
fn ranked_rules_give_the_answers_of_a_loop() {
    const FUNCTIONS: [Function; 5] =
        [Function::Search, Function::Match, Function::FullMatch, Function::FindAll, Function::Sub];
    let (mut tried, mut with_hits) = (0, [0; FUNCTIONS.len()]);
    let mut check = |seed: u64, case: Case| {
        let expected: Vec<_> = case.blocks.iter().map(|block| by_loop(&case, block)).collect::<Option<_>>()?;
        tried += 1;
        for tuning in [Tuning::Adaptive, Tuning::Set, Tuning::Portable, Tuning::Memoized] {
            let mut scanner =
                Query::ranked(&case.patterns, &Options { tuning, ..case.options.clone() }).unwrap().scanner();
            for (block, expected) in case.blocks.iter().zip(expected.clone()) {
                let (subjects, answers): (Vec<Subject>, Vec<Vec<Answer>>) = expected.into_iter().unzip();
                let rules: Vec<_> = case.patterns.iter().map(|rule| String::from_utf8_lossy(rule.pattern())).collect();
                let (found, text) = (by_scanner(&case, &mut scanner, block), block.escape_ascii());
                assert_eq!(found, (subjects, answers.concat()), "seed {seed}, {tuning:?}: {rules:?} on \"{text}\"");
            }
            let has_hits = tuning == Tuning::Adaptive && scanner.counters()[Counter::SetHits] > 0;
            with_hits[FUNCTIONS.iter().position(|&function| function == case.options.function)?] +=
                usize::from(has_hits);
        }
        Some(())
    };
    let cases = seeds(1200).filter_map(|seed| Some((seed, random_set(seed, &[1, 2, 4, 12])?)));
    // The reference recurses for each character.
    std::thread::scope(|scope| {
        let all = || cases.filter_map(|(seed, case)| check(seed, case)).count();
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, all).unwrap().join().unwrap()
    });
    assert!(with_hits.iter().all(|&count| 20 * count > tried), "of {tried} sets, only {with_hits:?} had hits");
}

#[test]
fn an_alternation_of_rules_matches_alike_as_a_set() {
    let paths = [
        (Tuning::Set, Counter::SetHits, 30),
        (Tuning::Set, Counter::SetRevisions, 30),
        (Tuning::Adaptive, Counter::SetHits, 2),
    ];
    check_paths(seeds(1200).filter_map(|seed| random_set(seed, &[2, 3, 5, 14])), &paths);
}

/// The work of finding all matches of some hostile rules, among others that make the list long enough for a set.
fn work(rules: &[&str], is_ranked: bool, subject: &str) -> u64 {
    let others = (0..12).map(|number| format!(r"\d+ other{number}"));
    let parse = |rule: String| Builder::new().utf8(rule.as_bytes()).unwrap();
    let rules: Vec<_> = rules.iter().map(|&rule| rule.to_owned()).chain(others).map(parse).collect();
    let options = Options::new(Function::FindAll, Separator::None);
    let query = if is_ranked { Query::ranked(&rules, &options) } else { Query::new(&rules, &options) };
    let mut scanner = query.unwrap().scanner();
    scanner.matches(subject.as_bytes(), |_| Continue(())).expect("the promise has no budget");
    let counters = scanner.counters();
    assert!(counters[Counter::SetHits] > 0);
    [Counter::SetBytes, Counter::SetHits, Counter::Candidates, Counter::Steps]
        .iter()
        .map(|&counter| counters[counter])
        .sum()
}

#[test]
fn a_tokenizer_with_many_branches_without_a_literal_is_no_set() {
    let is_set = |last: &str| {
        let with_literals = (0..40).map(|number| format!(r"\w+ other{number}"));
        let without = (5..17).map(|count| format!(r"\d{{{count}}}\s"));
        let branches: Vec<String> = with_literals.chain(without).chain([last.to_owned()]).collect();
        let pattern = Builder::new().utf8(branches.join("|").as_bytes()).unwrap();
        let mut scanner = Query::new(&[pattern], &Options::new(Function::FindAll, Separator::None)).unwrap().scanner();
        scanner.matches(b"some other7, 123456 and more", |_| Continue(())).unwrap();
        scanner.counters()[Counter::SetBytes] > 0
    };
    assert_eq!([is_set(r"\s{4}"), is_set(r"\s+")], [true, false]);
}

#[test]
fn hostile_rules_take_linear_work() {
    let lists: [&[&str]; 6] = [
        &["key.*end"],
        &["key", "key.*"],
        &[r"(?s).*?key\w*!"],
        &[r"(?:\w+\w+)+key(?:key|keykey)+!"],
        &[r"key", r"\w.*"],
        &[r"(?=.*key)key(?!.*!)"],
    ];
    for (rules, is_ranked) in lists.iter().flat_map(|rules| [(rules, false), (rules, true)]) {
        let [short, long] = [10_000, 40_000].map(|turns| work(rules, is_ranked, &"key".repeat(turns)));
        assert!(long <= 6 * short, "{rules:?} take {long} after {short}; ranked: {is_ranked}");
    }
}

#[test]
fn a_literal_that_is_common_in_the_text_gives_way_to_another() {
    let rule = Builder::new().utf8(br"xyzzy_jqk.*\d\.(state)").unwrap();
    let mut scanner = Query::ranked(&[rule], &Options::new(Function::Search, Separator::Lf)).unwrap().scanner();
    let block = format!("{}xyzzy_jqk 1.state\n", format!("xyzzy_jqk {}\n", "-".repeat(80)).repeat(1000));
    let mut hits = || {
        let before = scanner.counters();
        assert_eq!(scanner.count_matching_subjects(block.as_bytes()).unwrap(), 1);
        scanner.counters().since(&before)[Counter::SetHits]
    };
    let hits: Vec<u64> = (0..10).map(|_| hits()).collect();
    assert_eq!((hits[0], hits[9]), (1001, 1));
}

#[test]
fn the_first_matches_of_ranked_rules_are_given_before_the_others_are_found() {
    let rules = [r"key\w", r"\d", "(?=key)"].map(|rule| Builder::new().utf8(rule.as_bytes()).unwrap());
    let mut scanner = Query::ranked(&rules, &Options::new(Function::FindAll, Separator::Lf)).unwrap().scanner();
    let mut first = Vec::new();
    let outcome = scanner.matches(&b"key1 ".repeat(20_000), |found| {
        first.push((found.span(), found.pattern()));
        if first.len() < 4 { Continue(()) } else { Break(()) }
    });
    assert_eq!((outcome.is_ok(), first), (true, vec![(0..4, 0), (0..0, 2), (3..4, 1), (5..9, 0)]));
    assert!(scanner.counters()[Counter::Candidates] < 100, "{:?}", scanner.counters());
}
