//! The methods of `PatternSet`.

use std::borrow::Cow;

use pyre_engine::{Builder, ErrorKind, Pattern, PatternSet, RuleMatch};

fn set(rules: &[&str]) -> PatternSet {
    PatternSet::new(rules.iter().map(|rule| Pattern::new(rule).unwrap())).unwrap()
}

fn summary<'s>(one: RuleMatch<'s>) -> (usize, &'s str) {
    (one.rule, one.found.text())
}

#[test]
fn each_function_gives_the_first_rule_for_which_it_has_a_match() {
    let set = set(&["late", r"early \w", ".*"]);
    assert_eq!(set.search("early late").unwrap().map(summary), Some((0, "late")));
    assert_eq!(set.r#match("early late").unwrap().map(summary), Some((1, "early l")));
    assert_eq!(set.fullmatch("early late").unwrap().map(summary), Some((2, "early late")));
    assert_eq!(set.matching_rules("late").unwrap(), [0, 2]);
}

#[test]
fn matches_overlap_and_are_replaced_as_one() {
    let set = set(&[r"bcd(e)", r"(a)bc", r"(x*)"]);
    let found: Vec<_> = set.findall("abcde").unwrap().into_iter().map(summary).filter(|one| one.0 < 2).collect();
    assert_eq!(found, [(1, "abc"), (0, "bcde")]);
    assert_eq!(set.sub(r"<\1>", "abcde bcde").unwrap(), "<a> <e>");
    assert!(matches!(set.sub("-", "none").unwrap(), Cow::Borrowed("none")));
}

#[test]
fn an_empty_set_matches_nothing_and_a_mixed_one_is_refused() {
    assert!(set(&[]).search("text").unwrap().is_none());
    assert!(PatternSet::new([Builder::new().utf8(b"a").unwrap(), Builder::new().bytes(b"a").unwrap()]).is_err());
}

#[test]
fn an_error_names_the_rule_that_gave_up() {
    let rules = ["easy", r"(a*)*(a*)*\1\2b"].map(|rule| Builder::new().step_limit(1000).text(rule).unwrap());
    let error = PatternSet::new(rules).unwrap().search(&("a".repeat(200) + " b")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::GaveUp);
    assert!(error.to_string().contains("rule 1 gave up"), "{error}");
}
