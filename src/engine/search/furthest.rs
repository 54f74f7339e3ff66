//! Finds how far a pattern gets in a subject that it does not match, for `explain`.

use crate::analysis::{Function, Options, Plan, Rewriting, Separator};
use crate::backtrack::{Attempt, Backtracker, Bounds, Compiling, GaveUp, Input, Limits, Outcome, Programs, Style};
use crate::simd::Instructions;
use crate::strategy::limits;
use crate::syntax::tree::SharedTree;
use crate::unicode::{Unit, utf8};

/// The attempt that gets through the most of the pattern, and among those through the most of the subject.
pub(crate) fn furthest_attempt(tree: &SharedTree, subject: &[u8]) -> Result<Attempt, GaveUp> {
    let options = Options::new(Function::Search, Separator::None);
    // Even a subject that is too short for a match is tried.
    let mut plan = Plan::new(std::slice::from_ref(tree), &options, Rewriting::None);
    plan.min_chars = 0;
    let programs = Programs::new(Style { shortcuts: false, memoizes: false, traces: true }, Instructions::PORTABLE);
    let mut backtracker =
        Backtracker::new(&plan, Limits { compiling: Compiling::Never, ..limits(&plan, &options) }, Separator::None);
    let bounds = Bounds { subject: Separator::None.subject_at(subject, 0), search_start: 0, must_advance: false };
    let mut slots = vec![0; programs.slots(&plan)];
    backtracker.begin_subject(0);
    for start in (0..=subject.len()).filter(|&at| plan.unit == Unit::Byte || utf8::char_start(subject, at) == at) {
        while let Outcome::Postponed = backtracker.backtrack(
            &plan,
            &programs,
            Input { text: subject, bounds: &bounds, start, slots: &mut slots },
        )? {}
    }
    Ok(backtracker.furthest().clone())
}
