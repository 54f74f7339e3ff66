//! Finds the matches of ranked rules in one subject, one match of one rule at a time.
//!
//! A rule is tried at the starts that its hits allow. If it has no hits to go by, or its matches depend on each other, it
//! gets a [`Searcher`] of its own for all of the subject.

use std::sync::Arc;

use super::rule::{RuleCache, RuleSubject};
use super::searcher::Searcher;
use crate::analysis::{Separator, Subject};
use crate::backtrack::{GaveUp, UNSET};
use crate::prefilter::{SetHit, SetPrefilter};
use crate::strategy::{Counters, Goal, SetMatchers};

/// The position of a hit that stands for all of its subject.
pub(super) const ANYWHERE: usize = usize::MAX;

/// How far one rule has come in a subject. Cursors are ordered by the rank of their rules.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RuleCursor {
    rule: u32,
    way: Way,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// The starts in `at..end` are left of the last hit. The next hit has this index among the subject's.
    Hits {
        at: usize,
        end: usize,
        next_hit: usize,
    },
    Searcher,
    /// Only whether the rule matches is wanted, so a match has no slots.
    SearcherForSubject,
}

pub(super) struct RuleMatches {
    set: Arc<SetMatchers>,
    rules: RuleCache,
    searchers: Vec<Option<Box<Searcher>>>,
    /// For each rule, the slots of its last match.
    slots: Vec<Vec<usize>>,
}

impl RuleMatches {
    pub fn new(set: Arc<SetMatchers>, separator: Separator) -> RuleMatches {
        let (rules, searchers) = (RuleCache::new(&set, separator), (0..set.len()).map(|_| None).collect());
        RuleMatches { rules, searchers, slots: vec![Vec::new(); set.len()], set }
    }

    pub fn counters(&self) -> Counters {
        let mut counters = Counters::default();
        self.rules.add_counters_to(&mut counters);
        self.searchers.iter().flatten().for_each(|searcher| counters += &searcher.counters());
        counters
    }

    /// Starts on a subject with the rule that has these `hits`, the first of which has this index among the subject's.
    pub fn begin(&mut self, subject: &RuleSubject, goal: Goal, hits: &[SetHit], next_hit: usize) -> RuleCursor {
        let (SetHit { rule, at: last_hit }, at) = (hits[hits.len() - 1], subject.bounds.search_start);
        if last_hit != ANYWHERE && self.rules.get(&self.set, rule).is_memoryless {
            return RuleCursor { rule, way: Way::Hits { at, end: at, next_hit } };
        }
        let searcher = self.searchers[rule as usize]
            .get_or_insert_with(|| Box::new(Searcher::new(Arc::clone(self.set.rule(rule)), Separator::None)));
        let Subject { start, end, .. } = subject.bounds.subject;
        if goal == Goal::Subjects {
            return RuleCursor { rule, way: Way::SearcherForSubject };
        }
        searcher.begin(&subject.text[start..end], Goal::Matches, at - start..usize::MAX);
        RuleCursor { rule, way: Way::Searcher }
    }

    /// The slots of the match that [`RuleMatches::advance`] found last for this rule.
    pub fn last_match(&self, cursor: &RuleCursor) -> &[usize] {
        &self.slots[cursor.rule as usize]
    }

    /// The slots of the rule's next match, of which the last is the rule. `hits` are all those of the subject.
    pub fn advance(
        &mut self,
        prefilter: &SetPrefilter,
        subject: &RuleSubject,
        hits: &[SetHit],
        RuleCursor { rule: index, way }: &mut RuleCursor,
    ) -> Result<Option<&[usize]>, GaveUp> {
        let Way::Hits { at, end, next_hit } = way else { return self.search(subject, *index, way) };
        let rule = self.rules.get(&self.set, *index);
        loop {
            while let Some(start) = rule.next_start(subject, *at..*end) {
                let Some(match_end) = rule.attempt(subject, start).map_err(|gave_up| gave_up.in_rule(*index))? else {
                    *at = rule.after_failure(subject, start, *end);
                    continue;
                };
                *at = match_end;
                let (slots, others) = (&mut self.slots[*index as usize], rule.other_slots());
                slots.clear();
                slots.extend([start, match_end]);
                slots.extend(&others[..others.len() - 1]);
                slots.push(*index as usize);
                return Ok(Some(slots));
            }
            let Some(&hit) = hits.get(*next_hit).filter(|hit| hit.rule == *index) else { return Ok(None) };
            let floor = (*at).max(*end);
            let starts =
                if rule.is_anchored(subject) { floor..floor + 1 } else { prefilter.starts(subject.text, floor, hit) };
            (*at, *end, *next_hit) = (starts.start.max(floor), starts.end, *next_hit + 1);
        }
    }

    /// The same with the rule's own searcher, whose positions count from the start of the subject.
    fn search(&mut self, subject: &RuleSubject, rule: u32, way: &Way) -> Result<Option<&[usize]>, GaveUp> {
        let searcher = self.searchers[rule as usize].as_mut().expect("`begin` has made it");
        let (Subject { start, end, .. }, slots) = (subject.bounds.subject, &mut self.slots[rule as usize]);
        let (text, shifted) = (&subject.text[start..end], |gave_up: GaveUp| gave_up.shifted(start).in_rule(rule));
        slots.clear();
        if *way == Way::SearcherForSubject {
            return Ok(searcher.is_match(text, subject.bounds.search_start - start).map_err(shifted)?.then_some(slots));
        }
        let Some(found) = searcher.next(text).map_err(shifted)? else { return Ok(None) };
        slots.extend(found.spans().as_flattened().iter().map(|slot| slot.saturating_add(start)));
        slots.extend([found.lastindex().unwrap_or(UNSET), rule as usize]);
        Ok(Some(slots))
    }
}
