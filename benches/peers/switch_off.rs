//! Switches each accelerator of the engine off in turn, to show what it is worth.
//!
//! One stays in the engine if its absence costs 3% of the mean, or doubles the time of three jobs, on other people's patterns.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use pyre_engine::block::{Accelerator, Tuning};

use crate::engine_job::{EngineJob, Runner};

const ACCELERATORS: [Accelerator; 10] = [
    Accelerator::Skipping,
    Accelerator::Keywords,
    Accelerator::Streams,
    Accelerator::Shapes,
    Accelerator::ReverseDfa,
    Accelerator::NativeCode,
    Accelerator::ForwardDfa,
    Accelerator::Sets,
    Accelerator::SetRevision,
    Accelerator::RegisterFilter,
];
/// A ratio is the median of so many pairs of runs, since a shared machine changes its speed from one moment to the next.
const PAIRS: usize = 3;
/// A ratio so large is plain from two pairs.
const PLAIN_RATIO: f64 = 4.0;
/// A quick job is repeated until it has taken about this long.
const LEAST_TIME: Duration = Duration::from_micros(500);

pub struct Suite {
    pub name: String,
    pub jobs: Vec<EngineJob>,
}

/// Prints, for each accelerator, the geometric mean of each suite's times without it over those with it.
pub fn print(suites: &[Suite]) -> Result<()> {
    let names: Vec<&str> = suites.iter().map(|suite| &*suite.name).collect();
    println!("| without | {} | jobs that take twice as long | the worst |", names.join(" | "));
    println!("|---|{}--:|---|", "--:|".repeat(suites.len()));
    for accelerator in ACCELERATORS {
        let (mut means, mut all) = (Vec::new(), Vec::new());
        for suite in suites {
            let ratios: Vec<f64> = suite.jobs.iter().map(|job| slowdown(job, accelerator)).collect::<Result<_>>()?;
            means.push(format!(
                "{:.2}×",
                (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
            ));
            all.extend(ratios.into_iter().zip(&suite.jobs));
        }
        let doubled = all.iter().filter(|(ratio, _)| *ratio >= 2.0).count();
        let worst = all.iter().max_by(|one, other| one.0.total_cmp(&other.0));
        let worst = worst.map_or(String::new(), |(ratio, job)| format!("{ratio:.1}×, {}", job.name));
        println!("| {accelerator:?} | {} | {doubled} | {worst} |", means.join(" | "));
    }
    Ok(())
}

fn slowdown(job: &EngineJob, accelerator: Accelerator) -> Result<f64> {
    let (mut with, mut without) = (job.runner(Tuning::Adaptive)?, job.runner(Tuning::Without(accelerator))?);
    let mut ratios = Vec::new();
    while ratios.len() < 2 || ratios.len() < PAIRS && ratios.iter().any(|&ratio| ratio < PLAIN_RATIO) {
        let ((usual, expected), (seconds, found)) = (time(&mut with)?, time(&mut without)?);
        ensure!(found == expected, "{}: the answer changes without {accelerator:?}", job.name);
        ratios.push(seconds / usual);
    }
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[(ratios.len() - 1) / 2])
}

/// The seconds of one run, and its checksum.
fn time(runner: &mut Runner) -> Result<(f64, usize)> {
    let mut timed = || -> Result<(f64, usize)> {
        let (start, mut runs) = (Instant::now(), 0);
        loop {
            let checksum = runner()?;
            runs += 1;
            if start.elapsed() >= LEAST_TIME {
                return Ok((start.elapsed().as_secs_f64() / f64::from(runs), checksum));
            }
        }
    };
    // The first may find the caches empty, and either may be interrupted.
    let ((first, _), (second, checksum)) = (timed()?, timed()?);
    Ok((first.min(second), checksum))
}
