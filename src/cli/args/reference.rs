//! The completion scripts and the manual page, both made from the options themselves.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::help;

/// The environment variables of the manual page.
const VARIABLES: [(&str, &str); 2] = [
    ("NO_COLOR", "Turns colour off, unless --color asks for it."),
    ("PYRE_SIMD", "Caps pyre's own vector instructions: avx512, avx2, ssse3, neon or portable."),
];

pub fn completions(mut cli: Command, shell: Shell) -> Vec<u8> {
    // The generators would offer hidden options too, and a command cannot lose one, so it is made anew.
    fn without_hidden(command: &Command) -> Command {
        Command::new(&*command.get_name().to_owned().leak())
            .about(command.get_about().cloned().unwrap_or_default())
            .disable_help_flag(true)
            .disable_help_subcommand(true)
            .disable_version_flag(true)
            .version(env!("CARGO_PKG_VERSION"))
            .args(command.get_arguments().filter(|option| !option.is_hide_set()))
            .subcommands(command.get_subcommands().map(without_hidden))
    }
    cli.build();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut without_hidden(&cli), "pyre", &mut script);
    script
}

/// One page for all commands. Each option is described once, under its heading, with the commands that take it.
pub fn manual(cli: Command) -> io::Result<Vec<u8>> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    let (man, mut page, mut roff) = (Man::new(cli.clone()), Vec::new(), Roff::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    roff.control("SH", ["SYNOPSIS"]).text([bold("pyre"), roman(" COMMAND [OPTIONS] PATTERN [PATH]...")]);
    roff.control("SH", ["DESCRIPTION"]).text([roman(help::RULE)]);
    roff.control("SH", ["COMMANDS"]);
    for command in cli.get_subcommands_mut() {
        let usage = command.render_usage().to_string();
        roff.control("TP", []).text([bold(usage.trim_start_matches("Usage: "))]);
        roff.text([roman(command.get_about().map(ToString::to_string).unwrap_or_default())]);
    }
    describe_options(&cli, &mut roff);
    roff.control("SH", ["EXIT STATUS"]).text([roman(help::EXIT_STATUS)]);
    roff.control("SH", ["ENVIRONMENT"]);
    for (name, effect) in VARIABLES {
        roff.control("TP", []).text([bold(name)]).text([roman(effect)]);
    }
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for examples in cli.get_subcommands().filter_map(Command::get_after_long_help) {
        examples.to_string().lines().skip(1).for_each(|line| _ = roff.text([roman(line)]));
    }
    page.write_all(roff.control("fi", []).render().as_bytes())?;
    Ok(page)
}

/// An option, with the names of all commands in which it means the same.
struct Entry<'a> {
    option: &'a Arg,
    commands: Vec<&'a str>,
}

fn describe_options(cli: &Command, roff: &mut Roff) {
    let (mut entries, mut headings) = (Vec::<Entry>::new(), Vec::new());
    for command in cli.get_subcommands() {
        for option in command
            .get_arguments()
            .filter(|option| !option.is_positional() && !option.is_hide_set() && option.get_id() != "help")
        {
            match entries
                .iter_mut()
                .find(|entry| entry.option == option && entry.option.get_help() == option.get_help())
            {
                Some(entry) => entry.commands.push(command.get_name()),
                None => entries.push(Entry { option, commands: vec![command.get_name()] }),
            }
            if !headings.contains(&option.get_help_heading()) {
                headings.push(option.get_help_heading());
            }
        }
    }
    roff.control("SH", ["OPTIONS"]);
    for heading in headings {
        roff.control("SS", [heading.unwrap_or("General")]);
        for Entry { option, commands } in entries.iter().filter(|entry| entry.option.get_help_heading() == heading) {
            let short = option.get_short().map(|letter| format!("-{letter}, ")).unwrap_or_default();
            let mut text = option.get_long_help().or(option.get_help()).map(ToString::to_string).unwrap_or_default();
            let values: Vec<_> = option.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
            if !values.is_empty() {
                text += &format!(" ({})", values.join(", "));
            }
            roff.control("TP", []).text([bold(format!("{short}{option}"))]).text([roman(text + ".")]);
            roff.control("br", []).text([italic(commands.join(", "))]);
        }
    }
}
