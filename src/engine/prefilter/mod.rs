//! Where could a match start? A prefilter may name too many places, and never too few.
//!
//! A [`Skipper`] skips to the next rare piece of text, with a [`LiteralSearch`] or a [`KeywordSearch`]. [`Streams`] test a
//! whole loose pattern at every position of a [`Window`], and give the answer as [`Candidates`]. They read the window in its
//! [`Narrow`] form, which has one byte for each character. All are generic over [`Vector`](crate::simd::Vector).
//! A [`SetPrefilter`] does for thousands of rules at once what a skipper does for one pattern.

mod alphabet;
mod candidates;
mod first_bytes;
mod frequency;
mod hit;
mod keyword_search;
mod literal_search;
mod narrow;
mod set;
mod skip;
mod streams;

pub(crate) use alphabet::Alphabet;
pub(crate) use candidates::{Candidates, Window, WindowEnd};
pub(crate) use first_bytes::FirstBytes;
pub(crate) use frequency::Frequencies;
pub(crate) use hit::{Hit, Hits, Spans, ones};
pub(crate) use keyword_search::KeywordSearch;
pub(crate) use literal_search::LiteralSearch;
pub(crate) use narrow::Narrow;
pub(crate) use set::{SetCache, SetHit, SetPrefilter};
pub(crate) use skip::{Search, Skipper};
pub(crate) use streams::{StreamProgram, Streams};

/// An estimate of work, in processor cycles. Estimates only choose between paths that give the same answer.
pub(crate) type Cycles = i64;
