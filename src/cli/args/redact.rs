//! The arguments of `redact`. It has few, since each of `sub`'s that narrows the search could leak a secret.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::{Result, bail};
use clap::{Args, ValueHint};
use pyre_engine::{Dialect, Pattern};

use super::advice;
use super::input::ReadingArgs;
use super::secrets::{SecretArgs, Syntax};
use super::size::size;
use super::sources::bytes_of;
use super::sub::prepare_to_write_back;
use crate::input::blocks::Subjects;
use crate::input::walk::{Archives, Binaries, Editing, Selection};
use crate::job::{Job, Redact, Run, Task};
use crate::matching;
use crate::system::exit_status::Meaning;

#[derive(Args)]
pub struct RedactArgs {
    /// Files and directories; none, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,
    #[command(flatten)]
    secrets: SecretArgs,
    /// Put TEXT in place of each secret
    #[arg(long, value_name = "TEXT", default_value = "***", allow_hyphen_values = true)]
    with: OsString,
    /// Ignore case, in values too
    #[arg(short, long)]
    ignore_case: bool,
    /// Read the patterns as PCRE
    #[arg(short = 'P', long)]
    perl_regexp: bool,
    /// Edit the files
    #[arg(long)]
    in_place: bool,
    /// Count the replacements on standard error
    #[arg(long)]
    stats: bool,
    /// Exit with 1 if no secret was found
    #[arg(long)]
    exit_status: bool,
    /// The work allowed on undecided text, for a pattern outside the linear-time promise
    #[arg(long, value_name = "STEPS", value_parser = size, hide_short_help = true)]
    step_limit: Option<u64>,
    /// At the end, tell on standard error how many patterns there were, and nothing of their text
    #[arg(long, hide_short_help = true)]
    debug: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

impl RedactArgs {
    pub fn check(self) -> Result<Job> {
        if self.in_place && self.paths.is_empty() {
            bail!("--in-place needs the files or directories to edit; standard input cannot be edited");
        }
        let dialect = if self.perl_regexp { Dialect::Pcre } else { Dialect::Python };
        let secrets =
            self.secrets.check(Syntax { dialect, ignores_case: self.ignore_case, step_limit: self.step_limit })?;
        if self.debug {
            matching::watch_in_secret(secrets.patterns.list.len());
        }
        let selection = Selection {
            hidden: true,
            ignored: true,
            spares_git: true,
            binaries: Binaries::Text,
            archives: Archives::Refused,
            ..Selection::default()
        };
        let mut input = self.reading.options(self.paths, selection);
        let most_undecided = input.cutting.most_subject;
        input.editing = self.in_place.then_some(Editing::InPlace { backup: None });
        input.cutting.subjects = Subjects::Whole;
        input.cutting.may_cut_lines = true;
        input.decoding.ignores_lone_returns = true;
        let replacement = bytes_of(&self.with).to_vec();
        let mut run = Run {
            input,
            checks_utf8: !replacement.is_ascii() || secrets.patterns.list.iter().any(Pattern::involves_non_ascii),
            status: if self.exit_status { Meaning::SuccessIfSelected } else { Meaning::AlwaysSuccess },
            advice: vec![advice::about_unredacted_links()],
            rule_names: secrets.patterns.rule_names.clone(),
            ..Run::default()
        };
        let writes_utf8 = !self.in_place && io::stdout().is_terminal();
        prepare_to_write_back(&mut run, writes_utf8)?;
        let redact = Redact { secrets, replacement, stats: self.stats, writes_utf8, most_undecided };
        Ok(Job::Run(Box::new(run), Box::new(Task::Redact(redact))))
    }
}
