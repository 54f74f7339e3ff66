//! What the engine knows about characters. Nothing here depends on a pattern.
//!
//! A [`CharSet`] is a set of characters. A [`Class`] is a named one, such as `\w`, whose members depend on an
//! [`Alphabet`]. A [`Folding`] says which characters are equal when case is ignored.

mod char_set;
mod class;
mod folding;
mod grapheme;
mod locale;
mod names;
mod property;
mod tables;
mod unit;
pub(crate) mod utf8;

pub(crate) use char_set::{CharSet, MAX_CHAR};
pub(crate) use class::{Alphabet, Class};
pub(crate) use folding::Folding;
pub(crate) use grapheme::{ClusterStep, cluster_step, grapheme_len};
pub use locale::Locale;
pub(crate) use names::{character_named, is_identifier};
pub(crate) use property::{posix_class, property};
pub(crate) use unit::Unit;
