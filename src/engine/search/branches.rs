//! Searches one long alternation as a set: each branch is tried only where its own literal allows.
//!
//! A hit gives a range of starts for its branch, and the ranges wait in a queue by start and then by rank. So attempts are
//! made in the order in which the alternation would make them, and the first that succeeds is its match. A start is taken
//! only once it is before the *horizon*, which no hit that is still to be found can reach back beyond.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::iter::MatchIter;
use super::rule::{Rules, Scene};
use crate::analysis::{Separator, Subject};
use crate::backtrack::{Bounds, GaveUp, UNSET};
use crate::prefilter::{SetCache, SetHit};
use crate::strategy::{Counter, Counters, Goal, Matchers, SetMatchers, SetRevision};
use crate::unicode::utf8;

/// The bytes of the first window, which doubles: a caller may want only the first match.
const FIRST_WINDOW: usize = 512;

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
    pub set: Arc<SetMatchers>,
    separator: Separator,
    rules: Rules,
    revision: SetRevision,
    cache: SetCache,
    hits: Vec<SetHit>,
    queue: BinaryHeap<Reverse<Starts>>,
    /// For each branch, the clock up to which its starts have been queued.
    queued_to: Vec<u64>,
    /// For each shared automaton, the position up to which the starts of its branches have been queued.
    unfiltered_to: Vec<usize>,
    /// The positions in all earlier texts, and in this one.
    clock: u64,
    positions: u64,
    progress: Progress,
    counters: Counters,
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
    subject: Option<Subject>,
    /// The matches that the subject may still give.
    left: usize,
}

impl Branches {
    pub fn new(set: Arc<SetMatchers>, separator: Separator) -> Branches {
        let (cache, hits, queue, progress, counters) = Default::default();
        let (rules, queued_to, unfiltered_to) = (Rules::new(&set), vec![0; set.len()], vec![0; set.automata.len()]);
        Branches {
            revision: SetRevision::new(&set),
            set,
            separator,
            rules,
            cache,
            hits,
            queue,
            queued_to,
            unfiltered_to,
            clock: 0,
            positions: 0,
            progress,
            counters,
        }
    }

    pub fn begin_text(&mut self, text: &[u8], at: usize) {
        self.clock += std::mem::replace(&mut self.positions, text.len() as u64 + 1);
        self.revision.begin_text(&self.set, text, &mut self.cache);
        self.queue.clear();
        self.unfiltered_to.fill(0);
        self.progress = Progress { began_at: at, searched_to: at, horizon: at, ..Progress::default() };
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add(Counter::SetRevisions, self.revision.revisions);
        self.rules.add_counters_to(counters);
    }

    /// Fills the batch of `iter` with what the alternation `whole` matches.
    pub fn fill(
        &mut self,
        whole: &Matchers,
        text: &[u8],
        goal: Goal,
        iter: &mut MatchIter,
        unfiltered: Unfiltered,
    ) -> Result<(), GaveUp> {
        while iter.wants_more() {
            match self.queue.peek() {
                Some(&Reverse(starts)) if starts.first < self.progress.horizon.min(iter.stop) => {
                    self.queue.pop();
                    let first =
                        if starts.first < iter.at { iter.at } else { self.try_first(whole, text, goal, iter, starts)? };
                    if first < starts.end {
                        self.queue.push(Reverse(Starts { first, ..starts }));
                    }
                }
                _ if self.progress.horizon >= iter.stop => iter.at = iter.stop,
                _ => self.search_window(text, iter.at, unfiltered),
            }
        }
        Ok(())
    }

    /// Queues the starts for one more window, of which those before `at` no longer matter.
    fn search_window(&mut self, text: &[u8], at: usize, unfiltered: Unfiltered) {
        let Branches { set, separator, progress, revision: SetRevision { prefilter, .. }, .. } = self;
        let (from, floor) = (progress.searched_to.max(at).min(text.len()), progress.horizon.max(at));
        let size = (from - progress.began_at.min(from)).max(FIRST_WINDOW).min(set.window);
        let target = text.len().min(from + size);
        // Few leads reach back over a line end, even in one subject.
        let cut = if *separator == Separator::None { Separator::Lf } else { *separator };
        let line_end = cut.find(&text[..text.len().min(target + size)], target).map(|stop| stop + 1);
        let to = line_end.unwrap_or(utf8::char_start(text, target));
        self.hits.clear();
        prefilter.find(set.instructions, text, from..to, &mut self.cache, &mut self.hits);
        self.counters.add(Counter::SetBytes, to - from);
        self.counters.add(Counter::SetHits, self.hits.len());
        self.hits.sort_by_key(|hit| hit.at);
        for &hit in &self.hits {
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
    fn try_first(
        &mut self,
        whole: &Matchers,
        text: &[u8],
        goal: Goal,
        iter: &mut MatchIter,
        Starts { first, rule: index, end }: Starts,
    ) -> Result<usize, GaveUp> {
        iter.at = first;
        let progress = &mut self.progress;
        let subject = progress.subject.filter(|subject| first < subject.after()).unwrap_or_else(|| {
            progress.left = whole.options.matches_per_subject();
            *progress.subject.insert(self.separator.subject_at(text, first))
        });
        let bounds = Bounds { subject, search_start: subject.start.max(progress.began_at), must_advance: false };
        let (serial, is_anchored) = (self.clock + subject.start as u64, whole.options.is_anchored());
        let scene = &Scene { text, bounds, goal, serial, is_anchored };
        let rule = self.rules.get(&self.set, index);
        match rule.next_start(scene, first..end) {
            Some(start) if start == first => {}
            later => return Ok(later.unwrap_or(subject.after())),
        }
        let Some(match_end) = rule.attempt(scene, first)? else { return Ok(rule.after_failure(scene, first, end)) };
        progress.left -= 1;
        iter.at = if goal == Goal::Subjects || progress.left == 0 { subject.after() } else { match_end };
        if goal == Goal::Subjects {
            iter.batch.push([subject.start, subject.end, subject.next]);
            return Ok(iter.at);
        }
        let slots = iter.batch.spare(whole.layout.reported);
        slots.fill(UNSET);
        slots[..2].copy_from_slice(&[first, match_end]);
        if let Some((spans, [lastindex, pattern])) = slots[2..].split_last_chunk_mut() {
            let (own_spans, [own_lastindex, _]) = rule.other_slots().split_last_chunk().expect("two follow the groups");
            spans.iter_mut().zip(own_spans).for_each(|(slot, own)| *slot = *own);
            (*lastindex, *pattern) =
                (*own_lastindex, self.set.patterns[index as usize].map_or(UNSET, |own| own as usize));
        }
        iter.batch.keep(whole.layout.reported);
        Ok(iter.at)
    }
}
