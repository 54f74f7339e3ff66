//! The work budget, and the patterns that run under it.

use std::ops::ControlFlow;

use pyre_engine::block::{Function, GaveUp, Options, Query, Separator, Tuning};
use pyre_engine::{Builder, Dialect, Error, Hint};

fn count(pattern: &str, dialect: Dialect, text: &str, adjust: impl Fn(&mut Options)) -> Result<usize, GaveUp> {
    let pattern = Builder::new().dialect(dialect).utf8(pattern.as_bytes()).expect("a valid pattern");
    let mut options = Options::new(Function::FindAll, Separator::Lf);
    adjust(&mut options);
    let mut matches = 0;
    Query::new(&[pattern], &options).expect("a valid query").scanner().matches(text.as_bytes(), |_| {
        matches += 1;
        ControlFlow::Continue(())
    })?;
    Ok(matches)
}

#[test]
fn memoizing_also_tames_a_backreference_after_nested_loops() {
    assert_eq!(
        count(r"^(x+)+\1y", Dialect::Python, &("x".repeat(60) + " xxy"), |options| options.tuning =
            Tuning::Backtracker)
        .ok(),
        Some(0)
    );
}

#[test]
fn running_out_of_steps_is_an_error_that_tells_the_subject() {
    let text = format!("fine\n{}y\n", "x".repeat(301));
    let error =
        count(r"^(x*)(x*)(x*)\1\2\3y", Dialect::Python, &text, |options| options.step_limit = Some(5000)).unwrap_err();
    assert_eq!((error.offset(), error.to_string().as_str()), (5, "gave up after 5000 steps of backtracking"));
}

#[test]
fn a_query_keeps_the_step_limit_of_its_patterns_unless_it_has_its_own() {
    let pattern = Builder::new().step_limit(5000).utf8(br"^(x*)(x*)(x*)\1\2\3y").unwrap();
    let (mut options, text) = (Options::new(Function::Search, Separator::Lf), "x".repeat(101) + "y");
    let search = |options: &Options| {
        Query::new(std::slice::from_ref(&pattern), options).unwrap().scanner().count_matching_subjects(text.as_bytes())
    };
    assert!(search(&options).is_err_and(|error| Error::from(error).hint() == Some(Hint::NeedsMoreSteps)));
    options.step_limit = Some(u64::MAX);
    assert_eq!(search(&options).ok(), Some(0));
}

#[test]
fn the_step_limit_does_not_apply_within_the_promise() {
    assert_eq!(
        count("(x|xx)+y", Dialect::Python, &("x".repeat(500) + "y"), |options| options.step_limit = Some(1)).ok(),
        Some(1)
    );
}

#[test]
fn recursion_runs_on_the_heap() {
    let text = "(".repeat(20_000) + &")".repeat(20_000);
    assert_eq!(count(r"^(\((?1)?\))$", Dialect::Pcre, &text, |_| ()).ok(), Some(1));
}

#[test]
fn recursion_that_consumes_nothing_is_an_error() {
    let error = count("((?1)|a)b", Dialect::Pcre, "ab", |_| ()).unwrap_err();
    assert!(error.to_string().contains("calls itself") && Error::from(error).hint().is_none());
}

#[test]
fn deeply_nested_loops_end_in_an_answer_or_at_the_budget() {
    let nested = |depth: usize| format!("{}a{}q", "(?:".repeat(depth), "b?)*".repeat(depth));
    let tune = |options: &mut Options| (options.tuning, options.step_limit) = (Tuning::Backtracker, Some(100_000));
    assert_eq!(count(&nested(80), Dialect::Python, "aac q", tune).ok(), Some(1));
    assert!(count(&nested(900), Dialect::Python, "aac q", tune).is_err());
    let stars = format!("{}a{}q", "(?:".repeat(900), ")*".repeat(900));
    assert_eq!(count(&stars, Dialect::Python, "aac q", tune).ok(), Some(1));
}

#[test]
fn huge_counts_are_never_written_out() {
    assert_eq!(count("(?:(?:x{60000}){60000}){60000}", Dialect::Python, &"x".repeat(70_000), |_| ()).ok(), Some(0));
    assert_eq!(count("(?:xy){2,4294967294}", Dialect::Python, &"xy".repeat(5000), |_| ()).ok(), Some(1));
}
