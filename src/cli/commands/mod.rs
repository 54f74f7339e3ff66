//! The commands: each takes blocks in, and gives output bytes.
//!
//! All but `explain` are a [`Command`](crate::pipeline::Command) for the pipeline to run. They see a block through
//! `parts`, which hides what a subject is.

mod escape;
mod explain;
mod find;
mod parts;
mod split;
mod stamp;
mod sub;

use std::ops::ControlFlow::{Break, Continue};

use anyhow::Result;
use pyre_engine::Template;
use pyre_engine::block::{Found, Separator};

pub use self::escape::Escaper;
pub use self::explain::explain;
pub use self::find::Finder;
use self::parts::Part;
pub use self::split::Splitter;
pub use self::sub::{Differ, Editor, Stats, Substituter};
use crate::blocks::Origin;
use crate::output::Out;
use crate::pipeline::Stop;
use crate::scanners::Scanners;

/// What ends a row that has no line end of its own.
fn row_end(origin: &Origin) -> u8 {
    if origin.separator == Separator::Nul { 0 } else { b'\n' }
}

/// Writes a template with the groups of a match in `text`.
#[inline]
fn expand(template: &Template, found: &Found, text: &[u8], out: &mut Out) -> Result<()> {
    Ok(out.append_with(|bytes| template.append(bytes, |number| found.group(number).map(|range| &text[range])))?)
}

/// Calls `each` for every match in `part`. An error from it ends the run.
#[inline]
fn until_error(scanners: &mut Scanners, part: &Part, mut each: impl FnMut(Found) -> Result<()>) -> Result<(), Stop> {
    let mut failure = None;
    part.matches(scanners, |found| match each(found) {
        Ok(()) => Continue(()),
        Err(error) => {
            failure = Some(Stop::Aborted { at: part.in_block(found.span().start), error });
            Break(())
        }
    })?;
    failure.map_or(Ok(()), Err)
}
