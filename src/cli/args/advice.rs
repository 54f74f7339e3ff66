//! The doubts that depend on what a run observes in its input, and so are recorded at its end.

use std::ffi::OsString;
use std::fmt::Display;

use bstr::ByteSlice;
use pyre_engine::Pattern;

use super::{mistakes, usage};
use crate::input::{Observations, render};
use crate::job::Advice;
use crate::system::Doubt;

/// No more patterns of a list are looked at, since the advice is for those that people type.
const MOST_PATTERNS: usize = 100;

const TERMINAL_CODES: &str =
    "the input has terminal escapes, or a CR inside a line; --ci matches the text as it is shown";

const NEEDS_RETURN: &str =
    r"the pattern needs a \r, but the CR of a CRLF is part of the line end; use --raw to match it";

fn without_match(when: Observations, doubt: Doubt) -> Advice {
    Advice { when, unless: Observations::FOUND, doubt }
}

fn nothing_matched_but(reason: &str) -> Doubt {
    Doubt::about_input(format_args!("nothing matched, but {reason}"))
}

/// For an option whose pattern leaves the observation `matched`, if it matches anywhere.
pub fn about_unmatched_option(matched: Observations, message: impl Display) -> Advice {
    let unless = matched | Observations::LEFT_EARLY;
    Advice { when: Observations::empty(), unless, doubt: Doubt::about_input(message) }
}

/// What to add to that message, if the last of an option's `patterns` may be a name that was pasted as it is.
pub fn about_pasted_name(patterns: &[OsString]) -> String {
    const SPECIAL: &str = r"\.^$*+?()[]{}|";
    let text = patterns.last().and_then(|text| text.to_str()).unwrap_or_default();
    let is_escaped = SPECIAL.chars().any(|special| text.contains(&format!(r"\{special}")));
    // A dot matches itself, and so is not why nothing was found.
    if is_escaped || !text.contains(|character| character != '.' && SPECIAL.contains(character)) {
        return String::new();
    }
    let escape = |character| SPECIAL.contains(character).then_some('\\').into_iter().chain([character]);
    let escaped: String = text.chars().flat_map(escape).collect();
    format!(". The argument is a pattern; to find that very text, write {}", usage::shell_word(&escaped))
}

/// What a command does with the files that a walk finds.
#[derive(Clone, Copy, PartialEq)]
pub enum WalkPurpose {
    Search,
    /// `-q`. To leave out ignored files is the usual case, which a test of the status does not want to hear of.
    Test,
    /// `sub`, which prints the new text. It `was_asked` to open archives, or not.
    Rewrite {
        was_asked: bool,
    },
    /// A skipped file keeps its old text, which matters even if others have changed.
    Edit,
}

pub fn about_skipped_files(purpose: WalkPurpose) -> [Advice; 4] {
    let skipped = |when, reason| without_match(when, nothing_matched_but(reason));
    let always = |when, message| Advice { when, unless: Observations::empty(), doubt: Doubt::about_input(message) };
    let if_strict = |advice: Advice| Advice { doubt: advice.doubt.only_if_strict(), ..advice };
    let ignored =
        skipped(Observations::SKIPPED_IGNORED, "files that git ignores were skipped; --no-ignore reads them too");
    let unopened = "archives were skipped, since sub does not look inside them; unpack them first";
    [
        if purpose == WalkPurpose::Test { if_strict(ignored) } else { ignored },
        match purpose {
            WalkPurpose::Search | WalkPurpose::Test => {
                skipped(Observations::SKIPPED_ARCHIVE, "archives were skipped; --archives reads what is in them")
            }
            WalkPurpose::Rewrite { was_asked: false } => {
                without_match(Observations::SKIPPED_ARCHIVE, Doubt::about_input(unopened))
            }
            WalkPurpose::Rewrite { was_asked: true } | WalkPurpose::Edit => {
                always(Observations::SKIPPED_ARCHIVE, unopened)
            }
        },
        match purpose {
            WalkPurpose::Edit => always(Observations::SKIPPED_BINARY, "binary files were skipped; -a edits them too"),
            _ => skipped(Observations::SKIPPED_BINARY, "binary files were skipped; -a reads them too"),
        },
        skipped(Observations::SKIPPED_LINK, "symbolic links were skipped; -R follows them"),
    ]
}

pub fn about_unredacted_links() -> Advice {
    let doubt = Doubt::about_input("symbolic links were skipped; name each one to hide the secrets behind it");
    Advice { when: Observations::SKIPPED_LINK, unless: Observations::empty(), doubt }
}

pub fn about_globs() -> Advice {
    // Each of these has a message of its own, and shows that the globs have let a file through.
    let explained = Observations::SKIPPED_BINARY | Observations::SKIPPED_ARCHIVE | Observations::LEFT_EARLY;
    let doubt = Doubt::about_input("no file was read: the globs left out every one");
    Advice { when: Observations::empty(), unless: Observations::INPUT | explained, doubt }
}

/// Each option that narrows the scope may match somewhere, and yet all together leave nothing.
pub fn about_empty_scope() -> Advice {
    let doubt = Doubt::about_input("no line lies in the wanted sections and ranges").only_if_strict();
    Advice { when: Observations::TEXT, unless: Observations::IN_SCOPE, doubt }
}

/// For `pyre sections`.
pub fn about_missing_sections() -> Advice {
    let message = "no header of a CI service's section was found; --section-start finds any others";
    Advice {
        when: Observations::INPUT,
        unless: Observations::FOUND | Observations::LEFT_EARLY,
        doubt: Doubt::about_input(message),
    }
}

/// For patterns with a `^` that is not under `re.M`, in a whole input.
pub fn about_start_of_input(patterns: &[Pattern<[u8]>]) -> Option<Advice> {
    let message = r"nothing matched, and under --whole a ^ matches only at the start of the input; add -M, or write \A";
    let is_doubtful = patterns.iter().take(MOST_PATTERNS).any(mistakes::has_caret_without_multiline);
    is_doubtful.then(|| without_match(Observations::empty(), Doubt::about_pattern(message).only_if_strict()))
}

pub fn about_terminal_codes() -> Advice {
    without_match(Observations::TERMINAL_CODES, nothing_matched_but(TERMINAL_CODES))
}

/// For a pattern that needs a CR. One inside a line can be matched, so this is a mistake only if nothing matches, or
/// if a line end has a CR.
pub fn about_returns() -> [Advice; 2] {
    let (when, doubt) = (Observations::FOUND | Observations::RETURN_IN_LINE_END, Doubt::about_pattern(NEEDS_RETURN));
    [without_match(Observations::empty(), doubt.clone()), Advice { when, unless: Observations::empty(), doubt }]
}

/// For patterns that match only at the start of a line.
pub fn about_prefixes() -> Advice {
    let message =
        "nothing matched at the start of a line, where the input has a CI service's timestamp; --ci removes that";
    without_match(Observations::SERVICE_PREFIX, Doubt::about_input(message))
}

/// The same for a time that `--ci` does not remove, unless a pattern may be written to match one. Where a pattern
/// `needs_anchor`, only a `^` ties it to the line's start.
pub fn about_other_times(patterns: &[Pattern<[u8]>], needs_anchor: bool, is_literal: bool) -> Option<Advice> {
    let misses_time = |text: &[u8]| {
        let start = if is_literal { text.to_vec() } else { mistakes::literal_start(text, needs_anchor) };
        !render::may_start_time(&start)
    };
    let message = "nothing matched at the start of a line, where the input has a time; \
                   --strip-prefix removes that, as in --strip-prefix '\\[.*?\\] ' or '\\S+ '";
    texts(patterns).any(misses_time).then(|| without_match(Observations::OTHER_TIME, Doubt::about_input(message)))
}

/// For patterns that match only at the start of a line, and do not allow for a mark there.
pub fn about_marks(patterns: &[Pattern<[u8]>]) -> Option<Advice> {
    let names_mark = |text: &[u8]| text.contains_str("\u{feff}") || text.to_ascii_lowercase().contains_str("feff");
    let message = "a line starts with a byte-order mark, as where files were joined, and ^ does not match after that; \
                   write ^\\ufeff? to allow for it, or use --render to drop it";
    let advice = Advice {
        when: Observations::MARK_AT_LINE_START,
        unless: Observations::empty(),
        doubt: Doubt::about_input(message),
    };
    (!texts(patterns).any(names_mark)).then_some(advice)
}

pub fn about_syntax(patterns: &[Pattern<[u8]>]) -> Option<Advice> {
    let message = texts(patterns).find_map(mistakes::basic_operator)?;
    Some(without_match(Observations::empty(), Doubt::about_pattern(message)))
}

pub fn any_is_tied_to_line_start(patterns: &[Pattern<[u8]>]) -> bool {
    texts(patterns).any(mistakes::is_tied_to_line_start)
}

fn texts(patterns: &[Pattern<[u8]>]) -> impl Iterator<Item = &[u8]> {
    patterns.iter().take(MOST_PATTERNS).map(Pattern::pattern)
}
