//! Finds the selected subjects of a block.

use std::ops::ControlFlow::{self, Continue};

use pyre_engine::block::Subject;

use crate::commands::common::Viewer;
use crate::input::blocks::Block;
use crate::matching::Scanners;
use crate::pipeline::Stop;

pub struct Selector<'a> {
    pub scanners: Scanners<'a>,
    pub viewer: Viewer,
    pub invert: bool,
}

impl Selector<'_> {
    /// Calls `each` for those that match or, under `-v`, for those that do not, until it breaks.
    pub fn each(&mut self, block: &Block, mut each: impl FnMut(Subject) -> ControlFlow<()>) -> Result<(), Stop> {
        if !self.invert {
            return self.viewer.matching_subjects(&mut self.scanners, block, each);
        }
        let (mut after_match, mut flow) = (None, Continue(()));
        let result = self.viewer.matching_subjects(&mut self.scanners, block, |matching| {
            let gap = after_match.unwrap_or(0)..matching.start;
            after_match = Some(matching.next);
            if !gap.is_empty() {
                flow = block.subjects_in(gap).try_for_each(&mut each);
            }
            flow
        });
        let finished = finished(block, &result);
        if flow.is_continue() && after_match != Some(finished.text.len()) {
            flow = finished.subjects_in(after_match.unwrap_or(0)..finished.text.len()).try_for_each(each);
        }
        if flow.is_break() { Ok(()) } else { result }
    }
}

/// The subjects that a scan with this result has dealt with.
pub fn finished<'a>(block: &Block<'a>, result: &Result<(), Stop>) -> Block<'a> {
    match result {
        Err(Stop::GaveUp { at, .. }) => block.until(block.subject_at(*at).start),
        _ => *block,
    }
}
