//! Renders a block of whole lines.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::{GaveUp, Separator};

use super::line_ends::LineEnds;
use super::notes::{Notes, Placed};
use super::options::{Escapes, Options};
use super::pass::Pass;
use super::{escapes, scan};
use crate::matching::Scanners;

/// One thread's means to render, and its last result.
pub struct Renderer<'a> {
    options: &'a Options,
    own_prefix: Option<Scanners<'a>>,
    text: Vec<u8>,
    /// The text less the user's own prefixes.
    trimmed: Vec<u8>,
    /// The pieces of one line, before they are rendered.
    joined: Vec<u8>,
    notes: Notes,
}

pub struct Rendered<'a> {
    pub text: &'a [u8],
    pub notes: &'a Notes,
    /// The text stops before the line on which the user's own prefix took too much work.
    pub gave_up: Option<GaveUp>,
}

impl<'a> Renderer<'a> {
    pub fn new(options: &'a Options) -> Renderer<'a> {
        let (text, trimmed, joined, notes) = Default::default();
        Renderer { options, own_prefix: options.own_prefix.as_ref().map(Scanners::new), text, trimmed, joined, notes }
    }

    pub fn options(&self) -> &'a Options {
        self.options
    }

    /// Text that needs no change is not copied. `columns` are those that
    /// [`continuation::columns_after`](super::continuation::columns_after) gives for the text before `lines`.
    pub fn render<'r>(&'r mut self, lines: &'r [u8], separator: Separator, columns: &[u8]) -> Rendered<'r> {
        let Renderer { options, own_prefix, text: out, trimmed, joined, notes } = self;
        out.clear();
        notes.clear();
        let is_copied = match options.escapes {
            Escapes::Kept => false,
            Escapes::Stripped => strip(lines, separator, out),
            Escapes::Rendered | Escapes::RenderedAsCi => {
                Pass { options, lines, ends: LineEnds::of(separator), columns, out, joined, notes }.run()
            }
        };
        let text = if is_copied { out } else { lines };
        let Some(scanners) = own_prefix else { return Rendered { text, notes, gave_up: None } };

        trimmed.clear();
        let Notes { events, times, joins } = notes;
        let (mut done, mut places) = (0, (places_of(events), places_of(times), places_of(joins)));
        let mut keep = |range: Range<usize>, trimmed: &mut Vec<u8>| {
            // A line's place is where its prefix started, so the end of the range counts.
            let moved = |at: &mut usize| *at = trimmed.len() + (*at - range.start);
            std::iter::from_fn(|| places.0.next_if(|at| **at <= range.end)).for_each(moved);
            std::iter::from_fn(|| places.1.next_if(|at| **at <= range.end)).for_each(moved);
            std::iter::from_fn(|| places.2.next_if(|at| **at <= range.end)).for_each(moved);
            append(trimmed, &text[range], separator);
        };
        let result = scanners.get(separator).matches(text, |prefix| {
            keep(done..prefix.span().start, trimmed);
            done = prefix.span().end;
            Continue(())
        });
        let gave_up = result.err();
        let end = gave_up.as_ref().map_or(text.len(), |error| separator.subject_at(text, error.offset()).start);
        keep(done..end, trimmed);
        drop(places);
        if done == end && done > 0 {
            LineEnds::of(separator).keep_last_line(trimmed, text);
        }
        Rendered { text: trimmed, notes, gave_up }
    }
}

fn places_of<T>(items: &mut [Placed<T>]) -> std::iter::Peekable<impl Iterator<Item = &mut usize>> {
    items.iter_mut().map(|placed| &mut placed.at).peekable()
}

/// Appends text that follows something that was removed, without making one CRLF of two line ends.
#[inline]
fn append(out: &mut Vec<u8>, text: &[u8], separator: Separator) {
    if separator == Separator::AnyNewline && text.starts_with(b"\n") && out.ends_with(b"\r") {
        out.push(b'\r');
    }
    out.extend_from_slice(text);
}

/// Copies `lines` without their escape sequences, if they have any.
fn strip(lines: &[u8], separator: Separator, out: &mut Vec<u8>) -> bool {
    let (mut done, mut at) = (0, scan::find(lines, 0, escapes::may_start));
    while at < lines.len() {
        if let Some(sequence) = escapes::sequence(lines, at) {
            append(out, &lines[done..at], separator);
            done = at + sequence.length;
        }
        at = scan::find(lines, done.max(at + 1), escapes::may_start);
    }
    if done > 0 {
        append(out, &lines[done..], separator);
    }
    done > 0
}
