//! Reads terminal escape sequences, as ECMA-48 defines them, in their 7-bit and 8-bit forms.
//!
//! No sequence runs past the end of a line. What starts like one and is never finished is none.

use super::scan;

pub const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;

/// In UTF-8, the first byte of the 8-bit controls. The second is the letter of the 7-bit form, plus [`EIGHT_BIT`].
pub const C1_LEAD: u8 = 0xc2;
const EIGHT_BIT: u8 = 0x40;
/// The 8-bit form of `ESC [`.
pub const CSI: u8 = b'[' + EIGHT_BIT;

/// How gh, rsyslog and JSON write `ESC [`.
const SPELLINGS: [&[u8]; 4] = [b"^[[", b"#033[", br"\u001b[", br"\u001B["];

/// The last letters of the control sequences that programs write to a log.
const USUAL_LETTERS: &[u8] = b"ABCDEFGHJKSTXdfhlmnrsu";

/// Which sequences count where they are spelled out in plain characters.
#[derive(Clone, Copy, PartialEq)]
pub enum SpelledOut {
    ColoursAndErasures,
    /// On a line of gh, which writes every ESC as `^[`.
    All,
}

pub struct Sequence<'a> {
    pub length: usize,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// `ESC [`: a colour, an erasure or a move of the cursor.
    Control {
        parameters: &'a [u8],
        letter: u8,
    },
    /// A title, a link, or a program's own note.
    String(&'a [u8]),
    Other,
}

/// Whether a [`sequence`] may start with these bytes.
#[inline(always)]
pub fn may_start(byte: u8, _next: u8) -> bool {
    (byte == ESCAPE) | (byte | 1 == SHIFT_IN) | (byte == C1_LEAD) | (byte == CSI)
}

/// Whether a [`spelled_out`] one may.
#[inline(always)]
pub fn may_start_spelled_out(byte: u8, next: u8) -> bool {
    ((byte == b'^') & (next == b'[')) | ((byte == b'#') & (next == b'0')) | ((byte == b'\\') & (next == b'u'))
}

/// The sequence that starts at `at`, if one does.
#[inline]
pub fn sequence(text: &[u8], at: usize) -> Option<Sequence<'_>> {
    let rest = &text[at..];
    match *rest {
        [ESCAPE, b'[', ..] | [C1_LEAD, CSI, ..] => control(rest, 2),
        [ESCAPE, b']' | b'P' | b'X' | b'^' | b'_', ..] | [C1_LEAD, 0x90 | 0x98 | 0x9d..=0x9f, ..] => string(rest),
        // The title of screen and tmux.
        [ESCAPE, b'k', ..] => string(rest).or(Some(Sequence { length: 2, kind: Kind::Other })),
        // `ESC ( B` and the like, and those of one letter.
        [ESCAPE, ..] => {
            let last = 1 + rest[1..].iter().position(|byte| !matches!(byte, 0x20..=0x2f))?;
            matches!(rest[last], 0x30..=0x7e).then_some(Sequence { length: last + 1, kind: Kind::Other })
        }
        [SHIFT_OUT | SHIFT_IN, ..] => Some(Sequence { length: 1, kind: Kind::Other }),
        // By itself this byte is a letter of many code pages, so only a usual sequence may follow.
        [CSI, b'0'..=b'9' | b'?' | b'm' | b'K', ..] if !continues_a_character(text, at) => control(rest, 1)
            .filter(|found| !rest[..found.length].contains(&b' ') && rest[found.length - 1].is_ascii_alphabetic()),
        _ => None,
    }
}

/// The sequence that is spelled out at the start of `text`, if one is.
#[inline]
pub fn spelled_out(text: &[u8], which: SpelledOut) -> Option<Sequence<'_>> {
    spelled_out_colour(text).or_else(|| if which == SpelledOut::All { in_caret_notation(text) } else { None })
}

/// Whether more bytes after `text` could make a [`sequence`] or a [`spelled_out`] one start at `at`, or change the one
/// that does. It may say so of one that is sure to fail.
pub fn may_be_unfinished(text: &[u8], at: usize) -> bool {
    let rest = &text[at..];
    match rest {
        [ESCAPE, b'k', ..] => string(rest).is_none(),
        [ESCAPE, ..] | [C1_LEAD, 0x80..=0x9f, ..] => sequence(text, at).is_none(),
        [CSI, ..] => !continues_a_character(text, at) && sequence(text, at).is_none(),
        // One of a single letter depends on the two bytes after it.
        [b'^', b'[', ..] => spelled_out(rest, SpelledOut::All)
            .is_none_or(|found| matches!(found.kind, Kind::Other) && rest.len() < found.length + 2),
        _ => {
            SPELLINGS.iter().any(|spelling| spelling.starts_with(rest) || rest.starts_with(spelling))
                && spelled_out_colour(rest).is_none()
        }
    }
}

/// The bytes at the end of `text` that need the next one to be told from the start of a sequence: a part of a character,
/// or the first character of a spelling.
pub fn unfinished_opening(text: &[u8]) -> usize {
    let last_lead = text.iter().rev().take(3).zip(1..).find(|&(byte, _)| byte & 0xc0 != 0x80);
    match last_lead {
        Some((byte, 1)) if SPELLINGS.iter().any(|spelling| spelling[0] == *byte) => 1,
        Some((lead, length)) if lead.leading_ones() as usize > length => length,
        _ => 0,
    }
}

/// A log also has patterns such as `^[0-9]` and `^[[:alpha:]]`, so this takes only the forms that programs write.
fn in_caret_notation(text: &[u8]) -> Option<Sequence<'_>> {
    let other = |length| Some(Sequence { length, kind: Kind::Other });
    match text.strip_prefix(b"^[")? {
        [b'[', rest @ ..] => {
            let private = usize::from(matches!(rest.first(), Some(b'<'..=b'?')));
            let end = private + rest[private..].iter().position(|byte| !matches!(byte, b'0'..=b'9' | b';'))?;
            let kind = Kind::Control { parameters: &rest[..end], letter: rest[end] };
            USUAL_LETTERS.contains(&rest[end]).then_some(Sequence { length: 3 + end + 1, kind })
        }
        [b'(' | b')', b'B', ..] => other(4),
        // A link or a title, such as `^[]8;;URL^G`. As in `string`, the search ends where any other sequence starts.
        [b']', b'0'..=b'9', ..] => {
            let end = (4..text.len()).find(|&at| matches!(text[at..], [b'^', b'G' | b'[', ..] | [..b' ', ..]))?;
            let terminator = [&b"^G"[..], br"^[\"].into_iter().find(|end_of| text[end..].starts_with(end_of))?;
            Some(Sequence { length: end + terminator.len(), kind: Kind::String(&text[3..end]) })
        }
        // Those of one letter, which save the cursor and the like, would be the start of a set if text followed.
        [b'7' | b'8' | b'=' | b'>' | b'M', rest @ ..] => {
            other(3).filter(|_| matches!(rest, [] | [b'\r' | b'\n', ..] | [b'^', b'[', ..]))
        }
        _ => None,
    }
}

#[inline]
fn spelled_out_colour(text: &[u8]) -> Option<Sequence<'_>> {
    let start = SPELLINGS.iter().find(|spelling| text.starts_with(spelling))?.len();
    let end = start + text[start..].iter().position(|byte| !matches!(byte, b'0'..=b';'))?;
    let (parameters, letter) = (&text[start..end], text[end]);
    (matches!(letter, b'm' | b'K' | b'J') && !parameters.starts_with(b":"))
        .then_some(Sequence { length: end + 1, kind: Kind::Control { parameters, letter } })
}

#[inline]
fn control(text: &[u8], start: usize) -> Option<Sequence<'_>> {
    let end = start + text[start..].iter().position(|byte| !matches!(byte, 0x20..=0x3f))?;
    let (parameters, letter) = (&text[start..end], text[end]);
    matches!(letter, 0x40..=0x7e).then_some(Sequence { length: end + 1, kind: Kind::Control { parameters, letter } })
}

/// The search ends at the start of any other sequence, so that unfinished ones together cost one pass.
fn string(text: &[u8]) -> Option<Sequence<'_>> {
    let is_end = |at: usize| match text[at..] {
        [C1_LEAD, next, ..] => matches!(next, 0x90 | 0x98 | 0x9b..=0x9f),
        _ => matches!(text[at], BELL | ESCAPE | b'\n' | b'\r' | 0),
    };
    let end = (2..text.len()).filter(|&at| !text[at].is_ascii_graphic()).find(|&at| is_end(at))?;
    let terminator = match text[end..] {
        [BELL, ..] => 1,
        [ESCAPE, b'\\', ..] | [C1_LEAD, 0x9c, ..] => 2,
        _ => return None,
    };
    Some(Sequence { length: end + terminator, kind: Kind::String(&text[2..end]) })
}

/// Whether the byte at `at` is within the reach of a first byte of UTF-8.
fn continues_a_character(text: &[u8], at: usize) -> bool {
    let mut before = text[..at].iter().rev().take(3).zip(1..);
    before.find(|&(byte, _)| byte & 0xc0 != 0x80).is_some_and(|(lead, distance)| lead.leading_ones() > distance)
}

/// Whether `text` has an escape sequence or, if `returns` count, a CR with more of its line after it.
pub fn has_terminal_codes(text: &[u8], returns: bool) -> bool {
    let test = move |byte, next| {
        let inside = returns & (byte == b'\r') & (next != b'\n') & (next != b'\r');
        (byte == ESCAPE) | ((byte == C1_LEAD) & (next == CSI)) | inside | may_start_spelled_out(byte, next)
    };
    let mut at = scan::find(text, 0, test);
    while at < text.len()
        && text[at] != b'\r'
        && sequence(text, at).or_else(|| spelled_out_colour(&text[at..])).is_none()
    {
        at = scan::find(text, at + 1, test);
    }
    at < text.len()
}
