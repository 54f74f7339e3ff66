//! Finds the selected subjects of a block: those that match or, under `-v`, those that do not.

use std::ops::ControlFlow::{self, Break, Continue};

use pyre_engine::block::{Query, Subject};

use crate::commands::common::Viewer;
use crate::input::blocks::{Block, Layout};
use crate::matching::Scanners;
use crate::output::Out;
use crate::output::rows::Role;
use crate::pipeline::Stop;

pub struct Selector<'a> {
    scanners: Scanners<'a>,
    viewer: Viewer,
    invert: bool,
    notes_rules: bool,
    selected: Vec<Subject>,
    /// The first rule of each selected subject, if it `notes_rules`.
    rules: Vec<usize>,
}

/// A subject that is to be printed.
#[derive(Clone, Copy)]
pub struct Shown {
    pub subject: Subject,
    pub role: Role,
    /// The rule that has selected it, if that is known.
    pub rule: Option<usize>,
    /// Whether the separator between groups of context comes before it.
    pub starts_group: bool,
}

/// The last subject that the highest-ranked rule matches, in a block or in a run of its lines that have one job.
#[derive(Clone, Copy)]
pub struct Contender {
    pub rule: usize,
    /// The start of the part [in scope](Block::in_scope) that has it, and a position in it that counts from there.
    pub part: usize,
    pub at: usize,
}

impl Shown {
    pub fn selected(subject: Subject) -> Shown {
        Shown { subject, role: Role::Selected, rule: None, starts_group: false }
    }
}

impl<'a> Selector<'a> {
    /// The `query` finds one match in a subject.
    pub fn new(query: &'a Query, invert: bool, notes_rules: bool) -> Selector<'a> {
        let (scanners, viewer) = (Scanners::new(query), Viewer::default());
        Selector { scanners, viewer, invert, notes_rules, selected: Vec::new(), rules: Vec::new() }
    }

    /// Lists up to `most` selected subjects. After an error, the list has those before it.
    pub fn select(&mut self, block: &Block, most: u64) -> Result<(), Stop> {
        let Selector { scanners, viewer, selected, rules, .. } = self;
        selected.clear();
        rules.clear();
        let mut add = |subject| {
            selected.push(subject);
            if selected.len() as u64 >= most { Break(()) } else { Continue(()) }
        };
        match () {
            () if self.invert => other_subjects(viewer, scanners, block, add),
            () if self.notes_rules => viewer.first_rules(scanners, block, |at, rule| {
                rules.push(rule);
                add(block.subject_at(at))
            }),
            () => viewer.matching_subjects(scanners, block, add),
        }
    }

    pub fn keep_first(&mut self, count: u64) {
        self.selected.truncate(count.try_into().unwrap_or(usize::MAX));
    }

    pub fn selected(&self) -> impl ExactSizeIterator<Item = Shown> {
        let shown =
            |(index, &subject)| Shown { rule: self.rules.get::<usize>(index).copied(), ..Shown::selected(subject) };
        self.selected.iter().enumerate().map(shown)
    }

    /// The position after the last selected subject.
    pub fn end_of_selection(&self) -> Option<usize> {
        self.selected.last().map(|subject| subject.next)
    }

    pub fn count(&mut self, block: &Block, found: &mut u64) -> Result<(), Stop> {
        let mut matching = 0;
        let result = if let Layout::Lines = block.layout {
            let part = self.viewer.lines(block);
            let counted = self.scanners.get(part.separator).count_matching_subjects(part.text);
            counted.map(|lines| matching = lines).map_err(|error| part.gave_up(error))
        } else {
            self.viewer.matching_subjects(&mut self.scanners, block, |_| {
                matching += 1;
                Continue(())
            })
        };
        *found = if self.invert { finished(block, &result).count_subjects() - matching } else { matching } as u64;
        result
    }

    /// Gives the best subject in scope or, `by_job`, that of each run of one job.
    pub fn best(&mut self, block: &Block, by_job: bool) -> Result<Vec<Contender>, Stop> {
        let (mut earlier, mut best, mut job) = (Vec::new(), None::<Contender>, None);
        for (part, scope) in block.in_scope() {
            let own_job = block.annotations.job_at(scope.offset).filter(|_| by_job);
            if std::mem::replace(&mut job, own_job) != own_job {
                earlier.extend(best.take());
            }
            let result = self.viewer.first_rules(&mut self.scanners, &scope, |at, rule| {
                best = best.filter(|best| best.rule < rule).or(Some(Contender { rule, part, at }));
                Continue(())
            });
            result.map_err(|stop| stop.shifted(part))?;
        }
        earlier.extend(best);
        Ok(earlier)
    }

    /// Prints the selected subjects with nothing added. Those that are next to each other are copied in one piece.
    pub fn copy_selected(&mut self, block: &Block, out: &mut Out, found: &mut u64) -> Result<(), Stop> {
        let (text, invert) = (block.text, self.invert);
        let (mut run, mut matching) = (0..0, 0);
        let result = self.viewer.matching_subjects(&mut self.scanners, block, |subject| {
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
            *found =
                u64::from(!run.is_empty() || !out.held().is_empty() || finished.count_subjects() as u64 > matching);
        }
        out.push(&text[run.clone()]);
        if !run.is_empty() && run.end == text.len() && block.lacks_line_end() {
            out.byte(block.origin.row_end());
        }
        result
    }
}

/// Calls `each` for the subjects that have no match, until it breaks.
fn other_subjects(
    viewer: &mut Viewer,
    scanners: &mut Scanners,
    block: &Block,
    mut each: impl FnMut(Subject) -> ControlFlow<()>,
) -> Result<(), Stop> {
    let (mut after_match, mut flow) = (None, Continue(()));
    let result = viewer.matching_subjects(scanners, block, |matching| {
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

/// The subjects that a scan with this result has dealt with.
pub fn finished<'a>(block: &Block<'a>, result: &Result<(), Stop>) -> Block<'a> {
    match (result, block.layout) {
        // Nothing is left of a whole input, not even an empty subject.
        (Err(Stop::GaveUp { .. }), Layout::Whole) => Block { text: b"", layout: Layout::Lines, last: false, ..*block },
        (Err(Stop::GaveUp { at, .. }), _) => block.until(block.subject_at(*at).start),
        _ => *block,
    }
}
