//! Searches for ranked rules, with the answers of a loop over them.
//!
//! Only the subjects with a hit are looked at, and in each only the rules that hit (`rule_matches`). The rules that have no
//! literal share automata, which tell in which subjects they are worth trying. Where all matches are wanted, those of the
//! rules are merged by their starts, with only the next match of each rule in memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::rule::RuleSubject;
use super::rule_matches::{ANYWHERE, RuleCursor, RuleMatches};
use super::searcher::{Consumer, Searcher};
use super::set_hits::SetHits;
use crate::analysis::{Separator, Subject};
use crate::backtrack::{Bounds, GaveUp};
use crate::prefilter::SetHit;
use crate::strategy::{Counters, Goal, SetMatchers};
use crate::unicode::utf8;

/// A subject keeps this many hits, and one more for so many of its bytes, so that they take less memory than it does.
/// Beyond that, its rules search all of it.
const MAX_HITS: usize = 1 << 16;
const BYTES_PER_HIT: usize = 64;

/// One thread's state for searching with a set of rules.
pub(crate) struct RankedSearcher {
    set: Arc<SetMatchers>,
    separator: Separator,
    hits: SetHits,
    /// The end of the last window of hits, and how many of those have been taken.
    searched_to: usize,
    taken: usize,
    /// One for each shared automaton.
    automata: Vec<Searcher>,
    /// Where in this text a subject starts in which an automaton matches, and which it is, in descending order.
    flagged: Vec<(usize, usize)>,
    /// The hits of the current subject, by rule and then by position.
    candidates: Vec<SetHit>,
    matches: RuleMatches,
    /// The rules that have a further match in the current subject, by the start of that match and then by rank.
    pending: BinaryHeap<Reverse<(usize, RuleCursor)>>,
    /// The number of subjects so far.
    serial: u64,
}

impl RankedSearcher {
    pub fn new(set: Arc<SetMatchers>, separator: Separator) -> RankedSearcher {
        let automata =
            set.automata.iter().map(|shared| Searcher::new(Arc::clone(&shared.matchers), separator)).collect();
        let (searched_to, taken, flagged, candidates, pending, serial) = Default::default();
        let (hits, matches) = (SetHits::new(&set), RuleMatches::new(Arc::clone(&set), separator));
        RankedSearcher {
            set,
            separator,
            hits,
            searched_to,
            taken,
            automata,
            flagged,
            candidates,
            matches,
            pending,
            serial,
        }
    }

    pub fn set(&self) -> &SetMatchers {
        &self.set
    }

    /// What it has done in all texts.
    pub fn counters(&self) -> Counters {
        let mut counters = self.matches.counters();
        self.hits.add_counters_to(&mut counters);
        self.automata.iter().for_each(|searcher| counters += &searcher.counters());
        counters
    }

    /// Gives `each` the matches in `text`. Each comes alone, and its last slot is the rule. For [`Goal::Subjects`], it gives
    /// the subjects. `pos` must be 0 unless `text` is one subject.
    pub fn drain(&mut self, text: &[u8], goal: Goal, pos: usize, each: Consumer) -> Result<ControlFlow<()>, GaveUp> {
        debug_assert!(pos == 0 || self.separator == Separator::None);
        let options = &self.set.options;
        let is_anchored = options.is_anchored();
        if options.matches_per_subject() == 0 || pos > text.len() {
            return Ok(ControlFlow::Continue(()));
        }
        self.hits.begin_text(&self.set, text);
        (self.searched_to, self.taken) = (0, 0);
        self.flag_subjects(text, pos);
        while let Some(subject) = self.next_subject(text) {
            self.serial += 1;
            let bounds = Bounds { subject, search_start: subject.start + pos, must_advance: false };
            let subject = &RuleSubject { text, bounds, serial: self.serial, is_anchored };
            if self.merge_matches(subject, goal, each)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Gives `each` the matches of all rules in one subject, or only the first match of the first rule that has any.
    fn merge_matches(&mut self, subject: &RuleSubject, goal: Goal, each: Consumer) -> Result<ControlFlow<()>, GaveUp> {
        let (prefilter, hits, matches) = (self.hits.prefilter(), &self.candidates[..], &mut self.matches);
        self.pending.clear();
        let mut first_hit = 0;
        for own in hits.chunk_by(|one, next| one.rule == next.rule) {
            let mut cursor = matches.begin(subject, goal, own, first_hit);
            first_hit += own.len();
            match matches.advance(prefilter, subject, hits, &mut cursor)? {
                Some(_) if goal == Goal::Subjects => {
                    let Subject { start, end, next } = subject.bounds.subject;
                    return Ok(each(&[start, end, next]));
                }
                Some(slots) if self.set.options.function.finds_one() => return Ok(each(slots)),
                Some(slots) => self.pending.push(Reverse((slots[0], cursor))),
                None => {}
            }
        }
        let mut left = self.set.options.matches_per_subject();
        while let Some(mut next) = self.pending.peek_mut() {
            let Reverse((start, cursor)) = &mut *next;
            let flow = each(matches.last_match(cursor));
            left -= 1;
            if flow.is_break() || left == 0 {
                return Ok(flow);
            }
            match matches.advance(prefilter, subject, hits, cursor)? {
                Some(slots) => *start = slots[0],
                None => _ = PeekMut::pop(next),
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Lists the subjects in which a shared automaton matches. One in which it gives up is listed too, so that the rule that
    /// is to blame gives up by name.
    fn flag_subjects(&mut self, text: &[u8], pos: usize) {
        let (flagged, separator) = (&mut self.flagged, self.separator);
        flagged.clear();
        for (index, (searcher, shared)) in self.automata.iter_mut().zip(&self.set.automata).enumerate() {
            if separator == Separator::None && shared.rules.len() == 1 {
                flagged.push((0, index));
                continue;
            }
            let mut from = pos;
            while from <= text.len()
                && let Err(gave_up) = searcher.drain(text, Goal::Subjects, from..usize::MAX, &mut |batch| {
                    flagged.extend(batch.as_chunks().0.iter().map(|&[start, _, _]| (start, index)));
                    ControlFlow::Continue(())
                })
            {
                let subject = separator.subject_at(text, gave_up.offset());
                flagged.push((subject.start, index));
                from = subject.after();
            }
        }
        flagged.sort_unstable_by(|one, other| other.cmp(one));
    }

    /// The next subject in which a rule could match. Its hits are left in `candidates`.
    fn next_subject(&mut self, text: &[u8]) -> Option<Subject> {
        let next_hit = self.peek_hit(text).map(|hit| hit.at);
        let at = next_hit.into_iter().chain(self.flagged.last().map(|&(start, _)| start)).min()?;
        let subject = self.separator.subject_at(text, at);
        self.candidates.clear();
        while let Some(hit) = self.peek_hit(text).filter(|hit| hit.at < subject.after()) {
            self.taken += 1;
            let candidates = &mut self.candidates;
            // Otherwise its literal holds a separator.
            candidates.extend((hit.at >= subject.start).then_some(hit));
            if candidates.len() > MAX_HITS + self.set.len() + (subject.end - subject.start) / BYTES_PER_HIT {
                candidates.iter_mut().for_each(|hit| hit.at = ANYWHERE);
                candidates.sort_unstable();
                candidates.dedup();
            }
        }
        while let Some((_, index)) = self.flagged.pop_if(|(start, _)| *start < subject.after()) {
            self.candidates.extend(self.set.automata[index].rules.iter().map(|&rule| SetHit { rule, at: ANYWHERE }));
        }
        self.candidates.sort_unstable();
        Some(subject)
    }

    #[inline]
    fn peek_hit(&mut self, text: &[u8]) -> Option<SetHit> {
        while self.taken == self.hits.hits().len() && self.searched_to < text.len() {
            let window = self.searched_to..utf8::char_start(text, text.len().min(self.searched_to + self.set.window));
            (self.taken, self.searched_to) = (0, window.end);
            self.hits.search(text, window);
        }
        self.hits.hits().get(self.taken).copied()
    }
}
