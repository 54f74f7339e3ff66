//! Runs the tables in `cases/`, each row on every path through the engine.
//!
//! A heading such as `[pcre bytes finditer]` gives the dialect and the function for the rows under it. Three or more
//! spaces part a row's columns, and `#` starts a comment line.
//!
//! | function | columns |
//! |---|---|
//! | `finditer`, `match`, `fullmatch` | the pattern; the subject, with each match marked as `«match¦group¦group»` |
//! | `split` | the pattern; the subject; the fields, as `field¦field` |
//! | `sub` | the pattern; the template; the subject; the result |
//! | `error` | the pattern; the position; words of the message |
//!
//! `∅` is a group that took no part. Subjects and results may hold `\n`, `\r`, `\t`, `\\` and `\xNN`.

use pyre_engine::block::Tuning;
use pyre_engine::{Builder, Error, Match, Pattern};

const UNSET: &[u8] = "∅".as_bytes();

fn unescape(text: &str) -> Vec<u8> {
    let (mut rest, mut bytes) = (text, Vec::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (byte, length) = match escape.as_bytes()[0] {
            b'n' => (b'\n', 1),
            b'r' => (b'\r', 1),
            b't' => (b'\t', 1),
            b'x' => (u8::from_str_radix(&escape[1..3], 16).unwrap(), 3),
            other => (other, 1),
        };
        bytes.extend(plain.bytes().chain([byte]));
        rest = &escape[length..];
    }
    [&bytes, rest.as_bytes()].concat()
}

fn unmarked(marked: &str) -> Vec<u8> {
    let without_groups = marked.split('»').flat_map(|part| part.split('¦').next());
    unescape(&without_groups.collect::<String>().replace('«', ""))
}

fn joined<'a>(parts: impl IntoIterator<Item = Option<&'a [u8]>>) -> Vec<u8> {
    parts.into_iter().map(|part| part.unwrap_or(UNSET)).collect::<Vec<_>>().join("¦".as_bytes())
}

fn marked<'s>(
    subject: &[u8],
    matches: impl IntoIterator<Item = Result<Match<'s, [u8]>, Error>>,
) -> Result<Vec<u8>, Error> {
    let (mut text, mut done) = (Vec::new(), 0);
    for found in matches {
        let found = found?;
        let groups = joined([Some(found.text())].into_iter().chain(found.groups()));
        text.extend([&subject[done..found.start()], "«".as_bytes(), &groups, "»".as_bytes()].concat());
        done = found.end();
    }
    Ok([&text, &subject[done..]].concat())
}

/// What the last of `columns`, which follow the pattern, should be.
fn answer(pattern: &Pattern<[u8]>, function: &str, columns: &[&str]) -> Result<Vec<u8>, Error> {
    match (function, columns) {
        ("sub", [template, subject, _]) => Ok(pattern.sub(template.as_bytes(), &unescape(subject), 0)?.into_owned()),
        ("split", [subject, _]) => Ok(joined(pattern.split(&unescape(subject), 0)?)),
        (_, [expected]) => {
            let subject = &unmarked(expected)[..];
            match function {
                "finditer" => marked(subject, pattern.finditer(subject)),
                "match" => marked(subject, pattern.r#match(subject).transpose()),
                "fullmatch" => marked(subject, pattern.fullmatch(subject).transpose()),
                _ => panic!("no function is called {function}"),
            }
        }
        _ => panic!("{columns:?} are the wrong columns for {function}"),
    }
}

/// What is wrong with a row, if anything is.
fn fault(heading: &[&str], row: &str, tuning: Tuning) -> Option<String> {
    let columns: Vec<&str> = row.split("   ").map(str::trim_start).filter(|column| !column.is_empty()).collect();
    let builder = Builder::new().dialect(heading[0].parse().unwrap()).tuning(tuning);
    let compile = if heading.contains(&"bytes") { Builder::bytes } else { Builder::utf8 };
    let pattern = compile(&builder, columns[0].as_bytes());
    match (heading[heading.len() - 1], pattern) {
        ("error", Ok(_)) => Some("it is accepted".to_owned()),
        ("error", Err(error)) if error.pos() == columns[1].parse().ok() && error.msg().contains(columns[2]) => None,
        (function, pattern) => match pattern.and_then(|pattern| answer(&pattern, function, &columns[1..])) {
            Ok(text) if text == unescape(columns[columns.len() - 1]) => None,
            Ok(text) => Some(format!("{:?}", String::from_utf8_lossy(&text))),
            Err(error) => Some(error.to_string()),
        },
    }
}

fn check(table: &str) {
    let (mut heading, mut faults, mut rows) = (Vec::new(), Vec::new(), 0);
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if !line.contains("   ") {
            heading = line.trim_matches(['[', ']']).split(' ').collect();
            continue;
        }
        rows += 1;
        let report = |tuning| Some(format!("{line}\n    {heading:?}, {tuning:?}: {}", fault(&heading, line, tuning)?));
        faults.extend(Tuning::ALL.into_iter().find_map(report));
    }
    assert!(rows > 0 && faults.is_empty(), "{} of {rows} rows fail:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn python() {
    check(include_str!("cases/python.txt"));
}

#[test]
fn old_pythons() {
    check(include_str!("cases/old-pythons.txt"));
}

#[test]
fn pcre() {
    check(include_str!("cases/pcre.txt"));
}

#[test]
fn errors() {
    check(include_str!("cases/errors.txt"));
}
