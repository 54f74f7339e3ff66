//! Searches one long alternation as a set: each branch is tried only where its own literal allows.
//!
//! A hit gives a range of starts for its branch, and the ranges wait in a queue by start and then by rank. So attempts are
//! made in the order in which the alternation would make them, and the first that succeeds is its match. A start is tried
//! only once it is before the *horizon*: the earliest start that a hit in the text not yet searched could give.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::collector::Collector;
use super::rule::{RuleCache, RuleSubject};
use super::set_hits::SetHits;
use crate::analysis::Separator;
use crate::backtrack::{GaveUp, UNSET};
use crate::simd::Portable;
use crate::strategy::{Counters, SetMatchers, Task};
use crate::unicode::utf8;

/// Gives the next match of a shared automaton, by its index. All matches of its branches start inside those that it gives.
pub(super) type Unfiltered<'a> = &'a mut dyn FnMut(usize) -> Option<Range<usize>>;

/// Starts at which a branch is still to be tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Starts {
    first: usize,
    rule: u32,
    end: usize,
}

pub(super) struct Branches {
    set: Arc<SetMatchers>,
    rules: RuleCache,
    hits: SetHits,
    queue: BinaryHeap<Reverse<Starts>>,
    /// For each branch, the clock up to which its starts have been queued.
    queued_to: Vec<u64>,
    /// For each shared automaton, the position up to which the starts of its branches have been queued.
    unfiltered_to: Vec<usize>,
    /// The positions in all earlier texts, and in this one.
    clock: u64,
    positions: u64,
    progress: Progress,
}

/// How far the search of one text has come.
#[derive(Default)]
struct Progress {
    began_at: usize,
    /// The hits before this position have been queued.
    searched_to: usize,
    horizon: usize,
    /// The horizon is next sought here. Doubling the distance keeps the work linear while it stands still.
    review_at: usize,
}

impl Branches {
    pub fn new(set: Arc<SetMatchers>, separator: Separator) -> Branches {
        let (queue, clock, positions, progress) = Default::default();
        let (rules, hits) = (RuleCache::new(&set, separator), SetHits::new(&set));
        let (queued_to, unfiltered_to) = (vec![0; set.len()], vec![0; set.automata.len()]);
        Branches { set, rules, hits, queue, queued_to, unfiltered_to, clock, positions, progress }
    }

    pub fn set(&self) -> &SetMatchers {
        &self.set
    }

    pub fn begin_text(&mut self, text: &[u8], at: usize) {
        self.clock += std::mem::replace(&mut self.positions, text.len() as u64 + 1);
        self.hits.begin_text(&self.set, text);
        self.queue.clear();
        self.unfiltered_to.fill(0);
        self.progress = Progress { began_at: at, searched_to: at, horizon: at, review_at: 0 };
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        self.hits.add_counters_to(counters);
        self.rules.add_counters_to(counters);
    }

    /// Gives `collector` the matches of the whole alternation, for as long as it wants more.
    #[inline(never)]
    pub fn fill(&mut self, task: &Task, collector: &mut Collector, unfiltered: Unfiltered) -> Result<(), GaveUp> {
        while collector.wants_more() {
            let Range { start: at, end: stop } = collector.starts();
            match self.queue.peek() {
                Some(&Reverse(starts)) if starts.first < self.progress.horizon.min(stop) => {
                    self.queue.pop();
                    let first = if starts.first < at { at } else { self.try_first(task, collector, starts)? };
                    if first < starts.end {
                        self.queue.push(Reverse(Starts { first, ..starts }));
                    }
                }
                _ if self.progress.horizon >= stop => collector.skip_to(stop),
                _ => self.search_window(task, at, unfiltered),
            }
        }
        Ok(())
    }

    /// Queues the starts for one more window, of which those before `at` no longer matter.
    fn search_window(&mut self, &Task { text, ref separator, .. }: &Task, at: usize, unfiltered: Unfiltered) {
        let Branches { set, progress, .. } = self;
        let (from, floor) = (progress.searched_to.max(at).min(text.len()), progress.horizon.max(at));
        let size = set.growing_window(from.saturating_sub(progress.began_at));
        let target = text.len().min(from + size);
        // Few leads reach back over a line end, even in one subject.
        let cut = if *separator == Separator::None { Separator::Lf } else { *separator };
        let line_end = cut.find(&text[..text.len().min(target + size)], target).map(|stop| stop + 1);
        let to = line_end.unwrap_or(utf8::char_start(text, target));
        self.hits.search(text, from..to);
        let prefilter = self.hits.prefilter();
        for &hit in self.hits.hits() {
            let queued_to = &mut self.queued_to[hit.rule as usize];
            let starts = prefilter.starts(text, floor.max(queued_to.saturating_sub(self.clock) as usize), hit);
            if !starts.is_empty() {
                *queued_to = self.clock + starts.end as u64;
                let first = starts.start + separator.last_start(&text[starts.start..starts.end - 1]);
                self.queue.push(Reverse(Starts { first, rule: hit.rule, end: starts.end }));
            }
        }
        progress.searched_to = to;
        if to == text.len() || line_end.is_some() && cut == *separator {
            progress.horizon = if to == text.len() { usize::MAX } else { to };
        } else if to >= progress.review_at {
            progress.horizon = prefilter.horizon(text, floor, to);
            progress.review_at = to + to.saturating_sub(progress.horizon);
        }
        for (index, (shared, queued_to)) in set.automata.iter().zip(&mut self.unfiltered_to).enumerate() {
            while *queued_to < progress.horizon {
                let Range { start: first, end } = unfiltered(index).unwrap_or(usize::MAX..usize::MAX);
                *queued_to = end;
                self.queue.extend(
                    shared.rules.iter().filter(|_| first < end).map(|&rule| Reverse(Starts { first, rule, end })),
                );
            }
        }
    }

    /// Tries a branch at the first of its starts, and gives the next to try.
    fn try_first(&mut self, task: &Task, collector: &mut Collector, starts: Starts) -> Result<usize, GaveUp> {
        let Starts { first, rule: index, end } = starts;
        collector.skip_to(first);
        let is_anchored = task.matchers.options.is_anchored();
        let Some(&bounds) = collector.enter(Portable, task, first) else {
            return Ok(if is_anchored { collector.next_subject() } else { first + 1 });
        };
        let subject =
            &RuleSubject { text: task.text, bounds, serial: self.clock + bounds.subject.end as u64, is_anchored };
        let rule = self.rules.get(&self.set, index);
        match rule.next_start(subject, first..end) {
            Some(start) if start == first => {}
            later => return Ok(later.unwrap_or(bounds.subject.after())),
        }
        let Some(match_end) = rule.attempt(subject, first)? else { return Ok(rule.after_failure(subject, first, end)) };
        let slots = collector.next_slots(task.matchers.layout.reported);
        slots.fill(UNSET);
        slots[..2].copy_from_slice(&[first, match_end]);
        if let Some((spans, [lastindex, pattern])) = slots[2..].split_last_chunk_mut() {
            let (own_spans, [own_lastindex, _]) = rule.other_slots().split_last_chunk().expect("two follow the groups");
            spans.iter_mut().zip(own_spans).for_each(|(slot, own)| *slot = *own);
            (*lastindex, *pattern) =
                (*own_lastindex, self.set.patterns[index as usize].map_or(UNSET, |own| own as usize));
        }
        collector.accept(task, first..match_end);
        Ok(collector.starts().start)
    }
}
