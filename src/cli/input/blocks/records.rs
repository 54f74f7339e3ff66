//! Finds where the records of `--record-start` begin.

use std::ops::ControlFlow;

use bstr::ByteSlice;
use pyre_engine::block::{GaveUp, Scanner, Separator, Subject};

use crate::input::decode::Survey;

/// After this many lines that start no record, the rest are scanned together.
pub const TRIED_SINGLY: usize = 32;

/// Where the first of `lines` is that starts a record.
pub fn first_start(starts: &mut Scanner, separator: Separator, lines: &[u8]) -> Result<Option<usize>, Stuck> {
    let mut first = None;
    each_start(starts, separator, lines, |start| {
        first = Some(start);
        ControlFlow::Break(())
    })?;
    Ok(first)
}

/// Puts the records of `text` in `records`, and says if any line starts one. After an error, they are those before the line at fault.
pub fn split(
    starts: &mut Scanner,
    separator: Separator,
    text: &[u8],
    records: &mut Vec<Subject>,
) -> Result<bool, GaveUp> {
    records.clear();
    let mut start = 0;
    let mut end_record = |next: usize| {
        if next > start {
            let line_end = separator.subject_at(&text[next.saturating_sub(2)..next], next.min(2) - 1);
            records.push(Subject { start, end: next - (line_end.next - line_end.end), next });
            start = next;
        }
    };
    let mut has_matched = false;
    let result = each_start(starts, separator, text, |start| {
        has_matched = true;
        end_record(start);
        ControlFlow::Continue(())
    });
    end_record(result.as_ref().err().map_or(text.len(), |stuck| stuck.line_start));
    result.map(|()| has_matched).map_err(|stuck| stuck.error)
}

/// A line on which the pattern gave up.
pub struct Stuck {
    pub line_start: usize,
    error: GaveUp,
}

/// Calls `each` with the start of every one of `lines` that the pattern matches, until it breaks.
pub fn each_start(
    starts: &mut Scanner,
    separator: Separator,
    lines: &[u8],
    mut each: impl FnMut(usize) -> ControlFlow<()>,
) -> Result<(), Stuck> {
    if separator != Separator::LfOrCrLf || !Survey::of(lines).doubled_returns {
        let result = starts.matching_subjects(lines, |line| each(line.start));
        return result.map_err(|error| Stuck { line_start: separator.subject_at(lines, error.offset()).start, error });
    }
    // The scanner takes only one CR for part of a line end.
    for line in separator.subjects(lines) {
        let text = &lines[line.start..line.end];
        let text = if line.end < line.next { text.trim_end_with(|character| character == '\r') } else { text };
        let count = starts.count_matching_subjects(&[text, b"\r\n"].concat());
        if count.map_err(|error| Stuck { line_start: line.start, error })? > 0 && each(line.start).is_break() {
            break;
        }
    }
    Ok(())
}
