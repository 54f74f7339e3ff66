//! Tells the error that a web server sends in place of a log.

use bstr::ByteSlice;

/// The reply of an API is no longer than this, in bytes.
const LONGEST_JSON: usize = 4096;

/// Whether an input that starts with `text` is a web page, the error of an object store, or the JSON error of an API.
pub fn is_servers_reply(text: &[u8]) -> bool {
    let (is_short, text) = (text.len() <= LONGEST_JSON, text[..text.len().min(LONGEST_JSON)].trim_ascii());
    let start = text[..text.len().min(256)].to_ascii_lowercase();
    let is_page =
        ["<!doctype html", "<html", "http/1.", "http/2 "].iter().any(|opening| start.starts_with_str(opening));
    // A log of JSON lines has more than one object, and each starts a line.
    let is_one_object = is_short && text.starts_with(b"{") && text.ends_with(b"}") && !text.contains_str("\n{");
    is_page
        || (start.starts_with(b"<?xml") && start.contains_str("<error>"))
        || (is_one_object && [r#""message""#, r#""error""#].iter().any(|key| text.contains_str(key)))
}
