//! The public interface: Python's names, with Rust's habits.
//!
//! A [`Builder`] makes a [`Pattern`], whose methods (`matching`) give a [`Match`]. [`block`] applies patterns to many
//! subjects at once. Nothing outside this folder imports from it.

pub mod block;
mod builder;
mod escape;
mod explain;
mod match_object;
mod matching;
mod pattern;
mod pool;
mod shortcuts;
mod template;
mod text;

pub use builder::Builder;
pub use escape::escape;
pub use match_object::{GroupKey, Match};
pub use matching::Matches;
pub use pattern::Pattern;
pub use shortcuts::{compile, findall, finditer, fullmatch, r#match, purge, search, split, sub, subn};
pub use template::Template;
pub use text::Text;
