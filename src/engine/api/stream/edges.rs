//! Finds where `pos` and `endpos` lie in a text that comes in pieces, and where its last whole character ends.

use crate::analysis::Options;
use crate::unicode::{Unit, utf8};

/// The place of the character with a given index, found by counting as the text comes.
#[derive(Clone, Copy)]
pub(super) struct Countdown {
    /// How far the text has been counted.
    pub at: usize,
    left: usize,
}

impl Countdown {
    /// Where the search starts.
    pub fn to_pos(options: &Options) -> Countdown {
        // One character after `endpos` is enough to show that the search starts after the subject's end.
        Countdown { at: 0, left: options.pos.min(options.endpos.map_or(usize::MAX, |endpos| endpos.saturating_add(1))) }
    }

    /// Where the subject is taken to end.
    pub fn to_endpos(options: &Options) -> Option<Countdown> {
        options.endpos.map(|left| Countdown { at: 0, left })
    }

    /// The place, if `text` reaches it.
    pub fn advance(&mut self, text: &[u8], unit: Unit) -> Option<usize> {
        while self.left > 0 && self.at < text.len() {
            self.at += if unit == Unit::Byte { 1 } else { utf8::decode(text, self.at).1 };
            self.left -= 1;
        }
        (self.left == 0).then_some(self.at)
    }
}

/// `text` without the bytes at its end that more bytes could make a character.
pub(super) fn whole_chars(text: &[u8], unit: Unit) -> &[u8] {
    let last_lead = (text.len().saturating_sub(3)..text.len()).rfind(|&at| !utf8::is_continuation(text[at]));
    let is_cut_off = |&lead: &usize| str::from_utf8(&text[lead..]).is_err_and(|error| error.error_len().is_none());
    &text[..last_lead.filter(|_| unit == Unit::Utf8).filter(is_cut_off).unwrap_or(text.len())]
}
