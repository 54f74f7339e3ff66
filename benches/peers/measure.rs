//! Runs commands with their output in a file, since some greps stop early on the null device.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;

/// A peer that takes half as long again as this many seconds, or as the best so far, is left out.
pub const USUAL_PATIENCE: f64 = 60.0;
const LEAST_ROUNDS: usize = 5;
const LEAST_TIME: Duration = Duration::from_millis(500);

pub struct Invocation {
    pub name: &'static str,
    pub words: Vec<String>,
    /// What is on its standard input.
    pub input: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum Cores {
    All,
    One,
}

pub struct Bench {
    output: PathBuf,
    report: PathBuf,
}

impl Bench {
    pub fn new(scratch: &Path) -> Bench {
        Bench { output: scratch.join("output"), report: scratch.join("report") }
    }

    fn command(&self, wrapper: &[&str], invocation: &Invocation) -> Result<Command> {
        let mut words = wrapper.iter().copied().chain(invocation.words.iter().map(String::as_str));
        let mut command = Command::new(words.next().unwrap_or_default());
        let input = invocation.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from);
        command
            .args(words)
            .env("LC_ALL", "C.UTF-8")
            .stdin(input)
            .stdout(File::create(&self.output)?)
            .stderr(Stdio::null());
        Ok(command)
    }

    /// `None` if it is not installed, fails, or is not done by the `deadline`.
    fn seconds(&self, wrapper: &[&str], invocation: &Invocation, deadline: Option<f64>) -> Result<Option<f64>> {
        let (mut command, start) = (self.command(wrapper, invocation)?, Instant::now());
        let Ok(mut child) = command.spawn() else { return Ok(None) };
        while let Some(deadline) = deadline
            && child.try_wait()?.is_none()
        {
            if start.elapsed().as_secs_f64() > deadline {
                child.kill()?;
            }
            std::thread::sleep(Duration::from_micros(100));
        }
        Ok(matches!(child.wait()?.code(), Some(0 | 1)).then(|| start.elapsed().as_secs_f64()))
    }

    pub fn output(&self, invocation: &Invocation) -> Result<Vec<u8>> {
        self.seconds(&[], invocation, None)?;
        Ok(fs::read(&self.output)?)
    }

    /// Of the last output. For a directory the order of lines does not count, as the peers print files in any order.
    fn fingerprint(&self, is_ordered: bool) -> Result<u64> {
        BufReader::new(File::open(&self.output)?).split(b'\n').try_fold(0, |sum: u64, line| {
            let mut hasher = DefaultHasher::new();
            hasher.write(&line?);
            Ok(sum.wrapping_mul(if is_ordered { 31 } else { 1 }).wrapping_add(hasher.finish()))
        })
    }

    pub fn fastest_that_agrees(
        &self,
        pyre: &Invocation,
        peers: Vec<Invocation>,
        patience: f64,
    ) -> Result<Option<Invocation>> {
        let is_ordered = !pyre.words.last().is_some_and(|path| Path::new(path).is_dir());
        self.seconds(&[], pyre, None)?;
        let (expected, mut best) = (self.fingerprint(is_ordered)?, (patience, None));
        for peer in peers {
            let run = || self.seconds(&[], &peer, Some(1.5 * best.0));
            let Some(first) = run()? else { continue };
            if self.fingerprint(is_ordered)? == expected {
                let seconds = [run()?, run()?].into_iter().flatten().fold(first, f64::min);
                if seconds < best.0 {
                    best = (seconds, Some(peer));
                }
            }
        }
        Ok(best.1)
    }

    /// The best time of each, in seconds, over the same rounds. One core needs `taskset`.
    pub fn race(&self, runners: [&Invocation; 2], cores: Cores) -> Result<Option<[f64; 2]>> {
        let wrapper: &[&str] = if let Cores::One = cores { &["taskset", "1"] } else { &[] };
        let (mut best, start) = ([f64::INFINITY; 2], Instant::now());
        for _ in (0..).take_while(|&round| round < LEAST_ROUNDS || start.elapsed() < LEAST_TIME) {
            for (best, runner) in best.iter_mut().zip(runners) {
                let Some(seconds) = self.seconds(wrapper, runner, None)? else { return Ok(None) };
                *best = best.min(seconds);
            }
        }
        Ok(Some(best))
    }

    /// The peak resident memory, mapped files included. It needs GNU `time`.
    pub fn peak_mib(&self, invocation: &Invocation) -> Option<f64> {
        self.seconds(&["time", "-q", "-f", "%M", "-o", self.report.to_str()?], invocation, None).ok()??;
        Some(fs::read_to_string(&self.report).ok()?.trim().parse::<f64>().ok()? / 1024.0)
    }
}

/// A figure for a table, with about three digits.
pub fn cell(value: Option<f64>, unit: &str) -> String {
    value.map_or(String::new(), |value| {
        format!("{value:.*}{unit}", if value < 2.0 { 2 } else { usize::from(value < 100.0) })
    })
}
