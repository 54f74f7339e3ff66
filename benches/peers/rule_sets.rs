//! Rule sets of the kinds that people keep, made up from a seed, and what ten times as many rules cost.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use pyre_engine::Pattern;

use crate::corpus::word;
use crate::engine_job::{EngineJob, Finds, Subjects};
use crate::measure::{Bench, Cores, Invocation, cell};

/// The peers take minutes on more.
const MOST_BYTES: usize = 20_000_000;
/// In seconds. On the largest set a peer would take minutes for its rounds.
const PATIENCE: f64 = 4.0;
/// The log on which a run is nearly all start-up.
const SMALL_BYTES: usize = 10_000;
/// The rules are checked against a loop on this much.
const CHECKED_BYTES: usize = 100_000;

/// In a form, each `@` stands for a word of its own.
struct Kind {
    name: &'static str,
    rules: usize,
    forms: &'static [&'static str],
    /// Those that the generated log has matches of. They rank last.
    matching: &'static [&'static str],
}

const MESSAGES: Kind = Kind {
    name: "messages",
    rules: 100,
    forms: &[r"the @ of (\S+) is @$", r"(\S+): @ @ in (\d+) ms$", r"request failed: @ @ \((\S+)\)$"],
    matching: &[
        r"test (\S+) \.\.\. (\w+)$",
        r"fetched (\S+) at (\S+)$",
        r"step=(\S+) took=(\d+)ms",
        r"the default profile$",
    ],
};

const SECRETS: Kind = Kind {
    name: "secrets",
    rules: 200,
    forms: &[r"(?i)[\w.-]{0,40}?@_?key\s{0,3}[=:]\s{0,3}([a-z0-9]{32})\b", r"\b@_[A-Za-z0-9]{24}\b"],
    matching: &[r"\b[0-9a-f]{40}\b", r"\b\d{13,16}\b"],
};

const KINDS: &[Kind] = &[
    Kind {
        name: "failures",
        rules: 100,
        forms: &[r"^@ error: .*", r"^.*\d+: @ @: .*", r"ERROR \[@\] .* @ failed", r"(?i)cannot @ (\S+)"],
        matching: &[r"killed: OutOfMemory in (\w+)", r"\.\.\. FAILED$"],
    },
    SECRETS,
    MESSAGES,
    Kind { rules: 1000, ..MESSAGES },
    Kind { rules: 10_000, ..MESSAGES },
];

impl Kind {
    fn patterns(&self) -> Vec<String> {
        let mut rng = Rng::with_seed(2);
        let mut fill =
            |form: &str| form.split('@').map(str::to_owned).reduce(|text, next| text + &word(&mut rng) + &next);
        let made_up = self.forms.iter().cycle().take(self.rules - self.matching.len()).filter_map(|form| fill(form));
        made_up.chain(self.matching.iter().map(|&pattern| pattern.to_owned())).collect()
    }
}

pub fn secret_patterns() -> Vec<String> {
    SECRETS.patterns()
}

/// A rule's name is its rank.
pub fn rule_file(patterns: &[String]) -> String {
    let table = |(rank, pattern)| format!("[[rule]]\nname = '{rank}'\npattern = '{pattern}'\n");
    patterns.iter().enumerate().map(table).collect()
}

/// The whole lines in the first `bytes` of `log`.
fn head(log: &[u8], bytes: usize) -> &[u8] {
    &log[..log[..log.len().min(bytes)].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

/// What `search --rules` prints, by a loop. A rule's name is its rank.
fn by_loop(patterns: &[String], text: &str) -> Result<String> {
    let rules = patterns.iter().map(|pattern| Pattern::new(pattern)).collect::<Result<Vec<_>, _>>()?;
    let rank = |line: &str| rules.iter().position(|rule| rule.is_match(line).is_ok_and(|matches| matches));
    Ok(text.lines().filter_map(|line| Some(format!("{}\t{line}\n", rank(line)?))).collect())
}

/// Each of the smaller sets as ranked rules, and as one alternation.
pub fn engine_jobs(log: &[u8]) -> Vec<EngineJob> {
    let jobs = |kind: &Kind| {
        let name = format!("{} {}", kind.rules, kind.name);
        [Finds::Rules, Finds::Subjects]
            .map(|finds| EngineJob::new(&name, kind.patterns(), Subjects::Blocks, finds, log))
    };
    KINDS.iter().filter(|kind| kind.rules < 1000).flat_map(jobs).collect()
}

pub fn print(log: &[u8], scratch: &Path, bench: &Bench) -> Result<()> {
    let path = |name: &str| scratch.join(name).display().to_string();
    let (rules, list) = (&path("rules.toml"), &path("rules.txt"));
    for (name, bytes) in [("large", MOST_BYTES), ("checked", CHECKED_BYTES), ("small", SMALL_BYTES)] {
        fs::write(path(name), head(log, bytes))?;
    }
    let run = |name, words: &[&str], input: &str| {
        let words = words.iter().map(|&word| word.to_owned()).chain([path(input)]).collect();
        Invocation { name, words, input: None }
    };
    let pyre = |flag, input| run("pyre", &[env!("CARGO_BIN_EXE_pyre"), "search", flag, "--rules", rules], input);
    println!("\n| rule set | fastest peer | its ms | pyre ms | speed-up | pyre ms on 10 KB | pyre MiB |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for kind in KINDS {
        let (patterns, name) = (kind.patterns(), format!("{} {}", kind.rules, kind.name));
        fs::write(rules, rule_file(&patterns))?;
        fs::write(list, patterns.join("\n") + "\n")?;
        let expected = by_loop(&patterns, str::from_utf8(head(log, CHECKED_BYTES))?)?;
        ensure!(bench.output(&pyre("-h", "checked"))? == expected.as_bytes(), "{name}: pyre's output is wrong");

        let (large, small) = (pyre("-c", "large"), pyre("-c", "small"));
        let roomy = ["--dfa-size-limit=1G", "--regex-size-limit=1G"];
        let rg = run("rg", &[&["rg", "--no-config", "--no-unicode", "-c", "-f", list], &roomy[..]].concat(), "large");
        let peer = bench.fastest_that_agrees(&large, vec![rg], PATIENCE)?;
        let [ours, start_up] = bench.race([&large, &small], Cores::One)?.context("a run failed")?;
        let times = peer.as_ref().map(|peer| bench.race([peer, &large], Cores::One)).transpose()?.flatten();
        let cells = [
            cell(times.map(|[its, _]| its * 1e3), ""),
            cell(Some(times.map_or(ours, |[_, ours]| ours) * 1e3), ""),
            cell(times.map(|[its, ours]| its / ours), "×"),
            cell(Some(start_up * 1e3), ""),
            cell(bench.peak_mib(&large), ""),
        ];
        println!("| {name} | {} | {} |", peer.map_or("none agrees in time", |peer| peer.name), cells.join(" | "));
    }
    Ok(())
}
