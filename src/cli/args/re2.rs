//! Reads a pattern in RE2's syntax, which gitleaks' rules have, as the PCRE pattern that means the same.
//!
//! PCRE's syntax includes RE2's, with two differences that matter. In RE2, `\b`, `\w`, `\d` and `\s` know only ASCII, while
//! case folding knows Unicode. And in a set, a `-` after a class is a plain character, which PCRE refuses.

use pyre_engine::{Builder, Dialect, Error, Flags, Pattern};

const WORD: &str = "0-9A-Za-z_";

pub fn parse(flags: Flags, text: &str) -> Result<Pattern<[u8]>, Error> {
    // `re.A` is the quick way to ASCII classes, but it would also keep other letters from folding.
    let is_ascii = text.is_ascii() && !text.contains(r"\x{");
    let builder = Builder::new().dialect(Dialect::Pcre).flags(if is_ascii { flags | Flags::ASCII } else { flags });
    // The place of an error must be one in the text that the user wrote.
    builder
        .utf8(translate(text, !is_ascii).as_bytes())
        .map_err(|error| builder.utf8(text.as_bytes()).err().unwrap_or(error))
}

fn translate(text: &str, spells_out_classes: bool) -> String {
    let (mut translated, mut rest, mut is_in_set) = (String::new(), text, false);
    while let Some(first) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'\\', b'Q', ..] => rest.find(r"\E").map_or(rest.len(), |end| end + 2),
            [b'\\', ..] => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            [b'[', b':', ..] if is_in_set => rest.find(":]").map_or(1, |end| end + 2),
            // The first member of a set may be a `]`.
            [b'[', ..] if !is_in_set => {
                ["[^]", "[]"].iter().find(|start| rest.starts_with(*start)).map_or(1, |start| start.len())
            }
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let members = class_members(token);
        match (token, members) {
            (r"\b" | r"\B", _) if spells_out_classes && !is_in_set => {
                let (after_word, after_other) = if token == r"\b" { ('!', '=') } else { ('=', '!') };
                translated +=
                    &format!("(?:(?<=[{WORD}])(?{after_word}[{WORD}])|(?<![{WORD}])(?{after_other}[{WORD}]))");
            }
            (_, Some(members)) if spells_out_classes && is_in_set => translated += members,
            (_, Some(members)) if spells_out_classes => translated += &format!("[{members}]"),
            _ => translated += token,
        }
        if is_in_set && (members.is_some() || token.starts_with("[:")) && rest.starts_with('-') {
            translated.push('\\');
            translated.push('-');
            rest = &rest[1..];
        }
        is_in_set = if is_in_set { token != "]" } else { token.starts_with('[') };
    }
    translated
}

/// What a class such as `\d` has, as the inside of a set.
fn class_members(token: &str) -> Option<&'static str> {
    Some(match token {
        r"\d" => "0-9",
        r"\D" => r"\x00-/:-\x{10ffff}",
        r"\w" => WORD,
        // The letters that fold to ASCII ones are left out, or `(?i)` would bring `k` and `s` back in.
        r"\W" => r"\x00-/:-@\[-\^`{-\x{17e}\x{180}-\x{2129}\x{212b}-\x{10ffff}",
        r"\s" => r"\t\n\f\r\x20",
        r"\S" => r"\x00-\x08\x0b\x0e-\x1f!-\x{10ffff}",
        _ => return None,
    })
}
