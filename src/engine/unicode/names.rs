//! Names of characters, and what a group's name may be made of.

use super::tables::classes::{NAME_REST, NAME_START};

/// Python's `unicodedata.lookup`, for single characters.
pub(crate) fn character_named(name: &str) -> Option<u32> {
    let character = unicode_names2::character(name)?;
    let official = unicode_names2::name(character).map(|official| official.to_string()).unwrap_or_default();
    let capitals = name.to_ascii_uppercase();
    let accepted = if let Some(digits) = capitals.strip_prefix("CJK UNIFIED IDEOGRAPH-") {
        // Python takes the computed names in capitals only.
        name == capitals && digits.len() >= 4
    } else if capitals.starts_with("HANGUL SYLLABLE ") {
        name == capitals
    } else {
        // The crate may overlook text after a name. No alias starts with its character's name.
        official.is_empty() || capitals == official || !capitals.starts_with(&official)
    };
    accepted.then_some(character.into())
}

/// Python's `str.isidentifier`.
pub(crate) fn is_identifier(name: &[u32]) -> bool {
    let holds = |table: &[(u32, u32)], character: u32| {
        table.get(table.partition_point(|&(_, last)| last < character)).is_some_and(|&(first, _)| first <= character)
    };
    name.first().is_some_and(|&first| holds(&NAME_START, first)) && name.iter().all(|&rest| holds(&NAME_REST, rest))
}
