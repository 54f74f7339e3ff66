//! Which characters are equal when case is ignored.

use std::sync::OnceLock;

use super::tables::case::{CYCLES, LOWER, STRAY_UPPER};
use super::{CharSet, Locale};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Folding {
    /// Case matters.
    Exact,
    Ascii,
    /// Equal lower cases, and Python's extra pairs such as `s` and `ſ`.
    Python,
    /// Unicode's simple folding: Python's, less the Turkish `İ` and `ı`.
    Simple,
    Locale(Locale),
}

impl Folding {
    /// Whether a backreference takes one character for the other. Python leaves out its extra pairs here.
    pub fn same(&self, a: u32, b: u32) -> bool {
        a == b
            || match self {
                Folding::Exact => false,
                Folding::Python => lower(a) == lower(b),
                Folding::Locale(locale) => locale.lower(a) == locale.lower(b),
                Folding::Ascii | Folding::Simple => self.other_cases(a, a).any(|other| other == b),
            }
    }

    /// What a literal matches, if that is more than itself.
    pub fn cases_of(&self, character: u32) -> Option<CharSet> {
        static ASCII_CASES: [[OnceLock<Option<CharSet>>; 128]; 3] = [const { [const { OnceLock::new() }; 128] }; 3];
        let build = || Some(self.close(&CharSet::single(character))).filter(|cases| cases.len() > 1);
        let row = match self {
            Folding::Exact => return None,
            Folding::Locale(locale) => {
                let matches = |byte| [byte, locale.lower(byte), locale.upper(byte)].contains(&character);
                return Some(CharSet::of_bytes(|byte| matches(byte.into()))).filter(|cases| cases.len() > 1);
            }
            Folding::Ascii => &ASCII_CASES[0],
            Folding::Python => &ASCII_CASES[1],
            Folding::Simple => &ASCII_CASES[2],
        };
        row.get(character as usize).map_or_else(build, |cases| cases.get_or_init(build).clone())
    }

    /// The characters that match `set` when case is ignored.
    pub fn close(&self, set: &CharSet) -> CharSet {
        match self {
            Folding::Exact => set.clone(),
            Folding::Locale(locale) => CharSet::of_bytes(|byte| {
                set.contains(locale.lower(byte.into())) || set.contains(locale.upper(byte.into()))
            }),
            _ => {
                let others = set.ranges().iter().flat_map(|&(first, last)| self.other_cases(first, last));
                CharSet::new(set.ranges().iter().copied().chain(others.map(|other| (other, other))))
            }
        }
    }

    /// What CPython adds to a range that ends above U+FFFF, where it also compares each character's upper case.
    pub fn strays(&self, first: u32, last: u32) -> impl Iterator<Item = u32> {
        let applies = *self == Folding::Python && last > 0xFFFF;
        STRAY_UPPER.iter().filter(move |&&(_, upper)| applies && first <= upper).map(|&(character, _)| character)
    }

    /// The cases of the characters from `first` to `last` that lie outside that range.
    fn other_cases(&self, first: u32, last: u32) -> impl Iterator<Item = u32> {
        let folds = move |character: u32| match self {
            Folding::Ascii => character < 0x80,
            Folding::Simple => !matches!(character, 0x130 | 0x131),
            _ => true,
        };
        let rows = CYCLES.partition_point(|row| row.0 < first)..CYCLES.partition_point(|row| row.0 <= last);
        let cycle = |start: usize| {
            let next = move |&row: &usize| Some(usize::from(CYCLES[row].1)).filter(|&next| next != start);
            std::iter::successors(Some(start), next).map(|row| CYCLES[row].0)
        };
        let cases = rows.filter(move |&row| folds(CYCLES[row].0)).flat_map(cycle);
        cases.filter(move |&other| folds(other) && !(first..=last).contains(&other))
    }
}

fn lower(character: u32) -> u32 {
    match u8::try_from(character) {
        Ok(byte) if byte.is_ascii() => byte.to_ascii_lowercase().into(),
        _ => LOWER.binary_search_by_key(&character, |row| row.0).map_or(character, |row| LOWER[row].1),
    }
}
