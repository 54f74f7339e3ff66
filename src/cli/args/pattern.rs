//! How the text of a pattern is read: its flags, its dialect and its extent.

use std::cmp::Reverse;
use std::ffi::OsStr;

use anyhow::Result;
use bstr::ByteSlice;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pyre_engine::block::{Extent, Function, Options, Separator};
use pyre_engine::{Builder, Dialect, Flags, Pattern};

use super::sources::{PatternText, bytes_of, check_size};
use super::{diagnose, footprint, locale};
use crate::matching::{Patterns, Units};

// Python's flags, and the dialect.
#[derive(Args, Default)]
#[command(next_help_heading = "Pattern")]
pub struct SyntaxArgs {
    /// Ignore case, as re.I does
    #[arg(short, long, help_heading = None)]
    pub ignore_case: bool,
    /// re.M: ^ and $ also match at each line end inside a subject
    #[arg(short = 'M', long, hide_short_help = true)]
    multiline: bool,
    /// re.S: . also matches a line end
    #[arg(short = 'S', long, hide_short_help = true)]
    dotall: bool,
    /// re.X: white space and # comments in the pattern are ignored
    #[arg(short = 'X', long, hide_short_help = true)]
    verbose: bool,
    /// re.A: \w, \d, \s, \b and case know only ASCII
    #[arg(long, hide_short_help = true)]
    ascii: bool,
    /// re.L: \w, \b and case follow the environment's 8-bit locale; needs --bytes
    #[arg(long, hide_short_help = true)]
    locale: bool,
    /// Take the pattern as plain text
    #[arg(short = 'F', long, help_heading = None)]
    fixed_strings: bool,
    /// With -F, the longest text wins where several match at one place, not the first
    #[arg(long, requires = "fixed_strings", hide_short_help = true)]
    pub longest: bool,
    #[command(flatten)]
    pub dialect: DialectArgs,
    /// Accepted for grep's sake; changes nothing
    #[arg(short = 'E', long, hide_short_help = true)]
    extended_regexp: bool,
    /// The work allowed on one subject, for a pattern outside the linear-time promise
    #[arg(long, value_name = "STEPS", value_parser = super::size::size, hide_short_help = true)]
    step_limit: Option<u64>,
    /// At the end, tell on standard error which matchers were chosen and why, and what each did
    #[arg(long, hide_short_help = true)]
    debug: bool,
}

// What kind of pattern it is.
#[derive(Args, Default)]
#[command(next_help_heading = "Pattern")]
pub struct DialectArgs {
    /// A bytes pattern, on undecoded input; spans count bytes
    #[arg(long, hide_short_help = true)]
    bytes: bool,
    /// The pattern's dialect
    #[arg(long, value_name = "NAME", default_value = "python", value_parser = dialect_names(), hide_short_help = true)]
    syntax: Dialect,
    /// Read the pattern as PCRE: --syntax pcre
    #[arg(short = 'P', long, overrides_with = "syntax")]
    perl_regexp: bool,
}

fn dialect_names() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name())).try_map(|name| name.parse::<Dialect>())
}

// How a pattern is read, and how much of a subject it must match.
#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternArgs {
    #[command(flatten)]
    pub flags: SyntaxArgs,
    /// Match whole words only
    #[arg(short, long, hide_short_help = true)]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long, hide_short_help = true)]
    line_regexp: bool,
}

impl DialectArgs {
    pub fn dialect(&self) -> Dialect {
        if self.perl_regexp { Dialect::Pcre } else { self.syntax }
    }

    pub fn units(&self) -> Units {
        if self.bytes { Units::Bytes } else { Units::Characters }
    }
}

/// Which of the options reach a pattern.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The command's own pattern: all of them.
    Main,
    /// An option of this name that narrows the search, such as `--where`: the flags, but not `-F`.
    Filter(&'static str),
    /// One that describes the input and not the search, such as `--record-start`: only the dialect.
    Layout(&'static str),
}

impl SyntaxArgs {
    /// For a command that has no pattern of its own, and so none of the other flags.
    pub fn plain(ignore_case: bool, dialect: DialectArgs) -> SyntaxArgs {
        SyntaxArgs { ignore_case, dialect, ..SyntaxArgs::default() }
    }

    pub fn is_literal(&self) -> bool {
        self.fixed_strings
    }

    fn builder(&self, purpose: Purpose) -> Builder {
        let options = [
            (self.ignore_case, Flags::IGNORECASE),
            (self.multiline, Flags::MULTILINE),
            (self.dotall, Flags::DOTALL),
            (self.verbose, Flags::VERBOSE),
            (self.ascii, Flags::ASCII),
            (self.locale, Flags::LOCALE),
        ];
        let flags = options.into_iter().filter(|&(given, _)| given && !matches!(purpose, Purpose::Layout(_)));
        let mut builder = Builder::new()
            .flags(flags.fold(Flags::empty(), |all, (_, flag)| all | flag))
            .dialect(self.dialect.dialect())
            .literal(self.fixed_strings && purpose == Purpose::Main);
        if let Some(locale) = self.dialect.bytes.then(locale::from_environment).flatten() {
            builder = builder.locale(locale);
        }
        if let Some(steps) = self.step_limit {
            builder = builder.step_limit(steps);
        }
        builder
    }

    fn parse(&self, builder: &Builder, text: &[u8]) -> Result<Pattern<[u8]>, pyre_engine::Error> {
        if self.dialect.bytes { builder.bytes(text) } else { builder.utf8(text) }
    }

    /// What reads one of a command's own patterns, and says nothing.
    pub fn parser(&self) -> impl Fn(&[u8]) -> Result<Pattern<[u8]>, pyre_engine::Error> {
        let builder = self.builder(Purpose::Main);
        move |text| self.parse(&builder, text)
    }

    /// Reads one pattern, and gives its warnings.
    pub fn pattern(&self, text: &OsStr, purpose: Purpose) -> Result<Patterns> {
        let name = match purpose {
            Purpose::Main => "pattern".to_owned(),
            Purpose::Filter(option) | Purpose::Layout(option) => format!("{option} pattern"),
        };
        let parsed = self.parse(&self.builder(purpose), bytes_of(text));
        let list = vec![parsed.map_err(|error| diagnose::refusal(&name, &error))?];
        diagnose::warn_of_patterns(&list, false);
        Ok(self.any_of(list, Extent::Any))
    }

    /// Reads a command's own patterns, and gives their warnings.
    pub fn parse_all(&self, texts: &[PatternText]) -> Result<Vec<Pattern<[u8]>>> {
        check_size(texts.iter())?;
        footprint::check(texts.iter().map(|pattern| footprint::estimate(&pattern.text, self.fixed_strings)).sum())?;
        let mut list = Vec::new();
        let builder = self.builder(Purpose::Main);
        for PatternText { text, list_in } in texts {
            if let Some(path) = list_in {
                for (line, number) in text.lines().zip(1..) {
                    let name = || format!("pattern on line {number} of {}", path.display());
                    list.push(self.parse(&builder, line).map_err(|error| diagnose::refusal(&name(), &error))?);
                }
            } else {
                list.push(self.parse(&builder, text).map_err(|error| diagnose::refusal("pattern", &error))?);
            }
        }
        diagnose::warn_of_patterns(&list, self.fixed_strings);
        if self.longest {
            list.sort_by_cached_key(|text| Reverse(self.dialect.units().count(text.pattern())));
        }
        Ok(list)
    }

    pub fn any_of(&self, list: Vec<Pattern<[u8]>>, extent: Extent) -> Patterns {
        let mut options = Options::new(Function::Search, Separator::Lf);
        (options.extent, options.step_limit, options.trace) = (extent, self.step_limit, self.debug);
        Patterns {
            list,
            rule_names: None,
            secret_groups: Vec::new(),
            is_ranked: false,
            options,
            units: self.dialect.units(),
        }
    }
}

impl PatternArgs {
    pub fn extent(&self) -> Extent {
        match () {
            () if self.line_regexp => Extent::Lines,
            () if self.word_regexp => Extent::Words,
            () => Extent::Any,
        }
    }

    /// For the commands that stand in for grep, where `-F "$(cat list)"` is a pattern for each line.
    pub fn split_fixed_lines(&self, texts: Vec<PatternText>) -> Vec<PatternText> {
        if !self.flags.fixed_strings {
            return texts;
        }
        let lines = |pattern: PatternText| match pattern.list_in {
            Some(_) => vec![pattern],
            None => {
                pattern.text.split_str("\n").map(|line| PatternText { text: line.to_vec(), list_in: None }).collect()
            }
        };
        texts.into_iter().flat_map(lines).collect()
    }
}
