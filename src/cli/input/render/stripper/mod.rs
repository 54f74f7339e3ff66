//! Takes the markup out of a text that comes in pieces, so that what it interrupts can be found, and replaced in the raw text.
//!
//! Unlike the renderer, it erases no text that a terminal has once shown: where that would start a line afresh, this starts
//! a new one. The result does not depend on where the pieces end, since a piece's end waits while it may be half of a prefix
//! or a code.
//!
//! Any text may be the name of a job in gh's prefix, `JOB<TAB>STEP<TAB>TIME `, but a prompt must not wait for that. So where
//! gh's lines follow others, the prefix of the first is *kept*: it stays as text, with a line end in place of its last space.

#[cfg(any(test, fuzzing))]
pub mod check;
mod plain_lines;

use std::ops::Range;

use memchr::{memchr, memrchr};

use super::escapes::{self, SpelledOut};
use super::prefix::Piece;
use super::prefix_form::Form;
use super::services::gh;
use super::stripped::StrippedText;
use super::terminal::{self, Code};
use super::{scan, services};

/// So much of a line is looked at for its prefix, in bytes. gh's has the names of a job and a step.
const LONGEST_PREFIX: usize = 1 << 10;

/// A longer escape sequence or run of CRs is text, in bytes. The URL of a link has up to about 2,000.
const LONGEST_CODE: usize = 8 << 10;

/// Jenkins puts notes of its own into the text, concealed and starting so. Other concealed text may be a secret itself.
const NOTE_START: &[u8] = b"ha:";

#[derive(Clone, Copy, PartialEq)]
pub enum Stripping {
    /// Only the CRs before an LF, as when Python reads a file.
    LineEnds,
    /// Also escapes, control characters, the notes of Jenkins and the services' prefixes. Continued lines are joined.
    Markup,
}

/// What follows the text that is being stripped.
#[derive(Clone, Copy, PartialEq)]
enum Sequel {
    Unknown,
    /// Unknown, but the last line is taken to have no more markup than it seems to have so far.
    Text,
    Nothing,
}

#[derive(Clone)]
pub struct Stripper {
    stripping: Stripping,
    pub stripped: StrippedText,
    /// The raw text that waits for more, and its offset.
    unread: Vec<u8>,
    offset: u64,
    /// `None` at the start of a line, before its prefix has been read.
    line: Option<Line>,
    /// gh's columns on the last line, or nothing.
    columns: Vec<u8>,
    kept_prefix: KeptPrefix,
    /// The last line's piece and the offset of its LF, which is withheld since the next line may continue it.
    open_piece: Option<(Piece, u64)>,
    /// The bytes that the stripped text has of its last line.
    line_length: usize,
    is_in_note: bool,
}

/// What is known of a prefix of gh that the present line may keep.
#[derive(Clone)]
enum KeptPrefix {
    /// It has none, or that has been passed.
    None,
    /// The raw line so far, which starts at this offset, is too short to tell.
    Unfinished { line: Vec<u8>, offset: u64 },
    /// The offset of its last space.
    EndsAt(u64),
}

#[derive(Clone, Copy)]
struct Line {
    piece: Option<Piece>,
    spelled_out: SpelledOut,
}

impl Stripper {
    pub fn new(stripping: Stripping) -> Stripper {
        let (stripped, unread, columns) = Default::default();
        let (line, open_piece) = (None, None);
        Stripper {
            stripping,
            stripped,
            unread,
            offset: 0,
            line,
            columns,
            kept_prefix: KeptPrefix::None,
            open_piece,
            line_length: 0,
            is_in_note: false,
        }
    }

    pub fn reset(&mut self) {
        *self = Stripper::new(self.stripping);
    }

    /// The raw offset before which all text has been stripped.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes of raw text so far.
    pub fn pushed(&self) -> u64 {
        self.offset + self.unread.len() as u64
    }

    /// Adds the next raw text, with which the input `ends` or not.
    pub fn push(&mut self, raw: &[u8], ends: bool) {
        if let KeptPrefix::Unfinished { line, offset } = &self.kept_prefix {
            let start = [line, &raw[..raw.len().min(LONGEST_PREFIX - line.len())]].concat();
            self.keep_prefix(&start, *offset, ends);
        }
        self.strip(raw, if ends { Sequel::Nothing } else { Sequel::Unknown });
    }

    /// If the last bytes wait to be told from markup: a copy of this that has gone on as if they were what they seem.
    /// The guess can be wrong only in that more of the line proves to be markup.
    pub fn guess_unfinished_line(&self) -> Option<Stripper> {
        let mut guess = (self.stripping == Stripping::Markup && !self.unread.is_empty()).then(|| self.clone())?;
        guess.strip(b"", Sequel::Text);
        Some(guess)
    }

    /// Strips what can be of the unread text and the `new`.
    fn strip(&mut self, new: &[u8], sequel: Sequel) {
        let mut joined = std::mem::take(&mut self.unread);
        if !joined.is_empty() {
            joined.extend_from_slice(new);
        }
        let raw = if joined.is_empty() { new } else { &joined };
        let done = match self.stripping {
            Stripping::LineEnds => self.strip_line_ends(raw, sequel),
            Stripping::Markup => self.strip_markup(raw, sequel),
        };
        (self.unread, self.offset) = (raw[done..].to_vec(), self.offset + done as u64);
    }

    /// Says how much of `raw` it is done with, as the next function does.
    fn strip_line_ends(&mut self, raw: &[u8], sequel: Sequel) -> usize {
        let (mut done, mut at) = (0, 0);
        let end = loop {
            let Some(start) = memchr(b'\r', &raw[at..]).map(|index| at + index) else { break raw.len() };
            let Some(run) = returns(raw, start, sequel) else { break start };
            if raw.get(run.end) == Some(&b'\n') {
                self.stripped.copy(raw, done..start, self.offset);
                done = run.end;
            }
            at = run.end;
        };
        self.stripped.copy(raw, done..end, self.offset);
        end
    }

    fn strip_markup(&mut self, raw: &[u8], sequel: Sequel) -> usize {
        // Only on a last line without its end can a prefix or a code be unfinished.
        let open_line = if sequel == Sequel::Nothing { usize::MAX } else { memrchr(b'\n', raw).map_or(0, |at| at + 1) };
        let is_end_settled =
            sequel == Sequel::Nothing || sequel == Sequel::Text && raw.last().is_some_and(u8::is_ascii);
        let end = if is_end_settled { raw.len() } else { raw.len() - escapes::unfinished_opening(raw) };
        let (mut at, mut form) = (0, Form::NONE);
        while at < end {
            let Some(line) = self.line else {
                at = self.strip_plain_lines(raw, at, &mut form);
                if at == end {
                    break;
                }
                let (start, offset) = (&raw[at..raw.len().min(at + LONGEST_PREFIX)], self.offset + at as u64);
                let may_grow = at >= open_line && start.len() < LONGEST_PREFIX && sequel == Sequel::Unknown;
                if may_grow && self.must_wait_for_prefix(start, offset) {
                    return at;
                }
                at += self.begin_line(start, offset, !may_grow);
                continue;
            };
            let stop = scan::find(raw, at, terminal::may_interrupt_text).min(end);
            if let KeptPrefix::EndsAt(space) = self.kept_prefix
                && space < self.offset + stop as u64
            {
                at = self.pass_kept_prefix(raw, at, space);
                continue;
            }
            self.copy(raw, at..stop);
            at = match raw[..end].get(stop) {
                None => stop,
                Some(b'\n') => self.end_line(line.piece, stop),
                Some(b'\r') => {
                    let Some(run) = returns(raw, stop, sequel) else { return stop };
                    if raw.get(run.end) != Some(&b'\n') {
                        self.apply(Code::Return, run.clone());
                    }
                    run.end
                }
                Some(_) => {
                    let reach = &raw[..raw.len().min(stop + LONGEST_CODE)];
                    if stop >= open_line && reach.len() < stop + LONGEST_CODE && escapes::may_be_unfinished(raw, stop) {
                        return stop;
                    }
                    let (code, length) = terminal::code(reach, stop, line.spelled_out).unzip();
                    let range = stop..stop + length.unwrap_or(1);
                    match code {
                        Some(Code::Conceal(true)) => {
                            let after = &raw[range.end..];
                            if sequel == Sequel::Unknown
                                && after.len() < NOTE_START.len()
                                && NOTE_START.starts_with(after)
                            {
                                return stop;
                            }
                            self.is_in_note = after.starts_with(NOTE_START);
                        }
                        Some(code) => self.apply(code, range.clone()),
                        None => self.copy(raw, range.clone()),
                    }
                    range.end
                }
            };
        }
        if sequel == Sequel::Nothing {
            self.close_piece();
        }
        at
    }

    /// Whether a prefix of gh is kept on the line that begins at `offset`.
    fn keeps_prefix(&self, offset: u64) -> bool {
        self.columns.is_empty() && offset > 0
    }

    /// Whether more of the unfinished `line` could change how much of it goes as a prefix.
    fn must_wait_for_prefix(&self, line: &[u8], offset: u64) -> bool {
        if self.keeps_prefix(offset) {
            services::is_unfinished_timed_prefix(line)
        } else {
            services::is_unfinished_prefix(line)
        }
    }

    /// Gives the length of the prefix that goes from the `start` of a line. That `is_final` if no more of it will be seen.
    fn begin_line(&mut self, start: &[u8], offset: u64, is_final: bool) -> usize {
        let keeps_prefix = self.keeps_prefix(offset);
        let prefix = if keeps_prefix {
            services::timed_prefix(start)
        } else {
            services::prefix(first_line(start), &self.columns)
        };
        let (has_prefix, prefix) = (prefix.is_some(), prefix.unwrap_or_default());
        self.join_or_close_piece(prefix.piece);
        start[..prefix.columns].clone_into(&mut self.columns);
        let spelled_out = if prefix.columns > 0 { SpelledOut::All } else { SpelledOut::ColoursAndErasures };
        self.line = Some(Line { piece: prefix.piece, spelled_out });
        self.kept_prefix = KeptPrefix::None;
        if keeps_prefix && !has_prefix {
            self.keep_prefix(start, offset, is_final);
        }
        prefix.length
    }

    /// Finds out whether the line with this `start`, at `offset`, has a prefix of gh.
    fn keep_prefix(&mut self, start: &[u8], offset: u64, is_final: bool) {
        let line = first_line(start);
        let may_grow = !is_final && line.len() == start.len() && line.len() < LONGEST_PREFIX;
        self.kept_prefix = KeptPrefix::None;
        if may_grow && gh::is_unfinished_prefix(line) {
            self.kept_prefix = KeptPrefix::Unfinished { line: line.to_vec(), offset };
        } else if let Some(prefix) = gh::prefix(line, b"") {
            line[..prefix.columns].clone_into(&mut self.columns);
            if prefix.time.end < prefix.length {
                self.kept_prefix = KeptPrefix::EndsAt(offset + prefix.time.end as u64);
            }
        }
    }

    /// Goes from `at` past the kept prefix, whose `space` may have been inside a code, and gives the position after it.
    fn pass_kept_prefix(&mut self, raw: &[u8], at: usize, space: u64) -> usize {
        self.kept_prefix = KeptPrefix::None;
        self.line = Some(Line { piece: None, spelled_out: SpelledOut::All });
        let Some(length) = space.checked_sub(self.offset + at as u64) else { return at };
        let space = at + length as usize;
        self.copy(raw, at..space);
        self.apply(Code::Return, space..space + 1);
        space + 1
    }

    /// Deals with the LF at `at` of a line that may be a `piece`, and gives the position after it.
    #[inline]
    fn end_line(&mut self, piece: Option<Piece>, at: usize) -> usize {
        let offset = self.offset + at as u64;
        match piece.filter(|piece| piece.may_be_continued) {
            Some(piece) => self.open_piece = Some((piece, offset)),
            None => self.add_line_feed(offset),
        }
        self.line = None;
        at + 1
    }

    /// Starts a line, which may be a `piece` that continues the last.
    #[inline]
    fn join_or_close_piece(&mut self, piece: Option<Piece>) {
        if self.open_piece.take_if(|(open, _)| piece.is_some_and(|piece| piece.continues(*open))).is_none() {
            self.close_piece();
            self.is_in_note = false;
        }
    }

    #[inline]
    fn close_piece(&mut self) {
        if let Some((_, offset)) = self.open_piece.take() {
            self.add_line_feed(offset);
        }
    }

    #[inline]
    fn add_line_feed(&mut self, offset: u64) {
        self.stripped.copy(b"\n", 0..1, offset);
        self.line_length = 0;
    }

    #[inline(always)]
    fn copy(&mut self, raw: &[u8], range: Range<usize>) {
        if !self.is_in_note {
            self.line_length += range.len();
            self.stripped.copy(raw, range, self.offset);
        }
    }

    fn apply(&mut self, code: Code, range: Range<usize>) {
        let (byte, line_length) = match code {
            Code::Conceal(_) => return self.is_in_note = false,
            Code::Right(_) => (b' ', self.line_length + 1),
            _ if self.line_length == 0 => return,
            Code::Return | Code::EraseLine => (b'\n', 0),
            Code::Left(columns) if columns >= self.line_length => (b'\n', 0),
            _ => return,
        };
        self.stripped.substitute(byte, self.offset + range.start as u64..self.offset + range.end as u64);
        self.line_length = line_length;
    }
}

fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr(b'\n', text).unwrap_or(text.len())]
}

/// The run of CRs at `start`, unless it cannot yet be told whether an LF follows it.
fn returns(raw: &[u8], start: usize, sequel: Sequel) -> Option<Range<usize>> {
    let end = start + raw[start..].iter().take(LONGEST_CODE).take_while(|&&byte| byte == b'\r').count();
    (end < raw.len() || sequel == Sequel::Nothing).then_some(start..end)
}
