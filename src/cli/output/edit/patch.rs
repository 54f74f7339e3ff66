//! A unified diff of one file, made while the file streams by.
//!
//! The caller says which bytes are kept and which are replaced. Those are widened here to whole lines, as `git` and
//! `patch` know them: only LF ends one. Just the lines that a replacement touches are ever compared.

use std::io::{self, Write};
use std::path::{Component, Path};

use bstr::ByteSlice;
use gix_imara_diff::{Algorithm, Diff, InternedInput};
use memchr::{memchr, memchr_iter, memrchr};

use super::hunks::Hunks;

/// The most lines that are compared at once, which keeps the cost linear. A longer cut gives a longer patch than need be.
const WINDOW: usize = 1 << 14;

/// The most lines that one side of a growing replacement may have while the other has less than a window.
const MOST_LAG: usize = 4 * WINDOW;

pub struct Patch {
    hunks: Hunks,
    /// Both sides since the last line end that was kept.
    old: Vec<u8>,
    new: Vec<u8>,
}

impl Patch {
    pub fn new(path: &Path) -> Patch {
        let header = [&b"--- "[..], &label("a", path), b"\n+++ ", &label("b", path), b"\n"].concat();
        Patch { hunks: Hunks::new(header), old: Vec::new(), new: Vec::new() }
    }

    pub fn keep(&mut self, mut bytes: &[u8], out: &mut impl Write) -> io::Result<()> {
        if let Some(first_end) = memchr(b'\n', bytes) {
            let (first, rest) = bytes.split_at(first_end + 1);
            self.replace(first, first);
            self.compare(out)?;
            let lines;
            (lines, bytes) = rest.split_at(memrchr(b'\n', rest).map_or(0, |at| at + 1));
            self.hunks.keep(lines, out)?;
        }
        self.replace(bytes, bytes);
        Ok(())
    }

    pub fn replace(&mut self, old: &[u8], new: &[u8]) {
        self.old.extend_from_slice(old);
        self.new.extend_from_slice(new);
    }

    /// Compares the first lines of a long replacement that is still growing, so that they need not be held. Unless it
    /// `hurries`, it waits for full windows, so that the patch does not depend on how the replacement came.
    pub fn catch_up(&mut self, hurries: bool, out: &mut impl Write) -> io::Result<()> {
        let Patch { hunks, old, new } = self;
        let (mut old_left, mut new_left) = (&old[..], &new[..]);
        let lines = |text: &[u8], most: usize| memchr_iter(b'\n', text).take(most).count();
        let whole_lines = |text: &[u8]| memrchr(b'\n', text).map_or(0, |at| at + 1);
        loop {
            // Lines that are the same on both sides need no comparing, and nothing that follows can change that.
            let same = old_left.iter().zip(new_left).take_while(|(one, other)| one == other).count();
            let same = whole_lines(&old_left[..same]);
            take(&mut new_left, same);
            hunks.keep(take(&mut old_left, same), out)?;
            let [old_lines, new_lines] = [old_left, new_left].map(|text| lines(text, MOST_LAG));
            let is_due = old_lines.min(new_lines) >= if hurries { 1 } else { WINDOW };
            if !is_due && old_lines.max(new_lines) < MOST_LAG {
                break;
            }
            let (mut old_lines, mut new_lines) =
                (&old_left[..whole_lines(old_left)], &new_left[..whole_lines(new_left)]);
            let lengths = (old_lines.len(), new_lines.len());
            compare_window(&mut old_lines, &mut new_lines, hunks, out)?;
            take(&mut old_left, lengths.0 - old_lines.len());
            take(&mut new_left, lengths.1 - new_lines.len());
        }
        let compared = (old.len() - old_left.len(), new.len() - new_left.len());
        old.drain(..compared.0);
        new.drain(..compared.1);
        Ok(())
    }

    /// Says if the two sides differ.
    pub fn finish(mut self, out: &mut impl Write) -> io::Result<bool> {
        self.compare(out)?;
        self.hunks.finish(out)
    }

    fn compare(&mut self, out: &mut impl Write) -> io::Result<()> {
        let Patch { hunks, old, new } = self;
        let (mut old_left, mut new_left) = (&old[..], &new[..]);
        while old_left != new_left {
            if [old_left, new_left].iter().all(|side| side.lines_with_terminator().nth(1).is_none()) {
                hunks.change(std::mem::take(&mut old_left), std::mem::take(&mut new_left))?;
            } else {
                compare_window(&mut old_left, &mut new_left, hunks, out)?;
            }
        }
        hunks.keep(old_left, out)?;
        old.clear();
        new.clear();
        Ok(())
    }
}

/// Deals with the first lines of both sides, and takes them off.
fn compare_window(old: &mut &[u8], new: &mut &[u8], hunks: &mut Hunks, out: &mut impl Write) -> io::Result<()> {
    let mut lines = InternedInput::default();
    lines.update_before(old.lines_with_terminator().take(WINDOW));
    lines.update_after(new.lines_with_terminator().take(WINDOW));
    let is_last = lines.before.len().max(lines.after.len()) < WINDOW;
    let length = |tokens: &[_]| tokens.iter().map(|&token| lines.interner[token].len()).sum::<usize>();
    let mut done = 0;
    for hunk in Diff::compute(Algorithm::Myers, &lines).hunks() {
        let [before, after] = [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        let kept = length(&lines.before[done..before.start]);
        take(new, kept);
        hunks.keep(take(old, kept), out)?;
        // Near its end, the two sides may differ only in where the window cuts them.
        if !is_last && before.start.max(after.start) > WINDOW / 2 {
            return Ok(());
        }
        done = before.end;
        hunks.change(take(old, length(&lines.before[before])), take(new, length(&lines.after[after])))?;
    }
    let kept = length(&lines.before[done..]);
    take(new, kept);
    hunks.keep(take(old, kept), out)
}

fn take<'a>(bytes: &mut &'a [u8], count: usize) -> &'a [u8] {
    bytes.split_off(..count).unwrap_or_default()
}

/// The file's name in a header: below `side`, and quoted as git does if it has to be.
fn label(side: &str, path: &Path) -> Vec<u8> {
    let mut name = side.as_bytes().to_vec();
    for part in path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir)) {
        name.push(b'/');
        name.extend_from_slice(part.as_os_str().as_encoded_bytes());
    }
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if name.is_utf8() && !name.iter().any(is_special) && !name.ends_with(b" ") {
        // Without the tab, `patch` would end the name at its first space.
        name.extend(name.contains(&b' ').then_some(b'\t'));
        return name;
    }
    let spell = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", name.iter().map(spell).collect::<String>()).into_bytes()
}
