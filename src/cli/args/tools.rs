//! The arguments of `escape` and `explain`.

use std::ffi::OsString;

use anyhow::Result;
use clap::{ArgMatches, Args, ValueHint};

use super::pattern::{DialectArgs, PatternArgs};
use super::rules::RuleFiles;
use super::sources::{PatternSources, bytes_of};
use crate::job::{Escape, Explain, Job, Run, Task};

#[derive(Args)]
pub struct EscapeArgs {
    /// Text to escape; without any, each line of standard input
    #[arg(value_name = "TEXT", value_hint = ValueHint::Other)]
    texts: Vec<OsString>,
    #[command(flatten)]
    dialect: DialectArgs,
}

impl EscapeArgs {
    pub fn check(self) -> Result<Job> {
        let escape = Escape { dialect: self.dialect.dialect(), units: self.dialect.units() };
        if self.texts.is_empty() {
            return Ok(Job::Run(Box::new(Run::on_standard_input(escape.units)), Box::new(Task::Escape(escape))));
        }
        Ok(Job::Print(
            self.texts.iter().flat_map(|text| escape.apply(bytes_of(text)).into_iter().chain(*b"\n")).collect(),
        ))
    }
}

#[derive(Args)]
pub struct ExplainArgs {
    /// A Python regular expression
    #[arg(value_hint = ValueHint::Other, conflicts_with_all = ["regexp", "file", "pattern_file", "rules"])]
    pattern: Option<OsString>,
    /// Show how it matches TEXT, or where it gets stuck
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    against: Option<OsString>,
    #[command(flatten)]
    sources: PatternSources,
    #[command(flatten)]
    rules: RuleFiles,
    #[command(flatten)]
    syntax: PatternArgs,
}

impl ExplainArgs {
    pub fn lacks_pattern(&self) -> bool {
        self.pattern.is_none() && self.sources.is_empty() && self.rules.is_empty()
    }

    pub fn check(self, matches: &ArgMatches) -> Result<Job> {
        let flags = &self.syntax.flags;
        let patterns = if self.rules.is_empty() {
            let texts = self.sources.read(matches, &mut self.pattern.into_iter(), self.syntax.flags.dialect.units())?;
            flags.any_of(flags.parse_all(&texts)?, self.syntax.extent())
        } else {
            self.rules.read(&self.syntax)?
        };
        let against = self.against.map(|text| bytes_of(&text).to_vec());
        Ok(Job::Explain(Explain { patterns, against }))
    }
}
