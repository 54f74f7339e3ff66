//! The public interface: Python's names, with Rust's habits.
//!
//! A [`Builder`] makes a [`Pattern`], whose methods (`matching`) give a [`Match`]. [`block`] applies patterns to many
//! subjects at once, and a [`PatternSet`] many patterns to one. A [`stream`] takes its subject in pieces.
//! Nothing outside this folder imports from it.

pub mod block;
mod builder;
mod captures;
mod clip;
mod escape;
mod explain;
mod iterators;
mod match_object;
mod matching;
mod pattern;
mod pool;
mod set;
mod shortcuts;
pub mod stream;
mod template;
mod text;

pub use builder::Builder;
pub use captures::Captures;
pub use escape::escape;
pub use iterators::{Matches, Spans};
pub use match_object::{GroupKey, Match};
pub use pattern::Pattern;
pub use set::{PatternSet, RuleMatch};
pub use shortcuts::{compile, findall, finditer, fullmatch, r#match, purge, search, split, sub, subn};
pub use template::Template;
pub use text::Text;
