//! Compares our answers with those of the `python3` on PATH, on seeded random patterns and on its own table of cases.
//!
//! Opt in with `cargo test --test engine python3 -- --ignored`. `PYRE_SEEDS=5000..90000` tries other patterns.

use std::io::{Seek, Write};
use std::process::Command;

use pyre_engine::{Error, Pattern};

use crate::generator::{Generator, seeds};
use crate::skip::skip;

/// Reads a line of hex words (a pattern, then subjects), and writes what [`answer`] does, or `skip`.
const REFERENCE: &str = include_str!("python3.py");

fn hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02x}")).collect()
}

fn from_hex(digits: &str) -> String {
    let bytes = (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap());
    String::from_utf8(bytes.collect()).unwrap()
}

/// For each subject: the groups' spans and `lastindex` of each match, and then what `sub` makes of it.
fn answer(text: &str, subjects: &[String]) -> Result<String, Error> {
    let Ok(pattern) = Pattern::new(text) else { return Ok("refused".to_owned()) };
    let mut words = Vec::new();
    for subject in subjects {
        for found in pattern.finditer(subject).chain(pattern.fullmatch(subject).transpose()) {
            let found = found?;
            let spans = (0..=pattern.groups()).map(|number| found.span_of(number));
            words.extend(spans.map(|span| span.map_or("-".to_owned(), |span| format!("{span:?}"))));
            words.push(format!("last={}", found.lastindex().unwrap_or(0)));
        }
        words.push(format!("sub={}", hex(&pattern.sub(r"<\g<0>>", subject, 0)?)));
    }
    Ok(words.join(" "))
}

fn case(seed: u64) -> (String, Vec<String>) {
    let mut generator = Generator::new(seed, false);
    let (pattern, text) = (generator.pattern(), generator.text(&[b"\0"]));
    let subjects = String::from_utf8_lossy(&text).split('\0').map(|line| line.chars().take(24).collect()).collect();
    (pattern, subjects)
}

/// Returns how many of the cases, each a pattern and its subjects, Python has answered.
fn compare(cases: &[(String, Vec<String>)]) -> usize {
    let mut questions = tempfile::tempfile().unwrap();
    for (pattern, subjects) in cases {
        let words: Vec<String> = [pattern].into_iter().chain(subjects).map(|text| hex(text)).collect();
        writeln!(questions, "{}", words.join(" ")).unwrap();
    }
    questions.rewind().unwrap();
    let python = Command::new("python3").args(["-c", REFERENCE]).stdin(questions).output().expect("python3 starts");
    assert!(python.status.success(), "{}", String::from_utf8_lossy(&python.stderr));
    let mut compared = 0;
    for ((pattern, subjects), expected) in cases.iter().zip(String::from_utf8(python.stdout).unwrap().lines()) {
        if expected != "skip" {
            assert_eq!(answer(pattern, subjects).as_deref(), Ok(expected), "{pattern:?} on {subjects:?}");
            compared += 1;
        }
    }
    compared
}

#[test]
#[ignore = "needs python3, 3.11 or later"]
fn answers_are_those_of_python3() {
    let cases: Vec<_> = seeds(5000).map(case).collect();
    let compared = compare(&cases);
    assert!(compared > cases.len() / 3, "Python answered only {compared} of {} cases", cases.len());
}

#[test]
#[ignore = "needs python3, with its test package"]
fn the_table_of_pythons_own_tests_holds() {
    const NOT_INSTALLED: i32 = 77;
    let python = Command::new("python3").args(["-c", include_str!("re_tests.py")]).output().expect("python3 starts");
    if python.status.code() == Some(NOT_INSTALLED) {
        return skip("python3 has no test.re_tests");
    }
    assert!(python.status.success(), "{}", String::from_utf8_lossy(&python.stderr));
    let mut cases = Vec::new();
    for row in String::from_utf8(python.stdout).unwrap().lines() {
        let [text, subject, expected] = row.split(' ').collect::<Vec<_>>()[..] else { panic!("{row:?}") };
        let (text, subject) = (from_hex(text), from_hex(subject));
        let outcome = match Pattern::new(&text) {
            Ok(pattern) if pattern.search(&subject).unwrap().is_some() => "found",
            Ok(_) => "absent",
            Err(_) => "refused",
        };
        assert_eq!(outcome, expected, "{text:?} on {subject:?}");
        cases.push((text, vec![subject]));
    }
    // The table states only some of the groups. Python itself gives them all.
    assert!(cases.len() > 400 && compare(&cases) > cases.len() * 9 / 10);
}
