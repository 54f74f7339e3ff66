//! The options of `redact` that name its secrets, and the patterns that they come to.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use bstr::ByteSlice;
use clap::{Args, ValueHint};
use foldhash::HashMap;
use pyre_engine::block::{Function, Options, Separator};
use pyre_engine::{Builder, Dialect, Flags, MAX_PATTERN_LEN, Pattern};

use super::rules::Loaded;
use super::sources::bytes_of;
use super::{diagnose, footprint, re2, value_forms};
use crate::input::small_file;
use crate::job::{Role, Secrets};
use crate::matching::{Patterns, Units};
use crate::system::{Doubt, report};

/// The name of the group that a pattern may have for the part to hide.
const SECRET_GROUP: &str = "secret";

#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct SecretArgs {
    /// Hide the value of this environment variable
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    env: Vec<OsString>,
    /// Hide each line of FILE, taken as plain text
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    values: Vec<OsString>,
    /// Hide each match, or its group named `secret`
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    regexp: Vec<OsString>,
    /// Hide what the rules in FILE match, such as gitleaks'
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rules: Vec<OsString>,
}

/// How the patterns are read.
#[derive(Clone, Copy)]
pub struct Syntax {
    pub dialect: Dialect,
    pub ignores_case: bool,
    pub step_limit: Option<u64>,
}

/// The patterns so far. A name stands for its pattern in messages, which must not show a value.
#[derive(Default)]
struct List {
    patterns: Vec<Pattern<[u8]>>,
    names: Vec<String>,
    roles: Vec<Role>,
    /// The index of each keyword's pattern.
    keywords: HashMap<String, usize>,
}

impl SecretArgs {
    pub fn check(&self, syntax: Syntax) -> Result<Secrets> {
        let mut list = List::default();
        let flags = if syntax.ignores_case { Flags::MULTILINE | Flags::IGNORECASE } else { Flags::MULTILINE };
        let python = Builder::new().flags(flags);
        let builder = python.clone().dialect(syntax.dialect);
        let values = self.values()?;
        let forms: Vec<_> = values.iter().map(|(_, value)| value_forms::patterns(value, syntax.ignores_case)).collect();
        footprint::check(forms.iter().flatten().map(|form| footprint::estimate(form, false)).sum())?;
        for ((name, _), forms) in values.iter().zip(forms) {
            for form in forms {
                // The engine's error would quote the pattern.
                let pattern = python.utf8(&form).map_err(|_| anyhow!("{name}: the value is too long to search for"))?;
                list.add(name.clone(), pattern, Role::Secret { group: 0, keywords: Vec::new() });
            }
        }
        for (text, number) in self.regexp.iter().zip(1..) {
            let pattern = builder.utf8(bytes_of(text)).map_err(|error| diagnose::refusal("pattern", &error))?;
            diagnose::warn_of_patterns(std::slice::from_ref(&pattern), false);
            list.add_secret(format!("-e number {number}"), pattern, None, Vec::new());
        }
        let parse = |text: &str, is_re2| if is_re2 { re2::parse(flags, text) } else { builder.utf8(text.as_bytes()) };
        let mut loaded = Loaded::from_files(&self.rules, &parse)?;
        loaded.forget_harmless();
        loaded.warn();
        for rule in loaded.rules {
            let keywords = rule.keywords.iter().map(|keyword| list.keyword(keyword)).collect::<Result<_>>()?;
            list.add_secret(rule.name, rule.pattern, rule.secret_group, keywords);
        }
        let mut options = Options::new(Function::FindAll, Separator::None);
        options.step_limit = syntax.step_limit;
        let List { patterns: list, names, roles, .. } = list;
        let (rule_names, secret_groups) = (Some(names.into()), Vec::new());
        let patterns = Patterns { list, rule_names, secret_groups, is_ranked: true, options, units: Units::Characters };
        Ok(Secrets { patterns, roles })
    }

    /// Each with the words that say where it is from.
    fn values(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut values = Vec::new();
        for name in &self.env {
            let source = match is_surely_a_name(bytes_of(name)) {
                true => format!("--env {}", name.display()),
                false => format!("--env number {}", values.len() + 1),
            };
            let Some(value) = std::env::var_os(name) else {
                bail!("{source}: that variable is not set; give its name, not its value, and export it");
            };
            if bytes_of(&value).find_not_byteset(b"\r\n").is_none() {
                Doubt::about_pattern(format_args!("{source}: that variable is empty, so it hides nothing")).record();
            }
            bytes_of(&value).lines().for_each(report::conceal);
            values.push((source, value.into_encoded_bytes()));
        }
        for (path, number) in self.values.iter().zip(1..) {
            // What is no file may be a value that was given in its place.
            let exists = path == "-" || Path::new(path).exists();
            let name = if exists { path.display().to_string() } else { format!("--values number {number}") };
            let file = small_file::read(path, MAX_PATTERN_LEN, Units::Characters)
                .map_err(|error| anyhow!("{name}: {}", report::cause(&error)))?;
            if file.text.len() > MAX_PATTERN_LEN {
                bail!("{name}: it is over the limit of {} MiB for a file of values", MAX_PATTERN_LEN >> 20);
            }
            let (text, before) = (file.with_line_feeds(), values.len());
            text.lines().for_each(report::conceal);
            let lines = text.lines().zip(1..).filter(|(line, _)| !line.is_empty());
            values.extend(lines.map(|(line, number)| (format!("line {number} of {name}"), line.to_vec())));
            if values.len() == before {
                Doubt::about_pattern(format_args!("{name} has no value, so it hides nothing")).record();
            }
        }
        Ok(values)
    }
}

/// `--env "$TOKEN"` is an easy slip, so a message shows the argument only if it looks like `API_TOKEN` or `PASSWORD`.
fn is_surely_a_name(name: &[u8]) -> bool {
    name.first().is_some_and(u8::is_ascii_uppercase)
        && name.iter().all(|&byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_')
        && (name.contains(&b'_') || name.iter().all(u8::is_ascii_uppercase) && name.len() <= 12)
}

impl List {
    fn add(&mut self, name: String, pattern: Pattern<[u8]>, role: Role) {
        self.names.push(name);
        self.patterns.push(pattern);
        self.roles.push(role);
    }

    fn add_secret(&mut self, name: String, pattern: Pattern<[u8]>, group: Option<usize>, keywords: Vec<usize>) {
        let group = group.or(pattern.group_number(SECRET_GROUP)).unwrap_or(0);
        self.add(name, pattern, Role::Secret { group, keywords });
    }

    /// The index of the pattern that finds a keyword in any case.
    fn keyword(&mut self, keyword: &str) -> Result<usize> {
        let next = self.patterns.len();
        let index = *self.keywords.entry(keyword.to_lowercase()).or_insert(next);
        if index == next {
            let pattern = Builder::new().flags(Flags::IGNORECASE).literal(true).utf8(keyword.as_bytes())?;
            self.add(format!("keyword {keyword}"), pattern, Role::Keyword);
        }
        Ok(index)
    }
}
