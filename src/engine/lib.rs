//! Python's `re` for Rust: the same patterns and the same answers, from an engine that does not blow up.
//!
//! A [`Pattern`] is made by [`Pattern::new`], or by a [`Builder`] for [`Flags`], other [`Dialect`]s and bytes.

mod backtrack;
pub mod block;
mod builder;
mod dfa;
mod dialect;
mod error;
mod escape;
mod flags;
mod pattern;
mod plan;
mod scan;
mod search;
mod syntax;
mod template;
mod text;
mod unicode;
mod utf8;

pub use builder::Builder;
pub use dialect::Dialect;
pub use error::{Error, ErrorKind, Hint, Warning};
pub use escape::escape;
pub use flags::Flags;
pub use pattern::Pattern;
pub use syntax::MAX_PATTERN_LEN;
pub use template::Template;
pub use text::Text;
pub use unicode::Locale;
