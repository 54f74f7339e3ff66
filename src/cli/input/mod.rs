//! Turns the operands of a run into blocks of whole subjects.
//!
//! It is a chain of stages, each of which knows only those before it:
//!
//! 1. `walk` lists the entries;
//! 2. `unpack` undoes compression, and opens archives, whose `members` are inputs too, or are `joined` into one;
//! 3. `decode` makes UTF-8 text;
//! 4. `render` makes of each line what a terminal or a CI service shows;
//! 5. `blocks` cuts the text for threads to work on, each of which renders its own;
//! 6. `sections` tells which subjects count, and what section each is in.
//!
//! [`open`] stacks the stages that an entry needs, by the [`Options`]. A plain UTF-8 file needs only `blocks`.

pub mod blocks;
mod copies;
pub mod decode;
mod extensions;
mod joined;
mod members;
mod observations;
mod open;
mod options;
mod pipe_wait;
mod reading;
pub mod render;
mod replies;
pub mod sections;
pub mod small_file;
mod stream;
mod unpack;
pub mod walk;

pub use members::{Listed, Members};
pub use observations::{Observations, Observer};
pub use open::{Input, open};
pub use options::Options;
pub use reading::{Opened, Unopened};
pub use replies::is_servers_reply;
