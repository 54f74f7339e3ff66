//! What `--whole` costs in time and memory: from a file and from a pipe, and with either kind of line end.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;

use crate::measure::{Bench, Cores, Invocation, cell};

const PYRE: &str = env!("CARGO_BIN_EXE_pyre");

/// It has the same matches in lines as in the whole text, so that the two runs can be compared.
const PAIR: &str = r"'(\d+)\.(\d+)\.\d+\.\d+' '\2.\1'";

pub fn print(log: &[u8], scratch: &Path, bench: &Bench) -> Result<()> {
    println!("\n| input | `sub` ms | `sub -W` ms | ratio | MiB | MiB on 10× input |");
    println!("|---|--:|--:|--:|--:|--:|");
    let (usual, tenfold) = (scratch.join("whole"), scratch.join("whole-tenfold"));
    let lf = log.replace("\r\n", "\n");
    for (line_ends, text) in [("LF", &lf), ("CRLF", &lf.replace("\n", "\r\n"))] {
        fs::write(&usual, text)?;
        let mut file = File::create(&tenfold)?;
        (0..10).try_for_each(|_| file.write_all(text))?;
        for (source, script) in [("a file", r#""$0" ARGUMENTS "$1""#), ("a pipe", r#"cat "$1" | "$0" ARGUMENTS"#)] {
            let sub = |options: &str, path: &Path| {
                let script = script.replace("ARGUMENTS", &format!("sub {options} {PAIR}"));
                let words = ["sh", "-c", &script, PYRE, &path.display().to_string()].map(str::to_owned).into();
                Invocation { name: "pyre", words, input: None }
            };
            let (by_lines, whole) = (sub("", &usual), sub("-W", &usual));
            ensure!(bench.output(&whole)? == bench.output(&by_lines)?, "{source}, {line_ends}: the outputs differ");
            let times = bench.race([&by_lines, &whole], Cores::All)?.context("a run failed")?;
            let cells = [
                cell(Some(times[0] * 1e3), ""),
                cell(Some(times[1] * 1e3), ""),
                cell(Some(times[1] / times[0]), "×"),
                cell(bench.peak_mib(&whole), ""),
                cell(bench.peak_mib(&sub("-W", &tenfold)), ""),
            ];
            println!("| {source}, {line_ends} | {} |", cells.join(" | "));
        }
    }
    Ok(fs::remove_file(tenfold)?)
}
