//! The options that say which files are read, and how their bytes become text.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args};

use super::size::size;
use super::wildcards;
use crate::input;
use crate::input::blocks::{Cutting, Mapping};
use crate::input::decode::{self, Encoding};
use crate::input::walk::{Archives, Binaries, NameRule, Selection};
use crate::matching::Units;

/// More threads than this would only cost memory, however many are asked for.
const MOST_THREADS: usize = 256;

/// A stream's hole may be this many times as long as a subject. `/dev/zero` must come to the limit soon.
const HOLE_IN_SUBJECTS: u64 = 4;

// What every command that reads input has.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct ReadingArgs {
    /// Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_subject_size: Option<u64>,
    /// Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16
    #[arg(long, value_name = "NAME", value_parser = encoding, hide_short_help = true)]
    encoding: Option<Encoding>,
    /// Use N threads; 0, the default, is one for each core
    #[arg(short = 'j', long, value_name = "N", hide_short_help = true)]
    threads: Option<usize>,
    /// For tests: the bytes in a block, which never show in the output
    #[arg(long, hide = true, value_parser = clap::value_parser!(u32).range(1..=1 << 30))]
    block_size: Option<u32>,
    /// For tests: when a file is mapped, which never shows in the output
    #[arg(long, hide = true)]
    mapping: Option<Mapping>,
}

impl ReadingArgs {
    /// 0 is one for each core.
    fn threads(&self) -> usize {
        self.threads.unwrap_or(0).min(MOST_THREADS)
    }

    /// How the `selection` of `paths` is read as lines of text.
    pub fn options(&self, paths: Vec<OsString>, selection: Selection) -> input::Options {
        let mut cutting = Cutting::default();
        cutting.most_subject =
            self.max_subject_size.map_or(cutting.most_subject, |size| size.try_into().unwrap_or(usize::MAX));
        cutting.mapping = self.mapping.unwrap_or(cutting.mapping);
        cutting.block_size = self.block_size.map_or(cutting.block_size, |size| size as usize);
        let longest_hole = (cutting.most_subject as u64).saturating_mul(HOLE_IN_SUBJECTS);
        input::Options {
            paths: if cfg!(windows) { wildcards::expand(paths) } else { paths },
            minds_binary: selection.binaries == Binaries::Skipped,
            selection,
            decoding: decode::Options { encoding: self.encoding.clone(), longest_hole, ..decode::Options::default() },
            cutting,
            escapes_names: io::stdout().is_terminal(),
            threads: NonZeroUsize::new(self.threads()),
            ..input::Options::default()
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    #[command(flatten)]
    reading: ReadingArgs,
    /// Guess nothing: no decompression, no byte-order mark, and only LF ends a line
    #[arg(long, hide_short_help = true)]
    raw: bool,
    /// Call standard input NAME
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    label: Option<OsString>,
    /// Do not report files that cannot be read, nor warn about the input
    #[arg(short = 's', long, hide_short_help = true)]
    pub no_messages: bool,
    /// Accepted for grep's sake; output is always flushed before a wait for input
    #[arg(long, hide_short_help = true)]
    line_buffered: bool,
    #[command(flatten)]
    pub selection: SelectionArgs,
}

impl InputArgs {
    /// 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.reading.threads()
    }

    /// How `paths` are read as lines, or as the records of `-z`, with no rendering. `--raw` opens no `archives`.
    pub fn check(
        &self,
        paths: Vec<OsString>,
        units: Units,
        null_data: bool,
        archives: Archives,
        matches: &ArgMatches,
    ) -> Result<input::Options> {
        let (raw, bytes) = (self.raw, units == Units::Bytes);
        if bytes && self.reading.encoding.is_some() {
            bail!("--bytes matches undecoded input, so --encoding cannot go with it");
        }
        let selection = self.selection.check(matches, if raw { Archives::Bytes } else { archives })?;
        let options = self.reading.options(paths, selection);
        let decoding = decode::Options { raw, bytes, null_data, ..options.decoding };
        Ok(input::Options { label: self.label.clone(), decoding, ..options })
    }
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("not an encoding that pyre has; try one such as cp1252, latin-1, utf-16 or shift_jis")
}

#[derive(Args)]
#[command(next_help_heading = "Directories")]
pub struct SelectionArgs {
    /// Walk as grep does: hidden and ignored files too, and . if no path is given
    #[arg(short, long, hide_short_help = true)]
    recursive: bool,
    /// The same as -r with --follow
    #[arg(short = 'R', long, hide_short_help = true)]
    dereference_recursive: bool,
    /// Follow symbolic links in a walk
    #[arg(long, hide_short_help = true)]
    follow: bool,
    /// Take each zip or tar archive for a directory, in a walk too
    #[arg(long, hide_short_help = true)]
    pub archives: bool,
    /// Only files that match GLOB; !GLOB skips them
    #[arg(short, long, long_help = super::help::GLOB)]
    glob: Vec<String>,
    /// Walk hidden files and directories too
    #[arg(long, hide_short_help = true)]
    hidden: bool,
    /// Walk what git ignores too
    #[arg(long, hide_short_help = true)]
    no_ignore: bool,
    /// Read only files whose name matches GLOB
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    include: Vec<String>,
    /// Skip files whose name matches GLOB
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    exclude: Vec<String>,
    /// Skip directories whose name matches GLOB
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    exclude_dir: Vec<String>,
    /// Treat binary files as text: walk them, and print their lines on a terminal
    #[arg(short = 'a', long, overrides_with = "skip_binary", hide_short_help = true)]
    text: bool,
    /// Skip binary files, even those that are named
    #[arg(short = 'I', hide_short_help = true)]
    skip_binary: bool,
    /// grep's long form of -a (`text`) and -I (`without-match`)
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"], hide_short_help = true)]
    binary_files: Option<Binaries>,
}

impl SelectionArgs {
    fn check(&self, matches: &ArgMatches, archives: Archives) -> Result<Selection> {
        let mut files = Vec::new();
        for (option, globs) in [("include", &self.include), ("exclude", &self.exclude)] {
            for (place, glob) in matches.indices_of(option).into_iter().flatten().zip(globs) {
                files.push((place, NameRule::new(glob, option == "include").with_context(|| format!("--{option}"))?));
            }
        }
        files.sort_by_key(|&(place, _)| place);
        let directory = |glob: &String| NameRule::new(glob.trim_end_matches('/'), false).context("--exclude-dir");
        let recursive = self.recursive || self.dereference_recursive;
        Ok(Selection {
            recursive,
            archives,
            follows_links: self.follow || self.dereference_recursive,
            hidden: self.hidden || recursive,
            ignored: self.no_ignore || recursive,
            spares_git: false,
            binaries: match () {
                () if self.text => Binaries::Text,
                () if self.skip_binary => Binaries::Skipped,
                () => self.binary_files.unwrap_or_default(),
            },
            files: files.into_iter().map(|(_, rule)| rule).collect(),
            directories: self.exclude_dir.iter().map(directory).collect::<Result<_>>()?,
            globs: Selection::compile_globs(&self.glob)?,
        })
    }
}
