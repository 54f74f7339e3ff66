//! GitLab: the markers of sections, and since version 17 a stream after each line's time.
//!
//! The runner writes out an unfinished line at a CR or after 8 KiB, and flags the rest of it with `+`.
//!
//! Sources: `timestamper.go` in gitlab-runner, `ansi2json/converter.rb` in GitLab, and its manual's page "CI/CD job logs".

use bstr::ByteSlice;

use crate::input::render::notes::{Event, Key, Marker};
use crate::input::render::prefix::{Piece, after_space};

pub const MARKER_WORD: &[u8] = b"section";
pub const OPENINGS: &[[u8; 3]] = &[*b"sec"];

/// Reads `01O ` or `01O+` after a time, and gives the text that follows. Nothing tells that a piece is the last.
#[inline(always)]
pub fn piece(text: &[u8]) -> Option<(Piece, &[u8])> {
    let (&stream @ [high, low, b'O' | b'E'], rest) = text.split_first_chunk()? else { return None };
    let (may_continue, rest) =
        rest.strip_prefix(b"+").map_or_else(|| (false, after_space(rest)), |rest| (true, Some(rest)));
    (high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
        .then_some((Piece { stream, may_continue, may_be_continued: true }, rest?))
}

/// Whether `text` may be the start of what [`piece`] reads, and lacks its space or `+`.
pub fn is_unfinished_piece(text: &[u8]) -> bool {
    b"00O".get(text.len()..).is_some_and(|rest| piece(&[text, rest].concat()).is_some())
}

/// Reads `_start:TIME:NAME[options]` or `_end:TIME:NAME`.
pub fn marker(text: &[u8]) -> Option<Marker<'_>> {
    let (kind, rest) = text.split_once_str(":")?;
    let (time, name) = rest.split_once_str(":")?;
    let name = name.split_str("[").next()?;
    let event = match kind {
        _ if time.is_empty() || !time.iter().all(u8::is_ascii_digit) => return None,
        b"_start" => Event::Open(name.into(), Key::of(name)),
        b"_end" => Event::Close(Key::of(name)),
        _ => return None,
    };
    Some(Marker { event: Some(event), time: Some(time) })
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, key, name};
    use super::*;

    #[test]
    fn forms() {
        let (open, close) = (|title| Event::Open(name(title), key(title)), |title| Event::Close(key(title)));
        check(&[
            ("@ 0aE  x\n@ 00O", " x\n", &[]),
            ("@ 00Ok", "00Ok", &[]),
            ("@ 01O a ... \n@ 01O+FAIL\n@ 01O+ED\n@ 01O b", "a ... FAILED\nb", &[]),
            ("@ 01O 10%\r\n@ 01O+100%", "100%", &[]),
            ("@ 01O a\x1b[3\n@ 01O+1mb", "ab", &[]),
            ("@ 01O a\n@ 01E+b\n@ 01O+c\nd\n@ 01O+e", "a\nb\nc\nd\ne", &[]),
            (
                "@ 00O section_end:1:a\r\n@ 00O+\x1b[0Ksection_start:1:b\r\n@ 00O+\x1b[0KB",
                "B",
                &[close("a"), open("b")],
            ),
            ("@ 00O section_start:1:a\n@ 00O+Title", "Title", &[open("a")]),
            ("\x1b[0Ksection_start:2:b[collapsed=true, x=y]\r\x1b[0KTitle", "Title", &[open("b")]),
            ("no line endsection_end:1:a\r\x1b[0K", "no line end", &[close("a")]),
            ("no line endsection_end:1:a\r", "no line end", &[close("a")]),
            ("section_end:1:a", "", &[close("a")]),
            ("section_start:soon:a", "section_start:soon:a", &[]),
            ("section_start:2:two words[a=b]\r", "section_start:2:two words[a=b]", &[]),
        ]);
    }
}
