//! A job for the engine alone, which runs in this process, and the file format that lists such jobs.
//!
//! ```toml
//! [[job]]
//! name = "addresses"
//! patterns = ['\d+(?:\.\d+){3}']
//! text = "access.log"    # from the folder of this file
//! subjects = "blocks"    # or "whole" or "lines": see `Subjects`
//! finds = "spans"        # or "subjects", "groups" or "rules": see `Finds`
//! flags = ["pcre"]       # optional; also "bytes" and "ignore-case"
//! mb = 4                 # optional: the text is repeated to about so many megabytes
//! ```

use std::fs;
use std::ops::ControlFlow::Continue;
use std::path::Path;

use anyhow::{Context, Result, bail};
use pyre_engine::block::{Found, Function, Options, Query, Scanner, Separator, Tuning};
use pyre_engine::{Builder, Captures, Dialect, Flags, Pattern};
use toml::de::{DeTable, DeValue};

/// The size of the blocks that the command searches.
const BLOCK_BYTES: usize = 256 << 10;

/// How the text is given to the engine.
#[derive(Clone, Copy, PartialEq)]
pub enum Subjects {
    /// In blocks of lines, as the command does. Compiling counts towards the time.
    Blocks,
    /// As one subject, to a pattern that has been used before.
    Whole,
    /// In one call for each line, to a pattern that has been used before.
    Lines,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Finds {
    /// The subjects that have a match.
    Subjects,
    /// The span of every match.
    Spans,
    /// The groups of every match.
    Groups,
    /// For each subject, the first of the patterns that matches.
    Rules,
}

pub struct EngineJob {
    pub name: String,
    pub patterns: Vec<String>,
    pub builder: Builder,
    pub is_bytes: bool,
    pub subjects: Subjects,
    pub finds: Finds,
    pub text: Vec<u8>,
}

/// Does a job once, and gives a checksum of what it found.
pub type Runner<'a> = Box<dyn FnMut() -> Result<usize> + 'a>;

impl EngineJob {
    /// A job with Python's text patterns.
    pub fn new(name: &str, patterns: Vec<String>, subjects: Subjects, finds: Finds, text: &[u8]) -> EngineJob {
        let (name, builder, text) = (name.to_owned(), Builder::new(), text.to_vec());
        EngineJob { name, patterns, builder, is_bytes: false, subjects, finds, text }
    }

    pub fn read_all(path: &Path) -> Result<Vec<EngineJob>> {
        let source = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        let document = DeTable::parse(&source).map_err(|error| anyhow::anyhow!("{}: {error}", path.display()))?;
        let tables = document.get_ref().get("job").and_then(|list| list.get_ref().as_array());
        let folder = path.parent().unwrap_or(path);
        let read = |(table, number): (&toml::Spanned<DeValue>, usize)| {
            EngineJob::read(table.get_ref(), folder).with_context(|| format!("{}: job {number}", path.display()))
        };
        tables.with_context(|| format!("{} has no [[job]]", path.display()))?.iter().zip(1..).map(read).collect()
    }

    fn read(table: &DeValue, folder: &Path) -> Result<EngineJob> {
        let value = |key: &str| table.get(key).map(|value| value.get_ref());
        let text = |key: &str| value(key).and_then(DeValue::as_str).with_context(|| format!("`{key}` is missing"));
        let list = |key: &str| -> Vec<String> {
            let items = value(key).and_then(DeValue::as_array).into_iter().flatten();
            items.filter_map(|item| item.get_ref().as_str().map(str::to_owned)).collect()
        };
        let (mut builder, mut is_bytes) = (Builder::new(), false);
        for flag in list("flags") {
            match &*flag {
                "pcre" => builder = builder.dialect(Dialect::Pcre),
                "ignore-case" => builder = builder.flags(Flags::IGNORECASE),
                "bytes" => is_bytes = true,
                other => bail!("`{other}` is no flag: there are pcre, ignore-case and bytes"),
            }
        }
        let subjects = match text("subjects")? {
            "blocks" => Subjects::Blocks,
            "whole" => Subjects::Whole,
            "lines" => Subjects::Lines,
            other => bail!("`subjects` is `{other}`, and must be blocks, whole or lines"),
        };
        let finds = match text("finds")? {
            "subjects" => Finds::Subjects,
            "spans" => Finds::Spans,
            "groups" => Finds::Groups,
            "rules" => Finds::Rules,
            other => bail!("`finds` is `{other}`, and must be subjects, spans, groups or rules"),
        };
        let path = folder.join(text("text")?);
        let unit = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let mb: usize = value("mb").and_then(DeValue::as_integer).map_or(Ok(0), |mb| mb.as_str().parse())?;
        let (name, copies) = (text("name")?.to_owned(), (mb * 1_000_000 / unit.len().max(1)).max(1));
        Ok(EngineJob {
            name,
            patterns: list("patterns"),
            builder,
            is_bytes,
            subjects,
            finds,
            text: unit.repeat(copies),
        })
    }

    pub fn runner(&self, tuning: Tuning) -> Result<Runner<'_>> {
        let builder = self.builder.clone().tuning(tuning);
        let parse = if self.is_bytes { Builder::bytes } else { Builder::utf8 };
        let patterns: Vec<_> =
            self.patterns.iter().map(|text| parse(&builder, text.as_bytes())).collect::<Result<_, _>>()?;
        let (pieces, finds) = (self.pieces(), self.finds);
        if self.subjects == Subjects::Blocks {
            return Ok(Box::new(move || {
                let mut scanner = scanner(&patterns, finds, Separator::LfOrCrLf, tuning)?;
                pieces.iter().map(|block| with_scanner(&mut scanner, finds, block)).sum()
            }));
        }
        if let ([pattern], false) = (&patterns[..], finds == Finds::Rules) {
            let (pattern, mut captures) = (pattern.clone(), Captures::new());
            return Ok(Box::new(move || {
                pieces.iter().map(|text| with_pattern(&pattern, finds, text, &mut captures)).sum()
            }));
        }
        let mut scanner = scanner(&patterns, finds, Separator::None, tuning)?;
        Ok(Box::new(move || pieces.iter().map(|text| with_scanner(&mut scanner, finds, text)).sum()))
    }

    /// The text of each call.
    fn pieces(&self) -> Vec<&[u8]> {
        let text = &self.text[..];
        match self.subjects {
            Subjects::Whole => vec![text],
            Subjects::Lines => Separator::LfOrCrLf.subjects(text).map(|line| &text[line.start..line.end]).collect(),
            Subjects::Blocks => {
                let mut rest = text;
                let next_block = || rest.split_off(..Separator::Lf.subject_at(rest, BLOCK_BYTES).next);
                std::iter::from_fn(next_block).take_while(|block| !block.is_empty()).collect()
            }
        }
    }
}

fn scanner(patterns: &[Pattern<[u8]>], finds: Finds, separator: Separator, tuning: Tuning) -> Result<Scanner> {
    let function = if matches!(finds, Finds::Spans | Finds::Groups) { Function::FindAll } else { Function::Search };
    let mut options = Options::new(function, separator);
    (options.groups, options.pattern_index, options.tuning) = (finds == Finds::Groups, false, tuning);
    let query = if finds == Finds::Rules { Query::ranked(patterns, &options) } else { Query::new(patterns, &options) };
    Ok(query?.scanner())
}

fn with_scanner(scanner: &mut Scanner, finds: Finds, text: &[u8]) -> Result<usize> {
    if finds == Finds::Subjects {
        return Ok(scanner.count_matching_subjects(text)?);
    }
    let mut sum = 0;
    scanner.match_batches(text, |batch| {
        sum += batch.map(|found: Found| 1 + found.span().len() + found.pattern()).sum::<usize>();
        Continue(())
    })?;
    Ok(sum)
}

fn with_pattern(pattern: &Pattern<[u8]>, finds: Finds, text: &[u8], captures: &mut Captures) -> Result<usize> {
    let mut sum = 0;
    match finds {
        Finds::Subjects | Finds::Rules => sum += usize::from(pattern.is_match(text)?),
        Finds::Spans => {
            for span in pattern.spans(text) {
                sum += 1 + span?.len();
            }
        }
        Finds::Groups => {
            let mut matches = pattern.finditer(text);
            while matches.next_into(captures)? {
                sum += captures.iter().flatten().count();
            }
        }
    }
    Ok(sum)
}
