//! The one way by which a command prints a row.
//!
//! A [`Table`] says what the rows of a run look like: their [`Format`], the [`Column`]s that tell where each is from,
//! and whether they are printed or added up. A command makes [`Rows`] for a block, and hands it each line, match or
//! list of fields with its [`Place`]. `text`, `csv`, `json` and `tally` are behind that, and no command sees them.
//!
//! A new column is a variant of [`Column`] and a field of [`Place`]: every format then shows it.
//! The rows of `pyre sections` are of no subject, and have a table of their own: [`Contents`].

mod cells;
mod columns;
mod contents;
mod csv;
mod decimal;
mod heading;
mod json;
mod json_string;
mod lines;
mod marked_lines;
mod table;
mod tally;
mod text;
mod writer;

pub use cells::{Cells, TemplatePart};
pub use columns::{Column, Place, Role};
pub use contents::{Chart, Contents, ContentsFormat, ContentsRow};
pub use csv::Formulas;
pub use heading::{GAP, Heading};
pub use lines::{Mark, ShownLine};
pub use marked_lines::MarkedLines;
pub use table::{Format, Naming, Table};
pub use tally::{Look, Measure, Tally, Totalling};
pub use text::Text;
pub use writer::{Field, FieldRow, Rows};
