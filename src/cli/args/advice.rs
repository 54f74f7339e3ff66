//! What is said at the end of a run in which nothing matched, where there is a sign of the reason.

use std::borrow::Cow;

use bstr::ByteSlice;
use pyre_engine::Pattern;

use super::mistakes;
use crate::input::Observations;
use crate::job::Advice;

/// No more patterns of a list are looked at, since the advice is for those that people type.
const MOST_PATTERNS: usize = 100;

const ABOUT_INPUT: [(Observations, &str); 5] = [
    (
        Observations::TERMINAL_CODES,
        "the input has terminal escapes, or a CR inside a line; --ci matches the text as it is shown",
    ),
    (Observations::SKIPPED_IGNORED, "files that git ignores were skipped; --no-ignore reads them too"),
    (Observations::SKIPPED_ARCHIVE, "archives were skipped; --archives reads what is in them"),
    (Observations::SKIPPED_BINARY, "binary files were skipped; -a reads them too"),
    (Observations::SKIPPED_LINK, "symbolic links were skipped; -R follows them"),
];

pub fn without_match(when: Observations, message: impl Into<Cow<'static, str>>) -> Advice {
    Advice { when, unless: Observations::FOUND, message: message.into() }
}

pub fn about_input() -> impl Iterator<Item = Advice> {
    ABOUT_INPUT.into_iter().map(|(sign, reason)| without_match(sign, format!("nothing matched, but {reason}")))
}

/// For `sub`, which has to say so even after a match if it `was_asked` to open them.
pub fn about_unedited_archives(was_asked: bool) -> Advice {
    let message = "archives were skipped, since sub does not look inside them; unpack them first".into();
    Advice {
        when: Observations::SKIPPED_ARCHIVE,
        unless: if was_asked { Observations::empty() } else { Observations::FOUND },
        message,
    }
}

/// For patterns that match only at the start of a line.
pub fn about_prefixes() -> Advice {
    let message =
        "nothing matched at the start of a line, where the input has a CI service's timestamp; --ci removes that";
    without_match(Observations::SERVICE_PREFIX, message)
}

/// For patterns that match only at the start of a line, and do not allow for a mark there.
pub fn about_marks(patterns: &[Pattern<[u8]>]) -> Option<Advice> {
    let names_mark = |text: &[u8]| text.contains_str("\u{feff}") || text.to_ascii_lowercase().contains_str("feff");
    let message = "a line starts with a byte-order mark, as where files were joined, and ^ does not match after that; \
                   write ^\\ufeff? to allow for it, or use --render to drop it";
    let advice =
        Advice { when: Observations::MARK_AT_LINE_START, unless: Observations::empty(), message: message.into() };
    (!texts(patterns).any(names_mark)).then_some(advice)
}

pub fn about_syntax(patterns: &[Pattern<[u8]>]) -> Option<Advice> {
    let message = texts(patterns).find_map(mistakes::basic_operator)?;
    Some(without_match(Observations::empty(), message))
}

pub fn any_is_tied_to_line_start(patterns: &[Pattern<[u8]>]) -> bool {
    texts(patterns).any(mistakes::is_tied_to_line_start)
}

fn texts(patterns: &[Pattern<[u8]>]) -> impl Iterator<Item = &[u8]> {
    patterns.iter().take(MOST_PATTERNS).map(Pattern::pattern)
}
