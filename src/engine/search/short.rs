//! Searches a lone subject that is short, or has only one start. A program that makes a call for each line spends its
//! time here, and most of it on lines without a match: those are turned away before any state is reset.

use std::ops::Range;

use super::iter::MatchIter;
use crate::analysis::Widths;
use crate::backtrack::GaveUp;
use crate::prefilter::{Cycles, Skipper};
use crate::simd::Vector;
use crate::strategy::{Counter, Counters, Proof, SkipChoice, Task, WindowChoice};

/// What the literals tell about a subject.
pub(super) enum FirstHit {
    /// There is no match.
    Missing,
    /// No match starts before this position, and so much is known of the one there.
    At(usize, Proof),
}

/// Looks for the literals in the starts from `pos` on, if that has been paying. A subject without them would have taken
/// `subject_cost`.
#[inline(always)]
pub(super) fn first_hit<V: Vector>(
    v: V,
    task: &Task,
    choice: &mut SkipChoice,
    (pos, subject_cost): (usize, Cycles),
    counters: &mut Counters,
) -> FirstHit {
    let (text, now) = (task.text, task.time_at(0));
    let holds =
        |skipper: &Skipper| skipper.absent.set.is_empty() || skipper.absent.find(v, text, 0, text.len()) == text.len();
    let chosen = choice.active(task, 0).and_then(|_| choice.skipper(task, Widths::Shortest, 0, 0));
    let Some((skipper, mut meter)) = chosen else { return FirstHit::At(pos, Proof::None) };
    let offset = skipper.offset.unwrap_or(0);
    let hit = skipper.find(v, text, pos.saturating_add_signed(offset)..text.len(), Cycles::MAX);
    counters.add(SkipChoice::counter(skipper), hit.at.saturating_sub(pos));
    let (first, spared) = match (hit.length, skipper.offset) {
        _ if !holds(skipper) => (FirstHit::At(pos, Proof::None), 0),
        (None, _) => (FirstHit::Missing, subject_cost),
        (Some(length), Some(_)) => {
            let (start, proof) =
                (hit.at.saturating_add_signed(-offset).max(pos), SkipChoice::proof(task, skipper, length));
            (FirstHit::At(start, proof), if proof == Proof::None { (start - pos) as Cycles } else { subject_cost })
        }
        (Some(_), None) => {
            let start = skipper.earliest_start(v, text, pos, hit.at);
            (FirstHit::At(start, Proof::None), (start - pos) as Cycles)
        }
    };
    meter.record_subject(now, hit.at.saturating_sub(pos), spared - hit.wasted);
    choice.review(now);
    first
}

/// Tries the first of `starts`, of which so much is known, and then the others whose first byte allows a match. It leaves
/// the rest to the window filters if `windows` chooses one of those, or if an attempt is postponed.
#[inline(always)]
pub(super) fn try_starts<V: Vector>(
    v: V,
    task: &Task,
    iter: &mut MatchIter,
    windows: &mut WindowChoice,
    Range { start: from, end }: Range<usize>,
    mut proof: Proof,
) -> Result<(), GaveUp> {
    let takes_all = end == from + 1 || windows.chooses_first_bytes(task);
    (iter.at, iter.verifier.wasted) = (from, 0);
    while iter.wants_more() && iter.postponed_to == 0 && (takes_all || proof != Proof::None) {
        if !iter.first_bytes.allows(task.text, iter.at) {
            iter.at = if end == from + 1 { end } else { iter.first_bytes.find(v, task.text, iter.at) };
            continue;
        }
        let matcher = iter.verifier.first_matcher(task, proof, iter.at);
        let adjacent = |end: usize| {
            (takes_all && task.text.get(end).is_some_and(|&byte| task.matchers.first.bytes.contains(byte)))
                .then_some(end)
        };
        iter.try_start(v, task, iter.at, std::mem::replace(&mut proof, Proof::None), matcher, adjacent)?;
    }
    if takes_all && end > from + 1 {
        let covered = iter.at.min(end) - from;
        iter.verifier.counters.add(Counter::FirstByteBytes, covered);
        windows.record_waste(task, from, covered, iter.verifier.wasted);
    }
    Ok(())
}
