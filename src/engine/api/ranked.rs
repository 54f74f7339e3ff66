//! What a [`Scanner`](super::block::Scanner) does for a query of ranked rules.

use std::ops::ControlFlow;

use super::clip::Clip;
use crate::analysis::{Separator, Subject};
use crate::backtrack::{GaveUp, UNSET};
use crate::search::{Consumer, RankedSearcher};
use crate::strategy::Goal;

/// Gives `each` the subjects or the matches in `block`, one at a time.
pub(super) fn drain(
    searcher: &mut RankedSearcher,
    block: &[u8],
    clipping: Option<(Clip, Separator)>,
    goal: Goal,
    each: Consumer,
) -> Result<(), GaveUp> {
    let mut hand_over = |Subject { start, end, next }: Subject, slots: &[usize]| match goal {
        Goal::Subjects => each(&[start, end, next]),
        Goal::Matches => each(slots),
    };
    let Some((clip, separator)) = clipping else { return searcher.drain(block, goal, 0, &mut hand_over).map(drop) };
    let mut shifted = Vec::new();
    for subject in separator.subjects(block) {
        let (text, pos) = clip.apply(&block[subject.start..subject.end]);
        let flow = searcher.drain(text, goal, pos, &mut |_, slots| {
            slots.clone_into(&mut shifted);
            shifted[..slots.len() - 2]
                .iter_mut()
                .filter(|slot| **slot != UNSET)
                .for_each(|slot| *slot += subject.start);
            hand_over(subject, &shifted)
        });
        if flow.map_err(|gave_up| gave_up.shifted(subject.start))? == ControlFlow::Break(()) {
            break;
        }
    }
    Ok(())
}
