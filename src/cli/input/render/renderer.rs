//! Renders a block of whole lines.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use memchr::{memchr, memchr2, memrchr, memrchr2};
use pyre_engine::block::{GaveUp, Separator};

use super::headers::{self, Header, Placed, UNKNOWN_STEP};
use super::options::{Escapes, Options};
use super::prefix::{self, Prefix, Time};
use super::terminal::{self, Code, Terminal};
use super::{escapes, scan};
use crate::matching::Scanners;

/// One thread's means to render, and its last result.
pub struct Renderer<'a> {
    options: &'a Options,
    own_prefix: Option<Scanners<'a>>,
    text: Vec<u8>,
    /// The text less the user's own prefixes.
    trimmed: Vec<u8>,
    headers: Vec<Placed<Header>>,
    times: Vec<Placed<Time>>,
}

pub struct Rendered<'a> {
    pub text: &'a [u8],
    pub headers: &'a [Placed<Header>],
    pub times: &'a [Placed<Time>],
    /// The text stops before the line on which the user's own prefix took too much work.
    pub gave_up: Option<GaveUp>,
}

impl<'a> Renderer<'a> {
    pub fn new(options: &'a Options) -> Renderer<'a> {
        let (text, trimmed, headers, times) = Default::default();
        Renderer { options, own_prefix: options.own_prefix.as_ref().map(Scanners::new), text, trimmed, headers, times }
    }

    /// Text that needs no change is not copied.
    pub fn render<'r>(&'r mut self, lines: &'r [u8], separator: Separator) -> Rendered<'r> {
        let Renderer { options, own_prefix, text: out, trimmed, headers, times } = self;
        out.clear();
        headers.clear();
        times.clear();
        let is_copied = match options.escapes {
            Escapes::Kept => false,
            Escapes::Stripped => strip(lines, separator, out),
            Escapes::Rendered | Escapes::RenderedAsCi => {
                Pass { options, lines, ends: LineEnds::of(separator), next_code: 0, columns: b"", out, headers, times }
                    .run()
            }
        };
        let text = if is_copied { out } else { lines };
        let Some(scanners) = own_prefix else { return Rendered { text, headers, times, gave_up: None } };

        trimmed.clear();
        let (mut done, mut places) = (0, (places_of(headers), places_of(times)));
        let mut keep = |range: Range<usize>, trimmed: &mut Vec<u8>| {
            // A line's place is where its prefix started, so the end of the range counts.
            let moved = |at: &mut usize| *at = trimmed.len() + (*at - range.start);
            std::iter::from_fn(|| places.0.next_if(|at| **at <= range.end)).for_each(moved);
            std::iter::from_fn(|| places.1.next_if(|at| **at <= range.end)).for_each(moved);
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
        Rendered { text: trimmed, headers, times, gave_up }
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

/// The byte that ends a line besides LF, which may be LF again.
#[derive(Clone, Copy)]
struct LineEnds(u8);

impl LineEnds {
    fn of(separator: Separator) -> LineEnds {
        LineEnds(match separator {
            Separator::Nul => 0,
            Separator::AnyNewline => b'\r',
            _ => b'\n',
        })
    }

    #[inline]
    fn first(self, text: &[u8]) -> Option<usize> {
        if self.0 == b'\n' { memchr(b'\n', text) } else { memchr2(b'\n', self.0, text) }
    }

    fn last(self, text: &[u8]) -> Option<usize> {
        if self.0 == b'\n' { memrchr(b'\n', text) } else { memrchr2(b'\n', self.0, text) }
    }

    /// Gives a line end to a last line that had none and has come to nothing, so that it is still a line.
    fn keep_last_line(self, new: &mut Vec<u8>, old: &[u8]) {
        let is_open = |text: &[u8]| text.last().is_some_and(|&byte| byte != self.0 && (byte != b'\n' || self.0 == 0));
        if is_open(old) && !is_open(new) {
            new.push(if self.0 == 0 || new.ends_with(b"\r") { self.0 } else { b'\n' });
        }
    }
}

/// The rendering of one block.
struct Pass<'a> {
    options: &'a Options,
    lines: &'a [u8],
    ends: LineEnds,
    /// No code starts and no line ends between the text that has been dealt with and this position.
    next_code: usize,
    /// The last JOB and STEP columns of `gh`.
    columns: &'a [u8],
    out: &'a mut Vec<u8>,
    headers: &'a mut Vec<Placed<Header>>,
    times: &'a mut Vec<Placed<Time>>,
}

impl Pass<'_> {
    /// Says if the result is in `out`, and not the lines as they are.
    fn run(mut self) -> bool {
        let (lines, as_ci) = (self.lines, self.options.escapes == Escapes::RenderedAsCi);
        let mut start = 0;
        while start < lines.len() {
            if !as_ci {
                let code = scan::find(lines, start, terminal::may_start_code);
                if start == 0 && code == lines.len() {
                    return false;
                }
                let clean = self.ends.last(&lines[start..code]).map_or(0, |end| end + 1);
                self.out.extend_from_slice(&lines[start..start + clean]);
                start += clean;
            }
            self.find_code(start);
            let end = match lines.get(self.next_code) {
                Some(b'\n') => self.next_code,
                _ => self.ends.first(&lines[self.next_code..]).map_or(lines.len(), |length| self.next_code + length),
            };
            if as_ci {
                self.ci_line(start..end)
            } else {
                _ = self.line(start..end, false)
            }
            let Some(&line_end) = lines.get(end) else { break };
            self.out.push(if line_end == 0 { 0 } else { b'\n' });
            start = end + if lines[end..].starts_with(b"\r\n") { 2 } else { 1 };
        }
        self.ends.keep_last_line(self.out, lines);
        true
    }

    #[inline]
    fn find_code(&mut self, from: usize) {
        self.next_code = scan::find(self.lines, from, terminal::may_interrupt_text);
    }

    #[inline]
    fn ci_line(&mut self, Range { mut start, end }: Range<usize>) {
        let (line, at, mut has_step) = (&self.lines[start..end], self.out.len(), false);
        if let Some(Prefix { length, time, step }) = prefix::of(line) {
            start += length;
            if self.next_code < start {
                self.find_code(start);
            }
            if self.options.notes_times {
                self.times.push(Placed { at, item: Time::new(&line[time]) });
            }
            if let Some(step) = step.filter(|_| self.options.notes_headers) {
                let (columns, step) = (&line[..step.end], &line[step]);
                has_step = step != UNKNOWN_STEP;
                if std::mem::replace(&mut self.columns, columns) != columns {
                    let title = has_step.then(|| step.into());
                    self.headers.push(Placed { at, item: Header::Step { columns: columns.into(), title } });
                }
            }
        }
        let has_stamp = self.line(start..end, true);
        if self.options.notes_headers
            && !has_step
            && let Some(title) = headers::title(&self.out[at..], has_stamp)
        {
            self.headers.push(Placed { at, item: Header::Start(title.into()) });
        }
    }

    /// Renders a line without its end, and says if it has Buildkite's stamp.
    #[inline(always)]
    fn line(&mut self, range: Range<usize>, takes_markers: bool) -> bool {
        let text = &self.lines[range.clone()];
        if self.next_code >= range.end && !(takes_markers && headers::may_be_marker(text)) {
            self.out.extend_from_slice(text);
            return false;
        }
        self.line_with_codes(range, takes_markers)
    }

    fn line_with_codes(&mut self, Range { start, end }: Range<usize>, takes_markers: bool) -> bool {
        let (lines, at, notes_headers) = (self.lines, self.out.len(), self.options.notes_headers);
        let (mut terminal, mut done, mut has_stamp) = (Terminal::new(self.out), start, false);
        // A marker's own CR and erasure hide only the marker, and not the output that may precede it on its line.
        let mut take_marker = |terminal: &mut Terminal| {
            let marker = headers::final_marker(terminal.text())?;
            terminal.drop_last(marker.length);
            self.headers.extend(marker.header.filter(|_| notes_headers).map(|item| Placed { at, item }));
            Some(())
        };
        while self.next_code < end {
            let from = self.next_code;
            if let Some((code, length)) = terminal::code(&lines[..end], from) {
                let may_end_marker = takes_markers && from > done && matches!(code, Code::Return | Code::EraseToEnd);
                terminal.write(&lines[done..from]);
                done = from + length;
                has_stamp |= matches!(code, Code::BuildkiteStamp);
                if !(may_end_marker && take_marker(&mut terminal).is_some()) {
                    terminal.apply(code);
                }
            }
            self.next_code = scan::find(lines, done.max(from + 1), terminal::may_interrupt_text);
        }
        terminal.write(&lines[done..end]);
        if takes_markers && headers::may_be_marker(terminal.text()) {
            take_marker(&mut terminal);
        }
        has_stamp
    }
}
