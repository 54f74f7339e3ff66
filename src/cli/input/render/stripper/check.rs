//! The check of a stripper that its tests and its fuzz target share.

use super::{StrippedText, Stripper, Stripping};

/// Strips `raw` at once and in pieces of the given lengths, and panics unless the two agree and lead back to `raw`.
pub fn check_stripping(raw: &[u8], stripping: Stripping, mut piece_length: impl FnMut() -> usize) -> Vec<u8> {
    // Each byte of the stripped text from `from` on, with the part of the raw text that it stands for.
    let places = |stripped: &StrippedText, from: usize| {
        let place = |at| (stripped.text()[at], stripped.raw_range(at..at + 1));
        (from..stripped.text().len()).map(place).collect::<Vec<_>>()
    };
    let mut at_once = Stripper::new(stripping);
    at_once.push(raw, true);
    let expected = places(&at_once.stripped, 0);
    assert!(expected.iter().zip(1..).all(|((_, place), end)| place.end == at_once.stripped.raw_end(end)));
    assert!(expected.is_sorted_by(|(_, one), (_, next)| one.end <= next.start));
    for (byte, place) in &expected {
        let original = &raw[place.start as usize..place.end as usize];
        assert!(original == [*byte] || (b"\n ".contains(byte) && !original[0].is_ascii_alphanumeric()));
    }
    let (mut stripper, mut found, mut rest, mut is_done) = (Stripper::new(stripping), Vec::new(), raw, false);
    while !is_done {
        let (held, length) = (stripper.stripped.text().len(), piece_length().min(rest.len()));
        is_done = rest.is_empty();
        stripper.push(rest.split_off(..length).unwrap(), is_done);
        found.extend(places(&stripper.stripped, held));
        // What is yet to come starts after the offset, but for an LF that was withheld.
        let later = expected[found.len().min(expected.len())..].iter().find(|(byte, _)| *byte != b'\n');
        assert!(later.is_none_or(|(_, place)| place.start >= stripper.offset()));
        stripper.stripped.drop_first(length.min(stripper.stripped.text().len()) / 2);
    }
    assert!(found == expected && stripper.offset() == raw.len() as u64, "{:?}", bstr::BStr::new(raw));
    at_once.stripped.text().to_vec()
}

#[cfg(test)]
mod tests {
    use super::super::LONGEST_PREFIX;
    use super::*;

    const TIME: &str = "2025-03-01T10:00:01.100000Z";

    #[test]
    fn markup_goes_and_text_that_a_terminal_would_erase_stays() {
        let cases = [
            ("a\x1b[1mb^[[0mc\x1b]8;;u\x07d\r\r\n", "abcd\n"),
            ("10%\rdone\x1b[2K\x1b[1Gx\x1b[Cy", "10%\ndone\nx y"),
            ("a\x1b[8mha:note\x1b[0mb\x1b[8mha:\nc\x1b[8md", "ab\ncd"),
            ("@ 01O a\r\n@ 01O+b\n@ 01E+c\n", "ab\nc\n"),
            ("@ stdout P a\n@ stdout F b\n@ stdout P c\n", "ab\nc\n"),
            ("job\tstep\t@ a^[(B\njob\tstep\tb\n", "a\nb\n"),
            ("a\nj\ts\t@ b^[(B\nj\ts\tc\nj\tt\t@ d\n", "a\nj\ts\t@\nb\nc\nd\n"),
        ];
        for (raw, expected) in cases {
            let stripped = check_stripping(raw.replace('@', TIME).as_bytes(), Stripping::Markup, || 1);
            assert_eq!(String::from_utf8_lossy(&stripped), expected.replace('@', TIME));
        }
        assert_eq!(check_stripping(b"a\r\r\n\x1b[mb\r\rc\r", Stripping::LineEnds, || 1), b"a\n\x1b[mb\r\rc\r");
    }

    /// At once these take the loop for plain lines, and a byte at a time they do not.
    #[test]
    fn runs_of_plain_lines_are_stripped_as_any_others() {
        let prefixes = ["", "@ ", "@ 01O ", "@ 01O+", "@ stdout P ", "@ stdout F ", "j\ts\t@ ", "j\ts\t", "j\tt\t@ "];
        let texts = ["", "text", "01O x", "a\tb\t", "\x1b[8mha:", "dos\r", &"long ".repeat(30)];
        let (mut rng, mut raw) = (fastrand::Rng::with_seed(1), String::new());
        for _ in 0..300 {
            let prefix = prefixes[rng.usize(..prefixes.len())].replace('@', TIME);
            (0..rng.usize(1..5)).for_each(|_| raw += &format!("{prefix}{}\n", texts[rng.usize(..texts.len())]));
        }
        assert!(check_stripping(raw.as_bytes(), Stripping::Markup, || 1).len() < raw.len() * 3 / 4);
    }

    #[test]
    fn the_result_and_its_places_do_not_depend_on_the_pieces() {
        let long = "x".repeat(LONGEST_PREFIX);
        let parts = "\x1b|[|31|m|K|8|\x1b[8m|ha:|]|k|\x07|\\|^[|^|#033|u001b|(B|7|\u{9b}|\u{feff}|é|丛|\r|\n|\n|a| |C|\t|j\ts\t| 01O+| 01O | stdout P ";
        let prefixes =
            "@|@ |\n@|\n@ |\nj\ts\t@ |\nj\tt\t∩╗┐@|\n[2025-03-01T10:00:01.100Z]|\n2025-03-01T10:00:01.123456789+01:00"
                .replace('@', TIME);
        let parts: Vec<&[u8]> = parts
            .split('|')
            .chain(prefixes.split('|'))
            .chain([&*long])
            .map(str::as_bytes)
            .chain([&b"\x9b"[..]])
            .collect();
        let (mut rng, mut shortened) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            // Only a short first line waits for a prefix of gh.
            let start = [&long.as_bytes()[rng.usize(..40)..], b"\n", b""][rng.usize(..3)];
            let raw = [
                start,
                &(0..rng.usize(..20)).flat_map(|_| parts[rng.usize(..parts.len())]).copied().collect::<Vec<_>>(),
            ]
            .concat();
            for stripping in [Stripping::LineEnds, Stripping::Markup] {
                let mut first = Some(start.len());
                let stripped = check_stripping(&raw, stripping, || first.take().unwrap_or_else(|| rng.usize(1..4)));
                shortened += usize::from(stripped.len() < raw.len());
            }
        }
        assert!(shortened > 1000, "{shortened}");
    }
}
