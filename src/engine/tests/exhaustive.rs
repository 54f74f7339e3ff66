//! Every pattern up to a small size, on every short subject, on every path through the engine.

use super::comparison::Case;
use super::paths::check_every_path;
use crate::analysis::{Function, Options, Separator};
use crate::{Builder, Dialect};

/// The last two are one character wide, and a prefilter can know them only loosely.
pub const LEAVES: &[&str] = &["a", "é", ".", "[^a]", "^", "$", r"\b", r"\1", r"(?!\1).", "(?!(?>a|aé)é)."];
/// `_` stands for the operand.
const UNARY: &[&str] = &[
    "(?:_)*",
    "(?:_)+",
    "(?:_)?",
    "(?:_)*?",
    "(?:_)??",
    "(?:_)*+",
    "(?:_){2}",
    "(?:_){1,2}",
    "(_)",
    "(?>_)",
    "(?=_)",
    "(?!_)",
    "(?<=_)",
    "(?<!_)",
];
pub const BINARY: &[&str] = &["<>", "(?:<|>)", "(?(1)<|>)"];
pub const PCRE_LEAVES: &[&str] = &["a", ".", r"\K", r"\G", r"\X", r"\C", "(*SKIP)", "(?1)", "(?m:^)"];
pub const PCRE_BINARY: &[&str] = &["<>", "(?:<|>)", "(?(?=<)>|a)"];

/// The patterns with up to `size` nodes. One that refers to group 1 gets that group before it.
pub fn patterns(leaves: &[&str], binary: &[&str], size: usize) -> impl Iterator<Item = String> {
    let mut by_size: Vec<Vec<String>> = vec![Vec::new(), leaves.iter().map(|leaf| leaf.to_string()).collect()];
    for size in 2..=size {
        let mut larger: Vec<String> =
            UNARY.iter().flat_map(|form| by_size[size - 1].iter().map(|operand| form.replace('_', operand))).collect();
        for (left_size, form) in (1..size - 1).flat_map(|left_size| binary.iter().map(move |form| (left_size, form))) {
            let [head, middle, tail] = form.split(['<', '>']).collect::<Vec<_>>()[..] else { unreachable!() };
            for left in &by_size[left_size] {
                larger.extend(
                    by_size[size - 1 - left_size].iter().map(|right| [head, left, middle, right, tail].concat()),
                );
            }
        }
        by_size.push(larger);
    }
    let with_group = |text: String| if text.replace("{1", "").contains('1') { format!("(a|é)?{text}") } else { text };
    by_size.into_iter().flatten().map(with_group)
}

/// Every text of up to `length` of `letters`.
pub fn texts(letters: &[&str], length: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| letters.iter().map(move |letter| [text, *letter].concat())).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(length + 1).flatten().collect()
}

/// Each pattern on the lines of one block, and on lone subjects that may hold line feeds.
fn check(dialect: Dialect, patterns: impl Iterator<Item = String>) {
    let lines = texts(&["a", "é", " "], 4)
        .iter()
        .zip(["\n", "\r\n"].iter().cycle())
        .map(|(line, end)| [line, *end].concat())
        .collect::<String>();
    let subjects: Vec<Vec<u8>> = texts(&["a", "é", "\n"], 3).into_iter().map(String::into_bytes).collect();
    let compiled = patterns.filter_map(|text| Builder::new().dialect(dialect).utf8(text.as_bytes()).ok());
    check_every_path(compiled.enumerate().flat_map(|(index, pattern)| {
        let case = |separator: Separator, groups: bool, blocks: Vec<Vec<u8>>| {
            let options = Options { groups, ..Options::new(Function::FindAll, separator) };
            Case { patterns: vec![pattern.clone()], options, blocks }
        };
        [
            case(Separator::LfOrCrLf, index % 2 == 0, vec![lines.clone().into()]),
            case(Separator::None, index % 2 == 1, subjects.clone()),
        ]
    }));
}

#[test]
fn python_patterns_of_three_nodes() {
    check(Dialect::Python, patterns(LEAVES, BINARY, 3));
}

#[test]
fn pcre_patterns_of_three_nodes() {
    check(Dialect::Pcre, patterns(PCRE_LEAVES, PCRE_BINARY, 3));
}

#[test]
#[ignore = "takes minutes"]
fn python_patterns_of_four_nodes() {
    check(Dialect::Python, patterns(LEAVES, BINARY, 4));
}

#[test]
#[ignore = "takes minutes"]
fn pcre_patterns_of_four_nodes() {
    check(Dialect::Pcre, patterns(PCRE_LEAVES, PCRE_BINARY, 4));
}
