//! The jobs, how each tool is asked to do them, and their right output.

use std::path::Path;

use anyhow::Result;
use pyre_engine::Builder;
use pyre_engine::block::Tuning;

use crate::engine_job::{EngineJob, Finds, Subjects};
use crate::measure::Invocation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Log,
    /// The log, ten times.
    Tenfold,
    /// Its first 2,000 lines.
    Sample,
    /// The log, as files of 200 lines.
    Tree,
}

#[derive(Clone, Copy)]
enum Job {
    Lines,
    Count,
    Rows,
    /// Rows, from the input as one subject.
    RowsAcrossLines,
    Replace(&'static str),
    Split,
}

pub struct Workload {
    pub name: &'static str,
    pub input: Input,
    job: Job,
    pattern: &'static str,
}

const fn on_log(name: &'static str, job: Job, pattern: &'static str) -> Workload {
    Workload { name, input: Input::Log, job, pattern }
}

// Patterns as log parsers have them: put together from a library of parts, each of which allows more than this log has.
macro_rules! part {
    (time) => {
        concat!(
            r"((?>\d\d){1,2})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]((?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:[.,]\d+)?)?)",
            r"(Z|[+-](?:0\d|1[0-4]):?[0-5]\d)?"
        )
    };
    (level) => {
        r"\b(TRACE|DEBUG|INFO|NOTICE|WARN(?:ING)?|ERR(?:OR)?|CRIT(?:ICAL)?|FATAL)\b"
    };
    (host) => {
        concat!(
            r"((?:[0-9a-f]{1,4}:){7}[0-9a-f]{1,4}|(?:[0-9a-f]{1,4}:){1,6}(?::[0-9a-f]{1,4}){1,6}",
            r"|(?<![\d.])(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\d)|[a-z][a-z0-9-]*(?:\.[a-z0-9-]+)+)"
        )
    };
    (number) => {
        r"((?>[+-]?(?:\d+(?:\.\d+)?|\.\d+)))"
    };
    (request) => {
        concat!(part!(host), r#" "(GET|HEAD|POST|PUT|PATCH|DELETE) ((?:/[\w.%~-]*)+)(?:\?([^ "]*))?(?: HTTP/([\d.]+))?" ([1-5]\d\d) (?:-|"#, part!(number), ")")
    };
}

const REQUEST: &str = concat!(part!(time), " +", part!(level), r" \[([^\]]*)\] ", part!(request));
const MESSAGE: &str = concat!(
    "^",
    part!(time),
    " +",
    part!(level),
    r" \[([^\]]*)\] (?:",
    part!(request),
    r"|step=(\S+) took=",
    part!(number),
    r#"(ns|us|ms|s) retries=(\d+)(?: note="((?:[^"\\]|\\.)*)")?"#,
    r"|test (.+?) \.\.\. (ok|ignored|FAILED)|mail to ([\w.+-]+)@",
    part!(host),
    r" was (.*)|(.*))$"
);

pub const WORKLOADS: &[Workload] = &[
    on_log("a rare word", Job::Lines, "OutOfMemory"),
    on_log("a common word", Job::Count, "INFO"),
    on_log("words in any case", Job::Lines, "(?i)refused|deferred|killed"),
    on_log("no literal", Job::Count, r"\b[0-9a-f]{40}\b"),
    on_log("lookahead", Job::Count, r"^(?!.*DEBUG)(?=.*took).*retries=[12]"),
    on_log("a backreference", Job::Count, r"\b([a-z]+) \1\b"),
    on_log("Cyrillic words", Job::Rows, r"[а-яё]{7,}"),
    on_log("addresses", Job::Rows, r"\b\d{1,3}(?:\.\d{1,3}){3}\b"),
    on_log("fields of each line", Job::Rows, r"^(\S+)T(\S+)Z (\w+) \[(\w+)\] (.*)"),
    on_log("a parser for requests", Job::Rows, REQUEST),
    on_log("a parser for every message", Job::Rows, MESSAGE),
    on_log("dotted names", Job::Rows, r"(?:[A-Za-z_]\w*(?:\.|::))+([A-Za-z_]\w*)"),
    on_log("keys and values", Job::Rows, r#"(\w+)=("(?:[^"\\]|\\.)*"|\S+)"#),
    on_log("across lines", Job::RowsAcrossLines, r"failed: (.*)\n +at ([\w.]+)"),
    on_log("replace a word", Job::Replace("notice"), "INFO"),
    on_log("reorder groups", Job::Replace(r"\3.\2.\1"), r"(\d{4})-(\d\d)-(\d\d)"),
    on_log("replace every number", Job::Replace("N"), r"\d+"),
    on_log("split", Job::Split, r"[ =]+"),
    Workload { name: "a directory", input: Input::Tree, job: Job::Lines, pattern: r"test \S+ \.\.\. FAILED" },
    Workload { name: "a small file", input: Input::Sample, job: Job::Lines, pattern: "ERROR" },
];

impl Workload {
    fn invocation(&self, name: &'static str, words: &[&[&str]], input: &Path) -> Invocation {
        let is_filter = matches!(self.job, Job::Replace(_) | Job::Split);
        let operand = (!is_filter).then(|| input.display().to_string());
        let words = words.concat().into_iter().map(str::to_owned).chain(operand).collect();
        Invocation { name, words, input: is_filter.then(|| input.to_owned()) }
    }

    pub fn pyre(&self, input: &Path) -> Invocation {
        let words: &[&str] = match self.job {
            Job::Lines => &["search", self.pattern],
            Job::Count => &["search", "-c", self.pattern],
            Job::Rows => &["findall", self.pattern],
            Job::RowsAcrossLines => &["findall", "--whole", self.pattern],
            Job::Replace(template) => &["sub", self.pattern, template],
            Job::Split => &["split", self.pattern],
        };
        self.invocation("pyre", &[&[env!("CARGO_BIN_EXE_pyre")], words], input)
    }

    /// What the command asks of the engine.
    pub fn engine_job(&self, log: &[u8]) -> EngineJob {
        let (subjects, finds) = match self.job {
            Job::Lines | Job::Count => (Subjects::Blocks, Finds::Subjects),
            Job::Rows | Job::Replace(_) | Job::Split => (Subjects::Blocks, Finds::Groups),
            Job::RowsAcrossLines => (Subjects::Whole, Finds::Groups),
        };
        EngineJob::new(self.name, vec![self.pattern.to_owned()], subjects, finds, log)
    }

    /// Some will fail, or print something else. The likely winners come first, so that the others can be cut short.
    pub fn peers(&self, input: &Path) -> Vec<Invocation> {
        let groups = Builder::new().text(self.pattern).map_or(0, |pattern| pattern.groups());
        let row =
            |sign: &str| (groups.min(1)..=groups).map(|group| format!("{sign}{group}")).collect::<Vec<_>>().join("\t");
        let template = match self.job {
            Job::Replace(template) => template.replace('\\', "$"),
            Job::Split => "\t".to_owned(),
            _ => row("$"),
        };
        let format = format!("--format={}%~", row("%"));
        let (rg, grep): (&[&str], &[&str]) = match self.job {
            Job::Lines => (&[], if self.input == Input::Tree { &["-r"] } else { &[] }),
            Job::Count => (&["-c"], &["-c"]),
            Job::Rows if groups == 0 => (&["-o"], &["-o"]),
            Job::Rows => (&["-o", "-r", &template], &[&format]),
            Job::RowsAcrossLines => (&["-U", "-o", "-r", &template], &[&format]),
            Job::Replace(_) | Job::Split => (&["--passthru", "-r", &template], &[]),
        };
        let peer = |name, program: &[&str], flags| self.invocation(name, &[program, flags, &[self.pattern]], input);
        let mut peers = vec![
            peer("rg -P, ASCII", &["rg", "--no-config", "--no-ignore", "-P", "--no-unicode"], rg),
            peer("rg", &["rg", "--no-config", "--no-ignore"], rg),
            peer("rg -P", &["rg", "--no-config", "--no-ignore", "-P"], rg),
        ];
        if let Job::Replace(_) | Job::Split = self.job {
            peers.push(self.invocation("sd", &[&["sd", self.pattern, &template]], input));
            peers.push(self.invocation(
                "perl",
                &[&["perl", "-pe", &format!("s~{}~{template}~g", self.pattern)]],
                input,
            ));
        } else {
            peers.extend([peer("ugrep", &["ugrep"], grep), peer("ugrep -P", &["ugrep", "-P"], grep)]);
            peers.extend([peer("grep -E", &["grep", "-E"], grep), peer("grep -P", &["grep", "-P"], grep)]);
        }
        peers
    }

    /// The output for `text`, by the plain matcher.
    pub fn expected(&self, text: &[u8]) -> Result<Vec<u8>> {
        let (pattern, text) = (Builder::new().tuning(Tuning::Plain).text(self.pattern)?, str::from_utf8(text)?);
        let subjects = if let Job::RowsAcrossLines = self.job { vec![text] } else { text.lines().collect() };
        let mut rows = Vec::new();
        for subject in subjects {
            match self.job {
                Job::Lines | Job::Count => rows.extend(pattern.search(subject)?.map(|_| subject.to_owned())),
                Job::Rows | Job::RowsAcrossLines => {
                    rows.extend(pattern.findall(subject)?.iter().map(|row| row.join("\t")))
                }
                Job::Replace(template) => rows.push(pattern.sub(template, subject, 0)?.into_owned()),
                Job::Split => rows.push(pattern.sub("\t", subject, 0)?.into_owned()),
            }
        }
        if let Job::Count = self.job {
            rows = vec![rows.len().to_string()];
        }
        Ok(rows.into_iter().flat_map(|row| (row + "\n").into_bytes()).collect())
    }
}
