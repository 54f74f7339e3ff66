//! Facts about a tree, from which the matchers are built. Nothing here looks at a subject.
//!
//! A [`Plan`] is the simplified union of a query's patterns, which the backtracker compiles. The accelerators work on two
//! approximations of it, each of which matches wherever the plan does, and perhaps elsewhere:
//!
//! - A [`LoosePattern`] keeps all that an automaton can test, for the bit streams and the DFAs. `precision` records whether
//!   anything had to be left out.
//! - [`BytePatterns`] are rougher and much quicker to make. The [`RequiredLiterals`], [`Prefixes`] and [`Keywords`] that
//!   prefilters skip to are read from them, for a single pattern and for the rules of a set alike.

mod backreference;
mod byte_pattern;
mod byte_set;
mod first;
mod head;
mod keywords;
mod lead;
mod literals;
mod loose;
mod options;
mod piece;
mod plan;
mod precision;
mod prefixes;
mod reach;
mod separator;
mod shape;
mod simplify;
mod uneven_cases;
mod uses;

pub(crate) use byte_pattern::{BytePatterns, ClassId, Part};
pub(crate) use byte_set::{ByteSet, Spelling, set_bits};
pub(crate) use first::First;
pub(crate) use head::{Head, context_bytes, is_restartable};
pub(crate) use keywords::{Key, Keywords};
pub(crate) use lead::Lead;
pub(crate) use literals::{LiteralCost, MAX_LITERAL, Place, RequiredLiteral, RequiredLiterals};
pub(crate) use loose::LoosePattern;
pub use options::{Accelerator, Extent, Function, Options, Tuning};
pub(crate) use piece::{Condition, Piece, SetId};
pub(crate) use plan::Plan;
pub(crate) use precision::{Approximation, Exact, Precision, Translator};
pub(crate) use prefixes::Prefixes;
pub(crate) use reach::{Reach, Undecided};
pub use separator::{Separator, Subject};
pub(crate) use shape::Shape;
pub(crate) use simplify::Rewriting;
pub(crate) use uneven_cases::{UNEVEN_LEADS, usual_case};

pub(crate) use crate::syntax::Width;
