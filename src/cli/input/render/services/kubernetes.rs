//! The files of a Kubernetes node, in which a stream and a tag follow each line's time.
//!
//! The runtime cuts a long line into pieces, and tags all but the last with `P`. `kubectl logs --timestamps` and
//! `docker logs -t` write a time alone, with nine decimals.
//!
//! Sources: `parseCRILog` and `RFC3339NanoFixed` in the kubelet.

use crate::input::render::prefix::{Piece, after_space};

/// Reads `stdout F ` after a time, and gives the text that follows. The time may have any number of decimals, since the
/// runtime drops final zeros, and no program writes these words of its own accord.
#[inline(always)]
pub fn piece(text: &[u8]) -> Option<(Piece, &[u8])> {
    let (&stream, rest) = text.strip_prefix(b"std")?.split_first_chunk()?;
    let (b"out" | b"err", [b' ', tag @ (b'F' | b'P'), rest @ ..]) = (&stream, rest) else { return None };
    Some((Piece { stream, may_continue: true, may_be_continued: *tag == b'P' }, after_space(rest)?))
}

/// Whether `text` may be the start of what [`piece`] reads, and lacks its last space.
pub fn is_unfinished_piece(text: &[u8]) -> bool {
    [b"stdout F", b"stdout P", b"stderr F", b"stderr P"].iter().any(|form| form.starts_with(text))
}

#[cfg(test)]
mod tests {
    use super::super::cases::check;

    #[test]
    fn forms() {
        check(&[
            ("2024-07-08T18:48:09.375004123+02:00 stderr F  x", " x", &[]),
            ("2024-07-08T16:48:09Z stdout F", "", &[]),
            ("@ stdout P a\n@ stdout P b\n@ stdout F c\n@ stdout F d", "abc\nd", &[]),
            ("@ stdout P a\n@ stderr F b\n@ stdout F c", "a\nb\nc", &[]),
            ("@ stdout Failed", "stdout Failed", &[]),
            ("2025-03-01T18:00:01.123456789+08:00 x", "x", &[]),
            ("2025-03-01T18:00:01.123456+08:00 x", "2025-03-01T18:00:01.123456+08:00 x", &[]),
        ]);
    }
}
