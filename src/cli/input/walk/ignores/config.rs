//! The syntax of git's configuration files.

use std::fs::Metadata;
use std::io::Read;
use std::path::Path;

use crate::system::long_paths;

/// One `name = value` line.
pub struct Setting {
    /// `section.name` or `section.subsection.name`, in lower case but for the subsection.
    pub key: Vec<u8>,
    /// `None` is for a name alone, which means true.
    pub value: Option<Vec<u8>>,
}

/// A regular file's bytes, without a byte-order mark. To open a pipe of that name could wait for ever.
pub fn read_text(path: &Path) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    long_paths::metadata(path).ok().filter(Metadata::is_file)?;
    long_paths::open(path).ok()?.read_to_end(&mut text).ok()?;
    if text.starts_with(b"\xef\xbb\xbf") {
        text.drain(..3);
    }
    Some(text)
}

/// The settings up to the end, or to the first line that is malformed.
pub fn settings(mut text: &[u8]) -> impl Iterator<Item = Setting> {
    let mut section = Vec::new();
    std::iter::from_fn(move || {
        loop {
            text = text.trim_ascii_start();
            match text.first()? {
                b'#' | b';' => _ = take_while(&mut text, |byte| byte != b'\n'),
                b'[' => section = header(&mut text)?,
                _ => return setting(&mut text, &section),
            }
        }
    })
}

fn header(text: &mut &[u8]) -> Option<Vec<u8>> {
    *text = text.strip_prefix(b"[")?;
    let mut section = take_while(text, |byte| is_in_name(byte) || byte == b'.').to_ascii_lowercase();
    if let Some(quoted) = text.trim_ascii_start().strip_prefix(b"\"") {
        *text = quoted;
        section.push(b'.');
        loop {
            match *text.split_off_first()? {
                b'"' => break,
                b'\\' => section.push(*text.split_off_first()?),
                byte => section.push(byte),
            }
        }
    }
    *text = text.strip_prefix(b"]")?;
    Some(section)
}

fn setting(text: &mut &[u8], section: &[u8]) -> Option<Setting> {
    let name = Some(take_while(text, is_in_name)).filter(|name| !name.is_empty())?;
    let key = [section, b".", &name.to_ascii_lowercase()].concat();
    take_while(text, is_blank);
    let value = match text.split_off_first() {
        Some(b'=') => Some(value(text)?),
        Some(b'\n') | None => None,
        Some(_) => return None,
    };
    Some(Setting { key, value })
}

fn value(text: &mut &[u8]) -> Option<Vec<u8>> {
    // Blanks after `end` count only if more follows them.
    let (mut value, mut end, mut is_quoted) = (Vec::new(), 0, false);
    while let Some(&byte) = text.split_off_first().filter(|&&byte| byte != b'\n') {
        match byte {
            _ if is_blank(byte) && !is_quoted => {
                value.extend((end > 0).then_some(byte));
                continue;
            }
            b'#' | b';' if !is_quoted => _ = take_while(text, |byte| byte != b'\n'),
            _ => {
                match byte {
                    b'"' => is_quoted = !is_quoted,
                    b'\\' => value.extend(escape(text)?),
                    _ => value.push(byte),
                }
                end = value.len();
            }
        }
    }
    value.truncate(end);
    (!is_quoted).then_some(value)
}

/// What follows a backslash stands for one byte, or for none if it is the line's end.
fn escape(text: &mut &[u8]) -> Option<&'static [u8]> {
    *text = text.strip_prefix(b"\r").unwrap_or(text);
    Some(match text.split_off_first() {
        Some(b'\n') | None => b"",
        Some(b'n') => b"\n",
        Some(b't') => b"\t",
        Some(b'b') => b"\x08",
        Some(b'"') => b"\"",
        Some(b'\\') => b"\\",
        Some(_) => return None,
    })
}

fn take_while<'a>(text: &mut &'a [u8], wanted: impl Fn(u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *text) = text.split_at(text.iter().position(|&byte| !wanted(byte)).unwrap_or(text.len()));
    taken
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-'
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}
