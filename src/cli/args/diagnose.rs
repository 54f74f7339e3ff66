//! Errors and warnings about patterns and templates, in the command line's terms.

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::Range;

use anyhow::{Result, anyhow};
use bstr::ByteSlice;
use pyre_engine::block::Extent;
use pyre_engine::{Error, Hint, Pattern, Template, Warning};
use unicode_width::UnicodeWidthStr;

use super::mistakes;
use super::sources::PatternText;
use crate::matching::Patterns;
use crate::system::{Doubt, report};

/// The most characters shown on each side of the caret.
const SHOWN_AROUND: usize = 60;

/// The most warnings about one list of patterns.
const MOST_WARNINGS: usize = 10;

/// Reads a `part` of `text` as a template for each pattern, and gives its warnings. `name` is what the user knows it as.
pub fn templates(patterns: &Patterns, text: &[u8], part: Range<usize>, name: &str) -> Result<Vec<Template>> {
    let name = |index| patterns.rule_name(index).map_or(name.to_owned(), |rule| format!("{name} for rule {rule:?}"));
    let parse = |(index, pattern)| {
        Template::new(pattern, &text[part.clone()]).map_err(|error| {
            // The error is met again after as many spaces as there is text before the part, so that its position is right.
            let padded =
                [" ".repeat(patterns.units.count(&text[..part.start])).as_bytes(), &text[part.clone()]].concat();
            let error = Template::new(pattern, &padded[..]).err().unwrap_or(error);
            refusal_in(&name(index), &error, Some(&*text.to_str_lossy()).filter(|_| part.len() < text.len()))
        })
    };
    let templates: Vec<_> = patterns.distinguished().iter().enumerate().map(parse).collect::<Result<_>>()?;
    distinct(templates.iter().flat_map(|template| template.warnings())).for_each(report::remark);
    Ok(templates)
}

pub fn warn_of_patterns(patterns: &[Pattern<[u8]>], are_literal: bool) {
    if !are_literal
        && let Some(warning) = patterns.iter().find_map(|pattern| mistakes::bracketed_word(pattern.pattern()))
    {
        Doubt::about_pattern(warning).record();
    }
    distinct(patterns.iter().flat_map(|pattern| pattern.warnings())).map(Doubt::about_pattern).for_each(Doubt::record);
}

/// For patterns whose subjects are lines.
pub fn doubt_line_crossing(patterns: &[Pattern<[u8]>], are_literal: bool) {
    let reason = match () {
        () if patterns.iter().any(|pattern| pattern.needs('\n')) => {
            r"needs a \n, but a line is matched without its line end"
        }
        () if !are_literal && patterns.iter().any(mistakes::is_written_to_cross_lines) => {
            "is written to run over line ends, but it sees one line at a time"
        }
        () => return,
    };
    Doubt::about_pattern(format_args!("the pattern {reason}; use --whole to match across lines")).record();
}

/// For the files of `-f` that have no pattern, or an empty one.
pub fn doubt_empty_lists(texts: &[PatternText], extent: Extent) {
    for (text, path) in texts.iter().filter_map(|text| Some((&text.text, text.list_in.as_ref()?.display()))) {
        if text.is_empty() {
            Doubt::about_pattern(format_args!("{path} is empty, so it has no pattern")).only_without_match().record();
        } else if let Some(index) = text.lines().position(<[u8]>::is_empty).filter(|_| extent == Extent::Any) {
            let message = format!("line {} of {path} is empty, and so matches everywhere; remove it", index + 1);
            Doubt::about_pattern(message).record();
        }
    }
}

pub fn worded(warning: &Warning) -> String {
    match warning.hint() {
        Some(Hint::NeedsPcre) => format!("{warning}, or use -P"),
        _ => warning.to_string(),
    }
}

fn distinct<'a>(warnings: impl Iterator<Item = &'a Warning>) -> impl Iterator<Item = String> {
    let mut given = None;
    let fresh = warnings.map(worded).filter(move |text| given.get_or_insert_with(HashSet::new).insert(text.clone()));
    fresh.take(MOST_WARNINGS)
}

/// The error for a bad pattern or template: what is wrong, a caret under the place, and a guess at what was meant.
pub fn refusal(name: &str, error: &Error) -> anyhow::Error {
    refusal_in(name, error, None)
}

/// The same, with the caret under `text` in place of what was parsed.
fn refusal_in(name: &str, error: &Error, text: Option<&str>) -> anyhow::Error {
    let mut message = format!("bad {name}: {error}");
    if let Some((text, position)) = text.or(error.pattern()).zip(error.pos()) {
        let (before, after) = excerpt(text, position);
        _ = write!(message, "\n  {before}{after}\n  {:1$}^", "", before.width());
    }
    if let Some(advice) = error.hint().and_then(advice) {
        _ = write!(message, "\nhint: {advice}");
    }
    anyhow!(message)
}

fn advice(hint: Hint) -> Option<&'static str> {
    match hint {
        Hint::NeedsPcre => Some("this is PCRE syntax, which -P accepts"),
        Hint::NeedsNewerPython => Some("this came with a later Python; leave out --syntax to use it"),
        Hint::MaybeLiteral => {
            Some(r"to match the character itself put a \ before it, or use -F to take the whole pattern as plain text")
        }
        _ => None,
    }
}

/// The line of `text` that holds `position`, as it is shown before that place and from it on.
fn excerpt(text: &str, position: usize) -> (String, String) {
    let characters: Vec<char> = text.chars().collect();
    let (before, after) = characters.split_at(position.min(characters.len()));
    let before = before.rsplit(|&character| character == '\n').next().unwrap_or_default();
    let after = after.split(|&character| character == '\n').next().unwrap_or_default();
    // A control character would move the cursor, or do worse.
    let shown = |part: &[char]| {
        part.iter().map(|&character| if character.is_control() { ' ' } else { character }).collect::<String>()
    };
    let dots = |part: &[char]| if part.len() > SHOWN_AROUND { "..." } else { "" };
    (
        dots(before).to_owned() + &shown(&before[before.len().saturating_sub(SHOWN_AROUND)..]),
        shown(&after[..after.len().min(SHOWN_AROUND)]) + dots(after),
    )
}
