//! The options that say what a subject is, and how the input is gone through.

use std::ffi::OsString;

use anyhow::Result;
use bstr::ByteSlice;
use clap::{ArgMatches, Args};
use pyre_engine::Pattern;
use pyre_engine::block::{Extent, Function, Separator};

use super::advice::{self, WalkPurpose};
use super::diagnose;
use super::input::InputArgs;
use super::logs::LogArgs;
use super::pattern::{PatternArgs, Purpose};
use super::rules::{self, RuleFiles};
use super::sources::PatternText;
use crate::input::blocks::Subjects;
use crate::input::walk::{Archives, Binaries};
use crate::input::{self, Observations};
use crate::job::{Advice, Run};
use crate::matching::{Patterns, Units};
use crate::output::rows::Column;
use crate::system::exit_status::Meaning;
use crate::system::{Doubt, doubts, moving_apart};

#[derive(Args)]
#[command(next_help_heading = "Records")]
pub struct RunArgs {
    /// Match across lines, in each whole input
    #[arg(short = 'W', long, conflicts_with_all = ["null_data", "record_start"], help_heading = None)]
    whole: bool,
    /// Match in records that end in NUL, and end each row in NUL
    #[arg(short = 'z', long, conflicts_with = "record_start", hide_short_help = true)]
    null_data: bool,
    /// Match in log entries of several lines, each starting with PATTERN
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    record_start: Option<OsString>,
    #[command(flatten)]
    pub logs: LogArgs,
    #[command(flatten)]
    gate: GateArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Args)]
#[command(next_help_heading = "CI logs")]
struct GateArgs {
    /// Fail if something matches: swap status 0 and 1
    #[arg(long)]
    forbid: bool,
    /// Exit with 2 if "no match" is in doubt
    #[arg(long, long_help = super::help::STRICT)]
    strict: bool,
}

/// What a command's own options mean for its run.
#[derive(Clone, Copy, Default)]
pub struct Usage<'a> {
    pub json: bool,
    /// Those that the template of `--format` names.
    pub format_columns: &'a [Column],
    /// Whether a match must start where its subject does.
    pub anchored: bool,
    /// Whether what is found is the subjects that do not match.
    pub inverted: bool,
    /// Whether the output is the input with changes, which that of an archive's members would not be.
    pub rewrites: bool,
    /// Whether those changes are made to the files, or shown as a patch.
    pub edits: bool,
    /// Whether the status is 0 with a match or without.
    pub is_filter: bool,
    pub is_quiet: bool,
    /// `-Z`: the names of files are for a program to read.
    pub ends_names_in_nul: bool,
    /// Whether the output is a count, a tally or a sum.
    pub counts: bool,
    /// Whether it is the best subject of each input.
    pub picks_best: bool,
    pub has_rules: bool,
}

impl RunArgs {
    /// To be called first, since reading the patterns may raise doubts.
    pub fn set_doubt_policy(&self) {
        doubts::set_policy(doubts::Policy { is_strict: self.gate.strict, hides_input: self.input.no_messages });
    }

    pub fn subjects_are_lines(&self) -> bool {
        !(self.whole || self.null_data || self.record_start.is_some())
    }

    /// 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.input.threads()
    }

    pub fn row_end(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    /// A command's own patterns, for these subjects.
    pub fn patterns(&self, texts: &[PatternText], syntax: &PatternArgs) -> Result<Patterns> {
        let list = syntax.flags.parse_all(texts)?;
        if self.subjects_are_lines() {
            diagnose::doubt_line_crossing(&list, syntax.flags.is_literal());
        }
        diagnose::doubt_empty_lists(texts, syntax.extent());
        let mut patterns = syntax.flags.any_of(list, syntax.extent());
        // Finding the number of cores takes several system calls, and only a large subject is shared between threads.
        patterns.options.threads = if self.subjects_are_lines() { 1 } else { self.threads() };
        patterns.options.place_thread = Some(|| Box::new(moving_apart()));
        if self.null_data {
            patterns.options.separator = Separator::Nul;
        }
        Ok(patterns)
    }

    /// The same from rule files.
    pub fn rules(&self, files: &RuleFiles, syntax: &PatternArgs) -> Result<Patterns> {
        let patterns = files.read(syntax)?;
        if self.subjects_are_lines() {
            rules::doubt_line_crossing(&patterns, syntax.flags.is_literal());
        }
        Ok(patterns)
    }

    fn advice(
        &self,
        syntax: &PatternArgs,
        patterns: &[Pattern<[u8]>],
        usage: Usage,
        input: &input::Options,
    ) -> Vec<Advice> {
        let (mut list, is_literal, decoding) = (Vec::new(), syntax.flags.is_literal(), &input.decoding);
        if !(decoding.raw || self.null_data) && patterns.iter().any(|pattern| pattern.needs('\r')) {
            list.extend(advice::about_returns());
        }
        // Rule files are written for engines like ours, and not for grep.
        if !(is_literal || usage.inverted || usage.has_rules) {
            list.extend(advice::about_syntax(patterns));
        }
        if !(decoding.raw || usage.inverted) {
            list.push(advice::about_terminal_codes());
        }
        list.extend(advice::about_skipped_files(match () {
            () if usage.edits => WalkPurpose::Edit,
            () if usage.rewrites => WalkPurpose::Rewrite { was_asked: self.input.selection.archives || self.logs.ci },
            () if usage.is_quiet => WalkPurpose::Test,
            () => WalkPurpose::Search,
        }));
        list.extend(input.selection.has_globs().then(advice::about_globs));
        let has_anchor = !is_literal && advice::any_is_tied_to_line_start(patterns);
        let is_anchored = usage.anchored || syntax.extent() == Extent::Lines || has_anchor;
        if is_anchored && !usage.inverted {
            list.push(advice::about_prefixes());
            list.extend(advice::about_other_times(patterns, has_anchor && !usage.anchored, is_literal));
        }
        if (is_anchored || self.record_start.is_some()) && !(decoding.raw || decoding.bytes) {
            list.extend(advice::about_marks(patterns));
        }
        if self.whole && has_anchor && !usage.inverted {
            list.extend(advice::about_start_of_input(patterns));
        }
        if self.record_start.is_some() {
            let message = "the --record-start pattern matched at the start of no line, so each input was one record";
            list.push(advice::about_unmatched_option(Observations::RECORD_START, message));
        }
        list.extend(self.logs.advice(usage.format_columns));
        list.push(advice::about_empty_scope());
        list
    }

    /// The run over `paths`, in which `patterns` are looked for.
    pub fn check(
        &self,
        paths: Vec<OsString>,
        syntax: &PatternArgs,
        patterns: &[Pattern<[u8]>],
        usage: Usage,
        matches: &ArgMatches,
    ) -> Result<Run> {
        let archives = match () {
            () if usage.rewrites => Archives::Bytes,
            () if self.input.selection.archives || self.logs.ci => Archives::Directories,
            () => Archives::Joined,
        };
        let mut input = self.input.check(paths, syntax.flags.dialect.units(), self.null_data, archives, matches)?;
        if let Some(text) = &self.record_start {
            let pattern = syntax.flags.pattern(text, Purpose::Layout("--record-start"))?;
            if pattern.list.iter().any(|pattern| pattern.needs('\n')) {
                Doubt::about_pattern(
                    r"the --record-start pattern needs a \n, but it sees one line, without its line end",
                )
                .record();
            }
            input.cutting.subjects = Subjects::Records(pattern.query(Function::Match, false)?);
        } else if self.whole {
            input.cutting.subjects = Subjects::Whole;
        }
        let minds_copies = usage.counts || (usage.picks_best && archives == Archives::Directories);
        input.warns_of_copies = minds_copies && !self.input.no_messages;
        input.decoding.keeps_nuls = patterns.iter().any(looks_for_nuls);
        let columns = [&self.logs.columns(usage.json), usage.format_columns].concat();
        self.logs.apply(&mut input, &syntax.flags, &columns)?;
        input.cutting.may_cut_lines = self.whole && !(input.rendering.changes_text() || input.sections.needs_outline());
        let is_text = input.selection.binaries == Binaries::Text || self.null_data || input.decoding.keeps_nuls;
        // The output of a gate goes to the log of a CI job, which acts on its lines as a terminal does on escapes.
        input.escapes_names |= (self.gate.forbid || self.gate.strict) && !usage.ends_names_in_nul;
        Ok(Run {
            advice: self.advice(syntax, patterns, usage, &input),
            input,
            checks_utf8: syntax.flags.dialect.units() == Units::Characters
                && patterns.iter().any(Pattern::involves_non_ascii),
            checks_nuls: self.gate.strict && !is_text,
            expects_logs: self.gate.strict && self.logs.ci,
            hides_unreadable: self.input.no_messages,
            status: match () {
                () if self.gate.forbid => Meaning::SuccessUnlessSelected,
                () if usage.is_filter => Meaning::AlwaysSuccess,
                () => Meaning::SuccessIfSelected,
            },
            is_strict: self.gate.strict,
            joins_encodings: false,
            rule_names: None,
        })
    }
}

/// Whether the pattern spells out a NUL, and matches that by itself: `\x00+`, but not `[^\x00-\x7f]`.
fn looks_for_nuls(pattern: &Pattern<[u8]>) -> bool {
    const SPELLINGS: [&str; 6] = ["\0", r"\0", r"\x0", r"\u0000", r"\x{0", r"\n{nul"];
    let text = pattern.pattern();
    let is_spelt = || SPELLINGS.iter().any(|spelling| text.to_ascii_lowercase().contains_str(spelling));
    let matches = |subject: &str| {
        pattern.search(subject.as_bytes()).is_ok_and(|found| found.is_some_and(|found| !found.span().is_empty()))
    };
    text.find_byteset(b"\\\0").is_some() && is_spelt() && (pattern.needs('\0') || (matches("\0") && !matches("aé")))
}
