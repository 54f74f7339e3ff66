//! The arguments of `sections`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Args, ValueHint};

use super::advice::{self, WalkPurpose};
use super::input::InputArgs;
use super::logs::{LogArgs, OutlineArgs};
use super::pattern::{DialectArgs, SyntaxArgs};
use crate::input::render::Times;
use crate::input::walk::Archives;
use crate::job::{Job, Run, Task};
use crate::output::Palette;
use crate::output::rows::{Column, Contents, ContentsFormat, Formulas, Naming};
use crate::system::exit_status::Meaning;
use crate::system::{doubts, terminal};

/// What every row has of its line, besides the number.
const COLUMNS: [Column; 2] = [Column::Job, Column::Section];

#[derive(Args)]
#[command(disable_help_flag = true)]
#[command(mut_args(in_summary))]
pub struct SectionsArgs {
    /// Logs, their archives and directories; none, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,
    /// Print each row as a line of JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV, with a header
    #[arg(long, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "safe")]
    #[arg(hide_possible_values = true, long_help = super::help::CSV)]
    csv: Option<Formulas>,
    /// Add the file name, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Leave out file names; without a path, print this summary
    #[arg(short = 'h', long)]
    no_filename: bool,
    /// Let --job and --section ignore case
    #[arg(short, long)]
    ignore_case: bool,
    /// Print every option, with examples
    #[arg(long, action = ArgAction::HelpLong, hide_short_help = true)]
    help: Option<bool>,
    /// Accepted; it is implied
    #[arg(long, hide = true)]
    ci: bool,
    #[command(flatten)]
    outline: OutlineArgs,
    #[command(flatten)]
    dialect: DialectArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// The other commands leave `--section-start` out of their short help.
fn in_summary(option: Arg) -> Arg {
    if option.get_id() == "section_start" { option.hide_short_help(false) } else { option }
}

impl SectionsArgs {
    /// Whether `-h` was meant as in other programs.
    pub fn wants_summary(&self) -> bool {
        self.no_filename && self.paths.is_empty()
    }

    pub fn check(self, matches: &ArgMatches) -> Result<Job> {
        doubts::set_policy(doubts::Policy { is_strict: false, hides_input: self.input.no_messages });
        let mut advice = Vec::from(advice::about_skipped_files(WalkPurpose::Search));
        advice.extend(self.outline.selects_none().then(advice::about_missing_sections));
        let (logs, syntax) = (LogArgs::ci(self.outline), SyntaxArgs::plain(self.ignore_case, self.dialect));
        advice.extend(logs.advice(&COLUMNS));

        let mut input = self.input.check(self.paths, syntax.dialect.units(), false, Archives::Directories, matches)?;
        logs.apply(&mut input, &syntax, &COLUMNS)?;
        input.rendering.times = Times::OrOfMarkers;
        input.warns_of_copies = !self.input.no_messages;
        advice.extend(input.selection.has_globs().then(advice::about_globs));
        let (status, hides_unreadable) = (Meaning::SuccessIfSelected, self.input.no_messages);
        let run = Run { input, advice, status, hides_unreadable, ..Run::default() };

        let contents = Contents {
            format: match self.csv {
                Some(formulas) => ContentsFormat::Csv(formulas),
                None if self.json => ContentsFormat::Json,
                None if io::stdout().is_terminal() => ContentsFormat::Bars(Palette::new(terminal::wants_colour())),
                None => ContentsFormat::Text,
            },
            naming: match () {
                () if self.with_filename => Naming::Always,
                () if self.no_filename => Naming::Never,
                () => Naming::IfSeveral,
            },
        };
        Ok(Job::Run(Box::new(run), Box::new(Task::Sections(contents))))
    }
}
