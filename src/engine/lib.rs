//! Python's `re` for Rust: the same patterns and the same answers, from an engine that does not blow up.
//!
//! A [`Pattern`] is made by [`Pattern::new`], or by a [`Builder`] for [`Flags`], other [`Dialect`]s and bytes. Applied
//! to a *subject*, it gives a [`Match`]. Functions such as [`sub`] do both steps in one call. Tools that search many
//! lines at once use [`block`], a subject that comes in pieces is a [`stream`], and a list of rules is a [`PatternSet`].
//!
//! ```
//! let timing = pyre_engine::Pattern::new(r"(?P<step>\w+) took (\d+) ms")?;
//! let log = "build took 120 ms\ntest took 45 ms\n";
//! assert_eq!(&timing.search(log)?.unwrap()["step"], "build");
//! assert_eq!(timing.findall(log)?, [["build", "120"], ["test", "45"]]);
//! assert_eq!(timing.sub(r"\g<step>=\2", log, 0)?, "build=120\ntest=45\n");
//! # Ok::<(), pyre_engine::Error>(())
//! ```
//!
//! Unlike Python's, offsets count bytes, and a search returns a `Result`.
//!
//! # The linear-time promise
//!
//! Finding all matches takes time linear in the subject, with lookaround, atomic groups, and lazy and counted repeats too.
//! These constructs are outside the promise, and a search with one can run out of its work budget:
//!
//! - a backreference, or a condition on a group;
//! - recursion, a subroutine call, or `(*SKIP)` inside a lookaround or an atomic group;
//! - counted or nested loops of more than one character that multiply out to over 10,000 states.

mod analysis;
mod api;
mod backtrack;
mod dfa;
mod prefilter;
mod search;
mod simd;
mod strategy;
mod syntax;
#[cfg(any(test, fuzzing))]
mod tests;
mod unicode;

pub use api::{
    Builder, Captures, GroupKey, Match, Matches, Pattern, PatternSet, RuleMatch, Spans, Template, Text, block, compile,
    escape, findall, finditer, fullmatch, r#match, purge, search, split, stream, sub, subn,
};
pub use syntax::{Dialect, Error, ErrorKind, Flags, Hint, MAX_PATTERN_LEN, Warning};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use tests::Case;
pub use unicode::Locale;

/// The bytes in the widest vector registers that the processor has and `PYRE_SIMD` allows. Not a stable interface.
#[doc(hidden)]
#[inline]
pub fn register_bytes() -> usize {
    simd::Instructions::best().width()
}

/// Runs the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
