//! Errors and warnings about patterns and templates, in the command line's terms.

use std::collections::HashSet;
use std::fmt::Write;

use anyhow::{Result, anyhow};
use pyre_engine::{Error, Hint, Pattern, Template, Warning};
use unicode_width::UnicodeWidthStr;

use super::mistakes;
use crate::matching::Patterns;
use crate::system::report;

/// The most characters shown on each side of the caret.
const SHOWN_AROUND: usize = 60;

/// The most warnings about one list of patterns.
const MOST_WARNINGS: usize = 10;

/// Reads a template for each pattern, and gives its warnings. `name` is what the user knows it as.
pub fn templates(patterns: &Patterns, text: &[u8], name: &str) -> Result<Vec<Template>> {
    let name = |index| patterns.rule_name(index).map_or(name.to_owned(), |rule| format!("{name} for rule {rule:?}"));
    let parse = |(index, pattern)| Template::new(pattern, text).map_err(|error| refusal(&name(index), &error));
    let templates: Vec<_> = patterns.distinguished().iter().enumerate().map(parse).collect::<Result<_>>()?;
    warn_once_each(templates.iter().flat_map(|template| template.warnings()));
    Ok(templates)
}

pub fn warn_of_patterns(patterns: &[Pattern<[u8]>], are_literal: bool) {
    if !are_literal
        && let Some(warning) = patterns.iter().find_map(|pattern| mistakes::bracketed_word(pattern.pattern()))
    {
        report::warning(warning);
    }
    warn_once_each(patterns.iter().flat_map(|pattern| pattern.warnings()));
}

pub fn worded(warning: &Warning) -> String {
    match warning.hint() {
        Some(Hint::NeedsPcre) => format!("{warning}, or use -P"),
        _ => warning.to_string(),
    }
}

fn warn_once_each<'a>(warnings: impl Iterator<Item = &'a Warning>) {
    let mut given = None;
    let fresh = warnings.map(worded).filter(|text| given.get_or_insert_with(HashSet::new).insert(text.clone()));
    fresh.take(MOST_WARNINGS).for_each(report::warning);
}

/// The error for a bad pattern or template: what is wrong, a caret under the place, and a guess at what was meant.
pub fn refusal(name: &str, error: &Error) -> anyhow::Error {
    let mut message = format!("bad {name}: {error}");
    if let Some((text, position)) = error.pattern().zip(error.pos()) {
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
