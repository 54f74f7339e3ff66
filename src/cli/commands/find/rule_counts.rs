//! Counts the matches of each rule by its number, so that a tally of rules looks a name up only once for a block.

use std::ops::ControlFlow::Continue;

use crate::commands::common::Part;
use crate::matching::Scanners;
use crate::pipeline::Stop;

#[derive(Default)]
pub struct RuleCounts {
    counts: Vec<u64>,
    /// The rules whose count is not 0.
    counted: Vec<usize>,
}

impl RuleCounts {
    pub fn add(&mut self, part: &Part, scanners: &mut Scanners) -> Result<(), Stop> {
        part.matches(scanners, |found| {
            let rule = found.pattern();
            self.counts.resize(self.counts.len().max(rule + 1), 0);
            self.counted.extend((self.counts[rule] == 0).then_some(rule));
            self.counts[rule] += 1;
            Continue(())
        })
    }

    /// Each rule that has matched since the last call, and how often.
    pub fn take(&mut self) -> impl Iterator<Item = (usize, u64)> {
        self.counted.drain(..).map(|rule| (rule, std::mem::take(&mut self.counts[rule])))
    }
}
