//! Groups kept and changed lines into the hunks of a unified diff.

use std::collections::VecDeque;
use std::io::{self, Seek, Write};

use bstr::ByteSlice;
use memchr::memchr_iter;

const CONTEXT: usize = 3;

/// A hunk starts with its length, so it cannot be written before it ends. Past this size it waits in a file.
const MOST_HELD: usize = 1 << 20;

pub struct Hunks {
    /// The file's header, until the first hunk takes it.
    header: Option<Vec<u8>>,
    /// The lines that have been dealt with.
    passed: Lines,
    /// Where the open hunk starts, if there is one.
    start: Option<Lines>,
    body: Spool,
    /// The added lines of the current run of changes, which follow all of its removed ones.
    added: Spool,
    /// The kept lines since the last change or, outside a hunk, the last few. They are not yet `passed`.
    gap: VecDeque<Vec<u8>>,
}

/// A number of lines on each side.
#[derive(Clone, Copy, Default)]
struct Lines {
    old: u64,
    new: u64,
}

impl Hunks {
    pub fn new(header: Vec<u8>) -> Hunks {
        let (passed, body, added, gap) = Default::default();
        Hunks { header: Some(header), passed, start: None, body, added, gap }
    }

    pub fn keep(&mut self, mut lines: &[u8], out: &mut impl Write) -> io::Result<()> {
        while self.start.is_some()
            && let Some(line) = lines.lines_with_terminator().next()
        {
            lines = &lines[line.len()..];
            self.gap.push_back(line.to_vec());
            if self.gap.len() > 2 * CONTEXT {
                self.close(out)?;
            }
        }
        if self.start.is_none() {
            let last = lines.lines_with_terminator().rev().take(CONTEXT).map(<[u8]>::len).sum::<usize>();
            let (far, near) = lines.split_at(lines.len() - last);
            self.gap.extend(near.lines_with_terminator().map(<[u8]>::to_vec));
            let dropped = self.gap.drain(..self.gap.len().saturating_sub(CONTEXT)).count();
            self.pass(dropped + memchr_iter(b'\n', far).count());
        }
        Ok(())
    }

    pub fn change(&mut self, old: &[u8], new: &[u8]) -> io::Result<()> {
        self.start.get_or_insert(self.passed);
        if !self.gap.is_empty() {
            self.add_context(self.gap.len())?;
        }
        self.passed.old += self.body.add_lines(b'-', old)?;
        self.passed.new += self.added.add_lines(b'+', new)?;
        Ok(())
    }

    /// Says if there was any hunk.
    pub fn finish(mut self, out: &mut impl Write) -> io::Result<bool> {
        self.close(out)?;
        Ok(self.header.is_none())
    }

    fn pass(&mut self, kept: usize) {
        self.passed = Lines { old: self.passed.old + kept as u64, new: self.passed.new + kept as u64 };
    }

    /// Ends the run of changes with `count` lines of the gap.
    fn add_context(&mut self, count: usize) -> io::Result<()> {
        self.added.move_to(&mut self.body)?;
        self.pass(count);
        self.gap.drain(..count).try_for_each(|line| self.body.add_lines(b' ', &line).map(drop))
    }

    fn close(&mut self, out: &mut impl Write) -> io::Result<()> {
        let Some(start) = self.start.take() else { return Ok(()) };
        self.add_context(self.gap.len().min(CONTEXT))?;
        let range = |start: u64, end: u64| match end - start {
            0 => format!("{start},0"),
            1 => format!("{end}"),
            count => format!("{},{count}", start + 1),
        };
        out.write_all(&self.header.take().unwrap_or_default())?;
        writeln!(out, "@@ -{} +{} @@", range(start.old, self.passed.old), range(start.new, self.passed.new))?;
        self.body.move_to(out)
    }
}

/// Bytes that wait: the last in memory, and any before them in a file without a name.
#[derive(Default)]
struct Spool {
    earlier: Option<std::fs::File>,
    last: Vec<u8>,
}

impl Spool {
    /// Adds each line after `sign`, and counts them.
    fn add_lines(&mut self, sign: u8, lines: &[u8]) -> io::Result<u64> {
        let mut count = 0;
        for line in lines.lines_with_terminator() {
            self.last.push(sign);
            self.write_all(line)?;
            if !line.ends_with(b"\n") {
                self.write_all(b"\n\\ No newline at end of file\n")?;
            }
            count += 1;
        }
        Ok(count)
    }

    fn move_to(&mut self, out: &mut impl Write) -> io::Result<()> {
        if let Some(mut file) = self.earlier.take() {
            file.rewind()?;
            io::copy(&mut file, out)?;
        }
        out.write_all(&self.last)?;
        self.last.clear();
        Ok(())
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.last.extend_from_slice(bytes);
        if self.last.len() > MOST_HELD {
            let file = self.earlier.take().map_or_else(tempfile::tempfile, Ok)?;
            self.earlier.insert(file).write_all(&self.last)?;
            self.last.clear();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
