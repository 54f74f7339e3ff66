//! The forms that output takes, and the way to standard output and standard error.
//!
//! A command writes a block's output into an [`Out`], with the help of the encoders here. The pipeline passes
//! the buffers, in order, to [`Stdout`]. Nothing in this folder knows of patterns or of inputs.

mod colour;
pub mod csv;
pub mod json;
mod out;
pub mod progress;
pub mod report;
mod stdout;
pub mod tally;

pub use colour::{Ink, Palette};
pub use out::{Append, Buffer, Out, Snippet};
pub use stdout::{Stdout, give_up, metadata};
