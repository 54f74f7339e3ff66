//! A unified diff of one file, made while the file streams by.
//!
//! The caller says which bytes are kept and which are replaced. Those are widened here to whole lines, as `git` and
//! `patch` know them: only LF ends one. Just the lines that a replacement touches are ever compared.

use std::io::{self, Write};
use std::path::{Component, Path};

use bstr::ByteSlice;
use gix_imara_diff::{Algorithm, Diff, InternedInput};
use memchr::{memchr, memrchr};

use super::hunks::Hunks;

/// The most lines that are compared at once, which keeps the cost linear. A longer cut gives a longer patch than need be.
const WINDOW: usize = 1 << 14;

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
