//! `pyre sub`: `rewrite` makes a block's new text, which goes to the output.

mod exec;
mod rewrite;

use anyhow::Result;

use self::rewrite::{Rewriter, Rules};
use crate::blocks::Block;
use crate::job::{Replacement, Sub};
use crate::output::Out;
use crate::pipeline::{Command, Needs, Stop, Turn};

pub struct Substituter<'a> {
    job: &'a Sub,
    rules: Rules<'a>,
}

impl<'a> Substituter<'a> {
    pub fn new(job: &'a Sub) -> Result<Substituter<'a>> {
        Ok(Substituter { job, rules: Rules::new(job)? })
    }
}

impl Command for Substituter<'_> {
    type Tools<'t>
        = Rewriter<'t>
    where
        Self: 't;
    type Memory = ();

    fn needs(&self) -> Needs {
        let one_thread = self.job.pairs.iter().any(|pair| matches!(pair.replacement, Replacement::Command(_)));
        Needs { line_numbers: self.job.json, one_thread, ..Needs::default() }
    }

    fn tools(&self) -> Rewriter<'_> {
        self.rules.rewriter()
    }

    fn process(
        &self,
        tools: &mut Rewriter,
        block: &Block,
        _: &mut Turn<()>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        if self.job.json { tools.describe(block, out, found) } else { tools.rewrite(block, out, found) }
    }
}
