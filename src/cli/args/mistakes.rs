//! What is legal in a pattern or a replacement, and most likely means something else in the tool that one is used to.

use bstr::ByteSlice;

/// Words that logs put in brackets, and that nobody means as a set of letters.
const LOG_WORDS: [&str; 16] = [
    "info", "warn", "warning", "error", "debug", "trace", "fatal", "fail", "failed", "failure", "notice", "crit",
    "alert", "group", "skip", "main",
];

/// A set with a letter twice is no set, unless it is so short that it may be a slip.
const SHORTEST_WORD: usize = 4;

/// grep's operators that are plain characters to Python, and how Python writes each.
const BASIC_OPERATORS: [(u8, &str); 5] = [(b'|', "|"), (b'<', r"\b"), (b'>', r"\b"), (b'+', "+"), (b'{', "{")];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Plain(u8),
    Escaped(u8),
    /// What is between the brackets.
    Set(&'a [u8]),
}

/// As much of a pattern's structure as these guesses need.
fn tokens(mut text: &[u8]) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let (token, length) = match *text {
            [] => return None,
            [b'\\', byte, ..] => (Token::Escaped(byte), 2),
            [b'[', ..] => {
                // The first member may be a `]`.
                let mut end = if text.starts_with(b"[^") { 2 } else { 1 };
                end += usize::from(text.get(end) == Some(&b']'));
                while text.get(end).is_some_and(|&byte| byte != b']') {
                    end += if text[end] == b'\\' { 2 } else { 1 };
                }
                (Token::Set(&text[1..end.min(text.len())]), text.len().min(end + 1))
            }
            [byte, ..] => (Token::Plain(byte), 1),
        };
        text = &text[length..];
        Some(token)
    })
}

pub fn is_tied_to_line_start(pattern: &[u8]) -> bool {
    tokens(pattern).any(|token| matches!(token, Token::Plain(b'^') | Token::Escaped(b'A')))
}

/// The advice for a pattern with one of grep's operators, should it match nothing.
pub fn basic_operator(pattern: &[u8]) -> Option<String> {
    let find = |token| BASIC_OPERATORS.into_iter().find(|&(byte, _)| token == Token::Escaped(byte));
    let (byte, spelling) = tokens(pattern).find_map(find)?;
    let character = char::from(byte);
    Some(format!(
        r"nothing matched, and \{character} is a plain {character} here; Python writes grep's \{character} as {spelling}"
    ))
}

/// The warning for a set that is surely meant as a word in brackets.
pub fn bracketed_word(pattern: &[u8]) -> Option<String> {
    let mut tokens = tokens(pattern).peekable();
    while let Some(token) = tokens.next() {
        let Token::Set(members) = token else { continue };
        let repeats_a_letter = || (1..members.len()).any(|at| members[..at].contains(&members[at]));
        let is_word = members.len() >= SHORTEST_WORD
            && members.iter().all(u8::is_ascii_alphabetic)
            && (repeats_a_letter() || LOG_WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(members)));
        if is_word && !matches!(tokens.peek(), Some(Token::Plain(b'*' | b'+' | b'{'))) {
            let word = members.as_bstr();
            return Some(format!(
                r"[{word}] matches any one of those letters; for the word in its brackets, write \[{word}\]"
            ));
        }
    }
    None
}

/// The warning for a replacement that names the whole match as sed, Perl or ripgrep do.
pub fn whole_match_of_other_tools(template: &[u8]) -> Option<&'static str> {
    let mut at = 0;
    while at < template.len() {
        let (before, after) = (at.checked_sub(1).map(|before| template[before]), template.get(at + 1).copied());
        let is_joined =
            |neighbour: Option<u8>| neighbour.is_some_and(|byte| byte.is_ascii_alphanumeric() || b"&#".contains(&byte));
        match template[at..] {
            [b'\\', b'0', b'0'..=b'7', ..] | [b'$', b'0', b'0'..=b'9', ..] | [b'$', b'0', b'.', b'0'..=b'9', ..] => {}
            [b'\\', b'0', ..] => return Some(r"\0 in a replacement is a NUL byte; the whole match is \g<0>"),
            [b'\\', ..] => at += 1,
            [b'$', b'0', ..] | [b'$', b'{', b'0', b'}', ..] => {
                return Some(r"$0 in a replacement is plain text; the whole match is \g<0>");
            }
            [b'&', ..] if !(is_joined(before) || is_joined(after) || (before, after) == (Some(b' '), Some(b' '))) => {
                return Some(r"& in a replacement is plain text; the whole match is \g<0>");
            }
            _ => {}
        }
        at += 1;
    }
    None
}

/// The warning for fixed texts of which one is empty, or always wins over a later one that starts with it.
///
/// `ends_a_match` says if a match may end before a byte.
pub fn shadowed_text<'a>(texts: impl Iterator<Item = &'a [u8]>, ends_a_match: impl Fn(u8) -> bool) -> Option<String> {
    let mut sorted: Vec<_> = texts.zip(0usize..).collect();
    sorted.sort_unstable();
    if sorted.first()?.0.is_empty() {
        return Some("one of the texts is empty, and so matches everywhere, even with --longest; remove it".to_owned());
    }
    // The texts with which the current one starts.
    let mut prefixes: Vec<(&[u8], usize)> = Vec::new();
    sorted.dedup_by_key(|&mut (text, _)| text);
    for (text, rank) in sorted {
        while prefixes.pop_if(|(prefix, _)| !text.starts_with(prefix)).is_some() {}
        if let Some((_, earlier)) =
            prefixes.iter().find(|&&(prefix, earlier)| earlier < rank && ends_a_match(text[prefix.len()]))
        {
            // The texts may be secrets, so the message gives only their places.
            return Some(format!(
                "text {} is the start of text {}, and leaves the rest of that unreplaced; --longest lets the longer win",
                earlier + 1,
                rank + 1
            ));
        }
        prefixes.push((text, rank));
    }
    None
}
