//! What is done to each line before a pattern sees it.

use pyre_engine::block::Query;

#[derive(Clone, Default)]
pub struct Options {
    pub escapes: Escapes,
    /// Whether the headers of the services' sections are noted.
    pub notes_headers: bool,
    /// Whether the time in each line's prefix is noted.
    pub notes_times: bool,
    /// Matches what else is removed from the start of each line, last of all.
    pub own_prefix: Option<Query>,
}

/// What becomes of terminal escapes. Each does all that the one before does.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Escapes {
    #[default]
    Kept,
    Stripped,
    /// They and the control characters have their effect on the line.
    Rendered,
    /// The prefixes and markers of CI services go too.
    RenderedAsCi,
}

impl Options {
    pub fn changes_text(&self) -> bool {
        self.escapes != Escapes::Kept || self.own_prefix.is_some()
    }
}
