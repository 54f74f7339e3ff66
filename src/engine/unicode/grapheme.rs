//! Extended grapheme clusters, for `\X`.

use unicode_segmentation::UnicodeSegmentation;

use super::{Unit, utf8};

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

/// How a cluster goes on after a part of it.
#[derive(Clone, Copy)]
pub(crate) enum ClusterStep {
    /// It ends where the cluster that starts at this position would.
    Joins(usize),
    Ends(usize),
}

/// Reads the cluster at `at` up to the next character from which a cluster ends at the same place, so that the
/// clusters of all positions can be found in linear time.
///
/// What UAX #29 lets follow marks and joiners depends only on the character before those, or on the last linker among them.
/// The one exception is a regional indicator, which pairs by its place in a row of them.
pub(crate) fn cluster_step(subject: &[u8], unit: Unit, at: usize) -> ClusterStep {
    let char_at = |at: usize| {
        let (character, length) = (at < subject.len() && unit == Unit::Utf8).then(|| utf8::decode(subject, at))?;
        Some((char::from_u32(character)?, at + length))
    };
    let is_extender = |character: char| is_one_cluster('a', character);
    let is_linker = |character: char| is_one_cluster(character, '\u{915}');
    let (first, mut next) = match char_at(at) {
        None | Some(('\r' | '\u{1F1E6}'..='\u{1F1FF}', _)) => {
            return ClusterStep::Ends(at + grapheme_len(&subject[at..], unit));
        }
        Some(first) => first,
    };
    let starts_with_extender = is_extender(first);
    while let Some((character, end)) = char_at(next).filter(|&(character, _)| is_extender(character)) {
        if starts_with_extender && (!is_linker(first) || is_linker(character)) {
            return ClusterStep::Joins(next);
        }
        next = end;
    }
    let end = at + grapheme_len(&subject[at..char_at(next).map_or(next, |(_, end)| end)], unit);
    if end > next { ClusterStep::Joins(next) } else { ClusterStep::Ends(end) }
}

fn is_one_cluster(first: char, second: char) -> bool {
    let mut pair = [0; 8];
    let middle = first.encode_utf8(&mut pair).len();
    let length = middle + second.encode_utf8(&mut pair[middle..]).len();
    grapheme_len(&pair[..length], Unit::Utf8) == length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_end_where_the_whole_cluster_does() {
        // A letter, line ends, a mark, a spacing mark, a joiner, an emoji, a flag's half, Hangul, a prefix, a conjunct.
        let alphabet: Vec<char> =
            "a\r\n\u{301}\u{903}\u{200d}👩\u{1F1E6}\u{1100}\u{1161}\u{11a8}\u{ac00}\u{600}\u{915}\u{94d}"
                .chars()
                .collect();
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            let letters: Vec<char> = rng.choose_multiple(alphabet.iter().copied(), 4);
            let mut subject = (0..8).map(|_| letters[rng.usize(..4)]).collect::<String>().into_bytes();
            subject.extend(rng.bool().then_some(0xFF));
            let mut at = 0;
            let end = loop {
                match cluster_step(&subject, Unit::Utf8, at) {
                    ClusterStep::Joins(next) => at = next,
                    ClusterStep::Ends(end) => break end,
                }
            };
            assert_eq!(end, grapheme_len(&subject, Unit::Utf8), "{:?}", String::from_utf8_lossy(&subject));
        }
    }
}
