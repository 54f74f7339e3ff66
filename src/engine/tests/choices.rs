//! The strategy's choices, as the counters show them.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::paths::runs_native_code;
use crate::analysis::{Function, Options, Separator, Tuning};
use crate::dfa::ReverseDfa;
use crate::search::Searcher;
use crate::simd::Instructions;
use crate::strategy::{Clock, Counter, Filter, Goal, Marked, Matchers, Task, WindowChoice};
use crate::{Builder, Dialect};

fn searcher(pattern: &str, tuning: Tuning) -> Searcher {
    let pattern = Builder::new().utf8(pattern.as_bytes()).unwrap();
    let options = Options { tuning, ..Options::new(Function::FindAll, Separator::None) };
    Searcher::new(Arc::new(Matchers::new(std::slice::from_ref(pattern.tree()), &options)), Separator::None)
}

/// What `counter` counts while all matches from `pos` on are found.
fn counted(searcher: &mut Searcher, text: &str, pos: usize, counter: Counter) -> u64 {
    let earlier = searcher.counters();
    let flow = searcher.drain(text.as_bytes(), Goal::Matches, pos..usize::MAX, &mut |_| ControlFlow::Continue(()));
    assert!(flow.is_ok());
    searcher.counters().since(&earlier)[counter]
}

#[test]
fn a_pause_lasts_no_longer_for_having_begun_far_into_a_text() {
    let (mut searcher, quiet) = (searcher(r"needle\d", Tuning::Adaptive), "hay ".repeat(250_000));
    let dense = quiet.repeat(4) + &"needles ".repeat(1000) + "needle1".repeat(1000).as_str();
    assert!(counted(&mut searcher, &dense, 4 * quiet.len(), Counter::Pauses) > 0);
    assert!(counted(&mut searcher, &quiet, 0, Counter::LiteralBytes) > 900_000);
}

#[test]
fn a_dfa_that_cannot_be_built_is_not_chosen() {
    // It tells more characters apart than an alphabet has room for.
    let pattern: String = ('一'..).take(200).map(|letter| format!("{letter}?")).chain(["x".into()]).collect();
    assert_eq!(counted(&mut searcher(&pattern, Tuning::Dfa), &"hay ".repeat(9000), 0, Counter::ReverseDfaBytes), 0);
}

#[test]
fn a_report_does_not_choose_the_literals_for_later_text() {
    // Without a sample of this text, the first literal seems the rarer.
    let (pattern, text) = (r"ZQXJ\d+\sthe", "ZQXJ1 ZQXJ22 ".repeat(2000));
    let [plain, reported] = [false, true].map(|reports| {
        let mut searcher = searcher(pattern, Tuning::Literals);
        reports.then(|| searcher.report(&[], 0));
        counted(&mut searcher, &text, 0, Counter::Candidates)
    });
    assert_eq!((plain, reported), (0, 0));
}

#[test]
fn a_short_subject_that_cannot_match_has_no_candidates() {
    let line = "a line of 35 characters, or so: x1.";
    for pattern in [r"^\S+ WARN", r"^.{1,5}$", r"\d$", r"\w+\.(?:jpg|png)$", r"[:=]\s.{20}", "(?i)risk"] {
        let mut searcher = searcher(pattern, Tuning::Literals);
        let is_tested_quickly = Instructions::best().is_native() || !pattern.contains("WARN");
        assert_eq!(counted(&mut searcher, line, 0, Counter::Candidates) == 0, is_tested_quickly, "{pattern}");
        assert_eq!(searcher.counters()[Counter::StreamBytes], 0, "{pattern}");
    }
}

#[test]
fn only_a_long_list_of_words_is_hashed_from_the_first_call() {
    let is_hashed = |count: usize| {
        let words: Vec<String> = (0..count).map(|number| format!("{}word", 7919 * (number + 100))).collect();
        counted(
            &mut searcher(&words.join("|"), Tuning::Adaptive),
            "the first of 2 lines, which are both short",
            0,
            Counter::KeywordBytes,
        ) > 0
    };
    assert_eq!([100, 2000].map(is_hashed), [false, true]);
}

#[test]
fn native_code_is_made_sooner_for_a_long_text_and_is_taken_at_once_from_another_thread() {
    let (pattern, words) = (r"(\w+) ", "a few more words ".repeat(100));
    let interpreted = |searcher: &mut Searcher, text: &str| counted(searcher, text, 0, Counter::BacktrackerAttempts);
    let (mut of_short, mut of_long) = (searcher(pattern, Tuning::Adaptive), searcher(pattern, Tuning::Adaptive));
    let in_short: u64 = (0..200).map(|_| interpreted(&mut of_short, &words)).sum();
    let in_long = interpreted(&mut of_long, &words.repeat(200));
    let in_other = interpreted(&mut Searcher::new(Arc::clone(of_long.matchers()), Separator::None), &words);
    assert!(4 * in_long < in_short && in_other == 0 || !runs_native_code(), "{in_short}, {in_long}, {in_other}");
}

#[test]
fn a_call_for_one_match_lists_only_one_literal() {
    let mut searcher = searcher("e", Tuning::Literals);
    assert!(searcher.is_match(b"every letter here", 0).unwrap());
    assert_eq!(searcher.counters()[Counter::Candidates], 1);
}

#[test]
fn a_start_that_a_literal_rules_out_cannot_use_up_the_budget() {
    let pattern = Builder::new().dialect(Dialect::Pcre).step_limit(100_000).utf8(b"(?:a|aa)+xyz(b(?1)?)").unwrap();
    assert!(!pattern.is_match(&[b'-'; 3000]).unwrap());
    assert!(pattern.is_match(&[&[b'a'; 60][..], b" axyzb"].concat()).unwrap());
}

#[test]
fn a_short_subject_that_matches_early_needs_no_window() {
    let mut searcher = searcher(r"\w+\d", Tuning::Adaptive);
    assert!(searcher.is_match(b" ab c1 and more", 0).unwrap());
    let counters = searcher.counters();
    assert_eq!([counters[Counter::DirectAttempts], counters[Counter::FirstByteBytes]], [3, 0]);
}

#[test]
fn once_false_starts_have_paid_for_the_dfa_other_filters_are_measured_against_it() {
    let (searcher, text, mut choice) = (searcher(r"\d\d", Tuning::Adaptive), [b'-'; 4096], WindowChoice::new());
    let task = &Task::new(searcher.matchers(), Separator::None, Goal::Matches, &text, Clock::default());
    let allowed =
        |choice: &WindowChoice| choice.max_waste(task, Filter::Streams, Marked::PossibleStarts, 0..text.len());
    assert!(
        choice.choose(task, 0, Some(Filter::Streams)) == Filter::FirstBytes && choice.cost(task) > ReverseDfa::COST
    );
    let at_first = allowed(&choice);
    choice.record_waste(task, 0, 10_000_000);
    assert_eq!(choice.cost(task), ReverseDfa::COST);
    assert!(choice.choose(task, 0, Some(Filter::Streams)) == Filter::ReverseDfa && allowed(&choice) < at_first);
}
