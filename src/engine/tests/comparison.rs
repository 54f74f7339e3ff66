//! Runs a query on whole blocks, and compares that with the reference matcher on each subject alone.

use std::ops::ControlFlow;

use super::reference::{self, Answer};
use crate::api::Pattern;
use crate::api::block::{Function, GaveUp, Options, Query, Scanner, Separator, Subject, Tuning};
use crate::simd::Instructions;
use crate::strategy::Counters;
use crate::syntax::tree::Tree;

/// The reference matcher recurses for each character.
const REFERENCE_STACK: usize = 256 << 20;
/// So much text is searched first, to bring the adaptive strategy past its warm-up.
const WARM_UP: usize = 2100;

/// A query and the blocks to run it on, one after another with one scanner.
pub struct Case {
    /// Any of them may match.
    pub patterns: Vec<Pattern<[u8]>>,
    /// The query's options, but for the tuning and the threads.
    pub options: Options,
    /// The texts.
    pub blocks: Vec<Vec<u8>>,
}

/// The matches in a block, and the subjects that have any.
type Expected = (Vec<Answer>, Vec<Subject>);

impl Case {
    /// Panics on a difference. False if there is nothing to compare: the query is invalid, or the reference gives up.
    #[cfg(fuzzing)]
    pub fn check(&self, tunings: &[Tuning]) -> bool {
        self.compare(tunings).is_some()
    }

    /// Panics on a difference, and else gives what each tuning counted. `None` if there is nothing to compare.
    pub(super) fn compare(&self, tunings: &[Tuning]) -> Option<Vec<Counters>> {
        let expected: Vec<Expected> = std::thread::scope(|scope| {
            let all = || self.blocks.iter().map(|block| self.expected(block)).collect::<Option<_>>();
            let thread = std::thread::Builder::new().stack_size(REFERENCE_STACK).spawn_scoped(scope, all);
            thread.expect("a thread starts").join().expect("the reference does not panic")
        })?;
        let native: Vec<Instructions> = Instructions::available().filter(|one| one.is_native()).collect();
        let run = |(index, &tuning): (usize, &Tuning)| {
            // The processor's sets of instructions take turns, so that each tuning meets each in many cases.
            // Native code exists only for the best.
            let turn = self.patterns[0].pattern().len() + index;
            let turn = if tuning == Tuning::Native { 0 } else { turn % native.len().max(1) };
            let instructions = native.get(turn).copied().unwrap_or(Instructions::PORTABLE);
            let mut scanner = instructions.forced(|| self.scanner(tuning))?;
            if tuning == Tuning::Adaptive {
                _ = scanner.count_matching_subjects(&b"-\n\0".repeat(WARM_UP / 3));
            }
            let before = scanner.counters();
            for (block, expected) in self.blocks.iter().zip(&expected) {
                if let Err(fault) = self.compare_block(&mut scanner, block, expected) {
                    let patterns: Vec<_> =
                        self.patterns.iter().map(|one| String::from_utf8_lossy(one.pattern())).collect();
                    let name = instructions.name();
                    panic!(
                        "{fault}: {tuning:?}, {name}, {patterns:?}, {:?}\non \"{}\"",
                        self.options,
                        block.escape_ascii()
                    );
                }
            }
            Some(scanner.counters().since(&before))
        };
        tunings.iter().enumerate().map(run).collect()
    }

    fn scanner(&self, tuning: Tuning) -> Option<Scanner> {
        let threads = if self.blocks.len() == 1 { 1 + self.blocks[0].len() % 4 } else { 1 };
        // As the command does, it learns the separator only after it has made the query.
        let options = Options { tuning, threads, separator: Separator::Lf, ..self.options.clone() };
        Some(Query::new(&self.patterns, &options).ok()?.with_separator(self.options.separator).scanner())
    }

    fn expected(&self, block: &[u8]) -> Option<Expected> {
        let trees: Vec<&Tree> = self.patterns.iter().map(|pattern| &**pattern.tree()).collect();
        let (mut matches, mut subjects) = (Vec::new(), Vec::new());
        for subject in cut(block, self.options.separator) {
            let mut found = reference::matches(&trees, &self.options, &block[subject.start..subject.end])?;
            for span in found.iter_mut().flat_map(|answer| &mut answer.groups).flatten() {
                *span = subject.start + span.start..subject.start + span.end;
            }
            subjects.extend((!found.is_empty()).then_some(subject));
            matches.extend(found.into_iter().map(|answer| self.asked_for(answer)));
        }
        Some((matches, subjects))
    }

    /// The answer without what the options do not ask for.
    fn asked_for(&self, mut answer: Answer) -> Answer {
        let groups = self.patterns.iter().map(Pattern::groups).max().filter(|_| self.options.groups);
        answer.groups.resize(groups.unwrap_or(0) + 1, None);
        answer.lastindex = answer.lastindex.filter(|_| self.options.groups);
        answer.pattern *= usize::from(self.options.pattern_index);
        answer
    }

    fn compare_block(&self, scanner: &mut Scanner, block: &[u8], (matches, subjects): &Expected) -> Result<(), String> {
        let (mut found, gave_up) = (Vec::new(), |error: GaveUp| error.to_string());
        let groups = self.patterns.iter().map(Pattern::groups).max().unwrap_or(0);
        let outcome = scanner.matches(block, |one| {
            let groups = (0..=groups).map(|group| one.group(group)).collect();
            found.push(self.asked_for(Answer { groups, lastindex: one.lastindex(), pattern: one.pattern() }));
            ControlFlow::Continue(())
        });
        outcome.map_err(gave_up)?;
        if let Some(index) = (0..=found.len()).find(|&index| found.get(index) != matches.get(index)) {
            return Err(format!("match {index} is {:?}, not {:?}", found.get(index), matches.get(index)));
        }
        if self.options.function == Function::Split {
            return Ok(());
        }
        let mut found = Vec::new();
        let outcome = scanner.matching_subjects(block, |subject| {
            found.push(subject);
            ControlFlow::Continue(())
        });
        let count = outcome.and_then(|()| scanner.count_matching_subjects(block)).map_err(gave_up)?;
        if found != *subjects || count != subjects.len() {
            return Err(format!("{count} subjects are counted and {found:?} listed, not {subjects:?}"));
        }
        Ok(())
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
