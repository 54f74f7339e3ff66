//! One node, in plain words.

use unicode_width::UnicodeWidthChar;

use super::{quoted, shown};
use crate::syntax::Names;
use crate::syntax::tree::{Assertion, Greed, Kind, Look, Node, Repeat, Side, Test};
use crate::unicode::{Alphabet, CharSet, Class, Folding, MAX_CHAR, Unit, property};

/// Each class, as one character and as a part of a set. The wider ones come first.
const CLASSES: [(Alphabet, Class, &str, &str); 10] = [
    (Alphabet::Python, Class::Word, "a word character", "word characters"),
    (Alphabet::Pcre, Class::Word, "a word character", "word characters"),
    (Alphabet::Ascii, Class::Word, "an ASCII word character", "ASCII word characters"),
    (Alphabet::Python, Class::Digit, "a digit", "digits"),
    (Alphabet::Pcre, Class::Space, "white space", "white space"),
    (Alphabet::Python, Class::Space, "white space", "white space"),
    (Alphabet::Ascii, Class::Space, "ASCII white space", "ASCII white space"),
    (Alphabet::Pcre, Class::HorizontalSpace, "horizontal space", "horizontal space"),
    (Alphabet::Pcre, Class::VerticalSpace, "a line break", "line breaks"),
    (Alphabet::Ascii, Class::Newline, "a newline", "newlines"),
];
/// The same for Unicode's general categories.
const CATEGORIES: [(&str, &str, &str); 7] = [
    ("Xan", "a letter or a number", "letters, numbers"),
    ("L", "a letter", "letters"),
    ("Lu", "an upper-case letter", "upper-case letters"),
    ("Ll", "a lower-case letter", "lower-case letters"),
    ("N", "a number", "numbers"),
    ("M", "a combining mark", "combining marks"),
    ("P", "a punctuation mark", "punctuation"),
];
const MAX_RANGES: usize = 10;

/// What a node is, without what is inside it.
pub(super) fn describe(node: &Node, names: &Names, unit: Unit) -> String {
    let group = |number: &u32| format!("group {}", group_label(names, *number as usize));
    match &node.kind {
        Kind::Empty => "nothing".into(),
        Kind::Char(character) => quoted(&[*character], unit),
        Kind::Set(set) => match letter_in_any_case(set) {
            Some(letter) => format!("{} in any case", quoted(&[letter], unit)),
            None => describe_set(set, unit),
        },
        Kind::Sequence(_) => "in order".into(),
        Kind::Alternation(_) => "the first of these that leads to a match".into(),
        Kind::Repeat(repeat) => turns(repeat),
        Kind::Group(number, _) => group(number),
        Kind::Atomic(_) if is_line_break(node) => "a line break, CRLF being one".into(),
        Kind::Atomic(_) => "atomically, giving nothing back".into(),
        Kind::Assertion(assertion) => position(assertion).into(),
        Kind::Look(look) => format!("a place {}", lookaround(look)),
        Kind::Backreference(number, Folding::Exact) => format!("the text of {} again", group(number)),
        Kind::Backreference(number, _) => format!("the text of {} again, in any case", group(number)),
        Kind::Conditional(conditional) => match &conditional.test {
            Test::GroupIsSet(number) => format!("if {} has matched", group(number)),
            Test::OpenGroupIsSet(number) => format!("if {} has matched up to where it began again", group(number)),
            Test::Look(look) => format!("if {}", lookaround(look)),
            Test::InCall(None) => "if inside a call".into(),
            Test::InCall(Some(number)) => format!("if inside a call of {}", group(number)),
            Test::Never => "definitions, matched only when called".into(),
        },
        Kind::Call(0) => "the whole pattern, recursively".into(),
        Kind::Call(number) => format!("the pattern of {}", group(number)),
        Kind::PatternEnd(_) => "the end of the pattern".into(),
        Kind::ResetStart => "the reported match starts here".into(),
        Kind::Skip => "if the rest fails, the search goes on from here".into(),
        Kind::AnyByte => "any one byte".into(),
        Kind::Grapheme => "a character with its combining marks".into(),
    }
}

/// Whether it is `\R`, the one atomic group that is written in two characters.
pub(super) fn is_line_break(node: &Node) -> bool {
    matches!(node.kind, Kind::Atomic(_)) && node.source.len() == 2
}

/// `2`, or `2 (year)`.
pub(super) fn group_label(names: &Names, number: usize) -> String {
    names.name(number).map_or_else(|| number.to_string(), |name| format!("{number} ({name})"))
}

/// The letter, if the set is all the cases of one.
pub(super) fn letter_in_any_case(set: &CharSet) -> Option<u32> {
    let first = set.ranges().first().filter(|_| set.ranges().len() <= 4)?.0;
    let is_cases = [Folding::Python, Folding::Simple, Folding::Ascii]
        .iter()
        .any(|folding| folding.cases_of(first).as_ref() == Some(set));
    is_cases.then(|| set.chars().find(|&case| char::from_u32(case).is_some_and(char::is_lowercase)).unwrap_or(first))
}

fn describe_set(set: &CharSet, unit: Unit) -> String {
    let is_negated = set.contains(MAX_CHAR);
    let mut rest = if is_negated { set.complement() } else { set.clone() };
    let mut parts = Vec::new();
    let classes = CLASSES.map(|(alphabet, class, one, many)| (alphabet.set(class, false), one, many));
    let (word_classes, others) = classes.split_at(2);
    let categories = CATEGORIES.iter().filter_map(|&(name, one, many)| Some((property(name, false)?, one, many)));
    for (members, one, many) in word_classes.iter().cloned().chain(categories).chain(others.iter().cloned()) {
        if members == rest && parts.is_empty() {
            return if is_negated { format!("any character but {one}") } else { one.into() };
        }
        if members.len() > 1 && members.len() <= rest.len() && members.difference(&rest).is_empty() {
            rest = rest.difference(&members);
            parts.push(many.to_owned());
        }
    }
    let spell = |character| match char::from_u32(character) {
        Some(letter)
            if letter.is_ascii() || letter.is_alphanumeric() && letter.width() > Some(0) || unit == Unit::Byte =>
        {
            format!("\"{}\"", shown(&[character], unit, 1))
        }
        _ => format!("U+{character:04X}"),
    };
    let (listed, others) = rest.ranges().split_at(rest.ranges().len().min(MAX_RANGES));
    parts.extend(listed.iter().map(|&(first, last)| match last - first {
        0 => spell(first),
        1 => format!("{}, {}", spell(first), spell(last)),
        _ => format!("{} to {}", spell(first), spell(last)),
    }));
    if !others.is_empty() {
        parts.push(format!("and {} more", CharSet::from_sorted(others).len()));
    }
    match (is_negated, parts.is_empty()) {
        (true, true) => "any character".into(),
        (true, false) => format!("any character but {}", parts.join(", ")),
        (false, true) => "a failure".into(),
        (false, false) => format!("one of {}", parts.join(", ")),
    }
}

fn turns(repeat: &Repeat) -> String {
    let count = match (repeat.min, repeat.max) {
        (0, Some(1)) => "optionally".into(),
        (0, None) => "any number of times".into(),
        (1, None) => "one or more times".into(),
        (1, Some(1)) => "once".into(),
        (min, None) => format!("{min} or more times"),
        (min, Some(max)) if min == max => format!("{min} times"),
        (min, Some(max)) => format!("{min} to {max} times"),
    };
    match repeat.greed {
        Greed::Greedy => count,
        Greed::Lazy => count + ", as few as possible",
        Greed::Possessive => count + ", giving nothing back",
    }
}

fn position(assertion: &Assertion) -> &'static str {
    match assertion {
        Assertion::SubjectStart => "the start of the subject",
        Assertion::SubjectEnd => "the very end of the subject",
        Assertion::SubjectEndOrFinalNewline => "the end of the subject",
        Assertion::LineStart | Assertion::InnerLineStart => "the start of a line",
        Assertion::LineEnd => "the end of a line",
        Assertion::SearchStart => "the place where the search began",
        Assertion::WordBoundary(_) => "a word boundary",
        Assertion::NotWordBoundary(_) => "a place that is no word boundary",
    }
}

fn lookaround(look: &Look) -> &'static str {
    match (&look.side, look.negated) {
        (Side::Ahead(_), false) => "followed by",
        (Side::Ahead(_), true) => "not followed by",
        (Side::Behind(_), false) => "preceded by",
        (Side::Behind(_), true) => "not preceded by",
    }
}
