//! `gh run view --log`, which puts `JOB<TAB>STEP<TAB>` before each line of GitHub's logs.
//!
//! GitHub stamps only the first line of a message, so its later lines have the columns and no time. gh also writes
//! each control character in caret notation, as `^[`.
//!
//! Sources: `displayLogSegments` in cli/cli's `pkg/cmd/run/view`, and `pkg/asciisanitizer` in cli/go-gh.

use memchr::memchr;

use crate::input::render::notes::Event;
use crate::input::render::prefix::{Prefix, after_space};
use crate::input::render::time::Stamp;

/// The STEP column of a log in which gh could not tell the steps apart.
const UNKNOWN_STEP: &[u8] = b"UNKNOWN STEP";

/// Each step's log starts with a byte-order mark. PowerShell reads it in the console's code page, and writes what that
/// gave: here for 437, 850 and 852, 866, 1250, 1251 and 1252.
const MARKS: [&str; 7] = ["\u{feff}", "∩╗┐", "´╗┐", "я╗┐", "ď»ż", "п»ї", "ï»¿"];

/// The first two columns of any line that has so many, with their tabs.
pub fn columns(line: &[u8]) -> Option<&[u8]> {
    let job = memchr(b'\t', line)? + 1;
    Some(&line[..job + memchr(b'\t', &line[job..])? + 1])
}

/// `before` are the columns of the line before, or nothing.
pub fn prefix(line: &[u8], before: &[u8]) -> Option<Prefix> {
    let columns = columns(line)?;
    same_columns(line, columns).filter(|prefix| !prefix.time.is_empty() || columns == before)
}

/// The prefix of a line that has the `columns` of the line before. More lines may follow in `text`.
#[inline(always)]
pub fn same_columns(text: &[u8], columns: &[u8]) -> Option<Prefix> {
    let mut rest = text.strip_prefix(columns)?;
    if rest.first().is_some_and(|byte| !byte.is_ascii()) {
        rest = MARKS.iter().find_map(|mark| rest.strip_prefix(mark.as_bytes())).unwrap_or(rest);
    }
    let (start, columns) = (text.len() - rest.len(), columns.len());
    let stamp = Stamp::read(rest).filter(|stamp| stamp.is_of_a_service());
    Some(match stamp.and_then(|stamp| Some((stamp, after_space(&rest[stamp.length..])?))) {
        Some((stamp, shown)) => {
            Prefix { length: text.len() - shown.len(), time: start..start + stamp.length, columns, piece: None }
        }
        None => Prefix { length: columns, time: 0..0, columns, piece: None },
    })
}

/// Whether more of a line that starts with `text` could change its [`prefix`]. Any text may be the name of a job.
pub fn is_unfinished_prefix(text: &[u8]) -> bool {
    let Some(columns) = columns(text) else { return true };
    let rest = &text[columns.len()..];
    let after_mark = MARKS.iter().find_map(|mark| rest.strip_prefix(mark.as_bytes())).unwrap_or(rest);
    MARKS.iter().any(|mark| mark.as_bytes().starts_with(rest)) || Stamp::may_start_with(after_mark)
}

fn job_and_step(columns: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    let tab = memchr(b'\t', columns)?;
    let step = &columns[tab + 1..columns.len() - 1];
    // PowerShell starts the file with a mark, which stays where files were joined.
    let job = columns[..tab].strip_prefix(MARKS[0].as_bytes()).unwrap_or(&columns[..tab]);
    Some((job, (step != UNKNOWN_STEP).then_some(step)))
}

/// Whether the `columns` tell the section, so that the headers in the text are not needed.
pub fn names_step(columns: &[u8]) -> bool {
    job_and_step(columns).is_some_and(|(_, step)| step.is_some())
}

/// What it means that a line has these `columns`, or none, where the line before had others.
pub fn event(columns: &[u8]) -> Event {
    job_and_step(columns)
        .map_or(Event::NoColumns, |(job, step)| Event::Columns { job: job.into(), step: step.map(Box::from) })
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, name};
    use super::*;
    use crate::input::render::Script;

    #[test]
    fn forms() {
        let step = |title: &str| Event::Columns { job: name("j"), step: Some(name(title)) };
        let (unknown, script) = (Event::Columns { job: name("j"), step: None }, Event::Script(Script::First));
        let patterns = "^[0-9] ^[[:alpha:]] ^[7-9] ^[]0-9] ^[(a] ^[[a-z]";
        check(&[
            ("j\tA\t\u{feff}@ a\nj\tA\t@ b\nj\tB\t∩╗┐@ c", "a\nb\nc", &[step("A"), step("B")]),
            ("j\tA\t@ a\nj\tA\t  b\nj\tA\t\nj\tA\tc\td", "a\n  b\n\nc\td", &[step("A")]),
            ("j\tA\t@ a\nj\tB\tb\nj\tA\tc", "a\nj\tB\tb\nj\tA\tc", &[step("A"), Event::NoColumns]),
            ("j\tA\ta\nj\tA\tb", "j\tA\ta\nj\tA\tb", &[]),
            ("j\tA\t@ 01O+a", "01O+a", &[step("A")]),
            ("j\tA\t@ ##[group]Run a", "##[group]Run a", &[step("A"), script.clone()]),
            ("j\tUNKNOWN STEP\t@ ##[group]Run a", "##[group]Run a", &[unknown, Event::Start(name("Run a")), script]),
            ("j\tA\t@ 1%^[[?25l^[[1G^[7^[[31ma^[(B^[[m^[[2Cb^[8", "a  b", &[step("A")]),
            ("j\tA\t@ x\nj\tA\t^[]8;;http://h^Ga^[]8;;^[\\b", "x\nab", &[step("A")]),
            (&format!("j\tA\t@ {patterns}"), patterns, &[step("A")]),
            ("@ a^[[1Gb", "a^[[1Gb", &[]),
        ]);
    }
}
