//! `pyre escape`, on the lines of standard input.

use crate::input::blocks::Block;
use crate::job::Escape;
use crate::output::Out;
use crate::pipeline::{Command, Requirements, Stop, Ticket};

pub struct Escaper<'a>(pub &'a Escape);

impl Command for Escaper<'_> {
    type Scratch<'t>
        = ()
    where
        Self: 't;
    type Carried = ();

    fn requirements(&self) -> Requirements {
        Requirements::default()
    }

    fn scratch(&self) {}

    fn process(&self, (): &mut (), block: &Block, _: &mut Ticket<()>, out: &mut Out, _: &mut u64) -> Result<(), Stop> {
        for line in block.subjects() {
            out.push(&self.0.apply(&block.text[line.start..line.end]));
            out.byte(block.origin.row_end());
        }
        Ok(())
    }
}
