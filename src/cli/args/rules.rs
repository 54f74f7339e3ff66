//! `--rules`: named patterns in ranked order, from files.

use std::collections::BTreeSet;
use std::ffi::OsString;

use anyhow::{Result, anyhow};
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

pub struct Rule {
    pub name: String,
    pub pattern: Pattern<[u8]>,
    pub secret_group: Option<usize>,
    pub keywords: Vec<String>,
}

/// Reads the text of a rule's pattern. The flag says whether that is under gitleaks' key.
pub type Parser<'a> = &'a dyn Fn(&str, bool) -> Result<Pattern<[u8]>, pyre_engine::Error>;

/// The rules of all files, and what there is to say of them.
#[derive(Default)]
pub struct Loaded {
    pub rules: Vec<Rule>,
    faults: Vec<anyhow::Error>,
    warnings: Vec<String>,
    ignored_keys: BTreeSet<String>,
    /// The name of each entry without a pattern, and whether it is a rule about the names of files.
    without_pattern: Vec<(String, bool)>,
}

impl RuleFiles {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub fn read(&self, syntax: &PatternArgs) -> Result<Patterns> {
        let parse = syntax.flags.parser();
        let loaded = Loaded::from_files(&self.rules, &|text, _| parse(text.as_bytes()))?;
        loaded.warn();
        let (names, (list, secret_groups)): (Vec<_>, _) =
            loaded.rules.into_iter().map(|rule| (rule.name, (rule.pattern, rule.secret_group))).unzip();
        let patterns = syntax.flags.any_of(list, syntax.extent());
        Ok(Patterns { rule_names: Some(names.into()), secret_groups, is_ranked: true, ..patterns })
    }
}

impl Loaded {
    /// Each bad rule is reported, and the last is the error.
    pub fn from_files(paths: &[OsString], parse: Parser) -> Result<Loaded> {
        let (mut loaded, mut bytes) = (Loaded::default(), 0);
        for path in paths {
            match rule_file::read(path, &mut loaded.ignored_keys) {
                Ok(entries) => {
                    let texts = entries.iter().filter_map(|entry| entry.pattern.as_ref().ok()?.as_ref());
                    bytes += texts.map(|text| footprint::estimate(text.as_bytes(), false)).sum::<u64>();
                    footprint::check(bytes)?;
                    loaded.add(&path.display().to_string(), entries, parse);
                }
                Err(fault) => loaded.faults.push(fault),
            }
        }
        let Some(last) = loaded.faults.pop() else { return Ok(loaded) };
        loaded.faults.iter().for_each(report::usage_error);
        Err(last)
    }

    fn add(&mut self, file: &str, entries: Vec<Entry>, parse: Parser) {
        if entries.iter().all(|entry| entry.pattern == Ok(None)) {
            let fix = "each begins with [[rule]], and has a name and a pattern";
            return self.faults.push(anyhow!("{file}: it has no rule; {fix}"));
        }
        for Entry { line, name, pattern, is_re2, secret_group, keywords, has_path } in entries {
            let title = || name.as_deref().map_or("rule".to_owned(), |name| format!("rule {}", quoted(name)));
            match pattern.map(|text| text.map(|text| parse(&text, is_re2))) {
                Ok(Some(Ok(pattern))) => {
                    let warnings = pattern.warnings().iter().map(diagnose::worded);
                    self.warnings
                        .extend(warnings.map(|warning| format!("{file}: line {line}: {}: {warning}", title())));
                    self.rules.push(Rule { name: name.unwrap_or_default(), pattern, secret_group, keywords });
                }
                Ok(Some(Err(error))) => {
                    self.faults.push(anyhow!("{file}: line {line}: {}", diagnose::refusal(&title(), &error)))
                }
                Ok(None) => self
                    .without_pattern
                    .push((name.as_deref().map_or(format!("line {line} of {file}"), quoted), has_path)),
                Err(fault) => self.faults.push(anyhow!("{file}: line {line}: bad {}: {fault}", title())),
            }
        }
    }

    /// Leaves out of the warnings what could only have narrowed the rules.
    pub fn forget_harmless(&mut self) {
        self.ignored_keys.retain(|key| !HARMLESS_KEYS.contains(&key.as_str()));
        self.without_pattern.retain(|&(_, has_path)| !has_path);
    }

    pub fn warn(&self) {
        // The program that the file was written for may find more with a key that we do not know.
        let may_miss_matches = self.without_pattern.iter().any(|&(_, has_path)| !has_path)
            || self.ignored_keys.iter().any(|key| !HARMLESS_KEYS.contains(&key.as_str()));
        match self.what_is_ignored() {
            Some(message) if may_miss_matches => Doubt::about_pattern(message).record(),
            Some(message) => report::remark(message),
            None => {}
        }
        self.warnings.iter().take(MOST_NAMED).map(Doubt::about_pattern).for_each(Doubt::record);
    }

    fn what_is_ignored(&self) -> Option<String> {
        let keys: Vec<String> = self.ignored_keys.iter().map(|key| key.escape_debug().to_string()).collect();
        let entries: Vec<String> = self.without_pattern.iter().map(|(name, _)| name.clone()).collect();
        let parts = [("these keys", keys), ("these entries, which have no pattern", entries)];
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
