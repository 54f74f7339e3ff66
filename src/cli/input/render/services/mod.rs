//! What each CI service and container runtime writes into a log, with one file for each.
//!
//! A service may have a *prefix* before each line, *headers*, which are lines that start or end a section, and *markers*,
//! which do the same from inside a line and are not shown. Its file reads those forms, names its source for them, and has
//! a table of cases. To add a service, write such a file and name it in the functions below that it has a form for.
//!
//! Every form is tried on every line, so logs of several services may be joined.

mod azure;
pub mod buildkite;
#[cfg(test)]
mod cases;
pub mod gh;
pub mod github;
mod gitlab;
mod jenkins;
mod kubernetes;
mod travis;

use bstr::ByteSlice;
pub use github::job_of_member;

use super::notes::{Event, Marker};
use super::prefix::{BYTE_ORDER_MARK, Prefix, after_space};
use super::time::Stamp;

/// No marker is longer, so no more of a line is looked at for one.
const LONGEST_MARKER: usize = 512;

/// Reads a marker from the underscore on that follows its first word.
type ReadMarker = fn(&[u8]) -> Option<Marker<'_>>;

const MARKERS: [(&[u8], ReadMarker); 2] =
    [(gitlab::MARKER_WORD, gitlab::marker), (travis::MARKER_WORD, travis::marker)];

/// The first bytes of every header, and of every marker that may be a line by itself.
const OPENINGS: [&[[u8; 3]]; 6] =
    [github::OPENINGS, azure::OPENINGS, gitlab::OPENINGS, travis::OPENINGS, jenkins::OPENINGS, buildkite::OPENINGS];

/// The prefix of a line, which comes without its LF. `columns` are gh's on the line before, or nothing.
pub fn prefix(line: &[u8], columns: &[u8]) -> Option<Prefix> {
    timed_prefix(line).or_else(|| gh::prefix(line, columns))
}

/// The same for all but gh, and so for the prefixes that start with a time. More lines may follow in `text`.
#[inline(always)]
pub fn timed_prefix(text: &[u8]) -> Option<Prefix> {
    let from_time = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let Some(stamp) = Stamp::read(from_time) else { return jenkins::prefix(text) };
    let (start, after_time) = (text.len() - from_time.len(), after_space(&from_time[stamp.length..])?);
    let (piece, rest) = match kubernetes::piece(after_time) {
        Some((piece, rest)) => (Some(piece), rest),
        None if !stamp.is_of_a_service() => return None,
        // The time alone is the prefix of GitHub, Azure, Docker and kubectl.
        None => gitlab::piece(after_time).map_or((None, after_time), |(piece, rest)| (Some(piece), rest)),
    };
    Some(Prefix { length: text.len() - rest.len(), time: start..start + stamp.length, columns: 0, piece })
}

/// Whether more of a line that starts with `text` could change its [`prefix`].
pub fn is_unfinished_prefix(text: &[u8]) -> bool {
    is_unfinished_timed_prefix(text) || timed_prefix(text).is_none() && gh::is_unfinished_prefix(text)
}

/// The same for its [`timed_prefix`].
pub fn is_unfinished_timed_prefix(text: &[u8]) -> bool {
    let from_time = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let after_time = Stamp::read(from_time).and_then(|stamp| from_time[stamp.length..].strip_prefix(b" "));
    BYTE_ORDER_MARK.starts_with(text)
        || Stamp::may_start_with(from_time)
        || jenkins::is_unfinished_prefix(text)
        || after_time.is_some_and(|rest| kubernetes::is_unfinished_piece(rest) || gitlab::is_unfinished_piece(rest))
}

/// Whether the first line of `text` has a time as its prefix. Every member of GitHub's zip does, which tells it from
/// another file with such a name, as `2024_report.txt`.
pub fn starts_as_job_log(text: &[u8]) -> bool {
    timed_prefix(text.lines().next().unwrap_or_default()).is_some()
}

/// Whether `text` would be a part of the prefix, if a time came before it.
#[inline(always)]
pub fn starts_with_stream(text: &[u8]) -> bool {
    kubernetes::piece(text).is_some() || gitlab::piece(text).is_some()
}

/// What a rendered line says of sections. Buildkite's headers count only on a line that `has_stamp` of its own.
pub fn header(line: &[u8], has_stamp: bool) -> Option<Event> {
    (github::header(line).or_else(|| azure::header(line)).or_else(|| jenkins::header(line)))
        .or_else(|| buildkite::header(line).filter(|_| has_stamp))
}

/// Whether a rendered line may be a header or a marker, or start or end a script.
#[inline(always)]
pub fn may_have_event(line: &[u8]) -> bool {
    /// For each first byte, whether some opening has it. Most lines need no closer look.
    const STARTS_OPENING: [bool; 256] = {
        let (mut table, mut service) = ([false; 256], 0);
        while service < OPENINGS.len() {
            let mut index = 0;
            while index < OPENINGS[service].len() {
                table[OPENINGS[service][index][0] as usize] = true;
                index += 1;
            }
            service += 1;
        }
        table
    };
    line.first_chunk::<3>().is_some_and(|start| {
        STARTS_OPENING[usize::from(start[0])] && OPENINGS.iter().any(|openings| openings.contains(start))
    })
}

/// Whether a line without a CR or an erasure may be a marker.
pub fn starts_like_marker(line: &[u8]) -> bool {
    MARKERS.iter().any(|(word, _)| line.strip_prefix(*word).is_some_and(|rest| rest.starts_with(b"_")))
}

/// The marker with which `text` ends, if any, and its length. None has a space in it, except among GitLab's `[options]`.
pub fn final_marker(text: &[u8]) -> Option<(usize, Marker<'_>)> {
    let tail = &text[text.len().saturating_sub(LONGEST_MARKER)..];
    let options = tail.strip_suffix(b"]").and_then(|tail| memchr::memrchr(b'[', tail)).unwrap_or(tail.len());
    let last_word = &tail[memchr::memrchr(b' ', &tail[..options]).map_or(0, |space| space + 1)..];
    memchr::memchr_iter(b'_', last_word).find_map(|underscore| {
        let (before, rest) = last_word.split_at(underscore);
        let (word, read) = MARKERS.iter().find(|(word, _)| before.ends_with(word))?;
        Some((word.len() + rest.len(), read(rest)?))
    })
}
