//! The arguments of `sub`.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Result, bail};
use clap::{ArgMatches, Args, ValueHint};
use pyre_engine::block::Extent;
use pyre_engine::{Pattern, Template};

use super::pattern::{PatternArgs, Purpose};
use super::rules::RuleFiles;
use super::run::{RunArgs, Usage};
use super::sources::{PatternFiles, PatternText, bytes_of};
use super::{diagnose, mistakes};
use crate::input::blocks::Mapping;
use crate::input::decode::Charset;
use crate::input::walk::Editing;
use crate::job::{Job, Pair, Replacement, Run, Sub, Task};
use crate::matching::Units;
use crate::output::rows::{Column, Format, Table};
use crate::system::{Doubt, report};

/// The options under which the new text is no edit of the file's own.
const CHANGES_THE_TEXT: [&str; 5] = ["json", "strip_ansi", "render", "ci", "strip_prefix"];

const SED_SCRIPT: &str =
    "this looks like sed's s/OLD/NEW/ and a file, but is taken as PATTERN and REPL; write: pyre sub OLD NEW FILE";

#[derive(Args)]
pub struct SubArgs {
    /// A Python regular expression
    #[arg(value_hint = ValueHint::Other)]
    pattern: Option<OsString>,
    /// The replacement: a template, with \1 and \g<name>
    #[arg(value_hint = ValueHint::Other, allow_negative_numbers = true)]
    repl: Option<OsString>,
    /// Files and directories; none, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,
    /// A pair; repeatable, and they apply in order
    #[arg(short = 'e', long, num_args = 2, value_names = ["PATTERN", "REPL"], allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["file", "pattern_file"])]
    regexp: Vec<OsString>,
    /// Replace at most N matches in each line
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, allow_negative_numbers = true)]
    count: usize,
    /// Replace only where PATTERN is found
    #[arg(long = "where", value_name = "PATTERN", allow_hyphen_values = true)]
    only_where: Option<OsString>,
    /// Replace only the text of this group, by number or name
    #[arg(long, value_name = "G", hide_short_help = true)]
    group: Option<String>,
    /// Run REPL as a shell command for each match
    #[arg(long, long_help = super::help::EXEC)]
    exec: bool,
    /// Print each subject's new text and count as a line of JSON
    #[arg(long, hide_short_help = true)]
    json: bool,
    /// Edit the files
    #[arg(long, conflicts_with_all = CHANGES_THE_TEXT)]
    in_place: bool,
    /// Keep each old file, under its name and SUFFIX
    #[arg(long, value_name = "SUFFIX", requires = "in_place", allow_hyphen_values = true, hide_short_help = true)]
    backup: Option<OsString>,
    /// Print the edit as a patch, and change nothing
    #[arg(long, conflicts_with_all = CHANGES_THE_TEXT)]
    diff: bool,
    /// Count the replacements on standard error
    #[arg(long)]
    stats: bool,
    /// Exit with 1 if nothing matched
    #[arg(long, hide_short_help = true)]
    exit_status: bool,
    #[command(flatten)]
    files: PatternFiles,
    #[command(flatten)]
    rules: RuleFiles,
    #[command(flatten)]
    syntax: PatternArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl SubArgs {
    /// The operand that is missing, if one is.
    pub fn lacks(&self) -> Option<&'static str> {
        match (&self.pattern, &self.repl, self.files.is_empty() && self.rules.is_empty()) {
            _ if !self.regexp.is_empty() => None,
            (None, _, true) => Some("PATTERN"),
            (None, _, false) | (_, None, true) => Some("REPL"),
            _ => None,
        }
    }

    pub fn check(&self, matches: &ArgMatches) -> Result<Job> {
        self.run.set_doubt_policy();
        match self.run.logs.shown()[..] {
            [.., Column::Text] => bail!("sub has no --show text, since the `text` of its JSON is the new subject"),
            [_, ..] if !self.json => bail!("sub prints the text and no rows, so --show or --show-section needs --json"),
            _ => {}
        }
        let mut operands = self.pattern.iter().chain(&self.repl).chain(&self.paths).cloned();
        let mut operand = || operands.next().expect("`lacks` has found none missing");
        let mut given: Vec<(Vec<PatternText>, OsString)> = if !self.regexp.is_empty() {
            self.regexp.chunks(2).map(|pair| (vec![PatternText::of(&pair[0])], pair[1].clone())).collect()
        } else if !self.rules.is_empty() {
            vec![(Vec::new(), operand())]
        } else if self.files.is_empty() {
            let (pattern, replacement) = (operand(), operand());
            if is_sed_script(bytes_of(&pattern)) && Path::new(&replacement).exists() {
                Doubt::about_pattern(SED_SCRIPT).record();
            }
            vec![(vec![PatternText::of(&pattern)], replacement)]
        } else {
            vec![(self.files.read_among(Vec::new(), matches, self.syntax.flags.dialect.units())?, operand())]
        };
        if self.syntax.flags.longest {
            given.sort_by_key(|(texts, _)| {
                Reverse(texts.first().map(|first| self.syntax.flags.dialect.units().count(&first.text)))
            });
        }
        let pairs =
            given.iter().map(|(texts, replacement)| self.pair(texts, replacement)).collect::<Result<Vec<_>>>()?;
        let only_where = self
            .only_where
            .as_ref()
            .map(|text| self.syntax.flags.pattern(text, Purpose::Filter("--where")))
            .transpose()?;

        let all = pairs
            .iter()
            .map(|pair| &pair.patterns)
            .chain(&only_where)
            .flat_map(|patterns| patterns.list.iter().cloned());
        let mut run = self.run.check(
            operands.collect(),
            &self.syntax,
            &all.collect::<Vec<_>>(),
            Usage {
                json: self.json,
                rewrites: true,
                edits: self.in_place || self.diff,
                is_filter: !self.exit_status,
                has_rules: !self.rules.is_empty(),
                ..Usage::default()
            },
            matches,
        )?;
        run.rule_names = pairs[0].patterns.rule_names.clone();
        run.checks_utf8 |= pairs
            .iter()
            .any(|pair| pair.patterns.units == Units::Characters && !pair.replacement.fixed_text().is_ascii());
        run.input.editing = self.editing(&run)?;
        self.warn_of_mistakes(&pairs, &run);
        let edits_files = matches!(run.input.editing, Some(Editing::InPlace { .. }));
        let writes_utf8 = !edits_files && (self.json || io::stdout().is_terminal());
        prepare_to_write_back(&mut run, writes_utf8)?;
        let table =
            self.json.then(|| Table::new(Format::json(&pairs[0].patterns)).with_columns(self.run.logs.columns(true)));
        let sub = Sub { pairs, only_where, table, stats: self.stats, writes_utf8 };
        Ok(Job::Run(Box::new(run), Box::new(Task::Sub(sub))))
    }

    fn warn_of_mistakes(&self, pairs: &[Pair], run: &Run) {
        let (flags, extent) = (&self.syntax.flags, self.syntax.extent());
        let prints_files = run.input.editing.is_none() && run.input.paths.iter().any(|path| path != "-");
        if flags.ignore_case && prints_files && io::stdout().is_terminal() {
            report::remark("-i is --ignore-case here, and no file is changed; to edit the files, use --in-place");
        }
        if flags.is_literal() && self.rules.is_empty() && extent != Extent::Lines {
            let texts = pairs.iter().flat_map(|pair| &pair.patterns.list).map(Pattern::pattern);
            let texts: Vec<_> = texts
                .map(|text| if flags.ignore_case { text.to_ascii_lowercase().into() } else { Cow::from(text) })
                .collect();
            let is_edge =
                |byte: u8| extent == Extent::Any || (byte.is_ascii() && !byte.is_ascii_alphanumeric() && byte != b'_');
            let texts: Vec<&[u8]> = texts.iter().map(AsRef::as_ref).collect();
            // An empty line in a list has had its warning.
            if self.files.is_empty() && texts.iter().any(|text| text.is_empty()) {
                report::remark("one of the texts is empty, and so matches everywhere, even with --longest; remove it");
            }
            match pairs {
                [_] => mistakes::shadowed_prefix(texts.into_iter(), is_edge),
                _ => mistakes::shadowed_pair(&texts, is_edge),
            }
            .into_iter()
            .for_each(report::remark);
        }
    }

    /// `--diff` wins, so that it can be added to any edit for a preview.
    fn editing(&self, run: &Run) -> Result<Option<Editing>> {
        if self.diff || !self.in_place {
            return Ok(self.diff.then_some(Editing::Diff));
        }
        if run.input.paths.is_empty() && !run.input.selection.recursive {
            bail!("--in-place needs the files or directories to edit; standard input cannot be edited");
        }
        let is_separator = |&byte: &u8| std::path::is_separator(byte.into());
        if self.backup.as_ref().is_some_and(|suffix| suffix.is_empty() || bytes_of(suffix).iter().any(is_separator)) {
            bail!("--backup needs a suffix for a file's name, such as .bak");
        }
        Ok(Some(Editing::InPlace { backup: self.backup.clone() }))
    }

    fn pair(&self, texts: &[PatternText], replacement: &OsStr) -> Result<Pair> {
        let limit = (self.count > 0).then_some(self.count);
        let (patterns, most_spans) = if self.rules.is_empty() {
            let mut patterns = self.run.patterns(texts, &self.syntax)?;
            patterns.options.limit = limit;
            (patterns, None)
        } else {
            (self.run.rules(&self.rules, &self.syntax)?, limit)
        };
        let replacement = if self.exec {
            Replacement::Command(replacement.to_owned())
        } else if self.syntax.flags.is_literal() {
            Replacement::Templates(vec![
                Template::literal(bytes_of(replacement));
                patterns.distinguished().len().max(1)
            ])
        } else {
            mistakes::whole_match_of_other_tools(bytes_of(replacement)).into_iter().for_each(report::remark);
            let text = bytes_of(replacement);
            Replacement::Templates(diagnose::templates(&patterns, text, 0..text.len(), "replacement")?)
        };
        let groups = self.group.as_ref().map(|group| patterns.replaced_groups(group)).transpose()?;
        Ok(Pair { patterns, replacement, groups, most_spans })
    }
}

/// For a run whose output is its input with changes. Unless it `writes_utf8`, that is in the input's own encoding.
pub fn prepare_to_write_back(run: &mut Run, writes_utf8: bool) -> Result<()> {
    if run.input.editing.is_some() {
        // A file that shrinks under a map would end the run in the middle of an edit.
        run.input.cutting.mapping = Mapping::Never;
    }
    run.input.decoding.reversible = !writes_utf8;
    run.joins_encodings = !writes_utf8 && run.input.editing.is_none();
    let charset = run.input.decoding.encoding.as_ref().map(|encoding| &encoding.charset);
    if let (Some(charset @ Charset::Iso2022Jp), false) = (charset, writes_utf8) {
        bail!("pyre cannot write {charset} back as it came; convert the input first, as with iconv");
    }
    Ok(())
}

/// Whether `text` has the form of `s/OLD/NEW/FLAGS`, with one of the usual delimiters.
fn is_sed_script(text: &[u8]) -> bool {
    let [b's', delimiter @ (b'/' | b'|' | b'#'), rest @ ..] = text else { return false };
    let mut parts = rest.rsplit(|byte| byte == delimiter);
    parts.next().is_some_and(|flags| flags.iter().all(|flag| b"giI".contains(flag))) && parts.count() >= 2
}
