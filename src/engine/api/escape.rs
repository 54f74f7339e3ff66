//! Turning text into a pattern that matches exactly that text.

use crate::api::text::unit_of;
use crate::syntax::dialect::Feature;
use crate::unicode::Unit;
use crate::{Dialect, Text, syntax};

/// Python's `re.escape`: puts a backslash before each character that can be special in a pattern.
///
/// ```
/// assert_eq!(pyre_engine::escape("1+1=2?"), r"1\+1=2\?");
/// ```
pub fn escape<S: ?Sized + Text>(text: &S) -> S::Owned {
    Dialect::Python.escape(text)
}

impl Dialect {
    /// This dialect's [`escape`]. A `[u8]` is escaped for a bytes pattern.
    pub fn escape<S: ?Sized + Text>(self, text: &S) -> S::Owned {
        S::from_vec(self.escape_as(text.as_ref(), unit_of::<S>()))
    }

    /// This dialect's [`escape`], for [`Builder::utf8`](crate::Builder::utf8).
    pub fn escape_utf8(self, text: &[u8]) -> Vec<u8> {
        self.escape_as(text, Unit::Utf8)
    }

    fn escape_as(self, text: &[u8], unit: Unit) -> Vec<u8> {
        let mut escaped = Vec::with_capacity(text.len());
        for character in syntax::decode(text, unit) {
            if self.escapes(character) {
                escaped.push(b'\\');
            }
            if character == 0 && !self.has(Feature::MinimalEscape) {
                escaped.extend_from_slice(b"000");
            } else {
                syntax::encode(character, unit, &mut escaped);
            }
        }
        escaped
    }

    fn escapes(self, character: u32) -> bool {
        let byte = u8::try_from(character).unwrap_or(u8::MAX);
        if self == Dialect::Pcre && matches!(character, 0x85 | 0x200E | 0x200F | 0x2028 | 0x2029) {
            // A verbose pattern takes these for white space.
            true
        } else if self.has(Feature::MinimalEscape) {
            b"\\.^$*+?{}[]()|-&~# \t\n\x0B\x0C\r".contains(&byte)
        } else {
            !(byte.is_ascii_alphanumeric() || byte == b'_' && self.has(Feature::PlainUnderscore))
        }
    }
}
