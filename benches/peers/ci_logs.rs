//! What reading a CI log costs: rendered beside as it is, and packed beside the greps that unpack.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use fastrand::Rng;

use crate::measure::{Bench, Cores, Invocation, USUAL_PATIENCE, cell};

const PYRE: &str = env!("CARGO_BIN_EXE_pyre");

/// It is put into each copy of the log once, where rendering does not change it.
const RARE_WORD: &str = "NeedleInTheLog";

/// The slowest formats take seconds to write, so they hold no more than this.
const MOST_PACKED_BYTES: usize = 30_000_000;
const MEMBER_BYTES: usize = 300_000;

/// The options that are timed, and whether on the log as gh prints it.
const RENDERINGS: [(&[&str], bool); 5] = [
    (&["--strip-ansi", "-c"], false),
    (&["--render", "-c"], false),
    (&["--ci", "-c"], false),
    (&["--ci", "--show-section"], false),
    (&["--ci", "--show", "job,section"], true),
];

/// The name of each packed file, and the command that makes it of `part` or of the files in `parts`.
const PACKINGS: [(&str, &str); 8] = [
    ("log.zip", "zip -qr log.zip parts"),
    ("log.tar.gz", "tar czf log.tar.gz parts"),
    ("log.gz", "gzip < part > log.gz"),
    ("log.zst", "zstd < part > log.zst"),
    ("log.lz4", "lz4 < part > log.lz4"),
    ("log.xz", "xz -3 < part > log.xz"),
    ("log.lzma", "xz -3 --format=lzma < part > log.lzma"),
    ("log.bz2", "bzip2 < part > log.bz2"),
];

/// A log of about `size` bytes: the files in `folder` as they are, or else `plain` lines as GitHub would hand them out.
pub fn log(folder: Option<&Path>, plain: &[u8], size: usize) -> Result<Vec<u8>> {
    let mut log = format!("{RARE_WORD}\n").into_bytes();
    let Some(folder) = folder else { return Ok(decorate(log, plain, size)) };
    for path in crate::corpus::files_under(folder)? {
        if log.len() < size {
            log.extend(fs::read(path)?.into_iter().chain(*b"\n"));
        }
    }
    Ok(log.repeat((size / log.len()).max(1)))
}

/// About one line in ten has colours, as in the logs of a large project's tests.
fn decorate(mut log: Vec<u8>, plain: &[u8], size: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    for (line, tick) in plain.split(|&byte| byte == b'\n').zip(0u64..) {
        let (before, after) = match rng.u16(..1000) {
            0 => ("##[group]Run ", ""),
            1..10 => ("10%\r55%\r\x1b[K", "\r"),
            10..110 => ("\x1b[36;1m", "\x1b[0m"),
            _ => ("", ""),
        };
        _ = write!(
            log,
            "2025-03-01T10:{:02}:{:02}.{:07}Z {before}",
            tick / 6000 % 60,
            tick / 100 % 60,
            rng.u32(..9_999_999)
        );
        log.extend([line, after.as_bytes(), b"\n"].concat());
        if log.len() >= size {
            break;
        }
    }
    log
}

/// The same lines with the columns of a job and a step, and with each escape spelled out.
fn as_gh_prints(log: &[u8]) -> Vec<u8> {
    let mut printed = Vec::new();
    for (number, line) in log.lines_with_terminator().enumerate() {
        _ = write!(printed, "test ({})\tStep {}\t", number / 100_000, number / 1000);
        printed.extend(line.replace("\x1b", "^["));
    }
    printed
}

fn invocation(name: &'static str, words: &[&[&str]], path: &Path) -> Invocation {
    let words = words.concat().into_iter().chain([RARE_WORD]).map(str::to_owned).chain([path.display().to_string()]);
    Invocation { name, words: words.collect(), input: None }
}

pub fn print_renderings(log: &[u8], scratch: &Path, bench: &Bench) -> Result<()> {
    let paths = [scratch.join("ci.log"), scratch.join("gh.log")];
    fs::write(&paths[0], log)?;
    fs::write(&paths[1], as_gh_prints(log))?;
    println!(
        "\n| `search`, for a rare word | ms | ms with `-c` alone | all cores | one core | MiB |\n|---|--:|--:|--:|--:|--:|"
    );
    for (options, is_of_gh) in RENDERINGS {
        let path = &paths[usize::from(is_of_gh)];
        let plain = invocation("pyre", &[&[PYRE, "search", "-c"]], path);
        let count = bench.output(&plain)?;
        let rendered = invocation("pyre", &[&[PYRE, "search"], options], path);
        let output = bench.output(&rendered)?;
        let rows = format!("{}\n", output.iter().filter(|&&byte| byte == b'\n').count());
        ensure!(
            count == if options.contains(&"-c") { output } else { rows.into() },
            "{options:?}: the output is wrong"
        );
        let [with, without] = bench.race([&rendered, &plain], Cores::All)?.context("pyre failed")?;
        let on_one = bench.race([&rendered, &plain], Cores::One)?.map(|[with, without]| with / without);
        let cells = [
            cell(Some(with * 1e3), ""),
            cell(Some(without * 1e3), ""),
            cell(Some(with / without), "×"),
            cell(on_one, "×"),
            cell(bench.peak_mib(&rendered), ""),
        ];
        let form = if is_of_gh { ", as gh prints it" } else { "" };
        println!("| `{}`{form} | {} |", options.join(" "), cells.join(" | "));
    }
    Ok(())
}

pub fn print_packings(log: &[u8], scratch: &Path, bench: &Bench) -> Result<()> {
    let part = &log[..log.len().min(MOST_PACKED_BYTES)];
    fs::write(scratch.join("part"), part)?;
    fs::create_dir(scratch.join("parts"))?;
    for (index, member) in part.chunks(MEMBER_BYTES).enumerate() {
        fs::write(scratch.join(format!("parts/{index:03}.txt")), member)?;
    }
    println!(
        "\n| packed | fastest peer | its ms | pyre ms | all cores | one core | pyre MiB |\n|---|---|--:|--:|--:|--:|--:|"
    );
    for (name, command) in PACKINGS {
        if !Command::new("sh").args(["-c", command]).current_dir(scratch).status().is_ok_and(|status| status.success())
        {
            println!("| {name} | `{command}` failed | | | | | |");
            continue;
        }
        let path = scratch.join(name);
        let pyre = invocation("pyre", &[&[PYRE, "search", "-h"]], &path);
        let peers = vec![
            invocation("ugrep -z", &[&["ugrep", "-zh"]], &path),
            invocation("rg -z", &[&["rg", "--no-config", "-z"]], &path),
        ];
        let Some(peer) = bench.fastest_that_agrees(&pyre, peers, USUAL_PATIENCE)? else {
            println!("| {name} | none that is installed gives the same output | | | | | |");
            continue;
        };
        let [its, ours] = bench.race([&peer, &pyre], Cores::All)?.context("a run failed")?;
        let on_one = bench.race([&peer, &pyre], Cores::One)?.map(|[its, ours]| its / ours);
        let cells = [
            cell(Some(its * 1e3), ""),
            cell(Some(ours * 1e3), ""),
            cell(Some(its / ours), "×"),
            cell(on_one, "×"),
            cell(bench.peak_mib(&pyre), ""),
        ];
        println!("| {name} | {} | {} |", peer.name, cells.join(" | "));
    }
    Ok(())
}
