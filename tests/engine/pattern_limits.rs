//! Patterns that are very deep, very long or multiply out, on the small stack of a test's thread.

use pyre_engine::block::Extent;
use pyre_engine::{Builder, Dialect, MAX_PATTERN_LEN, Pattern};

/// Each opener and closer that every dialect has.
const NESTS: [(&str, &str); 8] = [
    ("(", ")"),
    ("(?:b|", ")"),
    ("(", "|b)"),
    ("(?=", ")"),
    ("(?<=", ")"),
    ("(?!(?!", "))"),
    ("(b?", ")+"),
    ("(?:", ")*"),
];

fn nested((opener, closer): (&str, &str), depth: usize) -> String {
    let count = depth / opener.matches('(').count();
    format!("{}a{}", opener.repeat(count), closer.repeat(count))
}

#[test]
fn nesting_of_900_works_in_every_dialect() {
    let long = format!("{}a", "-".repeat(3000));
    for &dialect in Dialect::ALL {
        for nest in NESTS {
            let pattern = Builder::new().dialect(dialect).text(&nested(nest, 900)).unwrap();
            // Only a long subject makes the filters worth building.
            let subject = if dialect == Dialect::Python { &long } else { "-a" };
            assert!(pattern.search(subject).unwrap().is_some(), "{dialect} {nest:?}");
        }
    }
}

#[test]
fn deep_pcre_conditions_and_calls_work() {
    let pcre = Builder::new().dialect(Dialect::Pcre);
    for nest in [("(?(?=a)", "|b)"), ("(?>", ")"), ("(?|", "|(b))")] {
        assert!(pcre.text(&nested(nest, 900)).unwrap().fullmatch("a").unwrap().is_some(), "{nest:?}");
    }
    let brackets = nested(("(", ")"), 50_000);
    assert!(pcre.text(r"(\((?1)\)|a)").unwrap().fullmatch(&brackets).unwrap().is_some());
}

#[test]
fn a_deep_pattern_is_explained() {
    let pattern = Pattern::new(&nested(("(b|", ")"), 1000)).unwrap();
    assert!(pattern.explain(Extent::Any).contains("group 1000"));
    assert!(!pattern.explain_against("c", Extent::Any).unwrap().0);
}

#[test]
fn nesting_beyond_1000_is_refused_in_every_dialect() {
    assert_eq!(Pattern::new(&nested(NESTS[0], 1001)).unwrap_err().pos(), Some(1000));
    for &dialect in Dialect::ALL {
        for nest in &NESTS[..5] {
            let error = Builder::new().dialect(dialect).text(&nested(*nest, 200_000)).unwrap_err();
            assert!(error.msg().contains("limit of 1,000"), "{dialect} {nest:?}: {error}");
        }
    }
}

#[test]
fn an_error_after_a_deep_part_is_only_an_error() {
    let error = Pattern::new(&(nested(("(a|b", ")+"), 1000) + ")")).unwrap_err();
    assert!(error.msg().contains("closes nothing"));
}

#[test]
fn counts_are_never_unrolled() {
    let subject = "a".repeat(100_000);
    for text in ["(?:(?:a{60000}){60000}){60000}", "a{4294967294}", "(?<=a{4000000000})"] {
        assert!(Pattern::new(text).unwrap().search(&subject).unwrap().is_none(), "{text}");
    }
    assert_eq!(Pattern::new("(?:(?:a{300}){300}){1,60000}").unwrap().search(&subject).unwrap().unwrap().end(), 90_000);
}

#[test]
fn a_pattern_is_at_most_16_mib() {
    let comment = |length: usize| format!("(?#{})a", "-".repeat(length - 5));
    assert!(Pattern::new(&comment(MAX_PATTERN_LEN)).unwrap().fullmatch("a").unwrap().is_some());
    assert!(Pattern::new(&comment(MAX_PATTERN_LEN + 1)).unwrap_err().msg().contains("16 MiB"));
}
