//! The rendering of one block, line by line.

use std::ops::Range;

use pyre_engine::block::Subject;

use super::escapes::{ESCAPE, SpelledOut};
use super::fast_path::FastPath;
use super::line_ends::LineEnds;
use super::notes::{Event, Notes, Placed};
use super::options::{Events, Options, Times};
use super::prefix::{Piece, Prefix};
use super::scan;
use super::services::{self, buildkite, gh, github};
use super::terminal::{self, Code, Terminal};
use super::time::Time;

/// Of a line with more markers, the earlier half are forgotten, so that memory stays bounded. A real line has a few.
const MOST_MARKERS: usize = 1024;

pub struct Pass<'a> {
    pub options: &'a Options,
    pub lines: &'a [u8],
    pub ends: LineEnds,
    /// gh's columns on the line before, or nothing.
    pub columns: &'a [u8],
    pub out: &'a mut Vec<u8>,
    pub joined: &'a mut Vec<u8>,
    pub notes: &'a mut Notes,
}

impl Pass<'_> {
    /// Says if the result is in `out`, and not the lines as they are.
    pub fn run(mut self) -> bool {
        let mut start = 0;
        while start < self.lines.len() {
            start = if self.options.is_ci() {
                let start = self.take_fast_path(start);
                self.ci_line(start)
            } else {
                let code = scan::find(self.lines, start, terminal::may_start_code);
                if start == 0 && code == self.lines.len() {
                    return false;
                }
                self.lines_up_to(start, code)
            };
        }
        self.ends.keep_last_line(self.out, self.lines);
        true
    }

    /// Copies the clean lines from `start` on, and renders the line that has a `code`. Gives the start of the next.
    fn lines_up_to(&mut self, start: usize, code: usize) -> usize {
        let lines = self.lines;
        let first = start + self.ends.last(&lines[start..code]).map_or(0, |end| end + 1);
        self.out.extend_from_slice(&lines[start..first]);
        let line = Subject { start: first, ..self.ends.line(lines, code) };
        // A line that gh has written has no real escapes.
        let is_of_gh = lines.get(code) != Some(&ESCAPE) && gh::prefix(&lines[first..line.end], b"").is_some();
        self.draw(lines, first..line.end, if is_of_gh { SpelledOut::All } else { SpelledOut::ColoursAndErasures });
        self.end_line(line)
    }

    /// Gives the start of the first line that the fast path has left.
    fn take_fast_path(&mut self, start: usize) -> usize {
        if !self.ends.are_line_feeds() {
            return start;
        }
        let times = (self.options.times != Times::None).then_some(&mut self.notes.times);
        scan::run(FastPath { lines: self.lines, start, columns: self.columns, out: self.out, times })
    }

    /// Renders the line at `start` with all its pieces, and gives the start of the next.
    pub fn ci_line(&mut self, start: usize) -> usize {
        let (lines, at) = (self.lines, self.out.len());
        if start == lines.len() {
            return start;
        }
        let mut line = self.ends.line(lines, start);
        let raw = &lines[start..line.end];
        // A block may start with any record of `-z`, which therefore depends on no earlier one.
        let starts_record = self.ends.are_nuls() && (start == 0 || lines[start - 1] == 0);
        let before = if starts_record { b"" } else { self.columns };
        let Prefix { length, time, columns, piece } = services::prefix(raw, before).unwrap_or_default();
        if (starts_record || columns != before.len() || !raw.starts_with(before)) && self.options.events != Events::None
        {
            self.notes.events.push(Placed { at, item: gh::event(&raw[..columns]) });
        }
        self.columns = &raw[..columns];
        if self.options.times != Times::None {
            self.notes.times.extend(Time::new(&raw[time]).map(|item| Placed { at, item }));
        }
        let spelled_out = if columns > 0 { SpelledOut::All } else { SpelledOut::ColoursAndErasures };
        let text = start + length..line.end;
        let has_stamp = match piece.and_then(|piece| self.join(text.clone(), line, piece)) {
            Some(last) => {
                line = last;
                let joined = std::mem::take(self.joined);
                let has_stamp = self.draw(&joined, 0..joined.len(), spelled_out);
                *self.joined = joined;
                has_stamp
            }
            None => self.draw(lines, text, spelled_out),
        };
        if self.options.events != Events::None {
            let shown = &self.out[at..];
            let takes_headers = self.options.events == Events::All && !gh::names_step(self.columns);
            let header = takes_headers.then(|| services::header(shown, has_stamp)).flatten();
            let events = header.into_iter().chain(github::script(shown).map(Event::Script));
            self.notes.events.extend(events.map(|item| Placed { at, item }));
        }
        self.end_line(line)
    }

    /// Puts the `text` of `line` in `self.joined` with that of the pieces that continue it, if there are any.
    /// Gives the line of the last piece.
    fn join(&mut self, mut text: Range<usize>, mut line: Subject, mut piece: Piece) -> Option<Subject> {
        let (lines, mut count) = (self.lines, 0);
        self.joined.clear();
        while lines.get(line.end).is_some_and(|&end| end != 0)
            && let Some(Prefix { length, piece: Some(next), .. }) = services::timed_prefix(&lines[line.next..])
            && next.continues(piece)
        {
            let earlier = &lines[text];
            line = self.ends.line(lines, line.next);
            (text, piece, count) = (line.start + length..line.end, next, count + 1);
            self.joined.extend_from_slice(earlier);
            // In a log that was saved without its CRs, only the end of its piece ends a marker.
            if services::starts_like_marker(earlier)
                && !earlier.iter().any(u8::is_ascii_control)
                && !lines[text.clone()].contains(&b'\r')
                && services::final_marker(earlier).is_some()
            {
                self.joined.push(b'\r');
            }
        }
        if count == 0 {
            return None;
        }
        self.joined.extend_from_slice(&lines[text]);
        if !self.ends.are_nuls() {
            self.notes.joins.push(Placed { at: self.out.len(), item: count });
        }
        Some(line)
    }

    /// Adds what a terminal leaves of `line`, which is at the end of `text` or before a line end.
    /// Says if it has Buildkite's stamp.
    fn draw(&mut self, text: &[u8], line: Range<usize>, spelled_out: SpelledOut) -> bool {
        let (Range { start: mut done, end }, takes_markers) = (line, self.options.is_ci());
        let mut markers = Markers { options: self.options, at: self.out.len(), count: 0, notes: self.notes };
        let (mut terminal, mut has_stamp) = (Terminal::new(self.out), false);
        let mut at = scan::find(text, done, terminal::may_interrupt_text);
        while at < end {
            if let Some((code, length)) = terminal::code(&text[..end], at, spelled_out) {
                let may_end_marker = takes_markers && at > done && matches!(code, Code::Return | Code::EraseToEnd);
                terminal.write(&text[done..at]);
                done = at + length;
                has_stamp |= matches!(code, Code::String(note) if buildkite::is_stamp(note));
                // A marker's own CR and erasure hide only the marker, and not the output that may precede it on its line.
                if !(may_end_marker && markers.take(&mut terminal)) {
                    terminal.apply(code);
                }
            }
            at = done.max(at + 1);
            if at < end {
                at = scan::find(text, at, terminal::may_interrupt_text);
            }
        }
        terminal.write(&text[done..end]);
        if takes_markers && services::starts_like_marker(terminal.text()) {
            markers.take(&mut terminal);
        }
        has_stamp
    }

    fn end_line(&mut self, line: Subject) -> usize {
        self.out.extend(self.lines.get(line.end).map(|&end| if end == 0 { 0 } else { b'\n' }));
        line.next
    }
}

/// Takes the markers out of the line that starts `at` a position of the rendered text.
struct Markers<'a> {
    options: &'a Options,
    at: usize,
    /// The events that have been noted of them.
    count: usize,
    notes: &'a mut Notes,
}

impl Markers<'_> {
    /// Says if the text on the `terminal` ended with a marker.
    fn take(&mut self, terminal: &mut Terminal) -> bool {
        let (Notes { events, times, .. }, at) = (&mut *self.notes, self.at);
        let Some((length, marker)) = services::final_marker(terminal.text()) else { return false };
        if let Some(item) = marker.event.filter(|_| self.options.events == Events::All) {
            if self.count == MOST_MARKERS {
                self.count /= 2;
                events.drain(events.len() - MOST_MARKERS..events.len() - self.count);
            }
            events.push(Placed { at, item });
            self.count += 1;
        }
        if let Some(item) = marker.time.filter(|_| self.options.times == Times::OrOfMarkers).and_then(Time::new) {
            times.pop_if(|last| last.at == at && last.item.is_of_marker());
            if times.last().is_none_or(|last| last.at != at) {
                times.push(Placed { at, item });
            }
        }
        terminal.drop_last(length);
        true
    }
}
