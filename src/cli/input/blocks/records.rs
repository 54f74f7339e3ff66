//! Finds where the records of `--record-start` begin.

use std::ops::ControlFlow;

use pyre_engine::block::{GaveUp, Scanner, Separator, Subject};

/// After this many lines that start no record, the rest are scanned together.
pub const TRIED_SINGLY: usize = 32;

/// Where the first of `lines` is with which a block may begin.
///
/// A line on which the pattern gives up counts too: [`split`] then meets it again, and reports it in its turn.
pub fn first_start(starts: &mut Scanner, separator: Separator, lines: &[u8]) -> Option<usize> {
    let mut first = None;
    let result = starts.matching_subjects(lines, |line| {
        first = Some(line.start);
        ControlFlow::Break(())
    });
    first.or(result.err().map(|error| separator.subject_at(lines, error.offset()).start))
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
    let result = starts.matching_subjects(text, |line| {
        has_matched = true;
        end_record(line.start);
        ControlFlow::Continue(())
    });
    end_record(result.as_ref().err().map_or(text.len(), |error| separator.subject_at(text, error.offset()).start));
    result.map(|()| has_matched)
}
