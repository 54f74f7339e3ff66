//! Times pyre beside the greps and seds that are installed: `cargo bench --bench peers -- [FOLDER] [--only NAME] [--mb N]`.
//!
//! Nothing is timed before its output is checked: pyre's against the plain matcher on a sample, and each peer's against
//! pyre's on all of the input. With `--switch-off`, it times the engine beside itself without each accelerator.

mod ci_logs;
mod corpus;
mod engine_job;
mod library;
mod measure;
mod redaction;
mod rule_sets;
mod switch_off;
mod whole;
mod workloads;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Parser;

use crate::corpus::Corpus;
use crate::engine_job::EngineJob;
use crate::measure::{Bench, Cores, Invocation, USUAL_PATIENCE, cell};
use crate::switch_off::Suite;
use crate::workloads::{Input, WORKLOADS, Workload};

#[derive(Parser)]
struct Args {
    /// A folder of your own logs, in place of generated ones
    folder: Option<PathBuf>,
    /// Only the workloads whose names hold this text; `rendering`, `packing`, `library`, `whole`, `redact` and `rules` name the other tables
    #[arg(long, default_value = "")]
    only: String,
    /// The size of the input, in megabytes
    #[arg(long, default_value_t = 100)]
    mb: u64,
    /// Show what each accelerator is worth, on the jobs in these files (see engine_job.rs) or else on the usual workloads
    #[arg(long, num_args = 0.., value_name = "FILE")]
    switch_off: Option<Vec<PathBuf>>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(files) = &args.switch_off {
        return switch_off::print(&suites(files, args.folder.as_deref())?);
    }
    let scratch = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let corpus = Corpus::build(scratch.path(), args.folder.as_deref(), args.mb * 1_000_000)?;
    let bench = Bench::new(scratch.path());
    let is_wanted = |name: &str| name.contains(&args.only);
    let workloads: Vec<_> = WORKLOADS.iter().filter(|workload| is_wanted(workload.name)).collect();
    if !workloads.is_empty() {
        print_workloads(&workloads, &corpus, &bench)?;
    }
    if is_wanted("library") {
        library::print_jobs(&std::fs::read(corpus.path(Input::Log))?)?;
    }
    if is_wanted("whole") {
        whole::print(&std::fs::read(corpus.path(Input::Log))?, scratch.path(), &bench)?;
    }
    if is_wanted("rules") {
        rule_sets::print(&std::fs::read(corpus.path(Input::Log))?, scratch.path(), &bench)?;
    }
    if ["rendering", "packing", "redact"].into_iter().any(is_wanted) {
        let plain = std::fs::read(corpus.path(Input::Log))?;
        let log = ci_logs::log(args.folder.as_deref(), &plain, args.mb as usize * 1_000_000)?;
        if is_wanted("rendering") {
            ci_logs::print_renderings(&log, scratch.path(), &bench)?;
        }
        if is_wanted("redact") {
            redaction::print(&log, scratch.path(), &bench)?;
        }
        if is_wanted("packing") {
            ci_logs::print_packings(&log, scratch.path(), &bench)?;
        }
    }
    Ok(())
}

/// One suite for each file or, if there is none, the benchmark's own jobs on a few megabytes of log.
fn suites(files: &[PathBuf], folder: Option<&Path>) -> Result<Vec<Suite>> {
    const LOG_BYTES: usize = 4_000_000;
    if !files.is_empty() {
        let name = |file: &Path| file.file_stem().unwrap_or_default().display().to_string();
        return files.iter().map(|file| Ok(Suite { name: name(file), jobs: EngineJob::read_all(file)? })).collect();
    }
    let log = corpus::log(folder, LOG_BYTES)?;
    let commands =
        WORKLOADS.iter().filter(|workload| workload.input == Input::Log).map(|workload| workload.engine_job(&log));
    let suites = [
        ("commands", commands.collect()),
        ("rules", rule_sets::engine_jobs(&log)),
        ("library", library::engine_jobs(&log)),
    ];
    Ok(suites.map(|(name, jobs)| Suite { name: name.to_owned(), jobs }).into())
}

fn print_workloads(workloads: &[&Workload], corpus: &Corpus, bench: &Bench) -> Result<()> {
    println!(
        "| workload | fastest peer | its ms | pyre ms | all cores | one core | its MiB | pyre MiB | 10× input: time | MiB |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut speed_ups = Vec::new();
    for workload in workloads {
        speed_ups.extend(print_row(workload, corpus, bench)?);
    }
    ensure!(!speed_ups.is_empty(), "nothing could be compared: install ripgrep, ugrep, GNU grep, sd or perl");
    let mean = |column: usize| {
        let logs: Vec<f64> = speed_ups.iter().filter_map(|row: &[Option<f64>; 2]| row[column]).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    };
    println!("| geometric mean | | | | {} | {} | | | | |", cell(mean(0), "×"), cell(mean(1), "×"));
    Ok(())
}

/// Returns the speed-ups on all cores and on one, if there is a peer to compare with.
fn print_row(workload: &Workload, corpus: &Corpus, bench: &Bench) -> Result<Option<[Option<f64>; 2]>> {
    let (name, input) = (workload.name, corpus.path(workload.input));
    let sample = corpus.path(Input::Sample);
    let printed = bench.output(&workload.pyre(&sample))?;
    ensure!(printed == workload.expected(&std::fs::read(&sample)?)?, "{name}: pyre's output is wrong");

    let pyre = workload.pyre(&input);
    let Some(peer) = bench.fastest_that_agrees(&pyre, workload.peers(&input), USUAL_PATIENCE)? else {
        println!("| {name} | none that is installed gives the same output | | | | | | | | |");
        return Ok(None);
    };
    let times = [bench.race([&peer, &pyre], Cores::All)?, bench.race([&peer, &pyre], Cores::One)?];
    let speed_ups = times.map(|times| times.map(|[peer, pyre]| peer / pyre));
    let tenfold = (workload.input == Input::Log).then(|| workload.pyre(&corpus.path(Input::Tenfold)));
    let growth = tenfold.as_ref().map(|tenfold| bench.race([tenfold, &pyre], Cores::All)).transpose()?.flatten();
    let memory =
        |invocation: Option<&Invocation>| cell(invocation.and_then(|invocation| bench.peak_mib(invocation)), "");
    let cells = [
        cell(times[0].map(|[peer, _]| peer * 1e3), ""),
        cell(times[0].map(|[_, pyre]| pyre * 1e3), ""),
        cell(speed_ups[0], "×"),
        cell(speed_ups[1], "×"),
        memory(Some(&peer)),
        memory(Some(&pyre)),
        cell(growth.map(|[large, usual]| large / usual), "×"),
        memory(tenfold.as_ref()),
    ];
    println!("| {name} | {} | {} |", peer.name, cells.join(" | "));
    Ok(Some(speed_ups))
}
