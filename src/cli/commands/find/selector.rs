//! Finds the selected subjects of a block.

use std::ops::ControlFlow::{self, Continue};

use pyre_engine::block::Subject;

use crate::commands::common::Viewer;
use crate::input::blocks::Block;
use crate::matching::Scanners;
use crate::output::Out;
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

/// Prints the selected subjects with nothing added. Those that are next to each other are copied in one piece.
pub fn copy_selected(selector: &mut Selector, block: &Block, out: &mut Out, found: &mut u64) -> Result<(), Stop> {
    let (text, invert) = (block.text, selector.invert);
    let (mut run, mut matching) = (0..0, 0);
    let result = selector.viewer.matching_subjects(&mut selector.scanners, block, |subject| {
        if invert {
            out.push(&text[run.start..subject.start]);
            run.start = subject.next;
        } else if subject.start == run.end {
            run.end = subject.next;
        } else {
            out.push(&text[std::mem::replace(&mut run, subject.start..subject.next)]);
        }
        matching += 1;
        Continue(())
    });
    *found = matching;
    if invert {
        let finished = finished(block, &result);
        run.end = finished.text.len();
        // Only whether it is 0 matters, and the text that was printed says so without a count of its lines.
        *found = u64::from(!run.is_empty() || !out.held().is_empty() || finished.count_subjects() as u64 > matching);
    }
    out.push(&text[run.clone()]);
    if !run.is_empty() && run.end == text.len() && block.lacks_line_end() {
        out.byte(block.origin.row_end());
    }
    result
}
