//! Vector filters: where could a match start?
//!
//! A [`NeedleSearch`] or a [`KeywordSearch`] skips to the next rare piece of text. [`Streams`] test a whole sketch at
//! every position of a [`Window`] and give the answer as [`Marks`]. They read the window in its [`Narrow`] form, which has
//! one byte for each character. All are generic over [`Vector`], the few instructions that they need.

mod alphabet;
mod byte_table;
mod frequency;
mod keyword_search;
mod marks;
mod narrow;
mod needle_search;
mod streams;
mod vector;

pub(crate) use alphabet::Alphabet;
pub(crate) use byte_table::{ByteTable, find_separator, is_ascii, last_subject_start, rfind_byte};
pub(crate) use frequency::Frequencies;
pub(crate) use keyword_search::KeywordSearch;
pub(crate) use marks::{Marks, Window, WindowEnd};
pub(crate) use narrow::Narrow;
pub(crate) use needle_search::{Hit, NeedleSearch};
pub(crate) use streams::{StreamProgram, Streams};
pub(crate) use vector::{Instructions, LANES, Portable, Vector, with_vector};

/// An estimate of work, in processor cycles. Estimates only choose between paths that give the same answer.
pub(crate) type Cycles = i64;
