//! What is legal in a pattern or a replacement, and most likely means something else in the tool that one is used to.

use bstr::ByteSlice;
use pyre_engine::{Flags, Pattern};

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

/// The plain text with which a pattern starts, after any flags, `^`, white space and openings of groups. It is empty if the
/// pattern `needs_anchor` and has none there.
pub fn literal_start(mut pattern: &[u8], needs_anchor: bool) -> Vec<u8> {
    let mut has_anchor = false;
    loop {
        pattern = match pattern {
            [b'^', rest @ ..] | [b'\\', b'A', rest @ ..] => {
                has_anchor = true;
                rest
            }
            [b'\\', b's', b'*' | b'+', rest @ ..] | [b' ', b'*' | b'+', rest @ ..] => rest,
            // Flags, or the opening of a group that is no assertion.
            [b'(', b'?', rest @ ..] if !matches!(rest, [b'=' | b'!', ..] | [b'<', b'=' | b'!', ..]) => {
                &rest[rest.find_byteset(":>)").map_or(rest.len(), |end| end + 1)..]
            }
            [b'(', rest @ ..] => rest,
            _ => break,
        };
    }
    let plain = tokens(pattern).map_while(|token| match token {
        Token::Plain(byte) if !br".^$*+?{|()".contains(&byte) => Some(byte),
        Token::Escaped(byte) if byte.is_ascii_punctuation() => Some(byte),
        _ => None,
    });
    if has_anchor || !needs_anchor { plain.collect() } else { Vec::new() }
}

pub fn has_caret_without_multiline(pattern: &Pattern<[u8]>) -> bool {
    let may_be_multiline = pattern.flags().contains(Flags::MULTILINE) || pattern.pattern().contains_str("m:");
    !may_be_multiline && tokens(pattern.pattern()).any(|token| token == Token::Plain(b'^'))
}

/// The advice for a pattern with one of grep's operators, should it match nothing.
pub fn basic_operator(pattern: &[u8]) -> Option<String> {
    if !pattern.contains(&b'\\') {
        return None;
    }
    let tokens: Vec<Token> = tokens(pattern).collect();
    // Whoever writes a bare `|` knows this syntax, and escapes a character because they mean it.
    if tokens.contains(&Token::Plain(b'|')) {
        return None;
    }
    let could_be_operator = |at: usize, byte: u8| {
        let (before, after) = (at.checked_sub(1).map(|before| tokens[before]), tokens.get(at + 1));
        match byte {
            b'{' => matches!(after, Some(Token::Plain(b'0'..=b'9' | b','))) && before != Some(Token::Escaped(b'$')),
            // As in `c\+\+`, or `^\+` for the new lines of a patch.
            b'+' => {
                !matches!(before, None | Some(Token::Plain(b'^' | b'(') | Token::Escaped(b'+')))
                    && after != Some(&Token::Escaped(b'+'))
            }
            _ => true,
        }
    };
    let (byte, spelling) = tokens.iter().enumerate().find_map(|(at, &token)| {
        BASIC_OPERATORS.into_iter().find(|&(byte, _)| token == Token::Escaped(byte) && could_be_operator(at, byte))
    })?;
    let character = char::from(byte);
    Some(format!(
        "nothing matched, and \\{character} is a plain {character} here; Python writes grep's \\{character} as {spelling}. \
         If the character is meant, [{character}] says so"
    ))
}

/// Whether it has what people write to run over line ends: a dot under `(?s)`, or a repeated `[\s\S]` or `(.|\n)`.
pub fn is_written_to_cross_lines(pattern: &Pattern<[u8]>) -> bool {
    if pattern.pattern().find_byteset(b".[").is_none() {
        return false;
    }
    let tokens: Vec<Token> = tokens(pattern.pattern()).collect();
    let has_everything = |members: &[u8]| {
        let has = |class: u8| members.contains_str([b'\\', class]);
        !members.starts_with(b"^") && b"sdw".iter().any(|&class| has(class) && has(class.to_ascii_uppercase()))
    };
    let takes_line_feed = |token: Token| match token {
        Token::Set(members) => {
            !members.starts_with(b"^") && (members.contains_str(r"\n") || members.contains_str(r"\s"))
        }
        _ => matches!(token, Token::Escaped(b'n' | b's')),
    };
    // Whether `(?s)` holds here, and outside each of the groups that are open.
    let (mut dotall, mut outside) = (pattern.flags().contains(Flags::DOTALL), Vec::new());
    (0..tokens.len()).any(|at| match tokens[at..] {
        [Token::Plain(b'.'), ..] if dotall => true,
        [Token::Set(members), Token::Plain(b'*' | b'+' | b'{'), ..] => has_everything(members),
        [Token::Plain(b'.'), Token::Plain(b'|'), other, Token::Plain(b')'), Token::Plain(b'*' | b'+' | b'{'), ..] => {
            takes_line_feed(other)
        }
        [Token::Plain(b'('), ref rest @ ..] => {
            let (inside, is_scoped) = dotall_after_flags(rest, dotall);
            outside.push(if is_scoped { dotall } else { inside });
            dotall = inside;
            false
        }
        [Token::Plain(b')'), ..] => {
            dotall = outside.pop().unwrap_or(dotall);
            false
        }
        _ => false,
    })
}

/// Whether `(?s)` holds after the flags with which a group may start, and whether those end with the group.
fn dotall_after_flags(group: &[Token], before: bool) -> (bool, bool) {
    let [Token::Plain(b'?'), flags @ ..] = group else { return (before, true) };
    let (mut dotall, mut sets) = (before, true);
    for token in flags {
        match token {
            Token::Plain(b'-') => sets = false,
            Token::Plain(b's') => dotall = sets,
            Token::Plain(end @ (b':' | b')')) => return (dotall, *end == b':'),
            Token::Plain(letter) if letter.is_ascii_lowercase() => {}
            _ => break,
        }
    }
    (before, true)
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

/// The warning for a list of fixed texts, in which one always wins over a later one that starts with it.
///
/// `is_edge` says if a match may have this byte beside it. The texts may be secrets, so a warning gives only their places.
pub fn shadowed_prefix<'a>(texts: impl Iterator<Item = &'a [u8]>, is_edge: impl Fn(u8) -> bool) -> Option<String> {
    let mut sorted: Vec<_> = texts.zip(1usize..).filter(|(text, _)| !text.is_empty()).collect();
    sorted.sort_unstable();
    // The texts with which the current one starts.
    let mut prefixes: Vec<(&[u8], usize)> = Vec::new();
    sorted.dedup_by_key(|&mut (text, _)| text);
    for (text, rank) in sorted {
        while prefixes.pop_if(|(prefix, _)| !text.starts_with(prefix)).is_some() {}
        if let Some(&(_, earlier)) =
            prefixes.iter().find(|&&(prefix, earlier)| earlier < rank && is_edge(text[prefix.len()]))
        {
            return Some(shadowing(earlier, "the start of", rank));
        }
        prefixes.push((text, rank));
    }
    None
}

/// The same for the texts of pairs, which apply one after another. So one spoils a later one wherever it is in that.
pub fn shadowed_pair(texts: &[&[u8]], is_edge: impl Fn(u8) -> bool) -> Option<String> {
    let is_inside = |inner: &[u8], outer: &[u8]| {
        let has_edges =
            |at: usize| outer[..at].last().into_iter().chain(outer.get(at + inner.len())).all(|&byte| is_edge(byte));
        (1..outer.len()).contains(&inner.len()) && outer.find_iter(inner).any(has_edges)
    };
    let mut pairs = (0..texts.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let (earlier, later) = pairs.find(|&(earlier, later)| is_inside(texts[earlier], texts[later]))?;
    Some(shadowing(earlier + 1, "inside", later + 1))
}

fn shadowing(earlier: usize, place: &str, later: usize) -> String {
    format!(
        "text {earlier} is {place} text {later}, and leaves the rest of that unreplaced; --longest lets the longer win"
    )
}
