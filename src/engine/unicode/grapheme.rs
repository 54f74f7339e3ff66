//! Extended grapheme clusters, for `\X`.

use unicode_segmentation::UnicodeSegmentation;

use super::Unit;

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
