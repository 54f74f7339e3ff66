//! Times the library beside the `regex` crate, in this process, each through its fastest calls.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use pyre_engine::{Captures, Pattern};
use regex::Regex;

use crate::engine_job::{EngineJob, Finds, Subjects};
use crate::measure::cell;

/// The bytes of the log that are searched, and how long each engine has for its rounds.
const SIZE: usize = 4 << 20;
const TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
enum Call {
    /// The spans of all matches in the text.
    Spans,
    /// The groups of all matches in the text.
    Groups,
    /// For each line, whether it has a match.
    LineMatches,
    /// For each line, the groups of its first match.
    LineGroups,
}

const JOBS: &[(&str, Call, &str)] = &[
    ("a word", Call::Spans, "ERROR"),
    ("words in any case", Call::Spans, "(?i)refused|timeout|denied"),
    ("a literal inside", Call::Spans, r"\w+@\w+\.\w+"),
    ("tied to the end", Call::Spans, r"\w+\s*\z"),
    ("every word", Call::Spans, r"\b\w+\b"),
    ("a counted run", Call::Spans, "[a-z]{8,13}"),
    ("repeats of wide sets", Call::Spans, r"ERROR(?:\s*.+\s*){0,3}WARN"),
    ("tokens", Call::Spans, r#"[A-Za-z_]\w*|\d+(?:\.\d+)?|"[^"\n]*"|\s+|."#),
    ("tokens with groups", Call::Groups, r#"([A-Za-z_]\w*)|(\d+(?:\.\d+)?)|("[^"\n]*")|(\s+)|(.)"#),
    ("each line: a word", Call::LineMatches, "ERROR"),
    ("each line: its start", Call::LineMatches, r"^\S+ WARN"),
    ("each line: its end", Call::LineMatches, r"\d$"),
    ("each line: its length", Call::LineMatches, r"^.{0,20}$"),
    ("each line: no literal", Call::LineMatches, r"\b\w{12,}\b"),
    ("each line: fields", Call::LineGroups, r"^(\S+)T(\S+) (\w+) \[(\w+)\] (.*)$"),
];

pub fn engine_jobs(log: &[u8]) -> Vec<EngineJob> {
    let job = |&(name, call, pattern): &(&str, Call, &str)| {
        let (subjects, finds) = match call {
            Call::Spans => (Subjects::Whole, Finds::Spans),
            Call::Groups => (Subjects::Whole, Finds::Groups),
            Call::LineMatches => (Subjects::Lines, Finds::Subjects),
            Call::LineGroups => (Subjects::Lines, Finds::Groups),
        };
        EngineJob::new(name, vec![pattern.to_owned()], subjects, finds, log)
    };
    JOBS.iter().map(job).collect()
}

pub fn print_jobs(log: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(&log[..log.len().min(SIZE)]);
    let lines: Vec<&str> = text.lines().collect();
    println!("| job | regex µs | pyre µs | speed-up |\n|---|--:|--:|--:|");
    let mut log_sum = 0.0;
    for &(name, call, pattern) in JOBS {
        let (peer, ours) = (Regex::new(pattern)?, Pattern::new(pattern)?);
        let (expected, peer_time) = best_time(|| Ok(with_regex(&peer, call, &text, &lines)))?;
        let (count, our_time) = best_time(|| with_pyre(&ours, call, &text, &lines))?;
        ensure!(count == expected, "{name}: pyre counts {count}, and regex {expected}");
        let [peer_us, our_us] = [peer_time, our_time].map(|seconds| cell(Some(seconds * 1e6), ""));
        println!("| {name} | {peer_us} | {our_us} | {} |", cell(Some(peer_time / our_time), "×"));
        log_sum += (peer_time / our_time).ln();
    }
    println!("| geometric mean | | | {} |", cell(Some((log_sum / JOBS.len() as f64).exp()), "×"));
    Ok(())
}

/// What `run` counts, and its best time in seconds.
fn best_time(run: impl Fn() -> Result<usize>) -> Result<(usize, f64)> {
    let (count, began, mut best) = (run()?, Instant::now(), Duration::MAX);
    while began.elapsed() < TIME {
        let round = Instant::now();
        black_box(run()?);
        best = best.min(round.elapsed());
    }
    Ok((count, best.as_secs_f64()))
}

/// The bytes of the matches, the groups that took part, or the lines that match.
fn with_pyre(pattern: &Pattern, call: Call, text: &str, lines: &[&str]) -> Result<usize> {
    let (mut count, mut captures) = (0, Captures::new());
    match call {
        Call::Spans => {
            for span in pattern.spans(text) {
                count += span?.len();
            }
        }
        Call::Groups => {
            let mut matches = pattern.finditer(text);
            while matches.next_into(&mut captures)? {
                count += captures.iter().flatten().count();
            }
        }
        Call::LineMatches => {
            for line in lines {
                count += usize::from(pattern.is_match(line)?);
            }
        }
        Call::LineGroups => {
            for line in lines {
                pattern.search_into(line, &mut captures)?;
                count += captures.iter().flatten().count();
            }
        }
    }
    Ok(count)
}

fn with_regex(regex: &Regex, call: Call, text: &str, lines: &[&str]) -> usize {
    let mut groups = regex.capture_locations();
    let mut read_at = |text: &str, at: usize| {
        let end = regex.captures_read_at(&mut groups, text, at)?.end();
        Some((end, (0..groups.len()).filter_map(|group| groups.get(group)).count()))
    };
    match call {
        Call::Spans => regex.find_iter(text).map(|found| found.len()).sum(),
        Call::Groups => std::iter::successors(Some((0, 0)), |&(at, _)| read_at(text, at)).map(|found| found.1).sum(),
        Call::LineMatches => lines.iter().filter(|line| regex.is_match(line)).count(),
        Call::LineGroups => lines.iter().filter_map(|line| read_at(line, 0)).map(|found| found.1).sum(),
    }
}
