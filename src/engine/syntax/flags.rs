//! The flags of a pattern.

bitflags::bitflags! {
    /// Python's `re.RegexFlag`, with the same values. Combine them with `|`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        /// `(?i)`: letters match in either case.
        const IGNORECASE = 2;
        /// `(?L)`: in a bytes pattern, `\w`, `\b` and case follow the builder's [`Locale`](crate::Locale).
        const LOCALE = 4;
        /// `(?m)`: `^` and `$` also match at each line's start and end.
        const MULTILINE = 8;
        /// `(?s)`: `.` also matches a newline.
        const DOTALL = 16;
        /// `(?u)`: `\w`, `\d`, `\s`, `\b` and case follow Unicode. Text patterns have it unless they have `ASCII`.
        const UNICODE = 32;
        /// `(?x)`: white space and `#` comments outside sets are ignored.
        const VERBOSE = 64;
        /// `(?a)`: `\w`, `\d`, `\s`, `\b` and case know only ASCII.
        const ASCII = 256;
    }
}

impl Flags {
    /// The flags that choose an alphabet, and exclude one another.
    pub(crate) const ALPHABETS: Flags = Flags::ASCII.union(Flags::LOCALE).union(Flags::UNICODE);

    /// The flag that a letter stands for in `(?aiLmsux)`.
    pub(crate) fn from_letter(letter: char) -> Option<Flags> {
        Some(match letter {
            'a' => Flags::ASCII,
            'i' => Flags::IGNORECASE,
            'L' => Flags::LOCALE,
            'm' => Flags::MULTILINE,
            's' => Flags::DOTALL,
            'u' => Flags::UNICODE,
            'x' => Flags::VERBOSE,
            _ => return None,
        })
    }
}
