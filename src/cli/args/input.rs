//! The options that say which files are read, and how their bytes become text.

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args};

use crate::input::decode::{self, Encoding};
use crate::input::walk::{Archives, Binaries, NameRule, Selection};
use crate::matching::Units;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct DecodingArgs {
    /// Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16
    #[arg(long, value_name = "NAME", value_parser = encoding, hide_short_help = true)]
    encoding: Option<Encoding>,
    /// Guess nothing: no decompression, no byte-order mark, and only LF ends a line
    #[arg(long, hide_short_help = true)]
    raw: bool,
}

impl DecodingArgs {
    pub fn check(&self, units: Units, null_data: bool) -> Result<decode::Options> {
        let bytes = units == Units::Bytes;
        if bytes && self.encoding.is_some() {
            bail!("--bytes matches undecoded input, so --encoding cannot go with it");
        }
        let (raw, encoding) = (self.raw, self.encoding.clone());
        Ok(decode::Options { raw, bytes, encoding, null_data, ..decode::Options::default() })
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
    /// Walk only files that match GLOB, or with !GLOB those that do not; repeatable
    #[arg(short, long, hide_short_help = true)]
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
    pub fn check(&self, matches: &ArgMatches, archives: Archives) -> Result<Selection> {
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
