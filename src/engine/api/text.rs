//! The two kinds of text that the library takes.

use crate::unicode::Unit;

/// `str` or `[u8]`: the type of a pattern's text, of its subjects and of its replacements.
pub trait Text: sealed::Sealed + ToOwned + AsRef<[u8]> + std::fmt::Debug + Send + Sync + 'static {}

impl Text for str {}
impl Text for [u8] {}

/// What a character is in Python's `str` or `bytes`.
pub(crate) fn unit_of<S: ?Sized + Text>() -> Unit {
    if S::IS_STR { Unit::Utf8 } else { Unit::Byte }
}

mod sealed {
    use std::ops::Range;

    pub trait Sealed: ToOwned {
        /// Whether the type is `str`.
        const IS_STR: bool;

        /// For `str`, the range must lie on character boundaries.
        fn slice(&self, range: Range<usize>) -> &Self;

        /// For `str`, the bytes are whole characters taken from other `str`s.
        fn from_vec(bytes: Vec<u8>) -> Self::Owned;

        fn boxed(&self) -> Box<Self>;
    }

    impl Sealed for str {
        const IS_STR: bool = true;

        fn slice(&self, range: Range<usize>) -> &str {
            &self[range]
        }

        fn from_vec(bytes: Vec<u8>) -> String {
            String::from_utf8(bytes).expect("whole characters make valid UTF-8")
        }

        fn boxed(&self) -> Box<str> {
            self.into()
        }
    }

    impl Sealed for [u8] {
        const IS_STR: bool = false;

        fn slice(&self, range: Range<usize>) -> &[u8] {
            &self[range]
        }

        fn from_vec(bytes: Vec<u8>) -> Vec<u8> {
            bytes
        }

        fn boxed(&self) -> Box<[u8]> {
            self.into()
        }
    }
}
