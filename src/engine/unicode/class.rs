//! The classes that an escape such as `\w` names. Each set is built once and then shared.

use std::sync::OnceLock;

use super::property::categories;
use super::tables::classes;
use super::{CharSet, Folding, Locale};

/// Whose idea of letters, digits, spaces and case applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Ascii,
    /// Unicode as Python's `str` methods have it.
    Python,
    /// Unicode as PCRE2's UCP option has it.
    Pcre,
    Locale(Locale),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Digit,
    Space,
    Word,
    HorizontalSpace,
    VerticalSpace,
    Newline,
    Nothing,
}

const HORIZONTAL_SPACE: [(u32, u32); 9] = [
    (0x09, 0x09),
    (0x20, 0x20),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x180E, 0x180E),
    (0x2000, 0x200A),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];
const VERTICAL_SPACE: [(u32, u32); 3] = [(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)];

impl Alphabet {
    /// The members of a class or, if `negated`, all other characters.
    pub fn set(&self, class: Class, negated: bool) -> CharSet {
        const CLASSES: usize = Class::Nothing as usize + 1;
        static SETS: [[[OnceLock<CharSet>; 2]; CLASSES]; 3] =
            [const { [const { [const { OnceLock::new() }; 2] }; CLASSES] }; 3];
        let build = || if negated { self.members(class).complement() } else { self.members(class) };
        let row = match self {
            Alphabet::Locale(_) if class == Class::Word => return build(),
            Alphabet::Ascii | Alphabet::Locale(_) => 0,
            Alphabet::Python => 1,
            Alphabet::Pcre => 2,
        };
        SETS[row][class as usize][usize::from(negated)].get_or_init(build).clone()
    }

    fn members(&self, class: Class) -> CharSet {
        match (class, self) {
            (Class::Digit, Alphabet::Python | Alphabet::Pcre) => CharSet::from_sorted(&classes::DIGIT),
            (Class::Digit, _) => CharSet::of_bytes(|byte| byte.is_ascii_digit()),
            (Class::Space, Alphabet::Python) => CharSet::from_sorted(&classes::SPACE),
            (Class::Space, Alphabet::Pcre) => CharSet::new(HORIZONTAL_SPACE.into_iter().chain(VERTICAL_SPACE)),
            (Class::Space, _) => CharSet::from_sorted(&[(0x09, 0x0D), (0x20, 0x20)]),
            (Class::Word, Alphabet::Python) => CharSet::from_sorted(&classes::WORD),
            (Class::Word, Alphabet::Pcre) => categories(&["L", "N"]).union(&CharSet::single('_'.into())),
            (Class::Word, Alphabet::Locale(locale)) => CharSet::of_bytes(|byte| locale.is_word(byte)),
            (Class::Word, Alphabet::Ascii) => CharSet::of_bytes(|byte| byte == b'_' || byte.is_ascii_alphanumeric()),
            (Class::HorizontalSpace, _) => CharSet::from_sorted(&HORIZONTAL_SPACE),
            (Class::VerticalSpace, _) => CharSet::from_sorted(&VERTICAL_SPACE),
            (Class::Newline, _) => CharSet::single('\n'.into()),
            (Class::Nothing, _) => CharSet::default(),
        }
    }

    /// How this alphabet ignores case.
    pub fn folding(&self) -> Folding {
        match self {
            Alphabet::Ascii => Folding::Ascii,
            Alphabet::Python => Folding::Python,
            Alphabet::Pcre => Folding::Simple,
            Alphabet::Locale(locale) => Folding::Locale(locale.clone()),
        }
    }
}
