//! Turns the command line into a checked [`Job`]. No code outside this folder looks at a flag.
//!
//! Each command has a struct of raw arguments, made of the groups that commands share (`sources`, `pattern`, `run`,
//! `input`), and a `check` that reads its patterns and refuses what cannot work. All that happens before any input is read.
//!
//! Help lists the options without a heading first, so `help_heading = None` marks the main ones of a shared group.

mod advice;
mod diagnose;
mod find;
mod footprint;
mod format;
mod grep;
mod help;
mod input;
mod locale;
mod logs;
mod mistakes;
mod pattern;
mod re2;
mod redact;
mod reference;
mod rule_file;
mod rules;
mod run;
mod secrets;
mod sections;
mod size;
mod sources;
mod split;
mod sub;
mod tools;
mod usage;
mod value_forms;
mod wildcards;

use std::mem::ManuallyDrop;

use anyhow::Result;
use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser};

use self::find::{FindArgs, Verb};
use self::usage::missing;
use crate::job::Job;
use crate::system::terminal;

// `defer` builds a command's options only when it is the one that was named, which most of start-up would go on.
// It also lets the doc comment of a struct of options replace the command's own, so those structs have plain comments.
#[derive(Parser)]
#[command(name = "pyre", bin_name = "pyre", version, about = help::ABOUT, long_about = help::RULE, after_help = help::OVERVIEW)]
#[command(args_override_self = true, defer = true)]
enum Arguments {
    /// Print each line that has a match
    #[command(after_help = help::MORE, after_long_help = help::SEARCH, override_usage = "pyre search [OPTIONS] PATTERN [PATH]...")]
    Search(FindArgs),
    /// Print each line that matches at its start
    #[command(after_help = help::MORE, after_long_help = help::MATCH, override_usage = "pyre match [OPTIONS] PATTERN [PATH]...")]
    Match(FindArgs),
    /// Print each line that matches from end to end
    #[command(after_help = help::MORE, after_long_help = help::FULLMATCH, override_usage = "pyre fullmatch [OPTIONS] PATTERN [PATH]...")]
    Fullmatch(FindArgs),
    /// Print each match, or its groups joined by tabs
    #[command(after_help = help::MORE, after_long_help = help::FINDALL, override_usage = "pyre findall [OPTIONS] PATTERN [PATH]...")]
    Findall(FindArgs),
    /// Print each match with its span
    #[command(after_help = help::MORE, after_long_help = help::FINDITER, override_usage = "pyre finditer [OPTIONS] PATTERN [PATH]...")]
    Finditer(FindArgs),
    /// Cut each line into fields, joined by tabs
    #[command(after_help = help::MORE, after_long_help = help::SPLIT, override_usage = "pyre split [OPTIONS] PATTERN [PATH]...")]
    Split(split::SplitArgs),
    /// Replace each match
    #[command(after_help = help::MORE, after_long_help = help::SUB, override_usage = "pyre sub [OPTIONS] PATTERN REPL [PATH]...")]
    Sub(sub::SubArgs),
    /// Hide secrets in a log
    #[command(after_help = help::MORE_OF_REDACT, after_long_help = help::REDACT, override_usage = "pyre redact [OPTIONS] SECRETS... [PATH]...")]
    Redact(redact::RedactArgs),
    /// List the steps of a CI log, with the time that each took
    #[command(after_help = help::MORE, after_long_help = help::SECTIONS)]
    Sections(sections::SectionsArgs),
    /// Escape text so that a pattern matches it literally
    #[command(after_long_help = help::ESCAPE)]
    Escape(tools::EscapeArgs),
    /// Say what a pattern means, or why it does not match a text
    #[command(after_help = help::MORE, after_long_help = help::EXPLAIN, override_usage = "pyre explain [OPTIONS] PATTERN")]
    Explain(tools::ExplainArgs),
    /// Print a shell's completion script
    #[command(after_long_help = help::COMPLETIONS)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_long_help = help::MAN)]
    Man,
}

/// Reads the command line. A mistake in its form, or a request for help, ends the process here.
pub fn parse() -> Result<Job> {
    // By itself clap would colour its help on any terminal where `CI` is set.
    let colour = if terminal::is_dumb() { ColorChoice::Never } else { ColorChoice::Auto };
    // Never dropped: freeing their many small parts would show in a short run.
    let mut cli = ManuallyDrop::new(Arguments::command().color(colour));
    let mut words: Vec<_> = std::env::args_os().collect();
    let matches = loop {
        match cli.try_get_matches_from_mut(&words) {
            Ok(matches) => break ManuallyDrop::new(matches),
            Err(error) => {
                words = usage::spell_out_context(&words, &mut cli).unwrap_or_else(|| usage::exit(error, &cli))
            }
        }
    };
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (name, matches) = matches.subcommand().expect("clap requires a command");
    let command = cli.find_subcommand_mut(name).expect("clap has just matched it");
    let (verb, find) = match arguments {
        Arguments::Search(find) => (Verb::Search, find),
        Arguments::Match(find) => (Verb::Match, find),
        Arguments::Fullmatch(find) => (Verb::FullMatch, find),
        Arguments::Findall(find) => (Verb::FindAll, find),
        Arguments::Finditer(find) => (Verb::FindIter, find),
        Arguments::Split(split) if split.lacks_pattern() => missing(command, "PATTERN"),
        Arguments::Split(split) => return split.check(matches),
        Arguments::Sub(sub) => {
            return sub.lacks().map_or_else(|| sub.check(matches), |operand| missing(command, operand));
        }
        Arguments::Sections(sections) if sections.wants_summary() => usage::exit_after_help(command.print_help()),
        Arguments::Sections(sections) => return sections.check(matches),
        Arguments::Redact(redact) => return redact.check(),
        Arguments::Escape(escape) => return escape.check(),
        Arguments::Explain(explain) if explain.lacks_pattern() => missing(command, "PATTERN"),
        Arguments::Explain(explain) => return explain.check(matches),
        Arguments::Completions { shell } => return Ok(Job::Print(reference::completions(Arguments::command(), shell))),
        Arguments::Man => return Ok(Job::Print(reference::manual(Arguments::command())?)),
    };
    if find.wants_summary() {
        usage::exit_after_help(command.print_help());
    }
    if find.lacks_pattern() {
        missing(command, "PATTERN");
    }
    find.check(verb, matches)
}
