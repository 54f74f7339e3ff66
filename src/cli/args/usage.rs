//! Mistakes in the form of the command line, and requests for help. Both end the process.

use std::io;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Command, Error};

use crate::system;

const LEADING_DASH: &str = "if it is no option but text that starts with a dash, put the options first and then `--`";

/// Prints what `cli` had to say of the command line, with a tip of ours where that is better.
pub fn exit(mut error: Error, cli: &Command) -> ! {
    if !error.use_stderr() {
        exit_after_help(error.print());
    }
    if let Some(tip) = tip(&error, cli) {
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

fn tip(error: &Error, cli: &Command) -> Option<String> {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if !matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument) || words.first()? == "help" {
        return None;
    }
    let Some(command) = cli.find_subcommand(&words[0]) else {
        // Whoever is used to grep leaves out the command.
        let words: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
        return Some(format!("a command comes first; to print matching lines: pyre search {}", words.join(" ")));
    };
    // clap's own tip would quote only the first letter of a pattern such as `-\d+`.
    error.get(ContextKind::Suggested)?;
    let has_context = command.get_arguments().any(|option| option.get_id() == "context");
    Some(match error.get(ContextKind::InvalidArg)?.to_string().as_bytes() {
        [b'-', b'0'..=b'9'] if has_context => format!("grep's -NUM is -C NUM here; {LEADING_DASH}"),
        _ => LEADING_DASH.to_owned(),
    })
}

/// `word` as one would type it to a shell.
fn shell_word(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|character| character.is_alphanumeric() || "-_./=:,".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
