//! Runs a query on a whole block, and compares that with the plain matcher on each subject alone.

use std::ops::{ControlFlow, Range};

use pyre_engine::Pattern;
use pyre_engine::block::{Function, GaveUp, Options, Query, Scanner, Separator, Subject, Tuning};

/// The plain matcher can take exponential time. A case on which it takes more than this is dropped.
const PLAIN_STEPS: u64 = 100_000;

#[derive(Clone, Debug, PartialEq)]
struct Answer {
    groups: Vec<Option<Range<usize>>>,
    lastindex: Option<usize>,
    pattern: usize,
}

pub struct Case {
    pub patterns: Vec<Pattern<[u8]>>,
    pub options: Options,
    pub text: Vec<u8>,
}

impl Case {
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
    pub fn check(&self, tunings: &[Tuning]) -> bool {
        let Some((matches, subjects)) = self.expected() else { return false };
        for &tuning in tunings {
            let story = || {
                let patterns: Vec<_> =
                    self.patterns.iter().map(|pattern| String::from_utf8_lossy(pattern.pattern())).collect();
                format!("{tuning:?}, {patterns:?}, {:?}\non \"{}\"", self.options, self.text.escape_ascii())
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
pub fn cut(text: &[u8], separator: Separator) -> Vec<Subject> {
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
