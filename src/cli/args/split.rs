//! The arguments of `split`.

use std::ffi::OsString;

use anyhow::Result;
use clap::{ArgMatches, Args, ValueHint};

use super::pattern::PatternArgs;
use super::run::{RunArgs, Usage};
use super::sources::{PatternSources, bytes_of};
use crate::job::{FieldRange, Job, Split, Task};
use crate::output::rows::{Format, Formulas, Table, Text};

#[derive(Args)]
pub struct SplitArgs {
    /// A Python regular expression, which matches the separators
    #[arg(value_hint = ValueHint::Other)]
    pattern: Option<OsString>,
    /// Files and directories; none, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,
    /// Split each line at most N times; 0 is no limit
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, allow_negative_numbers = true)]
    maxsplit: usize,
    /// Print these fields: 1,3-5 or 2- or -1, the last
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_delimiter = ',', value_parser = field_range)]
    fields: Vec<FieldRange>,
    /// Put TEXT between fields, not a tab
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["csv", "json"])]
    join: Option<OsString>,
    /// Print the fields as CSV
    #[arg(long, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "safe")]
    #[arg(hide_possible_values = true, long_help = super::help::CSV, conflicts_with = "json")]
    csv: Option<Formulas>,
    /// Print each line's fields as JSON
    #[arg(long)]
    json: bool,
    /// Exit with 1 if nothing matched
    #[arg(long)]
    exit_status: bool,
    #[command(flatten)]
    sources: PatternSources,
    #[command(flatten)]
    syntax: PatternArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl SplitArgs {
    pub fn lacks_pattern(&self) -> bool {
        self.pattern.is_none() && self.sources.is_empty()
    }

    pub fn check(self, matches: &ArgMatches) -> Result<Job> {
        self.run.set_doubt_policy();
        self.run.logs.check_text_column(self.json || self.csv.is_some())?;
        let mut operands = self.pattern.into_iter().chain(self.paths);
        let texts = self.sources.read(matches, &mut operands, self.syntax.flags.dialect.units())?;
        let mut patterns = self.run.patterns(&texts, &self.syntax)?;
        patterns.options.limit = (self.maxsplit > 0).then_some(self.maxsplit);
        let run = self.run.check(
            operands.collect(),
            &self.syntax,
            &patterns.list,
            Usage { json: self.json, is_filter: !self.exit_status, ..Usage::default() },
            matches,
        )?;
        let table = Table::new(match self.csv {
            Some(formulas) => Format::Csv(formulas),
            None if self.json => Format::json(&patterns),
            None => {
                let joiner = self.join.as_ref().map_or(&b"\t"[..], |text| bytes_of(text)).to_vec();
                Format::Text(Text { joiner, ..Text::new(self.run.row_end(), patterns.units) })
            }
        })
        .with_columns(self.run.logs.columns(self.json));
        Ok(Job::Run(Box::new(run), Box::new(Task::Split(Split { patterns, fields: self.fields, table }))))
    }
}

/// Reads `N`, `N-M` or `N-`, where a negative number counts from the end.
fn field_range(text: &str) -> Result<FieldRange, &'static str> {
    let number = |text: &str| match text.parse::<isize>() {
        Ok(0) => Err("fields are numbered from 1, and -1 is the last"),
        Ok(number) => Ok(number),
        Err(_) => Err("expected a field or a range, such as 2, 3-5, 4- or -1"),
    };
    let Some(dash) = text.match_indices('-').map(|(at, _)| at).find(|&at| at > 0) else {
        return number(text).map(FieldRange::One);
    };
    let (first, last) = (number(&text[..dash])?, if dash + 1 == text.len() { -1 } else { number(&text[dash + 1..])? });
    if first.signum() == last.signum() && first > last {
        return Err("the range runs backwards");
    }
    Ok(FieldRange::Span { first, last })
}
