//! Facts about a tree, from which the matchers are built. Nothing here looks at a subject.
//!
//! A [`Plan`] is the simplified union of a query's patterns: the backtracker compiles it. A [`LoosePattern`] is a regular
//! approximation of it, for the prefilters and the DFA. [`RequiredLiterals`] are short byte sequences of which every match
//! holds one. `precision` keeps what is exact apart from what is loose.
//!
//! The rules of a set get less: [`BytePatterns`], and from those the [`Factors`] that are looked for.

mod byte_pattern;
mod byte_set;
mod factors;
mod first;
mod gram_counts;
mod head;
mod keywords;
mod lead;
mod line_bound;
mod literals;
mod loose;
mod options;
mod piece;
mod plan;
mod precision;
mod reach;
mod repeated_run;
mod separator;
mod shape;
mod simplify;
mod uneven_cases;
mod uses;
mod width;

pub(crate) use byte_pattern::{BytePatterns, ClassId, Part};
pub(crate) use byte_set::{ByteSet, Spelling, set_bits};
pub(crate) use factors::{Factor, Factors, Lookbehinds, MAX_FACTOR, Revision, folded};
pub(crate) use first::First;
pub(crate) use gram_counts::{GRAM, GRAM_FOLD, GramCounts};
pub(crate) use head::{Head, context_bytes, is_restartable};
pub(crate) use keywords::{Key, Keywords};
pub(crate) use lead::Lead;
pub(crate) use literals::{Literal, RequiredLiterals, Widths};
pub(crate) use loose::LoosePattern;
pub use options::{Extent, Function, Options, Tuning};
pub(crate) use piece::{Condition, Piece, SetId};
pub(crate) use plan::Plan;
pub(crate) use precision::{Approximation, Exact, Precision, Translator};
pub(crate) use reach::{Reach, Undecided};
pub use separator::{Separator, Subject};
pub(crate) use shape::Shape;
pub(crate) use simplify::Rewriting;
pub(crate) use uneven_cases::{UNEVEN_LEADS, usual_case};
pub(crate) use width::Width;
