//! Lazy DFAs for a loose pattern, at one table lookup for each character.
//!
//! The [`ReverseDfa`] reads backwards, and marks every position at which a match starts. The [`ForwardDfa`] reads from one
//! start, and tells where the match that the backtracker would choose ends. A state of either is the nodes of an [`Nfa`]
//! that the text read so far can reach, and the kind of the character read last, which is all that `\b` and one-character
//! lookarounds need. States are made when first reached, in a cache of bounded size. Characters are read as the bytes that
//! an [`Alphabet`](crate::prefilter::Alphabet) gives them, so every script takes the same path.

mod closure;
mod forward;
mod nfa;
mod reverse;
mod states;

pub(crate) use forward::{ForwardDfa, Stop};
pub(crate) use nfa::{Direction, Nfa};
pub(crate) use reverse::ReverseDfa;
pub(crate) use states::Overflow;
