//! `--rules`: named patterns in ranked order, from files.

use std::collections::BTreeSet;
use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};
use clap::{Args, ValueHint};
use pyre_engine::Pattern;

use super::pattern::PatternArgs;
use super::rule_file::{self, Entry};
use super::{diagnose, footprint};
use crate::matching::Patterns;
use crate::system::report;

/// The most rules that one warning names.
const MOST_NAMED: usize = 10;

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
    faults: Vec<anyhow::Error>,
    warnings: Vec<String>,
    ignored_keys: BTreeSet<String>,
    without_pattern: Vec<String>,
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
            loaded.faults.iter().for_each(report::error);
            bail!(last);
        }
        loaded.what_is_ignored().iter().chain(loaded.warnings.iter().take(MOST_NAMED)).for_each(report::warning);
        let patterns = syntax.flags.any_of(loaded.patterns, syntax.extent());
        Ok(Patterns { rule_names: Some(loaded.names.into()), ..patterns })
    }
}

impl Loaded {
    fn add(&mut self, file: &str, entries: Vec<Entry>, syntax: &PatternArgs) {
        if entries.iter().all(|entry| entry.pattern == Ok(None)) {
            let fix = "each begins with [[rule]], and has a name and a pattern";
            return self.faults.push(anyhow!("{file}: it has no rule; {fix}"));
        }
        let parse = syntax.flags.parser();
        for Entry { line, name, pattern } in entries {
            let title = || name.as_deref().map_or("rule".to_owned(), |name| format!("rule {}", quoted(name)));
            match pattern.map(|text| text.map(|text| parse(text.as_bytes()))) {
                Ok(Some(Ok(pattern))) => {
                    let warnings = pattern.warnings().iter().map(diagnose::worded);
                    self.warnings
                        .extend(warnings.map(|warning| format!("{file}: line {line}: {}: {warning}", title())));
                    self.patterns.push(pattern);
                    self.names.extend(name);
                }
                Ok(Some(Err(error))) => {
                    self.faults.push(anyhow!("{file}: line {line}: {}", diagnose::refusal(&title(), &error)))
                }
                Ok(None) => self.without_pattern.push(name.as_deref().map_or(format!("line {line} of {file}"), quoted)),
                Err(fault) => self.faults.push(anyhow!("{file}: line {line}: bad {}: {fault}", title())),
            }
        }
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

/// Warns of the rules that cannot match a line.
pub fn warn_of_line_feeds(patterns: &Patterns) {
    let rules = patterns.list.iter().zip(patterns.rule_names.iter().flat_map(|names| names.iter()));
    let names: Vec<String> =
        rules.filter(|(rule, _)| rule.needs('\n')).map(|(_, name)| quoted(name)).take(MOST_NAMED).collect();
    if !names.is_empty() {
        report::warning(format_args!(
            r"these rules need a \n, but a line is matched without its line end, so use --whole for them: {}",
            names.join(", ")
        ));
    }
}
