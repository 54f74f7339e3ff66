//! Letters of *uneven case*: the few that take more bytes than their other cases do.
//!
//! `(?i)kiss` also matches with a Kelvin sign, a dotless i or a long s, so it is no fixed row of bytes. With each such
//! letter replaced by its usual case, in the pattern and in the text, it is one.

/// Each letter, with its usual case.
const UNEVEN_CASES: [(char, char); 15] = [
    ('\u{130}', 'i'),
    ('\u{131}', 'i'),
    ('\u{17f}', 's'),
    ('\u{1c80}', 'в'),
    ('\u{1c81}', 'д'),
    ('\u{1c82}', 'о'),
    ('\u{1c83}', 'с'),
    ('\u{1c84}', 'т'),
    ('\u{1c85}', 'т'),
    ('\u{1c86}', 'ъ'),
    ('\u{1e9e}', 'ß'),
    ('\u{1fbe}', '\u{3b9}'),
    ('\u{2126}', 'ω'),
    ('\u{212a}', 'k'),
    ('\u{212b}', 'å'),
];

/// The bytes with which they begin.
pub(crate) const UNEVEN_LEADS: [u8; 4] = [0xC4, 0xC5, 0xE1, 0xE2];

/// The shorter case that stands in for `character`, if it is one of them.
#[inline]
pub(crate) fn usual_case(character: u32) -> Option<char> {
    UNEVEN_CASES.iter().find(|(letter, _)| u32::from(*letter) == character).map(|&(_, usual)| usual)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_letter_has_a_listed_lead_and_a_shorter_case_that_stays() {
        for (letter, usual) in UNEVEN_CASES {
            assert!(UNEVEN_LEADS.contains(&letter.to_string().as_bytes()[0]), "{letter}");
            assert!(usual.len_utf8() < letter.len_utf8() && usual_case(usual.into()).is_none(), "{letter}");
        }
    }
}
