//! Rows as CSV, by RFC 4180.

use super::columns::Value;
use crate::output::Out;

pub const ROW_END: &[u8] = b"\r\n";

/// What to do with a cell that a spreadsheet would run as a formula.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Formulas {
    /// Put a ' before a cell that a spreadsheet would run
    #[value(name = "safe")]
    Defuse,
    /// Leave every cell as it is
    #[value(name = "exact")]
    Keep,
}

#[inline(always)]
pub fn column(out: &mut Out, value: Value, formulas: Formulas) {
    match value {
        Value::Number(number) => out.number(number),
        Value::Text(text) => cell(out, text.unwrap_or_default(), formulas, false),
        Value::Name(name) => cell(out, name.as_bytes(), formulas, false),
        Value::Absent => {}
    }
    out.byte(b',');
}

/// Writes one cell. An empty one is quoted if it is `alone` in its row, since readers skip a blank line.
#[inline]
pub fn cell(out: &mut Out, text: &[u8], formulas: Formulas, alone: bool) {
    let quoted =
        text.iter().fold(alone && text.is_empty(), |any, byte| any | matches!(byte, b',' | b'"' | b'\r' | b'\n'));
    if quoted {
        out.byte(b'"');
    }
    if formulas == Formulas::Defuse && is_formula(text) {
        out.byte(b'\'');
    }
    if !quoted {
        return out.push(text);
    }
    for piece in text.split_inclusive(|&byte| byte == b'"') {
        out.push(piece);
        if piece.ends_with(b"\"") {
            out.byte(b'"');
        }
    }
    out.byte(b'"');
}

fn is_formula(text: &[u8]) -> bool {
    match text {
        [b'=' | b'@' | b'\t' | b'\r', ..] => true,
        [b'+' | b'-', rest @ ..] => !is_unsigned_number(rest),
        _ => false,
    }
}

fn is_unsigned_number(text: &[u8]) -> bool {
    // The first byte rules out what else Rust reads as a float: a second sign, `inf` and `nan`.
    matches!(text, [b'0'..=b'9' | b'.', ..]) && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
}
