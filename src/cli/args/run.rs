//! The options that say what a subject is, and how the input is gone through.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::{ArgMatches, Args};
use pyre_engine::Pattern;
use pyre_engine::block::Function;

use super::input::{DecodingArgs, SelectionArgs};
use super::pattern::{PatternArgs, Purpose};
use super::size::size;
use super::sources::PatternText;
use crate::input;
use crate::input::blocks::{Cutting, Mapping, Subjects};
use crate::input::walk::Binaries;
use crate::job::Run;
use crate::matching::{Patterns, Units};
use crate::system::report;

/// More threads than this would only cost memory, however many are asked for.
const MOST_THREADS: usize = 256;

const NEEDS_RETURN: &str =
    r"the pattern needs a \r, but the CR of a CRLF is part of the line end; use --raw to match it";

#[derive(Args)]
#[command(next_help_heading = "Subjects")]
pub struct RunArgs {
    /// Match in each whole input, not in each line
    #[arg(short = 'W', long, conflicts_with_all = ["null_data", "record_start"])]
    whole: bool,
    /// Match in records that end in NUL, and end each row in NUL
    #[arg(short = 'z', long, conflicts_with = "record_start", hide_short_help = true)]
    null_data: bool,
    /// Match in log entries that start with PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    record_start: Option<OsString>,
    /// Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_subject_size: Option<u64>,
    #[command(flatten)]
    decoding: DecodingArgs,
    /// Call standard input NAME
    #[arg(long, value_name = "NAME", help_heading = "Input", hide_short_help = true)]
    label: Option<OsString>,
    /// Do not report files that cannot be read
    #[arg(short = 's', long, help_heading = "Input", hide_short_help = true)]
    no_messages: bool,
    /// Use N threads; 0, the default, is one for each core
    #[arg(short = 'j', long, value_name = "N", help_heading = "Input", hide_short_help = true)]
    threads: Option<usize>,
    /// Accepted for grep's sake; output is always flushed before a wait for input
    #[arg(long, help_heading = "Input", hide_short_help = true)]
    line_buffered: bool,
    /// For tests: the bytes in a block, which never show in the output
    #[arg(long, hide = true, value_parser = clap::value_parser!(u32).range(1..=1 << 30))]
    block_size: Option<u32>,
    /// For tests: when a file is mapped, which never shows in the output
    #[arg(long, hide = true)]
    mapping: Option<Mapping>,
    #[command(flatten)]
    selection: SelectionArgs,
}

impl RunArgs {
    pub fn subjects_are_lines(&self) -> bool {
        !(self.whole || self.null_data || self.record_start.is_some())
    }

    /// 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0).min(MOST_THREADS)
    }

    pub fn row_end(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    /// A command's own patterns, for these subjects.
    pub fn patterns(&self, texts: &[PatternText], syntax: &PatternArgs) -> Result<Patterns> {
        let list = syntax.flags.parse_all(texts)?;
        if self.subjects_are_lines() && list.iter().any(|pattern| pattern.needs('\n')) {
            report::warning(
                r"the pattern needs a \n, but a line is matched without its line end; use --whole to match across lines",
            );
        }
        let mut patterns = syntax.flags.any_of(list, syntax.extent());
        patterns.options.threads = self.threads();
        Ok(patterns)
    }

    /// The run over `paths`, in which `patterns` are looked for.
    pub fn check(
        &self,
        paths: Vec<OsString>,
        syntax: &PatternArgs,
        patterns: &[Pattern<[u8]>],
        matches: &ArgMatches,
    ) -> Result<Run> {
        let mut cutting = Cutting::default();
        if let Some(text) = &self.record_start {
            let pattern = syntax.flags.pattern(text, Purpose::RecordStart)?;
            if pattern.list.iter().any(|pattern| pattern.needs('\n')) {
                report::warning(r"the --record-start pattern needs a \n, but it sees one line, without its line end");
            }
            cutting.subjects = Subjects::Records(pattern.query(Function::Match, false)?);
        } else if self.whole {
            cutting.subjects = Subjects::Whole;
        }
        if let Some(size) = self.max_subject_size {
            cutting.most_subject = size.try_into().unwrap_or(usize::MAX);
        }
        cutting.mapping = self.mapping.unwrap_or(cutting.mapping);
        if let Some(size) = self.block_size {
            cutting.block_size = size as usize;
        }
        let decoding = self.decoding.check(syntax.flags.dialect.units(), self.null_data)?;
        // A CR inside a line can be matched, so this is a mistake only if nothing is.
        let needs_return = !(decoding.raw || self.null_data) && patterns.iter().any(|pattern| pattern.needs('\r'));
        let selection = self.selection.check(matches)?;
        Ok(Run {
            input: input::Options {
                paths,
                label: self.label.clone(),
                minds_binary: selection.binaries == Binaries::Skipped,
                selection,
                editing: None,
                decoding,
                strips_ansi: self.decoding.strip_ansi,
                cutting,
                threads: NonZeroUsize::new(self.threads()),
            },
            checks_utf8: syntax.flags.dialect.units() == Units::Characters
                && patterns.iter().any(Pattern::involves_non_ascii),
            hides_unreadable: self.no_messages,
            explains_empty_walk: !self.no_messages,
            fails_without_match: true,
            warning_without_match: needs_return.then_some(NEEDS_RETURN),
        })
    }
}
