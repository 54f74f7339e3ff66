//! The last stage of input, which cuts an open input into blocks of whole subjects.
//!
//! A [`Source`] is shared by the threads that work on one input. Each brings a [`Reader`], with a buffer of its own,
//! and gets the next [`Block`]. A large regular file is read by all of them at once (`file`), a stream in turn
//! (`stream`), and a small file (`head`) in one piece. Under `--whole` the blocks are lines all the same, and what a
//! command still needs of the earlier ones is `held`.
//! Where a block ends never changes what its subjects are.

mod annotations;
mod block;
mod bounds;
mod cutting;
mod fallback;
mod file;
mod head;
mod held;
mod map;
mod read_buffer;
mod records;
mod source;
mod stream;

pub use annotations::{Annotations, Name, Stretch};
pub use block::{Block, Layout, LineCounter, Origin, newline_separator};
pub use bounds::Fault;
pub use cutting::{Cutting, Mapping, Subjects};
pub use file::Bookmark;
pub use head::Head;
pub use held::HeldText;
pub use source::{Reader, Source, SourceBlock};
