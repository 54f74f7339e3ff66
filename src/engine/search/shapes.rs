//! Makes matches straight from a filter's marks, for the patterns whose start tells the rest (see [`Shape`]).

use std::ops::Range;

use super::batch::Slots;
use crate::analysis::Shape;
use crate::prefilter::Candidates;
use crate::simd::{Vector, Vector64, with_vector};
use crate::strategy::Task;
use crate::unicode::utf8;

/// Adds the matches of a [`Shape::Run`] to `batch`. Each stretch of marks in `runs` is one, unless it is too long.
pub(super) fn add_runs(task: &Task, runs: &Candidates, is_narrow: bool, batch: &mut Slots) {
    let Shape::Run { min, max } = task.matchers.plan.shape else { unreachable!("only a run is marked so") };
    let (first_slot, mut last_bit) = (batch.len(), 0);
    with_vector!(task.instructions(), v => v.run(
        #[inline(always)]
        || {
            for (index, &word) in runs.words.iter().enumerate() {
                let edges = word ^ (word << 1 | std::mem::replace(&mut last_bit, word >> 63));
                let slots = batch.spare(64).first_chunk_mut().expect("64 were asked for");
                v.by_64().places(edges, runs.base + 64 * index, slots);
                batch.keep(edges.count_ones() as usize);
            }
        },
    ));
    let is_long = |&[start, end]: &[usize; 2]| end - start > max;
    let spans = batch[first_slot..].as_chunks().0;
    let Some(first_long) = (max < usize::MAX).then(|| spans.iter().position(is_long)).flatten() else { return };
    let later = spans[first_long..].to_vec();
    batch.truncate(first_slot + 2 * first_long);
    for [mut start, end] in later {
        while end - start > max {
            let (cut, count) = if is_narrow { (start + max, max) } else { after_chars(task.text, start..end, max) };
            if count < max {
                break;
            }
            batch.push([start, cut]);
            start = cut;
        }
        if if is_narrow { end - start >= min } else { after_chars(task.text, start..end, min).1 == min } {
            batch.push([start, end]);
        }
    }
}

/// Passes up to `most` characters of `range`. Returns the position after them, and their number.
#[inline(always)]
pub(super) fn after_chars(text: &[u8], range: Range<usize>, most: usize) -> (usize, usize) {
    let (mut at, mut count) = (range.start, 0);
    while count < most && at < range.end {
        (at, count) = (at + utf8::decode(text, at).1, count + 1);
    }
    (at, count)
}
