//! The arguments of `search`, `match`, `fullmatch`, `findall` and `finditer`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;

use anyhow::{Result, bail};
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args, ValueEnum, ValueHint};
use pyre_engine::block::{Extent, Function};

use super::format::FormatText;
use super::grep::GrepArgs;
use super::pattern::PatternArgs;
use super::rules::RuleFiles;
use super::run::{RunArgs, Usage};
use super::sources::{PatternSources, bytes_of};
use crate::input::walk::Binaries;
use crate::job::{Find, Job, MatchRows, Report, Task};
use crate::matching::{Patterns, Units};
use crate::output::Palette;
use crate::output::rows::{Cells, Column, Format, Formulas, Look, Measure, Naming, Table, Text, Totalling};
use crate::system::{Doubt, terminal};

/// Which of the five commands was named.
#[derive(Clone, Copy, PartialEq)]
pub enum Verb {
    Search,
    Match,
    FullMatch,
    FindAll,
    FindIter,
}

#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct FindArgs {
    /// A Python regular expression
    #[arg(value_hint = ValueHint::Other)]
    pattern: Option<OsString>,
    /// Files and directories; none, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,
    #[command(flatten)]
    sources: PatternSources,
    #[command(flatten)]
    rules: RuleFiles,
    /// Print one line, for the first pattern that occurs
    #[arg(long, conflicts_with_all = ["invert_match", "max_count"], long_help = super::help::BEST)]
    best: bool,
    #[command(flatten)]
    syntax: PatternArgs,
    /// Start matching at this character of each subject
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, hide_short_help = true)]
    #[arg(allow_negative_numbers = true)]
    pos: usize,
    /// Treat each subject as ending at this character
    #[arg(long, value_name = "N", allow_negative_numbers = true, hide_short_help = true)]
    endpos: Option<usize>,
    #[command(flatten)]
    form: FormArgs,
    #[command(flatten)]
    grep: GrepArgs,
    #[command(flatten)]
    run: RunArgs,
    /// Print every option, with examples
    #[arg(long, action = ArgAction::HelpLong, hide_short_help = true, help_heading = None)]
    help: Option<bool>,
}

#[derive(Args)]
#[command(next_help_heading = "More output")]
struct FormArgs {
    /// Print the matched text only
    #[arg(short, long, help_heading = None)]
    only_matching: bool,
    /// Print all groups, joined by tabs
    #[arg(long, conflicts_with_all = ["group", "format", "json"], hide_short_help = true)]
    groups: bool,
    /// Print this group, by number or name; repeatable
    #[arg(long, value_name = "G", conflicts_with_all = ["format", "json"], hide_short_help = true)]
    group: Vec<String>,
    /// Print START-END:TEXT, in characters from the start of the subject
    #[arg(long, conflicts_with_all = ["format", "csv"], hide_short_help = true)]
    spans: bool,
    /// Print a template, with \1 and \g<name>
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, conflicts_with_all = ["json", "csv"])]
    #[arg(long_help = super::help::FORMAT, help_heading = None)]
    format: Option<OsString>,
    /// Print each match as a line of JSON
    #[arg(long, conflicts_with_all = ["csv", "tally"], help_heading = None)]
    json: bool,
    /// Print the groups as CSV, with a header
    #[arg(long, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "safe")]
    #[arg(hide_possible_values = true, long_help = super::help::CSV, help_heading = None)]
    csv: Option<Formulas>,
    /// Count equal rows; most frequent first
    #[arg(long, conflicts_with = "count", help_heading = None)]
    tally: bool,
    /// Add up the last cell of each row, for each value of the other cells; largest first
    #[arg(long, conflicts_with_all = ["count", "tally", "json", "spans"], hide_short_help = true)]
    sum: bool,
    /// Count matching lines; in findall, matches
    #[arg(short, long, help_heading = None)]
    count: bool,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true, hide_short_help = true)]
    #[arg(default_value = "auto", default_missing_value = "auto")]
    color: When,
    /// Add the 1-based column of the match, in characters
    #[arg(long, hide_short_help = true)]
    column: bool,
    /// Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes
    #[arg(long, conflicts_with_all = ["json", "csv", "tally", "sum"], hide_short_help = true)]
    vimgrep: bool,
    /// Show about N characters of a longer line, around its first match; 0 is no limit
    #[arg(long, value_name = "N", conflicts_with_all = ["json", "csv"], hide_short_help = true)]
    max_columns: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

impl FindArgs {
    /// Whether `-h` was meant as in other programs.
    pub fn wants_summary(&self) -> bool {
        self.grep.no_filename && self.lacks_pattern()
    }

    pub fn lacks_pattern(&self) -> bool {
        self.pattern.is_none() && self.sources.is_empty() && self.rules.is_empty()
    }

    pub fn check(self, verb: Verb, matches: &ArgMatches) -> Result<Job> {
        self.run.set_doubt_policy();
        let (form, grep) = (&self.form, &self.grep);
        if matches.value_source("color") == Some(ValueSource::CommandLine) {
            warn_of_detached_colour();
        }
        let mut operands = self.pattern.iter().chain(&self.paths).cloned();
        if self.best && matches!(verb, Verb::FindAll | Verb::FindIter) {
            bail!("--best picks one subject of each input, so it goes with search, match or fullmatch");
        }
        let mut patterns = self.patterns(matches, &mut operands)?;
        (patterns.options.pos, patterns.options.endpos) = (self.pos, self.endpos);
        patterns.is_ranked |= self.best;
        let template = form.format.as_ref().map(|text| FormatText::read(bytes_of(text))).transpose()?;
        let format_columns = template.as_ref().map_or(Vec::new(), FormatText::columns);
        let path_in_template = template.as_ref().is_some_and(FormatText::has_path);
        let lists_no_rows = grep.quiet || grep.files_with_matches || grep.files_without_match;
        let usage = Usage {
            json: form.json,
            format_columns: &format_columns,
            anchored: matches!(verb, Verb::Match | Verb::FullMatch),
            inverted: grep.invert_match,
            is_quiet: grep.quiet,
            ends_names_in_nul: grep.null,
            counts: (form.count || form.measure().is_some()) && !lists_no_rows,
            picks_best: self.best && !lists_no_rows,
            has_rules: patterns.are_rules(),
            ..Usage::default()
        };
        let mut run = self.run.check(operands.collect(), &self.syntax, &patterns.list, usage, matches)?;
        run.rule_names = patterns.rule_names.clone();

        let terminal = io::stdout().is_terminal();
        let report = match () {
            () if grep.quiet => Report::Nothing,
            () if grep.files_with_matches => Report::FilesWithMatch,
            () if grep.files_without_match => Report::FilesWithoutMatch,
            () if form.count => Report::Count,
            () => form.rows(verb, grep.invert_match, template, &patterns)?.map_or(Report::Lines, Report::Matches),
        };
        self.run.logs.check_text_column(form.json || form.csv.is_some() || !matches!(report, Report::Matches(_)))?;
        // Only -L has anything to say then, and grep reads no input.
        let selects_nothing = match &patterns.list[..] {
            [] => !grep.invert_match,
            [only] => {
                grep.invert_match
                    && only.pattern().is_empty()
                    && verb == Verb::Search
                    && patterns.options.extent == Extent::Any
                    && self.pos == 0
            }
            _ => false,
        };
        if selects_nothing || grep.max_count == Some(0) {
            Doubt::about_pattern("these patterns and options can select nothing").only_if_strict().record();
            if !matches!(report, Report::FilesWithoutMatch) && form.csv.is_none() {
                return Ok(Job::SelectsNothing(Box::new(run)));
            }
        }
        let prints_text = report.prints_text();
        let context = grep.context().filter(|_| prints_text);
        if context.is_some() && (form.json || form.csv.is_some() || form.measure().is_some()) {
            bail!("-A, -B and -C print lines, which have no place in --json, --csv, --tally or --sum");
        }
        let hides_binary = terminal
            && prints_text
            && run.input.selection.binaries != Binaries::Text
            && !form.json
            && form.measure().is_none();
        run.input.minds_binary |= hides_binary;
        let table = self.table(verb, &report, &patterns, format_columns, path_in_template, terminal);
        let best = self.best && (prints_text || matches!(report, Report::Count));
        run.input.sections.separates_jobs = best && self.run.logs.shown().contains(&Column::Job);
        let find = Find {
            function: match verb {
                Verb::Search => Function::Search,
                Verb::Match => Function::Match,
                Verb::FullMatch => Function::FullMatch,
                Verb::FindAll | Verb::FindIter => Function::FindAll,
            },
            invert: grep.invert_match,
            most_selected: grep.max_count.and_then(|count| u64::try_from(count).ok()),
            best,
            best_of_each_job: run.input.sections.separates_jobs,
            table,
            hides_binary,
            patterns,
            report,
            context,
        };
        Ok(Job::Run(Box::new(run), Box::new(Task::Find(find))))
    }

    fn patterns(&self, matches: &ArgMatches, operands: &mut impl Iterator<Item = OsString>) -> Result<Patterns> {
        if !self.rules.is_empty() {
            return self.run.rules(&self.rules, &self.syntax);
        }
        let mut texts = self.sources.read(matches, operands, self.syntax.flags.dialect.units())?;
        if self.run.subjects_are_lines() {
            texts = self.syntax.split_fixed_lines(texts);
        }
        self.run.patterns(&texts, &self.syntax)
    }

    fn table(
        &self,
        verb: Verb,
        report: &Report,
        patterns: &Patterns,
        in_template: Vec<Column>,
        path_in_template: bool,
        terminal: bool,
    ) -> Table {
        let (form, grep) = (&self.form, &self.grep);
        let (json, has_rows) = (form.json, matches!(report, Report::Matches(_)));
        let format = match form.csv {
            Some(formulas) if has_rows => Format::Csv(formulas),
            _ if json && has_rows => Format::json(patterns),
            _ => Format::Text(Text {
                spans: has_rows && form.shows_spans(verb),
                line_per_match: form.vimgrep,
                most_columns: form.max_columns.and_then(NonZeroUsize::new),
                ..Text::new(self.run.row_end(), if form.vimgrep { Units::Bytes } else { patterns.units })
            }),
        };
        let of_grep = [
            (Column::Line, grep.line_number || form.vimgrep || json),
            (Column::Position, (form.column || form.vimgrep) && !json),
            (Column::Offset, grep.byte_offset || json),
        ];
        let mut columns: Vec<_> =
            of_grep.into_iter().filter_map(|(column, is_shown)| is_shown.then_some(column)).collect();
        let is_text = matches!(format, Format::Text(_));
        columns.extend(self.run.logs.columns(json).into_iter().filter(|&column| !(is_text && column == Column::Text)));
        // A template that has the rule's name decides where that stands.
        columns.extend(
            (patterns.are_rules() && !grep.invert_match && !in_template.contains(&Column::Rule))
                .then_some(Column::Rule),
        );
        // So it does for its other fields. Vim needs its prefixes, and counts and context print no template.
        let replaces_prefixes = has_rows && is_text && !form.vimgrep && grep.context().is_none();
        columns.retain(|column| !(replaces_prefixes && in_template.contains(column)));
        let has_titles = self.run.logs.ci || columns.contains(&Column::Section);
        let is_for_program = form.vimgrep || grep.null || self.run.row_end() == 0;
        let has_headings =
            terminal && is_text && has_titles && report.prints_text() && form.measure().is_none() && !is_for_program;
        let look = if terminal && form.csv.is_none() { Look::Bars } else { Look::Delimiter };
        Table {
            format,
            naming: match () {
                () if replaces_prefixes && path_in_template => Naming::Never,
                () if grep.with_filename => Naming::Always,
                () if grep.no_filename || form.measure().is_some() => Naming::Never,
                () if form.vimgrep => Naming::Always,
                () => Naming::IfSeveral,
            },
            null_after_path: grep.null,
            headings: has_headings
                .then(|| columns.extract_if(.., |column| matches!(column, Column::Job | Column::Section)).collect()),
            columns,
            in_template,
            palette: Palette::new(form.color.holds(terminal) && !json && form.csv.is_none()),
            totalling: form.measure().filter(|_| report.prints_text()).map(|measure| Totalling { measure, look }),
        }
    }
}

impl FormArgs {
    fn measure(&self) -> Option<Measure> {
        self.sum.then_some(Measure::Sum).or(self.tally.then_some(Measure::Count))
    }

    fn shows_spans(&self, verb: Verb) -> bool {
        self.spans || (verb == Verb::FindIter && self.format.is_none() && !self.sum)
    }

    /// The rows that are asked for, or `None` for lines.
    fn rows(
        &self,
        verb: Verb,
        invert: bool,
        template: Option<FormatText>,
        patterns: &Patterns,
    ) -> Result<Option<MatchRows>> {
        let names_cells = self.groups || !self.group.is_empty() || self.format.is_some();
        let describes_matches = names_cells || self.spans || self.json || self.csv.is_some();
        if invert && describes_matches {
            bail!("-v selects subjects that have no match, so there are no groups or spans to print");
        }
        if patterns.are_rules() && self.tally && !(invert || names_cells || self.spans || self.only_matching) {
            return Ok(Some(MatchRows { cells: Cells::None, like_grep_o: false }));
        }
        let every_match = matches!(verb, Verb::FindAll | Verb::FindIter) && !invert && !self.vimgrep;
        if !(describes_matches || self.only_matching || every_match) {
            return Ok(None);
        }
        let cells = match template {
            Some(template) => template.cells(patterns)?,
            None if !self.group.is_empty() => Cells::listed(&self.group, patterns)?,
            None if self.json => Cells::all_groups(patterns),
            None if self.only_matching && !self.groups => Cells::whole_match(patterns),
            None if self.csv.is_some() => Cells::by_name(patterns),
            None if self.groups => Cells::all_groups(patterns),
            None if self.shows_spans(verb) => Cells::whole_match(patterns),
            None => Cells::as_findall(patterns),
        };
        Ok(Some(MatchRows { cells, like_grep_o: self.only_matching && (verb == Verb::Search || invert) }))
    }
}

impl When {
    fn holds(self, on_terminal: bool) -> bool {
        match self {
            When::Always => {
                terminal::enable_escapes(terminal::Stream::Output);
                true
            }
            When::Never => false,
            When::Auto => on_terminal && terminal::wants_colour(),
        }
    }
}

/// As in grep, the value of `--color` is optional, and so has to be attached.
fn warn_of_detached_colour() {
    let words: Vec<_> = std::env::args_os().take_while(|word| word != "--").collect();
    for pair in words.windows(2).filter(|pair| pair[0] == "--color" || pair[0] == "--colour") {
        if let Some(when @ ("auto" | "always" | "never")) = pair[1].to_str() {
            let message = format!("`{when}` after --color is taken as a pattern or a path; write --color={when}");
            Doubt::about_pattern(message).record();
        }
    }
}
