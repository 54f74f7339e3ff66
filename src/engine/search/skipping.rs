//! Skips to the next literal or keyword, and tells where a match that holds it can start.

use std::ops::Range;

use crate::analysis::Separator;
use crate::prefilter::{Cycles, HitList, Skipper, find_uneven};
use crate::strategy::{Counter, Counters, SkipChoice, Task};

/// The hits that are listed at once if they are matches. The strategy reviews the skipper after each list.
const MAX_LISTED: usize = 128;
/// The bytes past the last wanted start in which a hit is looked for, if its offset from the start varies.
const MAX_OVERRUN: usize = 16 << 10;
/// The least and the most bytes that are checked at once for letters of uneven case. They are still in the cache for the search.
const MIN_CHECKED: usize = 1 << 10;
const MAX_CHECKED: usize = 16 << 10;

/// What a skipper has found. In each case no match starts before the position or range that is given, but for those listed.
pub(super) enum Skip {
    /// There is no skipper, or it is paused.
    Declined,
    /// The first `count` of [`Skipping::spans`] are the matches that start before `end`.
    Matches { count: usize, end: usize },
    /// A match that holds the next hit starts in this range.
    Hit(Range<usize>),
    /// The skipper has found no hit, and cannot rule out the starts in this range, which may be empty.
    NoHit(Range<usize>),
}

/// What the search wants of a skipper.
pub(super) struct Request {
    pub starts: Range<usize>,
    /// The bytes searched so far in this text. A caller who wants only the first match should not wait for much more.
    pub progress: usize,
    /// If hits are matches: how many to list at most, and see [`HitList::extend_to`].
    pub most: usize,
    pub extend_to: Separator,
    /// The cycles that a window filter would take for 1,024 bytes.
    pub window_cost: Cycles,
}

pub(super) struct Skipping {
    choice: SkipChoice,
    spans: Box<[[usize; 2]; MAX_LISTED]>,
    uneven: UnevenLetters,
    counters: Counters,
}

impl Skipping {
    pub fn new() -> Skipping {
        Skipping {
            choice: SkipChoice::new(),
            spans: Box::new([[0; 2]; MAX_LISTED]),
            uneven: UnevenLetters::default(),
            counters: Counters::default(),
        }
    }

    #[inline(always)]
    pub fn begin_text(&mut self) {
        self.uneven = UnevenLetters::default();
    }

    pub fn spans(&self) -> &[[usize; 2]] {
        &self.spans[..]
    }

    /// Whether a quick test shows that a short subject has no match from `at` on.
    #[inline(always)]
    pub fn rules_out(&mut self, task: &Task, at: usize) -> bool {
        let Some((skipper, _)) = self.choice.active_skipper(task, at) else { return false };
        let is_ruled_out = !skipper.may_hit(task.instructions(), task.text, at);
        self.counters.add(Counter::LiteralBytes, if is_ruled_out { task.text.len() - at } else { 0 });
        self.choice.record_test(task, at, is_ruled_out);
        is_ruled_out
    }

    #[inline(always)]
    pub fn skip(&mut self, task: &Task, request: Request) -> Skip {
        let (text, Range { start: at, end: stop }) = (task.text, request.starts);
        let Some((skipper, max_waste)) = self.choice.skipper(task, at) else { return Skip::Declined };
        let from = at.saturating_add_signed(skipper.offset.unwrap_or(0)).min(text.len());
        let to = stop.saturating_add_signed(skipper.offset.unwrap_or(MAX_OVERRUN as isize)).min(text.len());
        let hidden = self.uneven.hidden_hits(task, skipper, from, request.progress);
        let to = to.min(hidden.start).max(from);
        let are_matches = SkipChoice::hits_are_matches(task, skipper);
        let list = match are_matches {
            true => HitList { spans: &mut self.spans[..request.most.min(MAX_LISTED)], extend_to: request.extend_to },
            false => HitList { spans: &mut self.spans[..1], extend_to: Separator::None },
        };
        let hits = skipper.find(task.instructions(), text, from..to, max_waste, list);
        // Where the next hit starts, or else a position before which it does not.
        let hit = if hits.count > 0 && !are_matches { self.spans[0][0] } else { hits.searched_to };
        let earliest = match skipper.offset {
            _ if hit >= text.len() => stop,
            Some(offset) => hit.saturating_add_signed(-offset).clamp(at, stop),
            None => skipper.lead.earliest_start(task.instructions(), text, at, hit).min(stop),
        };
        let skip = match (hits.count, skipper.offset) {
            (0, _) if earliest > at => Skip::NoHit(earliest..earliest),
            (0, _) if from >= hidden.start => Skip::NoHit(at..stop.min(hidden.end)),
            (0, _) => Skip::NoHit(at..stop.min(hit.max(at) + 1)),
            (count, _) if are_matches => Skip::Matches { count, end: earliest },
            (_, Some(_)) => Skip::Hit(earliest..stop.min(earliest + 1)),
            (_, None) => Skip::Hit(earliest..stop.min(hit + 1)),
        };
        self.counters.add(SkipChoice::counter(skipper), hit - from);
        self.counters.add(Counter::Candidates, if are_matches { hits.count } else { 0 });
        self.choice.record_search(task, earliest, (hit - from, earliest - at), &hits, request.window_cost);
        skip
    }

    #[inline(always)]
    pub fn choice(&mut self) -> &mut SkipChoice {
        &mut self.choice
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add(Counter::Pauses, self.choice.pauses());
    }
}

/// Looks ahead of a skipper for letters of uneven case, such as the Kelvin sign in a search for `(?i)risk`.
#[derive(Default)]
struct UnevenLetters {
    /// There is no such letter between the skipper and this position. Either one is here, or the text is not yet checked.
    checked_to: usize,
}

impl UnevenLetters {
    /// The next positions from about `from` on at which a hit could start without the skipper finding it.
    #[inline(always)]
    fn hidden_hits(&mut self, task: &Task, skipper: &Skipper, from: usize, progress: usize) -> Range<usize> {
        let length = task.text.len();
        let Some(reach) = skipper.uneven_reach else { return usize::MAX..usize::MAX };
        if self.checked_to < length.min(from + reach + MIN_CHECKED / 2) {
            let end = length.min(from + reach + progress.clamp(MIN_CHECKED, MAX_CHECKED));
            self.checked_to = find_uneven(task.instructions(), task.text, self.checked_to.max(from)..end);
        }
        if self.checked_to == length {
            usize::MAX..usize::MAX
        } else {
            self.checked_to.saturating_sub(reach)..self.checked_to + 1
        }
    }
}
