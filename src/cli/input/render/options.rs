//! What is done to each line before a pattern sees it.

use pyre_engine::block::Query;

#[derive(Clone, Default)]
pub struct Options {
    pub escapes: Escapes,
    pub events: Events,
    pub times: Times,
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

/// Which [`Event`](super::Event)s are noted. Each has those of the one before.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Events {
    #[default]
    None,
    JobsAndScripts,
    /// The headers and markers of the services' sections too.
    All,
}

/// Which times are noted. Each has those of the one before.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Times {
    #[default]
    None,
    OfPrefixes,
    /// On a line whose prefix has no time, that of its last marker.
    OrOfMarkers,
}

impl Options {
    pub fn is_ci(&self) -> bool {
        self.escapes == Escapes::RenderedAsCi
    }

    pub fn changes_text(&self) -> bool {
        self.escapes != Escapes::Kept || self.own_prefix.is_some()
    }
}
