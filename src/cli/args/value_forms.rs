//! The patterns that find a secret value in the forms in which programs print it.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use bstr::{ByteSlice, ByteVec};
use pyre_engine::Dialect;

/// A line of a value that has several is a secret by itself if it has this many characters. Shorter ones, such as the
/// braces of a JSON key file, are everywhere.
const SHORTEST_LINE: usize = 8;

/// A shorter run of base64 digits would turn up by chance in other text.
const SHORTEST_BASE64: usize = 4;

/// Encoders wrap base64 into lines of 60 to 76 digits. A line that ends with fewer than this many is more likely words.
const SHORTEST_WRAPPED_LINE: usize = 16;

/// Encoders wrap their lines after a multiple of four digits, and YAML indents them.
const WRAP: &str = r"\n[ \t]*";

/// Patterns in Python's syntax, which together find each form of `value` wherever it occurs.
pub fn patterns(value: &[u8], ignores_case: bool) -> Vec<Vec<u8>> {
    let text = value.replace("\r\n", "\n");
    // A file's last line end is seldom printed with the value, and would not be replaced anyway.
    let text = text.trim_with(|character| character == '\n' || character == '\r');
    let mut patterns = Vec::from_iter((!text.is_empty()).then(|| as_text(text, ignores_case)));
    if text.contains(&b'\n') || text.trim_ascii() != text {
        let is_long = |line: &&[u8]| line.chars().count() >= SHORTEST_LINE;
        // A program that prints the value may indent its lines otherwise, or trim a space that was pasted with it.
        let lines = text.lines().filter(is_long).map(|line| Some(line.trim_ascii()).filter(is_long).unwrap_or(line));
        for line in lines {
            patterns.push(as_text(line, ignores_case));
            patterns.extend((0..3).filter_map(|alignment| as_base64(line, alignment)));
        }
    }
    for bytes in [value, text].into_iter().take(if text == value { 1 } else { 2 }) {
        patterns.extend((0..3).filter_map(|alignment| as_base64(bytes, alignment)));
    }
    patterns
}

/// Finds `text` as it is, in a URL and in JSON. Encoders differ in what they escape, so each character may have any form.
fn as_text(text: &[u8], ignores_case: bool) -> Vec<u8> {
    let characters: Vec<&[u8]> = text.char_indices().map(|(start, end, _)| &text[start..end]).collect();
    let key = |character: &&[u8]| match character.to_str() {
        Ok(valid) if ignores_case => valid.to_lowercase().into_bytes(),
        _ => character.to_vec(),
    };
    let keys: Vec<Vec<u8>> = characters.iter().map(key).collect();
    let parts: Vec<Vec<u8>> = characters.into_iter().map(any_spelling).collect();
    [parts.concat(), overlaps(&parts, &keys)].concat()
}

fn any_spelling(character: &[u8]) -> Vec<u8> {
    if character[0].is_ascii_alphanumeric() {
        return Dialect::Python.escape_utf8(character);
    }
    let mut escaped = String::new();
    character.iter().for_each(|byte| _ = write!(escaped, "%{byte:02x}"));
    if let Ok(valid) = character.to_str() {
        escaped.push('|');
        valid.encode_utf16().for_each(|unit| _ = write!(escaped, r"\\u{unit:04x}"));
    }
    let others = match character {
        b"\"" => r#"\\"|"#,
        b"\\" => r"\\\\|",
        b"/" => r"\\/|",
        b" " => r"\+|",
        b"\t" => r"\\t|",
        b"\n" => r"(?:\\r)?\\n|%0[dD]%0[aA]|",
        b"\r" => r"\\r|",
        b"\x08" => r"\\b|",
        b"\x0c" => r"\\f|",
        _ => "",
    };
    // The character itself comes last, since `%` and `\` also start their own escapes.
    let mut pattern = format!("(?:(?i:{escaped})|{others}").into_bytes();
    pattern.push_str(Dialect::Python.escape_utf8(character));
    pattern.push(b')');
    pattern
}

/// Finds the base64 digits that depend on `bytes` alone, where so many other bytes of their group of three come first.
fn as_base64(bytes: &[u8], alignment: usize) -> Option<Vec<u8>> {
    let digits = STANDARD_NO_PAD.encode([&[0; 2][..alignment], bytes].concat()).into_bytes();
    let own = (8 * alignment).div_ceil(6)..8 * (alignment + bytes.len()) / 6;
    if own.len() < SHORTEST_BASE64 {
        return None;
    }
    let part = |index: usize| {
        let wrap = if index.is_multiple_of(4) && index > own.start { format!("(?:{WRAP})?") } else { String::new() };
        (wrap + &any_base64_spelling(digits[index])).into_bytes()
    };
    let mut parts: Vec<Vec<u8>> = own.clone().map(part).collect();
    let overlaps = overlaps(&parts, &digits[own.clone()]);
    if alignment > 0 {
        let start = start_of_base64(&digits[own.start..4]) + &any_base64_spelling(digits[4]);
        parts.splice(..=4 - own.start, [start.into_bytes()]);
    }
    Some([parts.concat(), overlaps].concat())
}

/// Finds the one or two `digits` that come before the first place at which a line may be wrapped, and the wrap if any.
///
/// Many a line of words ends with those, and must not wait for the next line. So at the end of a short line they are no
/// part of the match, and only the digits after them are hidden.
fn start_of_base64(digits: &[u8]) -> String {
    let spelled: String = digits.iter().copied().map(any_base64_spelling).collect();
    let plain = |digit: &u8| match digit {
        b'+' => "[-+]".into(),
        b'/' => "[_/]".into(),
        _ => char::from(*digit).to_string(),
    };
    let (plain, long_line) =
        (digits.iter().map(plain).collect::<String>(), format!("[-+/_0-9A-Za-z]{{{SHORTEST_WRAPPED_LINE}}}"));
    format!(r"(?:{spelled}(?:(?<={long_line}){WRAP})?|(?<={plain}\n)[ \t]*)")
}

/// The alphabet for URLs has `-` and `_` for `+` and `/`, which may also be escaped in a URL or in JSON.
fn any_base64_spelling(digit: u8) -> String {
    match digit {
        b'+' => r"(?:[-+]|(?i:%2b|\\u002b))".into(),
        b'/' => r"(?:[_/]|%2[fF]|\\/)".into(),
        _ => char::from(digit).into(),
    }
}

/// What takes a match of `parts` in a row on through each further occurrence that overlaps the last. Parts with the same
/// key match the same text.
///
/// `ababab` has the period 2, so one more `ab` after it completes another occurrence: this gives `(?:ab)*`.
fn overlaps<K: PartialEq>(parts: &[Vec<u8>], keys: &[K]) -> Vec<u8> {
    let mut periods: Vec<usize> = Vec::new();
    for period in 1..keys.len() {
        // A multiple of the shortest period is covered by repeating that.
        if periods.first().is_none_or(|shortest| !period.is_multiple_of(*shortest)) && keys.starts_with(&keys[period..])
        {
            periods.push(period);
        }
    }
    let endings: Vec<Vec<u8>> = periods.iter().map(|period| parts[parts.len() - period..].concat()).collect();
    if endings.is_empty() { Vec::new() } else { [b"(?:", &endings.join(&b'|')[..], b")*"].concat() }
}
