//! What the engine knows about characters. Nothing here depends on a pattern.
//!
//! A [`CharSet`] is a set of characters. A [`Class`] is a named one, such as `\w`, whose members depend on an
//! [`Alphabet`]. A [`Folding`] says which characters are equal when case is ignored.

mod char_set;
mod class;
mod folding;
mod locale;
mod names;
mod property;
mod tables;

use unicode_segmentation::UnicodeSegmentation;

pub(crate) use char_set::{CharSet, MAX_CHAR};
pub(crate) use class::{Alphabet, Class};
pub(crate) use folding::Folding;
pub use locale::Locale;
pub(crate) use names::{character_named, is_identifier};
pub(crate) use property::{posix_class, property};

use crate::syntax::tree::Unit;

/// The bytes in the first extended grapheme cluster of `text`; 0 only if it is empty. An invalid byte stands alone.
pub(crate) fn grapheme_len(text: &[u8], unit: Unit) -> usize {
    match text {
        [] => return 0,
        [b'\r', b'\n', ..] => return 2,
        [first, second, ..] if unit == Unit::Utf8 && !(first.is_ascii() && second.is_ascii()) => {}
        _ => return 1,
    }
    // Validating all the text for each cluster would be quadratic, so look through a window that grows.
    let mut window = 32;
    loop {
        let valid = text[..window.min(text.len())].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let length = valid.graphemes(true).next().map_or(1, str::len);
        if length + 4 <= window {
            return length;
        }
        window *= 2;
    }
}
