//! What the stages of input that work on bytes are made of.
//!
//! Each takes a [`Stream`] and gives one. It judges a [`Sample`] of the start, through [`Peeking`].

mod peek;
mod timed;

pub use peek::{HEAD, HasPaused, PAUSE, Peeking, Sample, Stream};
pub use timed::Timed;
