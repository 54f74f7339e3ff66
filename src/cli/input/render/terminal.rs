//! One line of a terminal, on which text, control characters and escapes have their effect.
//!
//! `10%` CR `55%` CR `ESC[31m` `ERROR` CR leaves `ERROR`: a CR only marks the line as stale, and the next character
//! clears it. A real terminal would keep the tail of a longer text, which nobody means to match.

use bstr::ByteSlice;
use unicode_width::UnicodeWidthChar;

use super::escapes::{self, C1_LEAD, CSI, Kind, Sequence, SpelledOut};
use super::prefix::BYTE_ORDER_MARK;

const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;

/// A move to the right gives no more spaces. Programs move by 999 columns to reach the edge of any screen.
const MOST_SPACES: usize = 200;

/// The most columns that a tab takes.
const TAB_WIDTH: usize = 8;

/// What is not plain text.
pub enum Code<'a> {
    /// Back to the first column.
    Return,
    /// A move by so many columns.
    Left(usize),
    Right(usize),
    EraseToEnd,
    EraseLine,
    Backspace,
    Conceal(bool),
    /// A title, a link, or a program's own note, none of which is shown.
    String(&'a [u8]),
    Ignored,
}

/// Whether a [`Code`] may start with these bytes.
#[inline(always)]
pub fn may_start_code(byte: u8, next: u8) -> bool {
    may_interrupt_text(byte, next) & (byte != b'\n')
}

/// Whether a [`Code`] or a line end may.
#[inline(always)]
pub fn may_interrupt_text(byte: u8, next: u8) -> bool {
    let is_control = ((byte < b' ') & (byte != b'\t')) | (byte == DELETE);
    let is_wide = (byte == C1_LEAD) | (byte == CSI) | ((byte == BYTE_ORDER_MARK[0]) & (next == BYTE_ORDER_MARK[1]));
    is_control | is_wide | escapes::may_start_spelled_out(byte, next)
}

/// A test that takes a third of the instructions. It holds wherever [`may_interrupt_text`] does, and for all that is not ASCII.
#[inline(always)]
pub fn is_unusual(byte: u8) -> bool {
    (byte.wrapping_add(1).cast_signed() <= 0x20) | (byte == b'^') | (byte == b'#') | (byte == b'\\')
}

/// The code that starts at `at` in a line, and its length. More lines may follow, since no code runs past a line end.
#[inline(always)]
pub fn code(line: &[u8], at: usize, spelled_out: SpelledOut) -> Option<(Code<'_>, usize)> {
    if line[at] == b'\r' {
        return Some((Code::Return, 1));
    }
    let sequence = if line[at].is_ascii_graphic() {
        escapes::spelled_out(&line[at..], spelled_out)
    } else {
        escapes::sequence(line, at)
    };
    if let Some(Sequence { length, kind }) = sequence {
        return Some((effect(kind), length));
    }
    match line[at..] {
        [BACKSPACE, ..] => Some((Code::Backspace, 1)),
        [..b' ' | DELETE, ..] => Some((Code::Ignored, 1)),
        [C1_LEAD, 0x80..=0x9f, ..] => Some((Code::Ignored, 2)),
        _ => line[at..].starts_with(BYTE_ORDER_MARK).then_some((Code::Ignored, BYTE_ORDER_MARK.len())),
    }
}

/// The length of the code with which `text` starts, if that is a colour that surely conceals nothing, as most codes are.
#[inline(always)]
pub fn visible_colour(text: &[u8]) -> Option<usize> {
    let attributes = text.strip_prefix(b"\x1b[")?;
    let length = attributes.iter().position(|byte| !matches!(byte, b'0'..=b'7' | b'9' | b';'))?;
    (attributes[length] == b'm').then_some(2 + length + 1)
}

/// A title or a name as it may be printed: without escapes and control characters, and with a space for each tab.
pub fn without_codes(name: &[u8]) -> Box<[u8]> {
    let (mut clean, mut at) = (Vec::with_capacity(name.len()), 0);
    while at < name.len() {
        let sequence = escapes::sequence(name, at);
        match name[at] {
            _ if sequence.is_some() => {}
            b'\t' => clean.push(b' '),
            ..b' ' | DELETE => {}
            // To drop a code may bring together the two bytes of an 8-bit control, so that is looked for in the result.
            0x80..=0x9f if clean.last() == Some(&C1_LEAD) => _ = clean.pop(),
            byte => clean.push(byte),
        }
        at += sequence.map_or(1, |sequence| sequence.length);
    }
    clean.into()
}

#[inline]
fn effect(kind: Kind<'_>) -> Code<'_> {
    match kind {
        Kind::Control { parameters, letter } => match (letter, parameters) {
            (b'm', _) => conceals(parameters).map_or(Code::Ignored, Code::Conceal),
            (b'G', b"" | b"0" | b"1") => Code::Return,
            (b'C', _) => distance(parameters).map_or(Code::Ignored, Code::Right),
            (b'D', _) => distance(parameters).map_or(Code::Ignored, Code::Left),
            (b'K', b"" | b"0") => Code::EraseToEnd,
            (b'K', b"1" | b"2") => Code::EraseLine,
            _ => Code::Ignored,
        },
        Kind::String(text) => Code::String(text),
        Kind::Other => Code::Ignored,
    }
}

/// The columns of a move, which are at least one.
fn distance(digits: &[u8]) -> Option<usize> {
    let add = |sum: usize, digit: &u8| {
        digit.is_ascii_digit().then(|| sum.saturating_mul(10).saturating_add(usize::from(digit - b'0')))
    };
    Some(digits.iter().try_fold(0, add)?.max(1))
}

/// The columns that text takes.
fn width(text: &[u8]) -> usize {
    text.chars().map(|character| character.width().unwrap_or(TAB_WIDTH)).sum()
}

/// Whether text is concealed after these attributes, if they have a say in that.
#[inline]
fn conceals(attributes: &[u8]) -> Option<bool> {
    let mut numbers = attributes
        .split(|&byte| byte == b';')
        .map(|digits| &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]);
    let mut verdict = None;
    while let Some(number) = numbers.next() {
        match number {
            b"8" => verdict = Some(true),
            b"" | b"28" => verdict = Some(false),
            // A colour: 5 and its number, or 2 and its three parts.
            b"38" | b"48" | b"58" => {
                let last_part = if numbers.next() == Some(b"2") { 2 } else { 0 };
                numbers.nth(last_part);
            }
            _ => {}
        }
    }
    verdict
}

/// The line that is being written, at the end of a block's rendered text.
pub struct Terminal<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
    /// Whether the cursor is back in the first column.
    is_stale: bool,
    is_concealed: bool,
    /// What the last code has moved to the right, which becomes spaces if text comes next.
    gap: usize,
    /// The first bytes of the line and their width, so that many moves to the left measure no text twice.
    measured_bytes: usize,
    measured_width: usize,
}

impl<'a> Terminal<'a> {
    pub fn new(out: &'a mut Vec<u8>) -> Terminal<'a> {
        let start = out.len();
        Terminal { start, out, is_stale: false, is_concealed: false, gap: 0, measured_bytes: 0, measured_width: 0 }
    }

    pub fn text(&self) -> &[u8] {
        &self.out[self.start..]
    }

    pub fn drop_last(&mut self, bytes: usize) {
        let kept = self.text().len() - bytes;
        if kept < self.measured_bytes {
            self.measured_width = self.measured_width.saturating_sub(width(&self.text()[kept..self.measured_bytes]));
            self.measured_bytes = kept;
        }
        self.out.truncate(self.start + kept);
    }

    #[inline]
    pub fn write(&mut self, text: &[u8]) {
        if !(text.is_empty() || self.is_concealed) {
            if self.is_stale {
                self.clear();
            }
            if self.gap > 0 {
                self.out.resize(self.out.len() + std::mem::take(&mut self.gap), b' ');
            }
            self.out.extend_from_slice(text);
        }
    }

    #[inline]
    pub fn apply(&mut self, code: Code) {
        self.gap = 0;
        match code {
            Code::Return => self.is_stale = true,
            Code::Left(columns) => self.is_stale |= columns >= self.width(),
            Code::Right(columns) => self.gap = columns.min(MOST_SPACES),
            Code::EraseToEnd if self.is_stale => self.clear(),
            Code::EraseLine => self.clear(),
            Code::Backspace if !(self.is_stale || self.is_concealed) => {
                self.drop_last(bstr::decode_last_utf8(self.text()).1)
            }
            Code::Conceal(is_concealed) => self.is_concealed = is_concealed,
            Code::EraseToEnd | Code::Backspace | Code::String(_) | Code::Ignored => {}
        }
    }

    fn width(&mut self) -> usize {
        self.measured_width += width(&self.text()[self.measured_bytes..]);
        self.measured_bytes = self.text().len();
        self.measured_width
    }

    fn clear(&mut self) {
        self.out.truncate(self.start);
        (self.is_stale, self.measured_bytes, self.measured_width) = (false, 0, 0);
    }
}
