//! A stream gives the answers for the whole text however that is cut, decides each as early as it should and no earlier,
//! and takes linear work.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use super::comparison::Case;
use super::exhaustive::{BINARY, LEAVES, PCRE_BINARY, PCRE_LEAVES, patterns, texts};
use super::generator::seeds;
use super::properties::random_case;
use super::reference::{self, Answer};
use super::sets::random_set;
use crate::api::block::{Found, Function, GaveUp, Options, Query, Separator, Tuning};
use crate::api::stream::{More, Stream};
use crate::strategy::{Counter, Counters};
use crate::{Builder, Dialect, Pattern};

/// What a stream has made of the pieces so far. Positions count from the start of the subject.
#[derive(Default)]
struct Fed {
    answers: Vec<Answer>,
    decided: usize,
    groups_decided: usize,
    consumed: usize,
    most_held: usize,
}

fn answer(found: &Found, groups: usize, offset: usize) -> Answer {
    let groups = (0..=groups).map(|group| found.group(group).map(|span| offset + span.start..offset + span.end));
    Answer { groups: groups.collect(), lastindex: found.lastindex(), pattern: found.pattern() }
}

/// Gives a stream `text` up to each of `ends` in turn. Panics if a match starts in text that was called decided.
fn feed(
    stream: &mut Stream,
    groups: usize,
    text: &[u8],
    ends: impl IntoIterator<Item = (usize, More)>,
) -> Result<Fed, GaveUp> {
    let mut fed = Fed::default();
    stream.reset();
    for (end, more) in ends {
        let progress = stream.matches(&text[fed.consumed..end], more, |found| {
            assert!(fed.consumed + found.span().start >= fed.decided, "a match starts in decided text");
            let answer = answer(&found, groups, fed.consumed);
            assert!(answer.groups.iter().flatten().all(|group| group.start >= fed.groups_decided), "a group does");
            fed.answers.push(answer);
            Continue(())
        })?;
        assert!(progress.consumed <= progress.decided && (progress.is_done || more != More::Never));
        fed.groups_decided = fed.consumed + progress.groups_decided;
        (fed.decided, fed.consumed) = (fed.consumed + progress.decided, fed.consumed + progress.consumed);
        fed.most_held = fed.most_held.max(end - fed.consumed);
    }
    Ok(fed)
}

fn bytewise(length: usize) -> impl Iterator<Item = (usize, More)> {
    (0..=length).map(|end| (end, More::Pending))
}

fn pcre(pattern: &str) -> Pattern<[u8]> {
    Builder::new().dialect(Dialect::Pcre).utf8(pattern.as_bytes()).unwrap()
}

fn finding_all(tuning: Tuning) -> Options {
    Options { tuning, ..Options::new(Function::FindAll, Separator::None) }
}

/// The subjects include every continuation of each other, so what is decided in one is checked against all of those.
fn check_every_cut(dialect: Dialect, patterns: impl Iterator<Item = String>, length: usize) {
    let (subjects, mut counters) = (texts(&["a", "é", "\n"], length), Counters::default());
    for (index, text) in patterns.enumerate() {
        let Ok(pattern) = Builder::new().dialect(dialect).utf8(text.as_bytes()) else { continue };
        let options = finding_all(if index % 2 == 0 { Tuning::Adaptive } else { Tuning::Memoized });
        let mut stream = Stream::new(&Query::new(std::slice::from_ref(&pattern), &options).unwrap());
        for subject in subjects.iter().map(String::as_bytes) {
            let Some(expected) = reference::matches(&[pattern.tree()], &options, subject) else { continue };
            let in_two = (1..=subject.len()).flat_map(|cut| [vec![(cut, More::Pending)], vec![(cut, More::Ready)]]);
            for mut ends in in_two.chain([bytewise(subject.len()).collect()]) {
                ends.push((subject.len(), More::Never));
                let fed = feed(&mut stream, pattern.groups(), subject, ends.iter().copied()).unwrap();
                assert_eq!(fed.answers, expected, "{text} on \"{}\", cut at {ends:?}", subject.escape_ascii());
            }
        }
        counters += &stream.counters();
    }
    assert_every_path_ran(&counters);
}

fn assert_every_path_ran(counters: &Counters) {
    for counter in [Counter::OrdinaryBytes, Counter::HeadBytes, Counter::ResumedAttempts] {
        assert!(counters[counter] > 1000, "{counter:?} is only {}", counters[counter]);
    }
}

#[test]
fn small_python_patterns_match_alike_wherever_the_text_is_cut() {
    check_every_cut(Dialect::Python, patterns(&[LEAVES, &["(?s:.)"]].concat(), BINARY, 3), 3);
}

#[test]
fn small_pcre_patterns_match_alike_wherever_the_text_is_cut() {
    check_every_cut(Dialect::Pcre, patterns(PCRE_LEAVES, PCRE_BINARY, 3), 3);
}

#[test]
#[ignore = "takes minutes"]
fn larger_patterns_match_alike_wherever_the_text_is_cut() {
    check_every_cut(Dialect::Python, patterns(&[LEAVES, &["(?s:.)"]].concat(), BINARY, 4), 3);
    check_every_cut(Dialect::Pcre, patterns(PCRE_LEAVES, PCRE_BINARY, 4), 3);
}

/// Compares streams that are cut at random with a scanner, which other tests compare with the reference.
fn check_random_cuts(seed: u64, case: &Case, is_ranked: bool, counters: &mut Counters) -> Option<()> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let tuning = [Tuning::Adaptive, Tuning::Backtracker, Tuning::Memoized, Tuning::EarlyMemo][rng.usize(..4)];
    let options = Options { tuning, threads: rng.usize(1..3), step_limit: Some(200_000), ..case.options.clone() };
    let query =
        if is_ranked { Query::ranked(&case.patterns, &options) } else { Query::new(&case.patterns, &options) }.ok()?;
    let groups = case.patterns.iter().map(Pattern::groups).max().filter(|_| options.groups).unwrap_or(0);
    let (mut stream, mut scanner) = (Stream::new(&query), query.with_separator(Separator::None).scanner());
    for text in &case.blocks {
        let mut expected = Vec::new();
        let keep = |found: Found| {
            expected.push(answer(&found, groups, 0));
            Continue(())
        };
        scanner.matches(text, keep).ok()?;
        for longest in [1, 9, 200] {
            let mut ends = vec![(0, More::Pending)];
            while let Some(&(end, _)) = ends.last().filter(|last| last.0 < text.len()) {
                let more = if rng.bool() { More::Ready } else { More::Pending };
                ends.push((text.len().min(end + rng.usize(1..=longest)), more));
            }
            ends.push((text.len(), More::Never));
            let found = feed(&mut stream, groups, text, ends).ok()?.answers;
            if let Some(index) = (0..=found.len()).find(|&index| found.get(index) != expected.get(index)) {
                let patterns: Vec<_> = case.patterns.iter().map(|one| String::from_utf8_lossy(one.pattern())).collect();
                let (found, expected, text) = (found.get(index), expected.get(index), text.escape_ascii());
                panic!("seed {seed}: {found:?}, not {expected:?}, for {patterns:?} on \"{text}\" with {options:?}");
            }
        }
    }
    *counters += &stream.counters();
    Some(())
}

#[test]
fn random_queries_match_alike_however_the_text_is_cut() {
    let (mut counters, mut compared) = (Counters::default(), 0);
    for seed in seeds(2000) {
        let dialect = [Dialect::Python, Dialect::Python, Dialect::Pcre, Dialect::Python27][seed as usize % 4];
        let Some(mut case) = random_case(seed, dialect) else { continue };
        // Patterns whose attempts can run on through any text are otherwise rare.
        let tail = ["", "", "", "(?:[\\s\\S]*?a)", "(?:[^b]*b)", "(?![\\s\\S]+?cc)"][seed as usize / 4 % 6];
        if let Ok(longer) =
            Builder::new().dialect(dialect).utf8(&[case.patterns[0].pattern(), tail.as_bytes()].concat())
        {
            case.patterns[0] =
                if longer.tree().unit == case.patterns[0].tree().unit { longer } else { case.patterns[0].clone() };
        }
        compared += check_random_cuts(seed, &case, false, &mut counters).into_iter().count();
    }
    assert!(2 * compared > seeds(2000).count(), "only {compared} cases were compared");
    assert_every_path_ran(&counters);
}

#[test]
fn random_rules_match_alike_however_the_text_is_cut() {
    let mut counters = Counters::default();
    for seed in seeds(600) {
        let Some(case) = random_set(seed, &[1, 2, 4, 12]) else { continue };
        check_random_cuts(seed, &case, seed % 5 > 0, &mut counters);
    }
    assert_every_path_ran(&counters);
}

#[test]
fn nothing_is_left_undecided_that_need_not_be() {
    // `|` stands where the undecided text begins, and `<>` around the matches before it.
    let cases = [
        (r"(?s)BEGIN.*?END", "a <BEGIN b\nEND> c |BEGIN d\n"),
        (r"(?s)BEGIN.*?END", "<BEGIN END>|"),
        (r"(?s)BEGIN.*END", "a |BEGIN END b"),
        (r"BEGIN", "a BEGAN |BEG"),
        (r"\d{4}", "a <1234>|"),
        (r"\d{2,4}", "<12> |123"),
        (r"\w{3}", "<ééé>|éé"),
        (r"a.{0,3}?b", "axxxx |axxx"),
        (r"a\s*b", "a \n c |a \n "),
        (r"a\s*", "<a \n>b|"),
        (r"ab(?!\nc)", "<ab>\nd ab\nc |ab\n"),
        (r"a(?=b)", "<a>b|"),
        (r"(?<=a)b", "a<b>|"),
        (r"\btok\b", "<tok> token |tok"),
        (r"(?m)a$", "<a>\n|"),
        (r"a$", "a\nb |a\n"),
        (r"a\z", "a\n|"),
        (r"a??", "<>|"),
        (r"(\w+) \1", "<ab ab> cd ce\n|fg f"),
        (r"x(?:ab)+", "<xabab>ac|"),
        (r"\((?:[^()]++|(?R))*\)", "<(a(b))> |(c(d)"),
        (r"tok_\w+", "one\nContinue? |"),
    ];
    for ((pattern, marked), tuning) in
        cases.iter().flat_map(|case| [(case, Tuning::Adaptive), (case, Tuning::Memoized)])
    {
        let text = marked.replace(['<', '>', '|'], "");
        let query = Query::ranked(&[pcre(pattern)], &finding_all(tuning));
        for query in [Query::new(&[pcre(pattern)], &finding_all(tuning)), query] {
            let mut stream = Stream::new(&query.unwrap());
            for ends in [vec![(text.len(), More::Pending)], bytewise(text.len()).collect()] {
                let fed = feed(&mut stream, 0, text.as_bytes(), ends).unwrap();
                let mut shown = text.clone();
                shown.insert(fed.decided, '|');
                for Range { start, end } in fed.answers.iter().rev().filter_map(|one| one.groups[0].clone()) {
                    shown.insert(end, '>');
                    shown.insert(start, '<');
                }
                assert_eq!(shown, *marked, "{pattern}");
            }
        }
    }
}

#[test]
fn bulk_text_goes_through_the_ordinary_search_and_is_let_go() {
    const PIECE: usize = 4096;
    let text = "a line of a log\nuser=ada id=12\n  \"quoted\" BEGIN x\ny END\n".repeat(2000);
    let kinds =
        [r"user=(\w+) id=\d+\n\s+", r#""[^"]*""#, r"(?s)BEGIN.*?END", r"(?<=id=)\d+", r"(?:.*\n){2}z", r"id=\K\d+"];
    let queries = kinds.map(|kind| Query::new(&[pcre(kind)], &finding_all(Tuning::Adaptive)));
    for query in queries.into_iter().chain([Query::ranked(&kinds.map(pcre), &finding_all(Tuning::Adaptive))]) {
        let mut stream = Stream::new(&query.unwrap());
        let fed = feed(&mut stream, 0, text.as_bytes(), (0..text.len()).step_by(PIECE).map(|end| (end, More::Ready)))
            .unwrap();
        let attempts = stream.counters()[Counter::BacktrackerAttempts] as usize;
        assert!(fed.most_held < PIECE / 8, "{} bytes were held", fed.most_held);
        assert!(attempts <= fed.answers.len() + text.len() / 100, "{attempts} attempts were made one by one");
    }
}

/// The work for `length` bytes of `unit` between `head` and `tail`, which come a byte at a time.
fn bytewise_work(query: &Query, [head, unit, tail]: [&str; 3], length: usize) -> u64 {
    let (text, mut stream) = ([head, &unit.repeat(length / unit.len()), tail].concat(), Stream::new(query));
    feed(&mut stream, 0, text.as_bytes(), bytewise(text.len())).unwrap();
    let counters = stream.counters();
    [Counter::Steps, Counter::OrdinaryBytes, Counter::HeadBytes, Counter::ReachBytes]
        .map(|counter| counters[counter])
        .iter()
        .sum()
}

#[test]
fn work_is_linear_when_text_comes_a_byte_at_a_time() {
    let cases = [
        (r"(?s)BEGIN.*END", ["BEGIN", "x END ", ""]),
        (r"a\w+!", ["a", "é", " "]),
        (r"(x+x+)+y", ["", "x", " "]),
        (r"(?:x*?)*?(?:x|xx)*y", ["", "x", " "]),
        (r"(?:a.*?)*b", ["", "ac", "\n"]),
        (r"(?=(x+)+y)x|x", ["", "x", " "]),
        (r"(?s).{3000}y", ["", "é", ""]),
        (r"é{2,1000}?y|é", ["", "é", ""]),
        (r"(?<=é{900})y|é", ["", "é", ""]),
        (r"^(\w+) \1", ["", "x", " xx"]),
        (r"\((?:[^()]++|(?R))*\)", ["(", "x", ")"]),
        (r"\Xy", ["a", "\u{301}", " y"]),
        (r"\s+$|y", ["x", " ", "x"]),
    ];
    for (pattern, subject) in cases {
        let (patterns, options) = ([pcre(pattern), pcre("other")], finding_all(Tuning::Adaptive));
        for query in [Query::new(&patterns[..1], &options), Query::ranked(&patterns, &options)].map(Result::unwrap) {
            let [short, long] = [10_000, 40_000].map(|length| bytewise_work(&query, subject, length));
            assert!(short > 0 && long <= 7 * short, "{pattern} takes {short}, and {long} on four times the text");
        }
    }
}

#[test]
fn megabytes_that_are_undecided_are_not_searched_again() {
    const LENGTH: usize = 2 << 20;
    let query = Query::new(&[pcre(r"(?s)BEGIN.*?END")], &finding_all(Tuning::Adaptive)).unwrap();
    let work = bytewise_work(&query, ["BEGIN", "a line\n", "END"], LENGTH);
    assert!(work < 10 * LENGTH as u64, "{work}");
}
