//! The forms of a row.

mod cells;
pub mod csv;
pub mod json;
pub mod tally;

pub use cells::Cells;
