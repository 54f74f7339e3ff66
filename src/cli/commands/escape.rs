//! `pyre escape`, on the lines of standard input.

use super::row_end;
use crate::blocks::Block;
use crate::job::Escape;
use crate::output::Out;
use crate::pipeline::{Command, Needs, Stop, Turn};

pub struct Escaper<'a>(pub &'a Escape);

impl Command for Escaper<'_> {
    type Tools<'t>
        = ()
    where
        Self: 't;
    type Memory = ();

    fn needs(&self) -> Needs {
        Needs::default()
    }

    fn tools(&self) {}

    fn process(&self, (): &mut (), block: &Block, _: &mut Turn<()>, out: &mut Out, _: &mut u64) -> Result<(), Stop> {
        for line in block.subjects() {
            out.push(&self.0.apply(&block.text[line.start..line.end]));
            out.byte(row_end(block.origin));
        }
        Ok(())
    }
}
