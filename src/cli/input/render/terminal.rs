//! One line of a terminal, on which text, control characters and escapes have their effect.
//!
//! `10%` CR `55%` CR `ESC[31m` `ERROR` CR leaves `ERROR`: a CR only marks the line as stale, and the next character
//! clears it. A real terminal would keep the tail of a longer text, which nobody means to match.

use super::escapes::{self, C1_LEAD, CSI, Kind, Sequence};
use super::prefix::BYTE_ORDER_MARK;

const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;

/// What is not plain text.
pub enum Code {
    /// Back to the first column.
    Return,
    EraseToEnd,
    EraseLine,
    Backspace,
    Conceal(bool),
    /// The time that Buildkite writes into a line.
    BuildkiteStamp,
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

/// The code that starts at `at` in a line, and its length.
#[inline(always)]
pub fn code(line: &[u8], at: usize) -> Option<(Code, usize)> {
    if line[at] == b'\r' {
        return Some((Code::Return, 1));
    }
    let sequence =
        if line[at].is_ascii_graphic() { escapes::spelled_out(&line[at..]) } else { escapes::sequence(line, at) };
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

#[inline]
fn effect(kind: Kind) -> Code {
    match kind {
        Kind::Control { parameters, letter } => match (letter, parameters) {
            (b'm', _) => conceals(parameters).map_or(Code::Ignored, Code::Conceal),
            (b'G', b"" | b"0" | b"1") => Code::Return,
            (b'K', b"" | b"0") => Code::EraseToEnd,
            (b'K', b"1" | b"2") => Code::EraseLine,
            _ => Code::Ignored,
        },
        Kind::String(text) if text.starts_with(b"bk;") => Code::BuildkiteStamp,
        Kind::String(_) | Kind::Other => Code::Ignored,
    }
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
}

impl<'a> Terminal<'a> {
    pub fn new(out: &'a mut Vec<u8>) -> Terminal<'a> {
        Terminal { start: out.len(), out, is_stale: false, is_concealed: false }
    }

    pub fn text(&self) -> &[u8] {
        &self.out[self.start..]
    }

    pub fn drop_last(&mut self, bytes: usize) {
        debug_assert!(bytes <= self.text().len());
        self.out.truncate(self.out.len() - bytes);
    }

    #[inline]
    pub fn write(&mut self, text: &[u8]) {
        if !(text.is_empty() || self.is_concealed) {
            if self.is_stale {
                self.clear();
            }
            self.out.extend_from_slice(text);
        }
    }

    #[inline]
    pub fn apply(&mut self, code: Code) {
        match code {
            Code::Return => self.is_stale = true,
            Code::EraseToEnd if self.is_stale => self.clear(),
            Code::EraseLine => self.clear(),
            Code::Backspace if !(self.is_stale || self.is_concealed) => {
                self.drop_last(bstr::decode_last_utf8(self.text()).1)
            }
            Code::Conceal(is_concealed) => self.is_concealed = is_concealed,
            Code::EraseToEnd | Code::Backspace | Code::BuildkiteStamp | Code::Ignored => {}
        }
    }

    fn clear(&mut self) {
        self.out.truncate(self.start);
        self.is_stale = false;
    }
}
