//! Python's `re` for Rust: the same patterns and the same answers, from an engine that does not blow up.
//!
//! A [`Pattern`] is made by [`Pattern::new`], or by a [`Builder`] for [`Flags`], other [`Dialect`]s and bytes. Applied
//! to a *subject*, it gives a [`Match`]. Functions such as [`sub`] do both steps in one call. Tools that search many
//! lines at once use [`block`].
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
//! Unlike Python's, offsets count bytes, and a search returns a `Result`: a pattern with a backreference, a group
//! condition or recursion can run out of its work budget. All other patterns take time linear in the subject.

mod analysis;
mod api;
mod backtrack;
mod dfa;
mod prefilter;
mod search;
mod simd;
mod syntax;
mod unicode;

pub use api::{
    Builder, GroupKey, Match, Matches, Pattern, Template, Text, block, compile, escape, findall, finditer, fullmatch,
    r#match, purge, search, split, sub, subn,
};
pub use syntax::{Dialect, Error, ErrorKind, Flags, Hint, MAX_PATTERN_LEN, Warning};
pub use unicode::Locale;

/// Runs the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
