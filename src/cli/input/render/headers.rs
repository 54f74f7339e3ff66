//! How CI services mark the start and end of a section.

use bstr::ByteSlice;

/// No marker is longer, so no more of a line is looked at for one.
const LONGEST_MARKER: usize = 512;

/// The STEP column of a log in which `gh` could not tell the steps apart.
pub const UNKNOWN_STEP: &[u8] = b"UNKNOWN STEP";

/// What a line says about sections. `T` is a title.
#[derive(Clone, Debug, PartialEq)]
pub enum Header<T = Box<[u8]>> {
    /// A section that runs to the next header.
    Start(T),
    /// One inside the current section, to which its end returns.
    Open(T),
    Close(Box<[u8]>),
    /// The JOB and STEP `columns` of `gh`, a change in which starts a section.
    Step {
        columns: Box<[u8]>,
        title: Option<T>,
    },
}

/// Something about the line that starts `at` a position of a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Placed<T> {
    pub at: usize,
    pub item: T,
}

impl<T> Header<T> {
    pub fn map<U>(self, make: impl FnOnce(T) -> U) -> Header<U> {
        match self {
            Header::Start(title) => Header::Start(make(title)),
            Header::Open(title) => Header::Open(make(title)),
            Header::Close(name) => Header::Close(name),
            Header::Step { columns, title } => Header::Step { columns, title: title.map(make) },
        }
    }
}

/// The title that a rendered line starts. Buildkite's headers count only on a line that `has_stamp` of its own.
#[inline]
pub fn title(line: &[u8], has_stamp: bool) -> Option<&[u8]> {
    match line.first()? {
        b'#' => (line.strip_prefix(b"##[group]").filter(|title| title.starts_with(b"Run ")))
            .or_else(|| line.strip_prefix(b"##[section]Starting: ")),
        b'P' => (line == b"Post job cleanup.").then_some(line),
        b'[' => line.strip_prefix(b"[Pipeline] { (")?.strip_suffix(b")"),
        &sign @ (b'-' | b'+' | b'~') if has_stamp => line.strip_prefix(&[sign, sign, sign, b' ']),
        _ => None,
    }
}

/// A marker of GitLab or Travis.
pub struct Marker {
    /// Its bytes, with which the text ends.
    pub length: usize,
    pub header: Option<Header>,
}

/// Whether a line that nothing else draws attention to may be a marker.
#[inline]
pub fn may_be_marker(line: &[u8]) -> bool {
    line.starts_with(b"section_") || line.starts_with(b"travis_")
}

/// The marker with which `text` ends, if any. None has a space in it, except among GitLab's `[options]`.
pub fn final_marker(text: &[u8]) -> Option<Marker> {
    let tail = &text[text.len().saturating_sub(LONGEST_MARKER)..];
    let options = tail.strip_suffix(b"]").and_then(|tail| tail.rfind_byte(b'[')).unwrap_or(tail.len());
    let word = &tail[tail[..options].rfind_byte(b' ').map_or(0, |space| space + 1)..];
    memchr::memchr_iter(b'_', word).find_map(|underscore| {
        let (before, rest) = word.split_at(underscore);
        let (service, header) = match () {
            () if before.ends_with(b"section") => ("section", Some(gitlab(rest)?)),
            () if before.ends_with(b"travis") => ("travis", travis(rest)?),
            () => return None,
        };
        Some(Marker { length: service.len() + rest.len(), header })
    })
}

/// Reads `_start:TIME:NAME[options]` or `_end:TIME:NAME`.
fn gitlab(marker: &[u8]) -> Option<Header> {
    let (kind, rest) = marker.split_once_str(":")?;
    let (time, name) = rest.split_once_str(":")?;
    let name = name.split_str("[").next()?.into();
    match kind {
        _ if time.is_empty() || !time.iter().all(u8::is_ascii_digit) => None,
        b"_start" => Some(Header::Open(name)),
        b"_end" => Some(Header::Close(name)),
        _ => None,
    }
}

/// Reads `_fold:start:NAME` or `_fold:end:NAME`, or the same with `_time`, which is no header.
fn travis(marker: &[u8]) -> Option<Option<Header>> {
    let (kind, rest) = marker.split_once_str(":")?;
    match (kind, rest.split_once_str(":")?) {
        (b"_fold", (b"start", name)) => Some(Some(Header::Open(name.into()))),
        (b"_fold", (b"end", name)) => Some(Some(Header::Close(name.into()))),
        (b"_time", (b"start" | b"end", _)) => Some(None),
        _ => None,
    }
}
