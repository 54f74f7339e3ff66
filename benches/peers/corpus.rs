//! The inputs: one log, and what is cut or copied from it.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write as _;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::workloads::Input;

pub struct Corpus(PathBuf);

impl Corpus {
    pub fn build(scratch: &Path, folder: Option<&Path>, size: u64) -> Result<Corpus> {
        let log = log(folder, size as usize)?;
        let corpus = Corpus(scratch.to_owned());
        let lines: Vec<&[u8]> = log.split_inclusive(|&byte| byte == b'\n').collect();
        fs::write(corpus.path(Input::Log), &log)?;
        fs::write(corpus.path(Input::Sample), lines[..lines.len().min(2000)].concat())?;
        let mut tenfold = File::create(corpus.path(Input::Tenfold))?;
        (0..10).try_for_each(|_| tenfold.write_all(&log))?;
        tenfold.sync_all()?;
        for (index, lines) in lines.chunks(200).enumerate() {
            let folder = corpus.path(Input::Tree).join((index / 100).to_string());
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("{index}.log")), lines.concat())?;
        }
        Ok(corpus)
    }

    pub fn path(&self, input: Input) -> PathBuf {
        self.0.join(format!("{input:?}"))
    }
}

/// In the order of their names, without the hidden ones. A file stands for itself.
pub fn files_under(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let mut entries = fs::read_dir(path)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        if entry.file_type()?.is_dir() || entry.path().is_file() {
            files.extend(files_under(&entry.path())?);
        }
    }
    Ok(files)
}

/// A log of about `size` bytes: generated, or the files in `folder` one after another, as often as it takes.
pub fn log(folder: Option<&Path>, size: usize) -> Result<Vec<u8>> {
    folder.map_or_else(|| Ok(generate(size)), |folder| gather(folder, size))
}

/// Line ends become LF and broken UTF-8 is mended, since the peers would not agree on either.
fn gather(folder: &Path, size: usize) -> Result<Vec<u8>> {
    let mut text = String::new();
    for path in files_under(folder)? {
        if text.len() < size {
            let content = fs::read(path)?;
            let lines = String::from_utf8_lossy(&content);
            lines
                .split_terminator('\n')
                .filter(|_| !content.contains(&0))
                .for_each(|line| text += &(line.replace(['\r', '\u{FEFF}'], "") + "\n"));
        }
    }
    ensure!(!text.is_empty(), "{} holds no text", folder.display());
    Ok(text.repeat((size / text.len()).max(1)).into_bytes())
}

fn generate(size: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let (mut log, mut millis) = (String::new(), 0);
    let words: Vec<String> = (0..5000).map(|_| word(&mut rng)).collect();
    while log.len() < size {
        millis += rng.u64(..90);
        let (hour, minute, second) = (millis / 3_600_000 % 24, millis / 60_000 % 60, millis / 1000 % 60);
        let level = match rng.u8(..100) {
            0..2 => "ERROR",
            2..8 => "WARN",
            8..40 => "DEBUG",
            _ => "INFO",
        };
        // As in real text, a few words are most of it.
        let [a, b, c, d] = [(); 4].map(|()| &words[(rng.f64().powi(3) * words.len() as f64) as usize]);
        _ = write!(
            log,
            "2025-03-{:02}T{hour:02}:{minute:02}:{second:02}.{:03}Z {level} [{a}] ",
            1 + millis / 86_400_000 % 28,
            millis % 1000
        );
        _ = match rng.u16(..1000) {
            0 => writeln!(log, "worker {} killed: OutOfMemory in {b}", rng.u8(..)),
            1..20 => writeln!(log, "request failed: Connection refused\n    at {b}.{c}.{d}(Main.java:{})", rng.u8(..)),
            20..40 => writeln!(log, "mail to {b}.{c}@{d}.example was deferred"),
            40..70 => writeln!(log, "сборка {b} завершена за {} с", rng.u8(..)),
            70..170 => writeln!(log, "fetched {b} at {:032x}{:08x}", rng.u128(..), rng.u32(..)),
            170..400 => writeln!(
                log,
                "10.{}.{}.{} \"GET /{b}/{c}\" {} {}",
                rng.u8(..),
                rng.u8(..),
                rng.u8(..),
                [200, 200, 404][rng.usize(..3)],
                rng.u32(..99_999)
            ),
            400..600 => writeln!(log, "step={b} took={}ms retries={} note=\"{c} {d}\"", rng.u16(..9000), rng.u8(..3)),
            600..800 => writeln!(log, "test {b}::{c}_{d} ... {}", if rng.u8(..50) == 0 { "FAILED" } else { "ok" }),
            _ => writeln!(log, "Compiling the {b} {c} of {d} with the default profile"),
        };
    }
    log.into_bytes()
}

pub fn word(rng: &mut Rng) -> String {
    let letters = [&b"tnsrldcmphgbfkv"[..], b"eeaaoiu"];
    (0..rng.usize(3..11)).map(|place| char::from(letters[place % 2][rng.usize(..letters[place % 2].len())])).collect()
}
