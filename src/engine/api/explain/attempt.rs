//! What a pattern made of one subject.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::words::{describe, group_label};
use super::{quoted, shown};
use crate::search::furthest_attempt;
use crate::syntax::tree::{Kind, Node};
use crate::syntax::{Parsed, decode};
use crate::unicode::Unit;
use crate::{Error, Match, Text};

/// The characters shown on each side of a caret.
const CONTEXT: usize = 50;

/// The match and each group, with spans in characters.
pub(super) fn success<S: ?Sized + Text>(found: &Match<'_, S>) -> String {
    let (subject, unit) = (found.string().as_ref(), found.re().tree().unit);
    let spell = |span: Range<usize>| {
        let (start, text) = (count(&subject[..span.start], unit), decode(&subject[span], unit));
        format!("{start}-{} {}", start + text.len(), quoted(&text, unit))
    };
    let groups = (1..=found.re().groups()).map(|number| {
        let text = found.span_of(number).map_or_else(|| "took no part".to_owned(), spell);
        format!("  group {}: {text}\n", group_label(&found.re().parsed().names, number))
    });
    std::iter::once(format!("Match: {}\n", spell(found.span()))).chain(groups).collect()
}

/// The pattern alone has a match, but none is what `demand` says that it must be.
pub(super) fn wrong_extent<S: ?Sized + Text>(found: &Match<'_, S>, demand: &str) -> String {
    format!("No match is {demand}. Without that demand, there is this one.\n{}", success(found))
}

/// Where the attempt that got furthest stopped.
pub(super) fn failure(parsed: &Parsed, pattern: &[u32], subject: &[u8]) -> Result<String, Error> {
    let unit = parsed.tree.unit;
    let attempt = furthest_attempt(&parsed.tree, subject)?;
    let text = decode(subject, unit);
    let [start, reached] = [attempt.start, attempt.reached].map(|at| count(&subject[..at], unit).min(text.len()));
    let mut report =
        format!("No match. The best attempt started at character {start} and got to character {reached}.\n");
    report += &pattern_with_caret(pattern, attempt.stuck_at.start as usize, unit);
    report += &with_caret("text", &text, reached, unit);
    if let Some(node) = parsed.tree.root.descendants().filter(|node| node.source == attempt.stuck_at).last() {
        let found = text.get(reached).map_or_else(|| "the end of the text".to_owned(), |&next| quoted(&[next], unit));
        report += &format!("It needed {}, and found {found}.\n", need(node, parsed, pattern));
    }
    Ok(report)
}

fn need(node: &Node, parsed: &Parsed, pattern: &[u32]) -> String {
    let unit = parsed.tree.unit;
    let written = |node: &Node| {
        format!("`{}`", shown(&pattern[node.source.start as usize..node.source.end as usize], unit, CONTEXT))
    };
    match &node.kind {
        Kind::Repeat(repeat) if repeat.body.children().next().is_none() => {
            let body = describe(&repeat.body, &parsed.names, unit);
            if repeat.min > 1 { format!("{body}, {}", describe(node, &parsed.names, unit)) } else { body }
        }
        _ if node.children().next().is_none() => describe(node, &parsed.names, unit),
        Kind::Look(look) => {
            let bodies: Vec<String> = look.bodies().map(written).collect();
            format!("{} {}", describe(node, &parsed.names, unit), bodies.join(" or "))
        }
        _ => format!("{} to match", written(node)),
    }
}

fn count(text: &[u8], unit: Unit) -> usize {
    if unit == Unit::Byte { text.len() } else { crate::block::count_chars(text) }
}

/// Of a pattern with several lines, only the one that holds `at`, under its number.
fn pattern_with_caret(pattern: &[u32], at: usize, unit: Unit) -> String {
    let lines = |text| <[u32]>::split(text, |&character| character == u32::from('\n'));
    if lines(pattern).nth(1).is_none() {
        return with_caret("pattern", pattern, at, unit);
    }
    let (number, column) = (lines(&pattern[..at]).count(), lines(&pattern[..at]).next_back().map_or(0, <[u32]>::len));
    let line = lines(&pattern[at - column..]).next().unwrap_or_default();
    format!("  pattern, line {number}\n{}", with_caret("", line, column, unit))
}

/// Two lines: the text around character `at`, and a caret under it.
fn with_caret(label: &str, text: &[u32], at: usize, unit: Unit) -> String {
    let cut = if at > CONTEXT { "..." } else { "" };
    let before = format!("  {label:9}{cut}{}", shown(&text[at.saturating_sub(CONTEXT)..at], unit, CONTEXT));
    format!("{before}{}\n{}^\n", shown(&text[at..], unit, CONTEXT), " ".repeat(before.width()))
}
