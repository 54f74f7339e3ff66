//! Checks that the path which a tuning forces really ran, in a fair share of a test's cases.

use super::comparison::Case;
use crate::analysis::Tuning;
use crate::backtrack::has_native_code;
use crate::simd::Instructions;
use crate::strategy::Counter;

/// Each tuning, a counter that shows its path, and the percentage of cases, at least one, in which that must count.
/// The others have a pattern to which the path does not apply.
const PATHS: &[(Tuning, Counter, usize)] = &[
    (Tuning::Adaptive, Counter::Candidates, 50),
    (Tuning::Plain, Counter::BacktrackerAttempts, 60),
    (Tuning::Backtracker, Counter::BacktrackerAttempts, 50),
    (Tuning::Native, Counter::NativeAttempts, 40),
    (Tuning::Memoized, Counter::MemoizedAttempts, 50),
    (Tuning::Memoized, Counter::MemoizedRuns, 10),
    (Tuning::EarlyMemo, Counter::MemoizedAttempts, 20),
    (Tuning::Literals, Counter::LiteralBytes, 3),
    (Tuning::Streams, Counter::StreamBytes, 40),
    (Tuning::TinyStreams, Counter::StreamBytes, 40),
    (Tuning::Dfa, Counter::ReverseDfaBytes, 40),
    (Tuning::TinyDfa, Counter::ReverseDfaBytes, 40),
    (Tuning::TinyDfa, Counter::ForwardDfaAttempts, 20),
    (Tuning::ForwardDfa, Counter::ForwardDfaAttempts, 20),
    // Few patterns are an alternation whose branches all have literals. The tests of sets ask for more.
    (Tuning::Set, Counter::SetBytes, 0),
    (Tuning::Portable, Counter::LiteralBytes, 3),
    (Tuning::Portable, Counter::StreamBytes, 20),
];

/// Compares each case with the reference under every tuning. At least half of them must be comparable.
pub fn check_every_path(cases: impl Iterator<Item = Case>) {
    check_paths(cases, PATHS);
}

/// The same for the tunings in `paths`, which is like [`PATHS`].
pub fn check_paths(cases: impl Iterator<Item = Case>, paths: &[(Tuning, Counter, usize)]) {
    let mut tunings: Vec<Tuning> = paths.iter().map(|path| path.0).collect();
    tunings.dedup();
    let (mut tried, mut compared, mut ran) = (0, 0, vec![0; paths.len()]);
    for case in cases {
        tried += 1;
        let Some(counted) = case.compare(&tunings) else { continue };
        compared += 1;
        for (&(tuning, counter, _), ran) in paths.iter().zip(&mut ran) {
            *ran +=
                tunings.iter().zip(&counted).filter(|(own, counters)| **own == tuning && counters[counter] > 0).count();
        }
    }
    assert!(2 * compared > tried, "only {compared} of {tried} cases could be compared");
    for (&(tuning, counter, percent), ran) in paths.iter().zip(ran) {
        if counter == Counter::NativeAttempts && !runs_native_code() {
            continue;
        }
        let is_enough = ran > 0 && 100 * ran >= percent * compared;
        assert!(is_enough, "{tuning:?} counted {counter:?} in only {ran} of {compared} cases");
    }
}

/// Whether this processor has native code. If not, its tests check the interpreter.
pub fn runs_native_code() -> bool {
    has_native_code(Instructions::best())
}

#[test]
fn every_tuning_has_a_path() {
    assert!(Tuning::ALL.iter().all(|tuning| PATHS.iter().any(|path| path.0 == *tuning)));
}
