//! Where could a match start? A prefilter may name too many places, and never too few.
//!
//! There are two kinds for one pattern:
//!
//! - A [`Skipper`] skips to the next rare piece of text, with a `LiteralSearch` or a [`KeywordSearch`].
//! - [`FirstBytes`] and [`Streams`] mark the possible starts in a whole [`Window`], as [`Candidates`]. Streams read the
//!   window in its [`Narrow`] form, which has one byte for each character.
//!
//! A [`SetPrefilter`] does for thousands of rules at once what a skipper does for one pattern.

mod alphabet;
mod candidates;
mod first_bytes;
mod frequency;
mod hits;
mod keyword_search;
mod lead_search;
mod literal_search;
mod narrow;
mod set;
mod skip;
mod streams;
mod uneven_text;

pub(crate) use alphabet::Alphabet;
pub(crate) use candidates::{Candidates, Window, WindowEnd};
pub(crate) use first_bytes::FirstBytes;
pub(crate) use frequency::Frequencies;
pub(crate) use hits::{HitList, Hits};
pub(crate) use keyword_search::KeywordSearch;
pub(crate) use lead_search::LeadSearch;
pub(crate) use literal_search::Literal;
pub(crate) use narrow::Narrow;
pub(crate) use set::{GramCounts, SetCache, SetHit, SetPrefilter};
pub(crate) use skip::{Search, Skipper, SkipperBuilder};
pub(crate) use streams::{StreamProgram, Streams};
pub(crate) use uneven_text::find_uneven;

/// An estimate of work, in processor cycles. Estimates only choose between paths that give the same answer.
pub(crate) type Cycles = i64;
