//! What the commands share: the [`Part`]s of a block that a pattern sees, and the [`RowTemplate`] that is written for
//! each match.

mod parts;
mod row_template;

pub use parts::{Part, Viewer, until_error};
pub use row_template::{Progress, RowTemplate};
