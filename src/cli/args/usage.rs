//! Mistakes in the form of the command line, and requests for help. Both end the process.

use std::ffi::OsString;
use std::io;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Command, Error};

use crate::system;

const LEADING_DASH: &str = "if it is no option but text that starts with a dash, put the options first and then `--`";

/// Options of grep and ripgrep that pyre lacks, and what does their job.
const FOREIGN_OPTIONS: [(&[&str], &str); 9] = [
    (
        &["-U", "--multiline-dotall"],
        "to match across lines, as ripgrep's -U does, use --whole; for grep's -U, use --raw",
    ),
    (&["-t", "--type"], "choose files by a glob, as in -g '*.py'"),
    (&["-T", "--type-not"], "leave files out by a glob, as in -g '!*.py'"),
    (
        &["--heading", "--no-heading", "-p", "--pretty"],
        "each row has its file's name, unless -h is given; there are no headings but for CI logs on a terminal",
    ),
    (&["-N", "--no-line-number"], "line numbers are printed only with -n"),
    (&["-u", "--unrestricted"], "--no-ignore, --hidden and -a each widen a walk, and -r does the first two"),
    (
        &["--search-zip", "--decompress"],
        "compressed files and named archives are read unasked; --archives opens those in a walk",
    ),
    (&["--replace"], r"--format prints a template such as '\1' for each match, and `pyre sub` replaces"),
    (&["-G", "--basic-regexp"], r"patterns are Python's, so write grep's \|, \+, \( and \{ without the backslash"),
];

/// Prints what `cli` had to say of the command line, with a tip of ours where that is better.
pub fn exit(mut error: Error, cli: &Command) -> ! {
    if !error.use_stderr() {
        exit_after_help(error.print());
    }
    if let Some(tip) = tip(&error, cli) {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error.exit()
}

pub fn exit_after_help(printed: io::Result<()>) -> ! {
    printed.unwrap_or_else(|error| system::give_up(error));
    std::process::exit(0)
}

pub fn missing(command: &mut Command, operand: &str) -> ! {
    command.error(ErrorKind::MissingRequiredArgument, format!("{operand} is missing")).exit()
}

/// `words` with grep's `-NUM` as `--context=NUM`, if that is the first thing in them that `cli` does not know.
pub fn spell_out_context(words: &[OsString], cli: &mut Command) -> Option<Vec<OsString>> {
    let mut stumbles_on_digit = |words: &[OsString]| {
        let error =
            cli.try_get_matches_from_mut(words).err().filter(|error| error.kind() == ErrorKind::UnknownArgument);
        error.is_some_and(|error| matches!(invalid_argument(&error).as_bytes(), [b'-', b'0'..=b'9', ..]))
    };
    let has_digit =
        |word: &OsString| word.to_str().is_some_and(|word| word.starts_with('-') && word.contains(is_digit));
    let at = (2..words.len()).find(|&at| has_digit(&words[at]) && stumbles_on_digit(&words[..=at]))?;
    cli.find_subcommand(&words[1])?.get_arguments().find(|option| option.get_id() == "context")?;
    let word = words[at].to_str()?;
    let (before, rest) = word.split_at(word.find(is_digit)?);
    let (number, after) = rest.split_at(rest.find(|character| !is_digit(character)).unwrap_or(rest.len()));
    let parts = [before.to_owned(), format!("--context={number}"), format!("-{after}")];
    let parts = parts.into_iter().filter(|part| part != "-").map(OsString::from);
    // Text such as `-1.5` or `-3d` is no cluster of options.
    let is_cluster = after.chars().all(|character| character.is_ascii_alphabetic());
    is_cluster.then(|| words[..at].iter().cloned().chain(parts).chain(words[at + 1..].iter().cloned()).collect())
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

fn invalid_argument(error: &Error) -> String {
    error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default()
}

fn tip(error: &Error, cli: &Command) -> Option<String> {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if !matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument) || words.first()? == "help" {
        return None;
    }
    if cli.find_subcommand(&words[0]).is_none() {
        return Some(missing_command(&words));
    }
    let option = invalid_argument(error);
    if let Some((_, tip)) = FOREIGN_OPTIONS.iter().find(|(names, _)| names.contains(&option.as_str())) {
        // clap reads `-suffix` as a cluster of options, and stumbles on its `-u`.
        let is_in_cluster = !option.starts_with("--") && !words.contains(&option);
        return Some(if is_in_cluster { format!("{tip}; or, {LEADING_DASH}") } else { (*tip).to_owned() });
    }
    // clap's own tip would quote only the first letter of a pattern such as `-\d+`.
    (!option.starts_with("--") || error.get(ContextKind::SuggestedArg).is_none())
        .then(|| error.get(ContextKind::Suggested).map(|_| LEADING_DASH.to_owned()))?
}

/// Whoever is used to grep leaves out the command, or takes that name for it.
fn missing_command(words: &[String]) -> String {
    let typed = |words: &[String]| words.iter().map(|word| format!(" {}", shell_word(word))).collect::<String>();
    match words[0].as_str() {
        "grep" | "egrep" | "rg" => {
            format!("the command that prints matching lines is: pyre search{}", typed(&words[1..]))
        }
        "fgrep" => format!("the command that prints matching lines is: pyre search -F{}", typed(&words[1..])),
        "sed" | "replace" => "the command that replaces is: pyre sub PATTERN REPL [PATH]...".to_owned(),
        _ => format!("a command comes first; to print matching lines: pyre search{}", typed(words)),
    }
}

/// `word` as one would type it to a shell.
pub fn shell_word(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|character| character.is_alphanumeric() || "-_./=:,".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
