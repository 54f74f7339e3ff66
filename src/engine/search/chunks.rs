//! Finds the matches of one large subject on several threads.
//!
//! Each thread takes a *chunk* of the starting positions, and searches as if no earlier match reached into it. If an
//! earlier match does, the chunk's matches after its end are still right, unless one of the chunk's matches spans that end.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::searcher::{Consumer, Searcher};
use crate::analysis::Separator;
use crate::backtrack::GaveUp;
use crate::strategy::{Counters, Goal, Matchers};
use crate::unicode::utf8;

/// A thread keeps at most one slot for this many bytes of its chunk, which bounds its memory. The first thread finds the rest.
const BYTES_PER_SLOT: usize = 4;

/// The first matches that start in a chunk.
struct Speculation {
    slots: Vec<usize>,
    is_complete: bool,
    counters: Counters,
}

/// Gives `each` all that starts in `starts`.
pub(crate) fn drain_all(
    searcher: &mut Searcher,
    text: &[u8],
    goal: Goal,
    starts: Range<usize>,
    each: Consumer,
) -> Result<(), GaveUp> {
    let length = starts.end.min(text.len()).saturating_sub(starts.start);
    let is_divisible = goal == Goal::Matches && searcher.separator() == Separator::None;
    let count = if is_divisible { searcher.matchers().chunks(length) } else { 1 };
    if count == 1 {
        return searcher.drain(text, goal, starts, each).map(drop);
    }
    let edge = |index: usize| {
        if index == count {
            starts.end
        } else {
            utf8::char_start(text, starts.start + length / count * index).max(starts.start)
        }
    };
    let (matchers, is_over) = (&Arc::clone(searcher.matchers()), &AtomicBool::new(false));
    thread::scope(|scope| {
        // If the system refuses a thread, its chunk is left to this one.
        let start = |chunk: Range<usize>| {
            let place = matchers.options.place_thread.map(|make| make());
            let thread = thread::Builder::new().spawn_scoped(scope, move || {
                place.into_iter().for_each(|place| place());
                speculate(matchers, text, chunk, is_over)
            });
            thread::yield_now();
            thread.ok()
        };
        let threads: Vec<_> =
            (0..count).map(|index| (index > 0).then(|| start(edge(index)..edge(index + 1)))?).collect();
        let (mut at, mut outcome) = (0, Ok(ControlFlow::Continue(())));
        for (index, thread) in threads.into_iter().enumerate() {
            let found = thread.map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            at = edge(index).max(at);
            outcome = finish_chunk(searcher, text, &mut at, edge(index + 1), found, each);
            if !matches!(outcome, Ok(ControlFlow::Continue(()))) {
                break;
            }
        }
        is_over.store(true, Relaxed);
        outcome.map(drop)
    })
}

/// Gives `each` the matches that start in `at..end`, and moves `at` past them.
fn finish_chunk(
    searcher: &mut Searcher,
    text: &[u8],
    at: &mut usize,
    end: usize,
    speculation: Option<Speculation>,
    each: Consumer,
) -> Result<ControlFlow<()>, GaveUp> {
    let stride = searcher.stride();
    let end_of_last = |slots: &[usize]| slots.rchunks_exact(stride).next().map(|last| last[1]);
    if let Some(Speculation { slots, is_complete, counters }) = speculation {
        searcher.add_counters(&counters);
        let (early, rest) = slots.split_at(stride * slots.chunks_exact(stride).take_while(|one| one[0] < *at).count());
        if end_of_last(early).is_none_or(|end| end <= *at) {
            *at = end_of_last(rest).unwrap_or(*at);
            let flow = each(rest);
            if is_complete || flow.is_break() {
                return Ok(flow);
            }
        }
    }
    searcher.drain(text, Goal::Matches, *at..end, &mut |batch| {
        *at = end_of_last(batch).unwrap_or(*at);
        each(batch)
    })
}

fn speculate(matchers: &Arc<Matchers>, text: &[u8], chunk: Range<usize>, is_over: &AtomicBool) -> Speculation {
    let (mut slots, most) = (Vec::new(), (chunk.end.min(text.len()) - chunk.start) / BYTES_PER_SLOT);
    let mut searcher = Searcher::new(Arc::clone(matchers), Separator::None);
    let outcome = searcher.drain(text, Goal::Matches, chunk, &mut |batch| {
        if slots.len() > most || is_over.load(Relaxed) || slots.try_reserve(batch.len()).is_err() {
            return ControlFlow::Break(());
        }
        slots.extend_from_slice(batch);
        ControlFlow::Continue(())
    });
    Speculation { slots, is_complete: matches!(outcome, Ok(ControlFlow::Continue(()))), counters: searcher.counters() }
}
