//! Takes the markup out of a text that comes in pieces, so that what it interrupts can be found, and replaced in the raw text.
//!
//! Unlike the renderer, it erases no text that a terminal has once shown: where that would start a line afresh, this starts
//! a new one. The result does not depend on where the pieces end, since a piece's end waits while it may be half of a prefix
//! or a code.

use std::ops::Range;

use memchr::{memchr, memrchr};

use super::escapes::{self, SpelledOut};
use super::prefix::Piece;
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
    /// Unknown, but the prefix of the last line is taken to be what it seems so far.
    NoMorePrefix,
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
    /// The last line's piece and the offset of its LF, which is withheld since the next line may continue it.
    open_piece: Option<(Piece, u64)>,
    /// The bytes that the stripped text has of its last line.
    line_length: usize,
    is_in_note: bool,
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

    /// Adds the next raw text, with which the input `ends` or not.
    pub fn push(&mut self, raw: &[u8], ends: bool) {
        self.unread.extend_from_slice(raw);
        self.strip_unread(if ends { Sequel::Nothing } else { Sequel::Unknown });
    }

    /// If the start of a line waits to be told from a prefix: a copy of this that has gone on as if it were what it seems.
    /// The guess can be wrong only in that more of the line proves to be prefix.
    pub fn guess_unfinished_line(&self) -> Option<Stripper> {
        let mut guess = (self.line.is_none() && !self.unread.is_empty()).then(|| self.clone())?;
        guess.strip_unread(Sequel::NoMorePrefix);
        Some(guess)
    }

    fn strip_unread(&mut self, sequel: Sequel) {
        let mut raw = std::mem::take(&mut self.unread);
        let done = match self.stripping {
            Stripping::LineEnds => self.strip_line_ends(&raw, sequel),
            Stripping::Markup => self.strip_markup(&raw, sequel),
        };
        raw.drain(..done);
        (self.unread, self.offset) = (raw, self.offset + done as u64);
    }

    /// Says how much of `raw` it is done with, as the next function does.
    fn strip_line_ends(&mut self, raw: &[u8], sequel: Sequel) -> usize {
        let (mut done, mut at) = (0, 0);
        self.line = Some(Line { piece: None, spelled_out: SpelledOut::ColoursAndErasures });
        let end = loop {
            let Some(start) = memchr(b'\r', &raw[at..]).map(|index| at + index) else { break raw.len() };
            let Some(run) = returns(raw, start, sequel) else { break start };
            if raw.get(run.end) == Some(&b'\n') {
                self.stripped.copy(&raw[done..start], self.offset + done as u64);
                done = run.end;
            }
            at = run.end;
        };
        self.stripped.copy(&raw[done..end], self.offset + done as u64);
        end
    }

    fn strip_markup(&mut self, raw: &[u8], sequel: Sequel) -> usize {
        // Only on a last line without its end can a prefix or a code be unfinished.
        let open_line = if sequel == Sequel::Nothing { usize::MAX } else { memrchr(b'\n', raw).map_or(0, |at| at + 1) };
        let end = if sequel == Sequel::Nothing { raw.len() } else { raw.len() - escapes::unfinished_opening(raw) };
        let mut at = 0;
        while at < end {
            let Some(line) = self.line else {
                if at >= open_line && raw.len() - at < LONGEST_PREFIX && sequel == Sequel::Unknown {
                    return at;
                }
                at += self.begin_line(&raw[at..raw.len().min(at + LONGEST_PREFIX)]);
                continue;
            };
            let stop = scan::find(raw, at, terminal::may_interrupt_text).min(end);
            self.copy(raw, at..stop);
            at = match raw[..end].get(stop) {
                None => stop,
                Some(b'\n') => self.end_line(line, stop),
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
                            if sequel != Sequel::Nothing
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

    /// Gives the length of the prefix with which `start` begins.
    fn begin_line(&mut self, start: &[u8]) -> usize {
        let line = &start[..memchr(b'\n', start).unwrap_or(start.len())];
        let prefix = services::prefix(line, &self.columns).unwrap_or_default();
        if self.open_piece.take_if(|(open, _)| prefix.piece.is_some_and(|piece| piece.continues(*open))).is_none() {
            self.close_piece();
            self.is_in_note = false;
        }
        line[..prefix.columns].clone_into(&mut self.columns);
        let spelled_out = if prefix.columns > 0 { SpelledOut::All } else { SpelledOut::ColoursAndErasures };
        self.line = Some(Line { piece: prefix.piece, spelled_out });
        prefix.length
    }

    /// Deals with the LF at `at`, and gives the position after it.
    fn end_line(&mut self, line: Line, at: usize) -> usize {
        let offset = self.offset + at as u64;
        match line.piece.filter(|piece| piece.may_be_continued) {
            Some(piece) => self.open_piece = Some((piece, offset)),
            None => self.add_line_feed(offset),
        }
        self.line = None;
        at + 1
    }

    fn close_piece(&mut self) {
        if let Some((_, offset)) = self.open_piece.take() {
            self.add_line_feed(offset);
        }
    }

    fn add_line_feed(&mut self, offset: u64) {
        self.stripped.copy(b"\n", offset);
        self.line_length = 0;
    }

    #[inline]
    fn copy(&mut self, raw: &[u8], range: Range<usize>) {
        if !self.is_in_note {
            self.line_length += range.len();
            self.stripped.copy(&raw[range.clone()], self.offset + range.start as u64);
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

/// The run of CRs at `start`, unless it cannot yet be told whether an LF follows it.
fn returns(raw: &[u8], start: usize, sequel: Sequel) -> Option<Range<usize>> {
    let end = start + raw[start..].iter().take(LONGEST_CODE).take_while(|&&byte| byte == b'\r').count();
    (end < raw.len() || sequel == Sequel::Nothing).then_some(start..end)
}

/// Strips `raw` at once and in pieces of the given lengths, and panics unless the two agree and lead back to `raw`.
#[cfg(any(test, fuzzing))]
pub fn check_stripping(raw: &[u8], stripping: Stripping, mut piece_length: impl FnMut() -> usize) -> Vec<u8> {
    // Each byte of the stripped text from `from` on, with the part of the raw text that it stands for.
    let places = |stripped: &StrippedText, from: usize| {
        let place = |at| (stripped.text()[at], stripped.raw_start(at)..stripped.raw_end(at + 1));
        (from..stripped.text().len()).map(place).collect::<Vec<_>>()
    };
    let mut at_once = Stripper::new(stripping);
    at_once.push(raw, true);
    let expected = places(&at_once.stripped, 0);
    assert!(expected.is_sorted_by(|(_, one), (_, next)| one.end <= next.start));
    for (byte, place) in &expected {
        let original = &raw[place.start as usize..place.end as usize];
        assert!(original == [*byte] || (b"\n ".contains(byte) && !original[0].is_ascii_alphanumeric()));
    }
    let (mut stripper, mut found, mut rest, mut is_done) = (Stripper::new(stripping), Vec::new(), raw, false);
    while !is_done {
        let (held, length) = (stripper.stripped.text().len(), piece_length().min(rest.len()));
        is_done = rest.is_empty();
        stripper.push(rest.split_off(..length).unwrap(), is_done);
        found.extend(places(&stripper.stripped, held));
        // What is yet to come starts after the offset, but for an LF that was withheld.
        let later = expected[found.len().min(expected.len())..].iter().find(|(byte, _)| *byte != b'\n');
        assert!(later.is_none_or(|(_, place)| place.start >= stripper.offset()));
        stripper.stripped.drop_first(length.min(stripper.stripped.text().len()) / 2);
    }
    assert!(found == expected && stripper.offset() == raw.len() as u64, "{:?}", bstr::BStr::new(raw));
    at_once.stripped.text().to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TIME: &str = "2025-03-01T10:00:01.100000Z";

    #[test]
    fn markup_goes_and_text_that_a_terminal_would_erase_stays() {
        let cases = [
            ("a\x1b[1mb^[[0mc\x1b]8;;u\x07d\r\r\n", "abcd\n"),
            ("10%\rdone\x1b[2K\x1b[1Gx\x1b[Cy", "10%\ndone\nx y"),
            ("a\x1b[8mha:note\x1b[0mb\x1b[8mha:\nc\x1b[8md", "ab\ncd"),
            ("@ 01O a\r\n@ 01O+b\n@ 01E+c\n", "ab\nc\n"),
            ("@ stdout P a\n@ stdout F b\n@ stdout P c\n", "ab\nc\n"),
            ("job\tstep\t@ a^[(B\njob\tstep\tb\n", "a\nb\n"),
        ];
        for (raw, expected) in cases {
            let stripped = check_stripping(raw.replace('@', TIME).as_bytes(), Stripping::Markup, || 1);
            assert_eq!(String::from_utf8_lossy(&stripped), expected);
        }
        assert_eq!(check_stripping(b"a\r\r\n\x1b[mb\r\rc\r", Stripping::LineEnds, || 1), b"a\n\x1b[mb\r\rc\r");
    }

    #[test]
    fn the_result_and_its_places_do_not_depend_on_the_pieces() {
        let long = "x".repeat(LONGEST_PREFIX);
        let parts = "\x1b|[|31|m|K|8|\x1b[8m|ha:|]|k|\x07|\\|^[|^|#033|u001b|(B|7|\u{9b}|\u{feff}|é|丛|\r|\n|\n|a| |C|\t|j\ts\t| 01O+| 01O | stdout P ";
        let parts: Vec<&[u8]> =
            parts.split('|').chain([TIME, TIME, &long]).map(str::as_bytes).chain([&b"\x9b"[..]]).collect();
        let (mut rng, mut shortened) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..1000 {
            // After a long start the prefix is known, so that codes are cut too.
            let start = [long.as_bytes(), b""][rng.usize(..2)];
            let raw = [
                start,
                &(0..rng.usize(..20)).flat_map(|_| parts[rng.usize(..parts.len())]).copied().collect::<Vec<_>>(),
            ]
            .concat();
            for stripping in [Stripping::LineEnds, Stripping::Markup] {
                let mut first = Some(start.len());
                let stripped = check_stripping(&raw, stripping, || first.take().unwrap_or_else(|| rng.usize(1..4)));
                shortened += usize::from(stripped.len() < raw.len());
            }
        }
        assert!(shortened > 500, "{shortened}");
    }
}
