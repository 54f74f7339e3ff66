//! `pyre explain`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::ControlFlow::Continue;

use anyhow::{Result, anyhow, bail};
use bstr::ByteSlice;
use pyre_engine::PatternSet;
use pyre_engine::block::{Function, Separator};

use crate::job::Explain;
use crate::matching::Patterns;
use crate::system::{Stdout, report};

/// Prints a report on each pattern. Gives false if there is a text, and none of them matches it.
pub fn explain(job: &Explain) -> Result<bool> {
    let (patterns, extent) = (&job.patterns.list, job.patterns.options.extent);
    if patterns.is_empty() {
        bail!("there is no pattern to explain: the list is empty");
    }
    if job.against.as_ref().is_some_and(|text| text.ends_with(b"\r")) {
        report::remark(r"the text ends in \r, which the other commands take as part of the line end and do not match");
    }
    match (&job.patterns.rule_names, &job.against) {
        (Some(names), Some(text)) => return list_matching_rules(&job.patterns, names, text),
        (Some(names), None) => return list_literals(&job.patterns, names).map(|()| true),
        (None, _) => {}
    }
    let (mut stdout, mut any_matched) = (Stdout::default(), false);
    for (pattern, number) in patterns.iter().zip(1..) {
        let (matched, account) = match &job.against {
            Some(text) => pattern.explain_against(text, extent).map_err(|error| anyhow!(report::gave_up(error)))?,
            None => (true, pattern.explain(extent)),
        };
        any_matched |= matched;
        if patterns.len() > 1 {
            let gap = if number > 1 { "\n" } else { "" };
            stdout.write(format!("{gap}Pattern {number} of {}\n", patterns.len()).as_bytes());
        }
        stdout.write(account.as_bytes());
        stdout.flush();
    }
    Ok(any_matched)
}

fn list_literals(rules: &Patterns, names: &[String]) -> Result<()> {
    let (mut text, mut slow) = (String::new(), Vec::new());
    for (name, literals) in names.iter().zip(PatternSet::new(rules.list.iter().cloned())?.literals()) {
        writeln!(text, "{name}\t{}", if literals.is_empty() { "none".to_owned() } else { literals.join(" or ") })?;
        slow.extend(literals.is_empty().then_some(name));
    }
    if slow.is_empty() {
        text.push_str("\nEvery rule has a literal, so each is tried only where that turns up.\n");
    } else {
        text.push_str("\nThese rules have no rare literal of 3 bytes or more, so they slow the set down:\n");
        slow.iter().try_for_each(|name| writeln!(text, "  {name}"))?;
    }
    Stdout::print(text.as_bytes());
    Ok(())
}

/// Prints the rules that match by rank, each with its first match. False if there is none.
fn list_matching_rules(rules: &Patterns, names: &[String], text: &[u8]) -> Result<bool> {
    let mut first_matches = BTreeMap::new();
    let result =
        rules.query(Function::FindAll, false)?.with_separator(Separator::None).scanner().matches(text, |found| {
            first_matches.entry(found.pattern()).or_insert(found.span());
            Continue(())
        });
    result.map_err(|error| anyhow!(report::gave_up_among(error, Some(names))))?;
    let row = |(&rule, span): (&usize, &std::ops::Range<usize>)| {
        format!("{}\t{:?}\n", names[rule], text[span.clone()].as_bstr())
    };
    let rows: String = first_matches.iter().map(row).collect();
    Stdout::print(if rows.is_empty() { b"No rule matches.\n" } else { rows.as_bytes() });
    Ok(!rows.is_empty())
}
