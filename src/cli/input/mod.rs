//! Turns the operands of a run into blocks of whole subjects.
//!
//! It is a chain of stages, each of which knows only those before it:
//!
//! 1. `walk` lists the entries;
//! 2. `unpack` undoes compression;
//! 3. `decode` makes UTF-8 text;
//! 4. `render` takes out terminal escapes;
//! 5. `blocks` cuts the text, for threads to work on.
//!
//! [`open`] stacks the stages that an entry needs, by the [`Options`]. A plain UTF-8 file needs only the last.

pub mod blocks;
pub mod decode;
mod open;
mod options;
mod pipe_wait;
mod render;
mod stream;
mod unpack;
pub mod walk;

pub use open::{Opened, Unopened, open};
pub use options::Options;
