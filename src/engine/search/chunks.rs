//! Finds the matches of one large subject on several threads.
//!
//! Each thread takes a *share* of the starting positions, and searches as if no earlier match reached into it. Where one
//! turns out to, the share's matches are still right from the first that follows it, unless one of them straddles its end.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::{Goal, Matchers, Searcher};
use crate::analysis::{Separator, Tuning};
use crate::backtrack::GaveUp;
use crate::search::threads::spawn_apart;
use crate::unicode::utf8;

/// A shorter share does not pay for a thread.
const SHORTEST_SHARE: usize = 1 << 20;
/// A share holds at most one slot for this many of its bytes. The first thread finds the rest.
const BYTES_PER_SLOT: usize = 4;

/// Takes a batch of matches, and says whether to go on.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// The first matches that start in a share.
struct Guess {
    slots: Vec<usize>,
    is_complete: bool,
}

impl Searcher {
    /// Gives `each` all that starts in `starts`.
    pub fn drain(
        &mut self,
        text: &[u8],
        goal: Goal,
        starts: Range<usize>,
        each: Consumer,
    ) -> Result<ControlFlow<()>, GaveUp> {
        self.begin_with(goal, starts);
        loop {
            match self.batch(text)? {
                [] => return Ok(ControlFlow::Continue(())),
                batch if each(batch).is_break() => return Ok(ControlFlow::Break(())),
                _ => {}
            }
        }
    }

    /// Gives `each` all that is in `text`.
    pub fn drain_all(&mut self, text: &[u8], goal: Goal, each: Consumer) -> Result<(), GaveUp> {
        let count = if goal == Goal::Matches && self.separator == Separator::None {
            self.matchers.shares(text.len())
        } else {
            1
        };
        if count <= 1 {
            return self.drain(text, goal, 0..usize::MAX, each).map(drop);
        }
        let edge =
            |index: usize| if index == count { usize::MAX } else { utf8::char_start(text, text.len() / count * index) };
        let (matchers, is_over) = (&Arc::clone(&self.matchers), &AtomicBool::new(false));
        thread::scope(|scope| {
            let start = |share: Range<usize>| spawn_apart(scope, move || guess(matchers, text, share, is_over));
            // If the system refuses a thread, its share is left to this one.
            let helpers: Vec<_> =
                (0..count).map(|index| (index > 0).then(|| start(edge(index)..edge(index + 1)))?).collect();
            let (mut at, mut outcome) = (0, Ok(ControlFlow::Continue(())));
            for (index, helper) in helpers.into_iter().enumerate() {
                let guess = helper.map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                at = edge(index).max(at);
                outcome = self.finish_share(text, &mut at, edge(index + 1), guess, each);
                if !matches!(outcome, Ok(ControlFlow::Continue(()))) {
                    break;
                }
            }
            is_over.store(true, Relaxed);
            outcome.map(drop)
        })
    }

    /// Gives `each` the matches that start in `at..end`, and moves `at` past them.
    fn finish_share(
        &mut self,
        text: &[u8],
        at: &mut usize,
        end: usize,
        guess: Option<Guess>,
        each: Consumer,
    ) -> Result<ControlFlow<()>, GaveUp> {
        let stride = self.stride();
        let end_of_last = |slots: &[usize]| slots.rchunks_exact(stride).next().map(|last| last[1]);
        if let Some(Guess { slots, is_complete }) = guess {
            let (early, rest) =
                slots.split_at(stride * slots.chunks_exact(stride).take_while(|one| one[0] < *at).count());
            if end_of_last(early).is_none_or(|end| end <= *at) {
                *at = end_of_last(rest).unwrap_or(*at);
                let flow = each(rest);
                if is_complete || flow.is_break() {
                    return Ok(flow);
                }
            }
        }
        self.drain(text, Goal::Matches, *at..end, &mut |batch| {
            *at = end_of_last(batch).unwrap_or(*at);
            each(batch)
        })
    }
}

fn guess(matchers: &Arc<Matchers>, text: &[u8], share: Range<usize>, is_over: &AtomicBool) -> Guess {
    let (mut slots, most) = (Vec::new(), (share.end.min(text.len()) - share.start) / BYTES_PER_SLOT);
    let outcome =
        Searcher::new(Arc::clone(matchers), Separator::None).drain(text, Goal::Matches, share, &mut |batch| {
            if slots.len() > most || is_over.load(Relaxed) || slots.try_reserve(batch.len()).is_err() {
                return ControlFlow::Break(());
            }
            slots.extend_from_slice(batch);
            ControlFlow::Continue(())
        });
    Guess { slots, is_complete: matches!(outcome, Ok(ControlFlow::Continue(()))) }
}

impl Matchers {
    /// Into how many shares to cut a subject of this length.
    fn shares(&self, length: usize) -> usize {
        let Matchers { plan, options, .. } = self;
        let most = length / if options.tuning == Tuning::Adaptive { SHORTEST_SHARE } else { 8 };
        // Otherwise the next match depends on more than where the last one ended, or one work budget must cover them all.
        let is_memoryless = plan.min_chars > 0
            && options.matches_per_subject() == usize::MAX
            && !(plan.uses.search_start || plan.uses.reset_start || plan.uses.skip || plan.uses.any_byte)
            && plan.outside_promise().is_none();
        match options.threads {
            _ if most < 2 || !is_memoryless => 1,
            0 => thread::available_parallelism().map_or(1, |cores| most.min(cores.get())),
            threads => most.min(threads),
        }
    }
}
