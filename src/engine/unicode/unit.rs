//! Whether a subject is read as bytes or as text.

/// What one character of a subject is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Byte,
    /// A UTF-8 sequence, or else one byte, which reads as U+DC80 to U+DCFF (Python's `surrogateescape`).
    Utf8,
}
