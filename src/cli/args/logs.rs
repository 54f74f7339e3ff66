//! The options for logs as CI services hand them out: rendering, prefixes, sections and ranges.

use std::ffi::OsString;

use anyhow::Result;
use clap::Args;
use pyre_engine::block::Function;

use super::advice;
use super::pattern::{Purpose, SyntaxArgs};
use crate::input::render::{self, Escapes, Events, Times};
use crate::input::{Observations, sections};
use crate::job::Advice;
use crate::output::rows::Column;
use crate::system::Doubt;

#[derive(Args)]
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
    /// Remove what PATTERN matches at the start of each line
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    strip_prefix: Option<OsString>,
    /// Only the jobs in whose name PATTERN is found
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    job: Option<OsString>,
    /// Only the sections in whose title PATTERN is found
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    section: Option<OsString>,
    /// A section starts at each line that PATTERN matches at its start; its title is group 1, or else the line
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    section_start: Option<OsString>,
    /// Leave out the script that GitHub echoes before each step runs
    #[arg(long, hide_short_help = true)]
    no_script: bool,
    /// Add the title of the section
    #[arg(long, hide_short_help = true)]
    pub show_section: bool,
    /// Only from each line in which PATTERN is found, as in sed's /FROM/,/UNTIL/
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    from: Option<OsString>,
    /// Only until the next line in which PATTERN is found, and with it
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    until: Option<OsString>,
}

impl LogArgs {
    /// The columns that these options add to a row.
    pub fn columns(&self, json: bool) -> impl Iterator<Item = Column> + use<> {
        let is_all = self.ci && json;
        is_all.then_some(Column::Time).into_iter().chain((is_all || self.show_section).then_some(Column::Section))
    }

    pub fn check(&self, syntax: &SyntaxArgs, json: bool) -> Result<(render::Options, sections::Options)> {
        let query = |text: &Option<OsString>, purpose, function| {
            let groups = matches!(purpose, Purpose::Layout("--section-start"));
            text.as_ref().map(|text| syntax.pattern(text, purpose)?.query(function, groups)).transpose()
        };
        let sections = sections::Options {
            shows_sections: self.columns(json).any(|column| column == Column::Section),
            section_start: query(&self.section_start, Purpose::Layout("--section-start"), Function::Match)?,
            section: query(&self.section, Purpose::Filter("--section"), Function::Search)?,
            shows_jobs: false,
            job: query(&self.job, Purpose::Filter("--job"), Function::Search)?,
            omits_scripts: self.no_script,
            from: query(&self.from, Purpose::Filter("--from"), Function::Search)?,
            until: query(&self.until, Purpose::Filter("--until"), Function::Search)?,
        };
        let rendering = render::Options {
            escapes: match () {
                () if self.ci => Escapes::RenderedAsCi,
                () if self.render => Escapes::Rendered,
                () if self.strip_ansi => Escapes::Stripped,
                () => Escapes::Kept,
            },
            events: match () {
                () if sections.needs_sections() && self.section_start.is_none() => Events::All,
                () if sections.needs_outline() => Events::JobsAndScripts,
                () => Events::None,
            },
            times: if self.columns(json).any(|column| column == Column::Time) {
                Times::OfPrefixes
            } else {
                Times::None
            },
            own_prefix: query(&self.strip_prefix, Purpose::Layout("--strip-prefix"), Function::Match)?,
        };
        Ok((rendering, sections))
    }

    /// The bytes in a block, if the usual number would take too much memory.
    pub fn block_size(&self) -> Option<usize> {
        // Every line may be a header of the user's own, which takes up to 80 bytes for each of its own.
        self.section_start.is_some().then_some(64 << 10)
    }

    /// What to say of an option whose pattern never matches.
    pub fn advice(&self) -> Vec<Advice> {
        let has_headers = self.ci || self.section_start.is_some();
        let no_headers = "there are no sections for --section or --show-section; --ci finds those of CI services, and --section-start any others";
        let no_title = "the --section pattern was found in no section's title; --show-section prints the titles";
        let no_job = "the --job pattern was found in no job's name; only gh's output and GitHub's zip name jobs";
        let branch = "the --section pattern names a parallel branch, but the log does not tell which branch wrote a line; \
                      name the stage around it";
        let branch =
            Advice { when: Observations::BRANCH, unless: Observations::empty(), doubt: Doubt::about_input(branch) };
        [
            (
                self.section_start.is_some(),
                Observations::SECTION_START,
                "the --section-start pattern matched at the start of no line",
            ),
            (self.section.is_some() && has_headers, Observations::SECTION | Observations::BRANCH, no_title),
            (self.job.is_some() && self.ci, Observations::JOB, no_job),
            (
                (self.job.is_some() || self.no_script) && !self.ci,
                Observations::empty(),
                "there are no jobs or scripts without --ci",
            ),
            ((self.section.is_some() || self.show_section) && !has_headers, Observations::empty(), no_headers),
            (
                self.from.is_some(),
                Observations::FROM,
                "the --from pattern was found in no line, so the range never opened",
            ),
        ]
        .into_iter()
        .filter(|&(is_given, ..)| is_given)
        .map(|(_, matched, message)| advice::about_unmatched_option(matched, message))
        .chain(self.section.is_some().then_some(branch))
        .collect()
    }
}
