//! The part of each subject that `pos` and `endpos` leave.

use crate::analysis::Options;
use crate::unicode::{Unit, utf8};

#[derive(Clone, Copy)]
pub(super) struct Clip {
    pos: usize,
    endpos: usize,
    unit: Unit,
}

impl Clip {
    /// `None` if the options leave all of each subject.
    pub fn of(options: &Options, unit: Unit) -> Option<Clip> {
        let is_clipped = options.pos > 0 || options.endpos.is_some();
        is_clipped.then(|| Clip { pos: options.pos, endpos: options.endpos.unwrap_or(usize::MAX), unit })
    }

    /// The subject up to its `endpos`, and where the search starts in it.
    pub fn apply(self, subject: &[u8]) -> (&[u8], usize) {
        (&subject[..self.offset(subject, self.endpos)], self.offset(subject, self.pos))
    }

    /// Where the character with this index starts, or else the end of `text`.
    fn offset(self, text: &[u8], index: usize) -> usize {
        if index >= text.len() || self.unit == Unit::Byte || text[..index].is_ascii() {
            return index.min(text.len());
        }
        (0..index).fold(0, |at, _| if at < text.len() { at + utf8::decode(text, at).1 } else { at })
    }
}
