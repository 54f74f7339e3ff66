//! The forms that results take.
//!
//! A command writes a block's output into an [`Out`]: as `rows`, or as the patch of an `edit`, which may instead
//! replace the file. The pipeline writes the buffers in order.

mod colour;
pub mod edit;
mod out;
pub mod rows;

pub use colour::{Palette, each_colour};
pub use out::{Append, BLOCK_OUTPUT, Buffer, Out, Snippet};
