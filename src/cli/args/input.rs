//! The options that say which files are read, and how their bytes become text.

use anyhow::{Context, Result};
use clap::{ArgMatches, Args};

use crate::input::{Binaries, NameRule, Selection};

#[derive(Args)]
#[command(next_help_heading = "Directories")]
pub struct SelectionArgs {
    /// Walk as grep does: hidden and ignored files too, and . if no path is given
    #[arg(short, long, hide_short_help = true)]
    recursive: bool,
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
}

impl SelectionArgs {
    pub fn check(&self, matches: &ArgMatches) -> Result<Selection> {
        let mut files = Vec::new();
        for (option, globs) in [("include", &self.include), ("exclude", &self.exclude)] {
            for (place, glob) in matches.indices_of(option).into_iter().flatten().zip(globs) {
                files.push((place, NameRule::new(glob, option == "include").with_context(|| format!("--{option}"))?));
            }
        }
        files.sort_by_key(|&(place, _)| place);
        let directory = |glob: &String| NameRule::new(glob.trim_end_matches('/'), false).context("--exclude-dir");
        Ok(Selection {
            recursive: self.recursive,
            hidden: self.hidden || self.recursive,
            ignored: self.no_ignore || self.recursive,
            binaries: match () {
                () if self.text => Binaries::Text,
                () if self.skip_binary => Binaries::Skipped,
                () => Binaries::ReadIfNamed,
            },
            files: files.into_iter().map(|(_, rule)| rule).collect(),
            directories: self.exclude_dir.iter().map(directory).collect::<Result<_>>()?,
            globs: Selection::compile_globs(&self.glob)?,
        })
    }
}
