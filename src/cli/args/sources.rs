//! Where the text of patterns comes from: an operand, `-e`, or a file.

use std::ffi::{OsStr, OsString};
use std::io;

use anyhow::{Result, anyhow, bail};
use bstr::ByteSlice;
use clap::{ArgMatches, Args, ValueHint};
use pyre_engine::MAX_PATTERN_LEN;

use crate::input::small_file;
use crate::matching::Units;
use crate::system::{Doubt, report};

// The options that stand in for the PATTERN operand.
#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternSources {
    /// A pattern; repeatable, and any may match
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true, help_heading = None)]
    regexp: Vec<OsString>,
    #[command(flatten)]
    files: PatternFiles,
}

#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternFiles {
    /// Read patterns from FILE, one a line; repeatable
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    file: Vec<OsString>,
    /// Read all of FILE, less a final line end, as one pattern
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pattern_file: Vec<OsString>,
}

/// The text of one pattern, or of one on each line.
pub struct PatternText {
    pub text: Vec<u8>,
    /// The file that it is from, if it is a list.
    pub list_in: Option<OsString>,
}

impl PatternText {
    pub fn of(argument: &OsStr) -> PatternText {
        PatternText { text: bytes_of(argument).to_vec(), list_in: None }
    }
}

impl PatternSources {
    pub fn is_empty(&self) -> bool {
        self.regexp.is_empty() && self.files.is_empty()
    }

    /// The patterns in the order in which they were given. Without any option, that is the first of `operands`.
    pub fn read(
        &self,
        matches: &ArgMatches,
        operands: &mut impl Iterator<Item = OsString>,
        units: Units,
    ) -> Result<Vec<PatternText>> {
        if self.is_empty() {
            return Ok(operands.take(1).map(|operand| PatternText::of(&operand)).collect());
        }
        let given = places(matches, "regexp").zip(self.regexp.iter().map(|text| PatternText::of(text)));
        self.files.read_among(given.collect(), matches, units)
    }
}

impl PatternFiles {
    pub fn is_empty(&self) -> bool {
        self.file.is_empty() && self.pattern_file.is_empty()
    }

    /// Reads the files, and sorts them in among `texts` by their places on the command line.
    pub fn read_among(
        &self,
        mut texts: Vec<(usize, PatternText)>,
        matches: &ArgMatches,
        units: Units,
    ) -> Result<Vec<PatternText>> {
        let lists = places(matches, "file").zip(&self.file).map(|(place, path)| (place, path, true));
        let singles = places(matches, "pattern_file").zip(&self.pattern_file).map(|(place, path)| (place, path, false));
        for (place, path, is_list) in lists.chain(singles) {
            let text = read_file(path, is_list, units)
                .map_err(|error| anyhow!("{}: {}", path.display(), report::cause(&error)))?;
            texts.push((place, PatternText { text, list_in: is_list.then(|| path.clone()) }));
            check_size(texts.iter().map(|(_, text)| text))?;
        }
        texts.sort_by_key(|&(place, _)| place);
        Ok(texts.into_iter().map(|(_, text)| text).collect())
    }
}

/// An argument's bytes: on Unix just those that were given, and elsewhere UTF-8.
pub fn bytes_of(argument: &OsStr) -> &[u8] {
    argument.as_encoded_bytes()
}

fn places<'a>(matches: &'a ArgMatches, option: &str) -> impl Iterator<Item = usize> + 'a {
    matches.indices_of(option).into_iter().flatten()
}

fn read_file(path: &OsStr, is_list: bool, units: Units) -> io::Result<Vec<u8>> {
    // The limit is checked later, once a final line end has been dropped.
    let mut file = small_file::read(path, MAX_PATTERN_LEN + 2, units)?;
    if units == Units::Characters && !file.text.is_utf8() {
        let reason = "is not UTF-8, so its non-ASCII characters match only the same bytes; save it as UTF-8";
        Doubt::about_pattern(format_args!("{} {reason}", path.display())).only_without_match().record();
    }
    if is_list {
        return Ok(file.with_line_feeds());
    }
    drop_final_line_end(&mut file.text);
    Ok(file.text)
}

/// An editor ends a file with a line end that is not meant to be matched, unless it is escaped.
fn drop_final_line_end(text: &mut Vec<u8>) {
    let Some(body) = text.strip_suffix(b"\r\n").or_else(|| text.strip_suffix(b"\n")) else { return };
    if body.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0 {
        text.truncate(body.len());
    }
}

pub fn check_size<'a>(texts: impl Iterator<Item = &'a PatternText>) -> Result<()> {
    if texts.map(|pattern| pattern.text.len()).sum::<usize>() > MAX_PATTERN_LEN {
        bail!("the patterns are over the limit of 16 MiB for all together; search for them in several runs");
    }
    Ok(())
}
