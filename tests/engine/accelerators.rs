//! Every accelerator, run on a whole block, must give what the plain matcher gives on each subject alone.
//!
//! `PYRE_SEEDS=FIRST..LAST` runs other seeds than the usual few.

use std::ops::{ControlFlow, Range};

use pyre_engine::block::{Extent, Function, GaveUp, Options, Query, Scanner, Separator, Subject, Tuning};
use pyre_engine::{Builder, Dialect, Pattern};

use crate::random::Generator;

/// The plain matcher can take exponential time. A case on which it takes more than this is dropped.
const PLAIN_STEPS: u64 = 100_000;

#[derive(Clone, Debug, PartialEq)]
struct Answer {
    groups: Vec<Option<Range<usize>>>,
    lastindex: Option<usize>,
    pattern: usize,
}

struct Case {
    patterns: Vec<Pattern<[u8]>>,
    options: Options,
    text: Vec<u8>,
}

impl Case {
    fn new(seed: u64, dialect: Dialect) -> Option<Case> {
        let mut random = Generator::new(seed, dialect == Dialect::Pcre);
        let is_bytes = random.rng.u8(..8) == 0;
        let compile = |text: String| {
            let (builder, text) = (Builder::new().dialect(dialect), text.as_bytes());
            let pattern = if is_bytes { builder.bytes(text) } else { builder.utf8(text) };
            pattern.ok()
        };
        let patterns =
            (0..random.pick(&[1, 1, 1, 1, 1, 2])).map(|_| compile(random.pattern())).collect::<Option<_>>()?;
        const SEPARATORS: [(Separator, &[&[u8]]); 6] = [
            (Separator::None, &[b"\n"]),
            (Separator::Lf, &[b"\n"]),
            (Separator::LfOrCrLf, &[b"\n", b"\r\n"]),
            (Separator::LfOrCrLf, &[b"\r\n"]),
            (Separator::AnyNewline, &[b"\n", b"\r\n", b"\r"]),
            (Separator::Nul, &[b"\0", b"\n"]),
        ];
        let (separator, ends) = random.pick(&SEPARATORS);
        use Function::{FindAll, FullMatch, Match, Search, Split, Sub};
        let mut options =
            Options::new(random.pick(&[Search, Match, FullMatch, FindAll, FindAll, FindAll, Split, Sub]), separator);
        options.groups = random.rng.u8(..4) > 0;
        options.extent = random.pick(&[[Extent::Words, Extent::Lines].as_slice(), &[Extent::Any; 10]].concat());
        options.limit = (random.rng.u8(..8) == 0).then(|| random.rng.usize(1..4));
        options.pos = if random.rng.u8(..16) == 0 { random.rng.usize(..6) } else { 0 };
        options.endpos = (random.rng.u8(..16) == 0).then(|| random.rng.usize(..20));
        Some(Case { patterns, options, text: random.text(ends) })
    }

    fn scanner(&self, tuning: Tuning, separator: Separator) -> Option<Scanner> {
        let mut options = self.options.clone();
        options.tuning = tuning;
        options.threads = if tuning == Tuning::Plain { 1 } else { 1 + self.text.len() % 4 };
        options.step_limit = (tuning == Tuning::Plain).then_some(PLAIN_STEPS);
        Query::new(&self.patterns, &options).ok().map(|query| query.with_separator(separator).scanner())
    }

    fn answers(&self, scanner: &mut Scanner, text: &[u8], offset: usize) -> Result<Vec<Answer>, GaveUp> {
        let groups = self.patterns.iter().map(Pattern::groups).max().unwrap_or(0);
        let mut answers = Vec::new();
        scanner.matches(text, |found| {
            let groups =
                (0..=groups).map(|group| found.group(group).map(|span| span.start + offset..span.end + offset));
            answers.push(Answer { groups: groups.collect(), lastindex: found.lastindex(), pattern: found.pattern() });
            ControlFlow::Continue(())
        })?;
        Ok(answers)
    }

    /// The matches, and the subjects that have any. `None` if the plain matcher gives up.
    fn expected(&self) -> Option<(Vec<Answer>, Vec<Subject>)> {
        let mut plain = self.scanner(Tuning::Plain, Separator::None)?;
        let (mut matches, mut subjects) = (Vec::new(), Vec::new());
        for subject in cut(&self.text, self.options.separator) {
            let found = self.answers(&mut plain, &self.text[subject.start..subject.end], subject.start).ok()?;
            subjects.extend((!found.is_empty()).then_some(subject));
            matches.extend(found);
        }
        Some((matches, subjects))
    }

    /// Whether there was anything to compare.
    fn check(&self, seed: u64, tunings: &[Tuning]) -> bool {
        let Some((matches, subjects)) = self.expected() else { return false };
        for &tuning in tunings {
            let story = || {
                let patterns: Vec<_> =
                    self.patterns.iter().map(|pattern| String::from_utf8_lossy(pattern.pattern())).collect();
                format!(
                    "seed {seed}, {tuning:?}, {patterns:?}, {:?}\non \"{}\"",
                    self.options,
                    self.text.escape_ascii()
                )
            };
            let mut scanner = self.scanner(tuning, self.options.separator).expect("the plain query was valid");
            let found =
                self.answers(&mut scanner, &self.text, 0).unwrap_or_else(|error| panic!("{error}: {}", story()));
            let first_difference = (0..=found.len()).find(|&index| found.get(index) != matches.get(index));
            if let Some(index) = first_difference {
                panic!("match {index} is {:?}, not {:?}: {}", found.get(index), matches.get(index), story());
            }
            if self.options.function != Function::Split {
                let mut found = Vec::new();
                let outcome = scanner.matching_subjects(&self.text, |subject| {
                    found.push(subject);
                    ControlFlow::Continue(())
                });
                assert!(outcome.is_ok() && found == subjects, "subjects are {found:?}, not {subjects:?}: {}", story());
                assert_eq!(scanner.count_matching_subjects(&self.text).ok(), Some(subjects.len()), "{}", story());
            }
        }
        true
    }
}

/// The subjects of a block, found byte by byte.
fn cut(text: &[u8], separator: Separator) -> Vec<Subject> {
    let (mut subjects, mut start, mut at) = (Vec::new(), 0, 0);
    while at < text.len() {
        let length = match (separator, &text[at..]) {
            (Separator::LfOrCrLf | Separator::AnyNewline, [b'\r', b'\n', ..]) => 2,
            (Separator::Lf | Separator::LfOrCrLf | Separator::AnyNewline, [b'\n', ..]) => 1,
            (Separator::AnyNewline, [b'\r', ..]) | (Separator::Nul, [0, ..]) => 1,
            _ => 0,
        };
        if length > 0 {
            subjects.push(Subject { start, end: at, next: at + length });
            start = at + length;
        }
        at += length.max(1);
    }
    subjects.extend((start < at || separator == Separator::None).then_some(Subject { start, end: at, next: at }));
    subjects
}

fn seeds(usual: u64) -> Range<u64> {
    let parse =
        |range: &str| range.split_once("..").and_then(|(first, last)| Some(first.parse().ok()?..last.parse().ok()?));
    std::env::var("PYRE_SEEDS").map_or(0..usual, |range| parse(&range).expect("PYRE_SEEDS is FIRST..LAST"))
}

fn check_all(seeds: Range<u64>, check: impl Fn(u64) -> Option<bool>) {
    let compared = seeds.clone().filter(|&seed| check(seed) == Some(true)).count();
    assert!(compared > seeds.count() / 4, "only {compared} cases could be compared");
}

#[test]
fn python_patterns_match_alike_on_every_path() {
    check_all(seeds(1200), |seed| Some(Case::new(seed, Dialect::Python)?.check(seed, &Tuning::ALL[..])));
}

#[test]
fn pcre_patterns_match_alike_on_every_path() {
    check_all(seeds(600), |seed| Some(Case::new(seed, Dialect::Pcre)?.check(seed, &Tuning::ALL[..])));
}

#[test]
fn old_iteration_rules_hold_on_every_path() {
    check_all(seeds(300), |seed| Some(Case::new(seed, Dialect::Python27)?.check(seed, &Tuning::ALL[..])));
}

#[test]
fn changing_filters_within_a_large_block_changes_no_answer() {
    check_all(seeds(60), |seed| {
        let mut case = Case::new(seed, Dialect::Python)?;
        // Stretches of unlike text, so that filters rest and wake.
        for part in 0..60 {
            let mut random = Generator::new(seed * (part % 3) + part / 20, false);
            case.text.extend((0..4).flat_map(|_| random.text(&[b"\n", b"\r\n"])));
        }
        Some(case.check(seed, &[Tuning::Adaptive, Tuning::Needles, Tuning::Streams, Tuning::Dfa]))
    });
}

#[test]
fn separators_cut_count_and_locate_subjects_alike() {
    for seed in seeds(200) {
        let text = Generator::new(seed, false).text(&[b"\n", b"\r\n", b"\r", b"\0"]);
        for separator in [Separator::None, Separator::Lf, Separator::LfOrCrLf, Separator::AnyNewline, Separator::Nul] {
            let subjects = cut(&text, separator);
            assert_eq!(separator.subjects(&text).collect::<Vec<_>>(), subjects);
            assert_eq!(separator.count(&text), subjects.iter().filter(|subject| subject.next > subject.end).count());
            for subject in subjects {
                for at in [subject.start, subject.end, subject.next.saturating_sub(1).max(subject.start)] {
                    assert_eq!(
                        separator.subject_at(&text, at),
                        subject,
                        "{separator:?} at {at} of {}",
                        text.escape_ascii()
                    );
                }
            }
        }
    }
}
