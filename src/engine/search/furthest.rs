//! Finds how far a pattern gets in a subject that it does not match, for `explain`.

use crate::analysis::{Function, Options, Plan, Rewriting, Separator};
use crate::backtrack::{Attempt, Backtracker, Bounds, GaveUp, Outcome, Programs, Style};
use crate::simd::Portable;
use crate::strategy::limits;
use crate::syntax::tree::SharedTree;
use crate::unicode::{Unit, utf8};

/// The attempt that gets through the most of the pattern, and among those through the most of the subject.
pub(crate) fn furthest_attempt(tree: &SharedTree, subject: &[u8]) -> Result<Attempt, GaveUp> {
    let options = Options::new(Function::Search, Separator::None);
    let plan = Plan::new(std::slice::from_ref(tree), &options, Rewriting::None);
    let programs = Programs::new(Style { shortcuts: false, memoizes: false, traces: true });
    let mut backtracker = Backtracker::new(&plan, limits(&plan, &options));
    let bounds = Bounds { subject: Separator::None.subject_at(subject, 0), search_start: 0, must_advance: false };
    backtracker.begin_subject(0);
    for start in (0..=subject.len()).filter(|&at| plan.unit == Unit::Byte || utf8::char_start(subject, at) == at) {
        while let Outcome::Postponed = backtracker.backtrack(Portable, &plan, &programs, subject, &bounds, start)? {}
    }
    Ok(backtracker.furthest().clone())
}
