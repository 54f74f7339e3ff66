//! The search of a subject that comes in pieces.
//!
//! The command holds the text as it came. A [`StreamSearch`] gives the [`Part`] of it that the engine's stream still needs,
//! with [`Scanners`] that run that stream, so that matches are printed or replaced by the code that serves any block.

use std::time::{Duration, Instant};

use pyre_engine::block::Query;
use pyre_engine::stream::More;

use super::parts::{Part, Viewer, has_returns};
use crate::input::blocks::Origin;
use crate::matching::{Patterns, Scanners, StreamState};

/// The bytes that are gathered for each thread that is to share a search. The engine gives one no less than 1 MiB.
const SHARE: usize = 9 << 17;
/// The most threads for which text is gathered, which bounds its memory.
const MOST_SHARES: usize = 8;
/// Gathering pushes the text out of the cache. With two threads, searches of 600 to 1,000 ns for each KiB took up to
/// half as long again with it, and one of 1,600 ns took a quarter less.
const SLOW_PER_KIB: Duration = Duration::from_nanos(1300);
/// So many slow searches in a row are no accident, and are not only those that build the matchers.
const SLOW_SEARCHES: u32 = 8;

pub struct StreamSearch {
    scanners: Scanners<'static>,
    viewer: Viewer,
    /// Whether the part is the viewer's copy. It is from the first text on that needs one.
    is_copied: bool,
    /// Where in the held text the part starts and ends.
    start: usize,
    end: usize,
    /// What the last search came to, in the part as it is now, and the bytes that have come since.
    decided: Decided,
    unsearched: usize,
    /// The searches in a row that were slow. It stays at [`SLOW_SEARCHES`] once it has got there.
    slow_searches: u32,
    /// The bytes that are gathered for a slow search, so that threads can share it.
    shared_size: usize,
}

/// How far a search has got. Positions are in its part.
#[derive(Clone, Copy, Default)]
pub struct Decided {
    /// No later match starts before this position.
    pub until: usize,
    /// No group of a later match starts before this one.
    pub groups_until: usize,
    /// No later match looks at the text before this one.
    pub unneeded: usize,
    /// No match can follow.
    pub is_final: bool,
}

impl Decided {
    /// That of the last search, if the `scanners` are a stream's and it did not give up.
    pub fn of(scanners: &Scanners) -> Option<Decided> {
        let StreamState { skipped, progress, .. } = *scanners.stream()?;
        let progress = progress?;
        Some(Decided {
            until: skipped + progress.decided,
            groups_until: skipped + progress.groups_decided,
            unneeded: skipped + progress.consumed,
            is_final: progress.is_done,
        })
    }
}

impl StreamSearch {
    /// `query` is one of `patterns`.
    pub fn new(query: &Query, patterns: &Patterns) -> StreamSearch {
        let threads = match patterns.options.threads {
            // The engine does not share the search for rules.
            _ if patterns.is_ranked => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        StreamSearch {
            scanners: Scanners::of_stream(query),
            viewer: Viewer::default(),
            is_copied: false,
            start: 0,
            end: 0,
            decided: Decided::default(),
            unsearched: 0,
            slow_searches: 0,
            shared_size: if threads > 1 { SHARE * threads.min(MOST_SHARES) } else { 0 },
        }
    }

    /// Goes to the start of another subject.
    pub fn reset(&mut self) {
        let state = self.state();
        state.stream.reset();
        state.skipped = 0;
        self.viewer.clear();
        (self.is_copied, self.start, self.end) = (false, 0, 0);
        (self.decided, self.unsearched) = (Decided::default(), 0);
    }

    /// Takes in what is new at the end of the `held` text, and calls `search`, which must take the matches of the part once.
    /// While more text is ready, a slow search is put off until there is enough for all threads.
    pub fn search<E>(
        &mut self,
        held: &[u8],
        more: More,
        origin: &Origin,
        search: impl FnOnce(&Part, &mut Scanners<'static>) -> Result<(), E>,
    ) -> Result<Decided, E> {
        // What a CR means depends on what follows it.
        let is_unsettled = |&&byte: &&u8| byte == b'\r' && more != More::Never && has_returns(origin.separator());
        let end = held.len() - held[self.end..].iter().rev().take_while(is_unsettled).count();
        if self.is_copied {
            self.viewer.append(&held[self.end..end], origin.separator(), origin);
        } else if Viewer::needs_copy(&held[self.end..end], origin.separator(), origin) {
            self.viewer.append(&held[self.start..end], origin.separator(), origin);
            self.is_copied = true;
        }
        self.unsearched += end - std::mem::replace(&mut self.end, end);
        if more == More::Ready && self.slow_searches == SLOW_SEARCHES && self.unsearched < self.shared_size {
            return Ok(self.decided);
        }
        self.state().more = more;
        let (started, kib) = (Instant::now(), std::mem::take(&mut self.unsearched) >> 10);
        let part = if self.is_copied {
            self.viewer.copied(self.start)
        } else {
            Part::verbatim_at(&held[self.start..end], self.start)
        };
        search(&part, &mut self.scanners)?;
        if self.slow_searches < SLOW_SEARCHES {
            let is_slow = kib > 0 && started.elapsed() > SLOW_PER_KIB * kib as u32;
            self.slow_searches = if is_slow { self.slow_searches + 1 } else { 0 };
        }
        Ok(Decided::of(&self.scanners).expect("a search that has not failed has got somewhere"))
    }

    /// The part of the last search.
    pub fn part<'a>(&'a self, held: &'a [u8]) -> Part<'a> {
        if self.is_copied {
            self.viewer.copied(self.start)
        } else {
            Part::verbatim_at(&held[self.start..self.end], self.start)
        }
    }

    /// Must follow each search. It drops the first `count` bytes of the part, which are at most those that are unneeded.
    /// If they are fewer, the positions of later matches count from [`StreamState::skipped`].
    /// Gives the position in the held text at which the part now starts.
    pub fn advance(&mut self, held: &[u8], decided: Decided, count: usize) -> usize {
        self.state().skipped = decided.unneeded - count;
        self.decided = Decided {
            until: decided.until - count,
            groups_until: decided.groups_until - count,
            unneeded: decided.unneeded - count,
            ..decided
        };
        if count > 0 {
            self.start = self.part(held).in_block(count);
            if self.is_copied {
                self.viewer.drop_start(count);
            }
        }
        self.start
    }

    /// The first `count` bytes of the held text have gone, all of which lay before the part.
    pub fn shift(&mut self, count: usize) {
        (self.start, self.end) = (self.start - count, self.end - count);
    }

    fn state(&mut self) -> &mut StreamState {
        let Scanners::Stream(state) = &mut self.scanners else { unreachable!("they are made for a stream") };
        state
    }
}
