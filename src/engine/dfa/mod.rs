//! A lazy DFA that reads a window backwards and marks every position at which a match starts.
//!
//! It serves loose patterns that are too large or too deeply looped for bit streams, at one table lookup for each character.
//! The [`Nfa`] is the loose pattern reversed. A state of the [`Dfa`] is the set of its nodes that the text read so far can
//! reach, and what kind of character was read last, which is all that `\b` and one-character lookarounds need.
//! States are made when first reached, in a cache of bounded size. The text is narrow, so every script takes the same path.

mod nfa;
mod reverse;
mod states;

pub(crate) use nfa::Nfa;
pub(crate) use reverse::Dfa;
