//! `--rules`: named patterns in ranked order, from files.

use std::collections::BTreeSet;
use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};
use clap::{Args, ValueHint};
use pyre_engine::Pattern;

use super::pattern::PatternArgs;
use super::rule_file::{self, Entry};
use super::{diagnose, footprint, mistakes};
use crate::matching::Patterns;
use crate::system::{Doubt, report};

/// The most rules that one warning names.
const MOST_NAMED: usize = 10;

/// The keys of gitleaks that only narrow a rule or describe the file. To ignore them cannot lose a match.
const HARMLESS_KEYS: [&str; 9] =
    ["allowlist", "allowlists", "entropy", "keywords", "minVersion", "path", "required", "skipReport", "title"];

#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct RuleFiles {
    /// Named patterns, from a TOML file; repeatable
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["regexp", "file", "pattern_file", "longest"])]
    rules: Vec<OsString>,
}

/// The rules of all files, and what there is to say of them.
#[derive(Default)]
struct Loaded {
    patterns: Vec<Pattern<[u8]>>,
    names: Vec<String>,
    secret_groups: Vec<Option<usize>>,
    faults: Vec<anyhow::Error>,
    warnings: Vec<String>,
    ignored_keys: BTreeSet<String>,
    without_pattern: Vec<String>,
    /// Whether one of those is no rule about file names either, so that its pattern may be under a mistyped key.
    has_empty_entry: bool,
}

impl RuleFiles {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Reads all the rules. Each bad one is reported, and the last is the error.
    pub fn read(&self, syntax: &PatternArgs) -> Result<Patterns> {
        let (mut loaded, mut bytes) = (Loaded::default(), 0);
        for path in &self.rules {
            match rule_file::read(path, &mut loaded.ignored_keys) {
                Ok(entries) => {
                    let texts = entries.iter().filter_map(|entry| entry.pattern.as_ref().ok()?.as_ref());
                    bytes += texts.map(|text| footprint::estimate(text.as_bytes(), false)).sum::<u64>();
                    footprint::check(bytes)?;
                    loaded.add(&path.display().to_string(), entries, syntax);
                }
                Err(fault) => loaded.faults.push(fault),
            }
        }
        if let Some(last) = loaded.faults.pop() {
            loaded.faults.iter().for_each(report::usage_error);
            bail!(last);
        }
        match loaded.what_is_ignored() {
            Some(message) if loaded.may_miss_matches() => Doubt::about_pattern(message).record(),
            Some(message) => report::remark(message),
            None => {}
        }
        loaded.warnings.iter().take(MOST_NAMED).map(Doubt::about_pattern).for_each(Doubt::record);
        let patterns = syntax.flags.any_of(loaded.patterns, syntax.extent());
        Ok(Patterns {
            rule_names: Some(loaded.names.into()),
            secret_groups: loaded.secret_groups,
            is_ranked: true,
            ..patterns
        })
    }
}

impl Loaded {
    fn add(&mut self, file: &str, entries: Vec<Entry>, syntax: &PatternArgs) {
        if entries.iter().all(|entry| entry.pattern == Ok(None)) {
            let fix = "each begins with [[rule]], and has a name and a pattern";
            return self.faults.push(anyhow!("{file}: it has no rule; {fix}"));
        }
        let parse = syntax.flags.parser();
        for Entry { line, name, pattern, secret_group, has_path } in entries {
            let title = || name.as_deref().map_or("rule".to_owned(), |name| format!("rule {}", quoted(name)));
            match pattern.map(|text| text.map(|text| parse(text.as_bytes()))) {
                Ok(Some(Ok(pattern))) => {
                    let warnings = pattern.warnings().iter().map(diagnose::worded);
                    self.warnings
                        .extend(warnings.map(|warning| format!("{file}: line {line}: {}: {warning}", title())));
                    self.secret_groups.push(secret_group);
                    self.patterns.push(pattern);
                    self.names.extend(name);
                }
                Ok(Some(Err(error))) => {
                    self.faults.push(anyhow!("{file}: line {line}: {}", diagnose::refusal(&title(), &error)))
                }
                Ok(None) => {
                    self.has_empty_entry |= !has_path;
                    self.without_pattern.push(name.as_deref().map_or(format!("line {line} of {file}"), quoted));
                }
                Err(fault) => self.faults.push(anyhow!("{file}: line {line}: bad {}: {fault}", title())),
            }
        }
    }

    /// Whether the program that the file was written for could find more with what we ignore.
    fn may_miss_matches(&self) -> bool {
        self.has_empty_entry || self.ignored_keys.iter().any(|key| !HARMLESS_KEYS.contains(&key.as_str()))
    }

    fn what_is_ignored(&self) -> Option<String> {
        let keys: Vec<String> = self.ignored_keys.iter().map(|key| key.escape_debug().to_string()).collect();
        let parts = [("these keys", &keys), ("these entries, which have no pattern", &self.without_pattern)];
        let parts = parts
            .iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(what, list)| format!("{what}: {}", list.join(", ")));
        parts.reduce(|one, other| format!("{one}; and {other}")).map(|parts| format!("--rules ignores {parts}"))
    }
}

fn quoted(name: &str) -> String {
    format!("{name:?}")
}

/// For rules whose subjects are lines.
pub fn doubt_line_crossing(patterns: &Patterns, are_literal: bool) {
    let rules = patterns.list.iter().zip(patterns.rule_names.iter().flat_map(|names| names.iter()));
    let crosses =
        |rule: &Pattern<[u8]>| rule.needs('\n') || (!are_literal && mistakes::is_written_to_cross_lines(rule));
    let names: Vec<String> = rules.filter(|(rule, _)| crosses(rule)).map(|(_, name)| quoted(name)).collect();
    if !names.is_empty() {
        let more =
            if names.len() > MOST_NAMED { format!(", and {} more", names.len() - MOST_NAMED) } else { String::new() };
        Doubt::about_pattern(format_args!(
            "these rules are written to run over line ends, but see one line at a time, so use --whole for them: {}{more}",
            names[..names.len().min(MOST_NAMED)].join(", ")
        ))
        .record();
    }
}
