//! The options that select and print lines just as grep's do.

use std::ffi::OsString;

use clap::Args;

use super::sources::bytes_of;
use crate::job::Context;

#[derive(Args)]
#[command(next_help_heading = "More options of grep")]
pub struct GrepArgs {
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = None)]
    pub invert_match: bool,
    /// Add the line number
    #[arg(short = 'n', long, help_heading = None)]
    pub line_number: bool,
    /// Add the byte offset
    #[arg(short, long, hide_short_help = true)]
    pub byte_offset: bool,
    /// Add the file name, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename", hide_short_help = true)]
    pub with_filename: bool,
    /// Leave out file names; without a pattern, print a summary of the options
    #[arg(short = 'h', long, hide_short_help = true)]
    pub no_filename: bool,
    /// Print only the names of files that match
    #[arg(short = 'l', long, overrides_with = "files_without_match", hide_short_help = true)]
    pub files_with_matches: bool,
    /// Print only the names of files that do not match
    #[arg(short = 'L', long, hide_short_help = true)]
    pub files_without_match: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long, alias = "silent", hide_short_help = true)]
    pub quiet: bool,
    /// Stop reading a file after NUM selected subjects
    #[arg(short, long, value_name = "NUM", allow_negative_numbers = true, hide_short_help = true)]
    pub max_count: Option<i64>,
    /// Print NUM lines after each selected one
    #[arg(short = 'A', long, value_name = "NUM", allow_negative_numbers = true, hide_short_help = true)]
    after_context: Option<usize>,
    /// Print NUM lines before each selected one
    #[arg(short = 'B', long, value_name = "NUM", allow_negative_numbers = true, hide_short_help = true)]
    before_context: Option<usize>,
    /// Print NUM lines around each match; also -NUM
    #[arg(short = 'C', long, value_name = "NUM", allow_negative_numbers = true, help_heading = None)]
    context: Option<usize>,
    /// Print TEXT, not --, between groups of context
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, hide_short_help = true)]
    #[arg(overrides_with = "no_group_separator")]
    group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long, hide_short_help = true)]
    no_group_separator: bool,
    /// End each file name with NUL
    #[arg(short = 'Z', long, hide_short_help = true)]
    pub null: bool,
}

impl GrepArgs {
    pub fn context(&self) -> Option<Context> {
        let (before, after) = (self.before_context.or(self.context), self.after_context.or(self.context));
        before.or(after)?;
        let separator = self.group_separator.as_ref().map_or(&b"--"[..], |text| bytes_of(text));
        Some(Context {
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
            separator: (!self.no_group_separator).then(|| [separator, b"\n"].concat()),
        })
    }
}
