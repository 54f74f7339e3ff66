//! Vector filters: where could a match start?
//!
//! A [`LiteralSearch`] or a [`KeywordSearch`] skips to the next rare piece of text. [`Streams`] test a whole loose pattern at
//! every position of a [`Window`] and give the answer as [`Candidates`]. They read the window in its [`Narrow`] form, which has
//! one byte for each character. All are generic over [`Vector`](crate::simd::Vector), the few instructions that they need.

mod alphabet;
mod candidates;
mod frequency;
mod keyword_search;
mod literal_search;
mod narrow;
mod streams;

pub(crate) use alphabet::Alphabet;
pub(crate) use candidates::{Candidates, Window, WindowEnd};
pub(crate) use frequency::Frequencies;
pub(crate) use keyword_search::KeywordSearch;
pub(crate) use literal_search::{Hit, LiteralSearch};
pub(crate) use narrow::Narrow;
pub(crate) use streams::{StreamProgram, Streams};

/// An estimate of work, in processor cycles. Estimates only choose between paths that give the same answer.
pub(crate) type Cycles = i64;
