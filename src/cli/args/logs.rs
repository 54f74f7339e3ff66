//! The options for logs as CI services hand them out: rendering, prefixes, sections and ranges.

use std::ffi::OsString;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use pyre_engine::block::Function;

use super::advice;
use super::pattern::{Purpose, SyntaxArgs};
use crate::input::render::{self, Escapes, Events, Times};
use crate::input::{self, Observations, sections};
use crate::job::Advice;
use crate::output::rows::Column;
use crate::system::Doubt;

/// The most bytes in a block of which every line may be a header of the user's own. Such a block takes 80 times its size.
const BLOCK_OF_HEADERS: usize = 64 << 10;

#[derive(Args, Default)]
#[command(next_help_heading = "CI logs")]
pub struct LogArgs {
    /// Read a CI log as the service's page shows it
    #[arg(long, long_help = super::help::CI)]
    pub ci: bool,
    /// Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces
    #[arg(long, hide_short_help = true)]
    render: bool,
    /// Remove colours and other terminal escapes before matching
    #[arg(long, hide_short_help = true)]
    strip_ansi: bool,
    #[command(flatten)]
    outline: OutlineArgs,
    /// Leave out the script that GitHub echoes before each step runs
    #[arg(long, hide_short_help = true)]
    no_script: bool,
    /// Add any of job,section,time to each row
    #[arg(long, value_name = "LIST", value_delimiter = ',', long_help = super::help::SHOW)]
    #[arg(hide_possible_values = true)]
    show: Vec<Shown>,
    /// The same as --show section
    #[arg(long, hide_short_help = true)]
    show_section: bool,
    /// Only from each line in which PATTERN is found, as in sed's /FROM/,/UNTIL/
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    from: Vec<OsString>,
    /// Only up to and including the next line in which PATTERN is found
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    until: Vec<OsString>,
}

// Those that `pyre sections` has too.
#[derive(Args, Default)]
#[command(next_help_heading = "CI logs")]
pub struct OutlineArgs {
    /// Remove what PATTERN matches at the start of each line
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    strip_prefix: Vec<OsString>,
    /// Only the jobs whose name has PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    job: Vec<OsString>,
    /// Only the sections whose title has PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    section: Vec<OsString>,
    /// Start a section where PATTERN starts a line
    ///
    /// That is in place of the services' headers. The title is group 1, or else the line.
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    section_start: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Shown {
    Job,
    Section,
    Time,
    Text,
}

impl OutlineArgs {
    /// Whether none of them has a pattern whose failure would explain that there is no section.
    pub fn selects_none(&self) -> bool {
        self.job.is_empty() && self.section.is_empty() && self.section_start.is_empty()
    }
}

impl LogArgs {
    /// `--ci`, with nothing but the `outline`.
    pub fn ci(outline: OutlineArgs) -> LogArgs {
        LogArgs { ci: true, outline, ..LogArgs::default() }
    }

    /// The columns that `--show` asks for, in the order of a row.
    pub fn shown(&self) -> Vec<Column> {
        let all = [
            (Shown::Job, Column::Job),
            (Shown::Section, Column::Section),
            (Shown::Time, Column::Time),
            (Shown::Text, Column::Text),
        ];
        let is_shown = |shown| self.show.contains(&shown) || (shown == Shown::Section && self.show_section);
        all.into_iter().filter_map(|(shown, column)| is_shown(shown).then_some(column)).collect()
    }

    /// The columns that these options add to a row. Under `--ci`, JSON always has the time and then the section.
    pub fn columns(&self, json: bool) -> Vec<Column> {
        let shown = self.shown();
        if !(self.ci && json) {
            return shown;
        }
        let is_added = |column: &Column| matches!(column, Column::Time | Column::Section) || shown.contains(column);
        [Column::Job, Column::Time, Column::Section, Column::Text].into_iter().filter(is_added).collect()
    }

    /// Refuses `--show text`, unless the output `can_show` it.
    pub fn check_text_column(&self, can_show: bool) -> Result<()> {
        if self.show.contains(&Shown::Text) && !can_show {
            bail!("--show text adds a column to --csv or a key to --json, and needs one of them");
        }
        Ok(())
    }

    /// Sets how the `input` is rendered and annotated, for rows that use these `columns`.
    pub fn apply(&self, input: &mut input::Options, syntax: &SyntaxArgs, columns: &[Column]) -> Result<()> {
        let OutlineArgs { strip_prefix, job, section, section_start } = &self.outline;
        let query = |texts: &[OsString], purpose, function| {
            let groups = matches!(purpose, Purpose::Layout("--section-start"));
            if let (Purpose::Filter(option) | Purpose::Layout(option), [earlier @ .., last]) = (purpose, texts)
                && earlier.iter().any(|text| text != last)
            {
                Doubt::about_pattern(format_args!("only the last {option} counts; join the patterns with |")).record();
            }
            texts.last().map(|text| syntax.pattern(text, purpose)?.query(function, groups)).transpose()
        };
        input.sections = sections::Options {
            shows_sections: columns.contains(&Column::Section),
            shows_jobs: columns.contains(&Column::Job),
            separates_jobs: false,
            section_start: query(section_start, Purpose::Layout("--section-start"), Function::Match)?,
            section: query(section, Purpose::Filter("--section"), Function::Search)?,
            job: query(job, Purpose::Filter("--job"), Function::Search)?,
            omits_scripts: self.no_script,
            from: query(&self.from, Purpose::Filter("--from"), Function::Search)?,
            until: query(&self.until, Purpose::Filter("--until"), Function::Search)?,
        };
        input.rendering = render::Options {
            escapes: match () {
                () if self.ci => Escapes::RenderedAsCi,
                () if self.render => Escapes::Rendered,
                () if self.strip_ansi => Escapes::Stripped,
                () => Escapes::Kept,
            },
            events: match () {
                () if input.sections.needs_sections() && section_start.is_empty() => Events::All,
                () if input.sections.needs_outline() => Events::JobsAndScripts,
                () => Events::None,
            },
            times: if columns.contains(&Column::Time) { Times::OfPrefixes } else { Times::None },
            own_prefix: query(strip_prefix, Purpose::Layout("--strip-prefix"), Function::Match)?,
        };
        if !section_start.is_empty() {
            input.cutting.block_size = input.cutting.block_size.min(BLOCK_OF_HEADERS);
        }
        Ok(())
    }

    /// What to say of an option whose pattern never matches, or that can have no effect. Rows have the
    /// `fields`, besides those of `--show`.
    pub fn advice(&self, fields: &[Column]) -> Vec<Advice> {
        let (OutlineArgs { job, section, section_start, .. }, shown) = (&self.outline, self.shown());
        let has_headers = self.ci || !section_start.is_empty();
        let is_printed = |column| shown.contains(&column) || fields.contains(&column);
        let needs_ci = !job.is_empty() || self.no_script || is_printed(Column::Job) || is_printed(Column::Time);
        let names_sections = !section.is_empty() || shown.contains(&Column::Section);
        let no_title = format!(
            "the --section pattern was found in no section's title; `pyre sections` lists the titles{}",
            advice::about_pasted_name(section)
        );
        let no_job = format!(
            "the --job pattern was found in no job's name; only gh's output and GitHub's zip name jobs, \
             and `pyre sections` lists them{}",
            advice::about_pasted_name(job)
        );
        let no_sections = format!(
            "there are no sections for {}; --ci finds those of CI services, and --section-start any others",
            if names_sections { "--section or --show-section" } else { r"\g<@section>" }
        );
        let uses_sections = names_sections || fields.contains(&Column::Section);
        let no_opening = format!(
            "the --from pattern was found in no line{}, so the range never opened",
            if self.no_script || !job.is_empty() { " that --job and --no-script leave" } else { "" }
        );
        let observed = [
            (
                !section.is_empty(),
                Observations::BRANCH,
                "the --section pattern names a parallel branch, but the log does not tell which branch wrote a line; \
                 name the stage around it",
            ),
            (
                self.no_script,
                Observations::UNENDED_SCRIPT,
                "a ##[group]Run has no ##[endgroup], so --no-script may have left out more than its script",
            ),
            (
                uses_sections && section_start.is_empty(),
                Observations::UNENDED_ACTION,
                "a ##[start-action has no ##[end-action, so the rest of its job was taken for one step; \
                 --section-start '##\\[group\\](Run .*)' starts a section at every step, inner ones too",
            ),
        ];
        let observed = observed.into_iter().filter(|&(is_given, ..)| is_given).map(|(_, when, message)| Advice {
            when,
            unless: Observations::empty(),
            doubt: Doubt::about_input(message),
        });
        [
            (
                !section_start.is_empty(),
                Observations::SECTION_START,
                "the --section-start pattern matched at the start of no line",
            ),
            (!section.is_empty() && has_headers, Observations::SECTION | Observations::BRANCH, &no_title),
            (uses_sections && !has_headers, Observations::empty(), &no_sections),
            (!job.is_empty() && self.ci, Observations::JOB, &no_job),
            (needs_ci && !self.ci, Observations::empty(), "there are no jobs, times or scripts without --ci"),
            (!self.from.is_empty(), Observations::FROM, &no_opening),
        ]
        .into_iter()
        .filter(|&(is_given, ..)| is_given)
        .map(|(_, matched, message)| advice::about_unmatched_option(matched, message))
        .chain(observed)
        .collect()
    }
}
