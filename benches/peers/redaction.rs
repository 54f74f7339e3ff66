//! What `redact` costs beside `sub --rules`, which sees one line at a time and searches each once.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::measure::{Bench, Cores, Invocation, cell};
use crate::rule_sets;

const PYRE: &str = env!("CARGO_BIN_EXE_pyre");
const VALUES: usize = 20;
/// The log on which a run is nearly all start-up.
const SMALL_BYTES: usize = 10_000;

pub fn print(log: &[u8], scratch: &Path, bench: &Bench) -> Result<()> {
    let path = |name: &str| scratch.join(name).display().to_string();
    let mut rng = Rng::with_seed(3);
    let mut value = |_| (0..24).map(|at| if at == 11 { '/' } else { rng.alphanumeric() }).collect::<String>();
    let values: Vec<String> = (0..VALUES).map(&mut value).collect();
    let patterns = rule_sets::secret_patterns();
    fs::write(path("rules"), rule_sets::rule_file(&patterns))?;
    fs::write(path("values"), values.join("\n"))?;
    fs::write(path("large"), [log, values.join("\n").as_bytes()].concat())?;
    fs::write(path("small"), &log[..log.len().min(SMALL_BYTES)])?;

    let run = |command: &[&str], input: &str| {
        let words = [PYRE].iter().chain(command).map(|&word| word.to_owned()).chain([path(input)]).collect();
        Invocation { name: "pyre", words, input: None }
    };
    let (rules, list) = (path("rules"), path("values"));
    let redact = |input| run(&["redact", "--rules", &rules, "--values", &list], input);
    let (large, small, sub) = (redact("large"), redact("small"), run(&["sub", "--rules", &rules, "***"], "large"));
    ensure!(bench.output(&large)?.ends_with(["***"; VALUES].join("\n").as_bytes()), "redact has left a value");

    let times = [bench.race([&large, &sub], Cores::All)?, bench.race([&large, &sub], Cores::One)?];
    let [ours, by_lines] = times[0].context("a run failed")?;
    let [start_up, _] = bench.race([&small, &small], Cores::All)?.context("a run failed")?;
    let cells = [
        cell(Some(ours * 1e3), ""),
        cell(Some(by_lines * 1e3), ""),
        cell(Some(ours / by_lines), "×"),
        cell(times[1].map(|[ours, by_lines]| ours / by_lines), "×"),
        cell(Some(start_up * 1e3), ""),
        cell(bench.peak_mib(&large), ""),
    ];
    println!("\n| `redact` | ms | ms of `sub --rules` | all cores | one core | ms on 10 KB | MiB |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    println!("| {} rules and {VALUES} values | {} |", patterns.len(), cells.join(" | "));
    Ok(())
}
