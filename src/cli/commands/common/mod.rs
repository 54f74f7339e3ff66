//! What the commands share: the [`Part`]s of a block that a pattern sees, and the [`RowTemplate`] that is written for
//! each match. A [`StreamSearch`] gives the part that is held of a subject that comes in pieces.

mod parts;
mod row_template;
mod stream_search;

pub use parts::{Part, Viewer, until_error};
pub use row_template::{Progress, RowTemplate};
pub use stream_search::{Decided, StreamSearch};
