//! The options that say what a subject is, and how the input is gone through.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::{ArgMatches, Args};
use pyre_engine::Pattern;
use pyre_engine::block::Function;

use super::input::{DecodingArgs, SelectionArgs};
use super::pattern::{PatternArgs, Purpose};
use crate::input::Binaries;
use crate::job::{Cutting, Mapping, Run, Subjects};
use crate::output::report;
use crate::units::Units;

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
            paths,
            decoding,
            editing: None,
            label: self.label.clone(),
            cutting,
            threads: NonZeroUsize::new(self.threads()),
            checks_utf8: syntax.flags.dialect.units() == Units::Characters
                && patterns.iter().any(Pattern::involves_non_ascii),
            hides_unreadable: self.no_messages,
            minds_binary: selection.binaries == Binaries::Skipped,
            selection,
            explains_empty_walk: !self.no_messages,
            fails_without_match: true,
            warning_without_match: needs_return.then_some(NEEDS_RETURN),
        })
    }
}

/// Reads a number that may end in `K`, `M`, `G` or `T`, for a power of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|&letter| {
        unit.strip_prefix(letter).is_some_and(|rest| matches!(rest, "" | "B") || (rest == "IB" && !letter.is_empty()))
    });
    let (Ok(number), Some(power)) = (digits.parse::<u64>(), power) else {
        return Err("expected a whole number, or a size such as 64M or 4G");
    };
    Ok(number.saturating_mul(1 << (10 * power)))
}
